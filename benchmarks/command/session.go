// Package command carries a sweep from its list of runs to its report, on this
// machine or through Slurm.
package command

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/plandem-go/plandem/internal/bench/report"
	"github.com/plandem-go/plandem/internal/bench/results"
	"github.com/plandem-go/plandem/internal/bench/runner"
	"github.com/plandem-go/plandem/internal/bench/suite"
	"github.com/plandem-go/plandem/internal/bench/verdict"
	"github.com/plandem-go/plandem/internal/memory/limits"
)

// Options say how to carry a sweep out.
type Options struct {
	// Dir is the sweep's folder.
	Dir string
	// Program is our own binary: the planner, and as "bench --supervise" the
	// supervisor of each run.
	Program string
	Origin  results.Origin
	// Jobs is how many runs go on at once; 0 chooses.
	Jobs int
	// Shard makes only a part of the runs, and no report.
	Shard suite.Shard
	// ReportOnly makes no run.
	ReportOnly bool
	// Slurm, when not nil, has the runs made by a job array.
	Slurm *SlurmOptions

	// OnProgress gets the number of runs that have a result, and OnNote what the
	// user should know meanwhile. Both are needed; calls never overlap.
	OnProgress func(done, total int)
	OnNote     func(text string)
}

// Summary is how a sweep stands.
type Summary struct {
	// Runs have a result or are Missing.
	Runs, Missing, Solved int
	Failures              []string
}

// Run makes the runs that have no result yet, checks all results and writes the
// report. When ctx ends first it reports on what there is, and returns ctx's error.
func Run(ctx context.Context, sweep *suite.Sweep, options Options) (summary Summary, err error) {
	if err := report.Check(sweep.Report); err != nil {
		return Summary{}, err
	}
	if options.Dir, err = filepath.Abs(options.Dir); err != nil {
		return Summary{}, err
	}
	log, err := results.OpenLog(options.Dir, options.Shard)
	if err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, log.Close()) }()

	s := session{options, sweep, options.Shard.Of(sweep.Runs()), log}
	var runErr error
	switch {
	case options.ReportOnly:
	case options.Slurm != nil:
		runErr = s.runOnSlurm(ctx)
	default:
		runErr = s.runHere(ctx)
	}
	if runErr != nil && ctx.Err() == nil {
		return Summary{}, runErr
	}
	summary, err = s.conclude()
	return summary, errors.Join(runErr, err)
}

// session is one go at a sweep.
type session struct {
	Options
	sweep *suite.Sweep
	runs  []suite.Run
	log   *results.Log
}

func (s *session) pending() ([]suite.Run, error) {
	recorded, err := results.Load(s.Dir)
	return recorded.Pending(s.runs, s.Origin.Build), err
}

// begin saves the sweep and returns the runs to make.
func (s *session) begin() ([]suite.Run, error) {
	if err := s.sweep.Save(s.Dir); err != nil {
		return nil, err
	}
	recorded, err := results.Load(s.Dir)
	if err != nil {
		return nil, err
	}
	pending := recorded.Pending(s.runs, s.Origin.Build)
	if stale := len(recorded.Of(pending)); stale > 0 {
		s.OnNote(fmt.Sprintf("%d results are from another build of the planner and will be measured again", stale))
	}
	s.OnProgress(len(s.runs)-len(pending), len(s.runs))
	return pending, nil
}

func (s *session) runHere(ctx context.Context) error {
	pending, err := s.begin()
	if err != nil {
		return err
	}
	if len(pending) > 0 && s.Shard.Index <= 1 {
		if err := s.measureAccess(ctx); err != nil {
			return err
		}
	}
	worker := runner.Runner{
		Sweep: s.sweep, Planner: s.Program, Supervisor: []string{s.Program, "bench", "--supervise"},
		Origin: s.Origin, Jobs: s.jobs(),
	}
	done := len(s.runs) - len(pending)
	return worker.Execute(ctx, pending, func(record *results.Record) error {
		done++
		s.OnProgress(done, len(s.runs))
		return s.log.Append(record)
	})
}

// jobs fills the machine's cores and memory, unless times are to be compared.
func (s *session) jobs() int {
	if s.Jobs > 0 {
		return s.Jobs
	}
	if s.sweep.Timed || slices.ContainsFunc(s.sweep.Algorithms, func(a suite.Algorithm) bool { return a.Peer != nil }) {
		return 1
	}
	jobs := runtime.GOMAXPROCS(0) / s.sweep.Threads()
	if memory := limits.Default(); memory > 0 {
		jobs = min(jobs, int(memory/s.sweep.MemoryLimit()))
	}
	return max(jobs, 1)
}

// conclude checks the results and, unless this is a shard, merges them and reports.
func (s *session) conclude() (Summary, error) {
	var recorded results.Set
	var err error
	if s.Shard.Whole() {
		recorded, err = results.Merge(s.Dir, s.log)
	} else {
		recorded, err = results.Load(s.Dir)
	}
	if err != nil {
		return Summary{}, err
	}
	all := recorded.Of(s.runs)
	summary := Summary{Runs: len(s.runs), Missing: len(s.runs) - len(all), Failures: verdict.Failures(s.sweep, all)}
	if !s.ReportOnly {
		summary.Missing = len(recorded.Pending(s.runs, s.Origin.Build))
	}
	for _, result := range all {
		if result.Solved() {
			summary.Solved++
		}
	}
	if !s.Shard.Whole() {
		return summary, nil
	}
	return summary, report.Write(s.Dir, report.Input{Sweep: s.sweep, Results: all, Failures: summary.Failures, Access: s.savedAccess()})
}
