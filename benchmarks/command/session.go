package command

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/plandem-go/plandem/benchmarks/internal/report"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/runner"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/benchmarks/internal/verdict"
	"github.com/plandem-go/plandem/internal/memory/limits"
)

// session is one go at a sweep.
type session struct {
	Caller
	flags Flags
	// dir is the sweep's folder, and program our own binary; both are absolute.
	dir, program string
	origin       results.Origin
	shard        suite.Shard
	sweep        *suite.Sweep
	runs         []suite.Run
	log          *results.Log
}

func (s *session) run(ctx context.Context) (summary Summary, err error) {
	if err := report.Check(s.sweep.Report); err != nil {
		return Summary{}, err
	}
	if s.dir, err = filepath.Abs(s.flags.Out); err != nil {
		return Summary{}, err
	}
	if s.log, err = results.OpenLog(s.dir, s.shard); err != nil {
		return Summary{}, err
	}
	defer func() { err = errors.Join(err, s.log.Close()) }()

	s.runs = s.shard.Of(s.sweep.Runs())
	var runErr error
	switch {
	case s.flags.ReportOnly:
	case s.flags.Slurm:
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

func (s *session) pending() ([]suite.Run, error) {
	recorded, err := results.Load(s.dir)
	return recorded.Pending(s.runs, s.origin.Build), err
}

// begin saves the sweep and returns the runs to make.
func (s *session) begin() ([]suite.Run, error) {
	if err := s.sweep.Save(s.dir); err != nil {
		return nil, err
	}
	recorded, err := results.Load(s.dir)
	if err != nil {
		return nil, err
	}
	pending := recorded.Pending(s.runs, s.origin.Build)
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
	if len(pending) > 0 && s.shard.Index <= 1 {
		if err := s.measureAccess(ctx); err != nil {
			return err
		}
	}
	worker := runner.Runner{
		Sweep: s.sweep, Planner: s.program, Supervisor: []string{s.program, "bench", "--supervise"},
		Origin: s.origin, Jobs: s.jobs(), OnNote: s.OnNote,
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
	if s.flags.Jobs > 0 {
		return s.flags.Jobs
	}
	if s.sweep.Timed || slices.ContainsFunc(s.sweep.Algorithms, func(a suite.Algorithm) bool { return !a.Ours() }) {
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
	if s.shard.Whole() {
		recorded, err = results.Merge(s.dir, s.log)
	} else {
		recorded, err = results.Load(s.dir)
	}
	if err != nil {
		return Summary{}, err
	}
	all := recorded.Of(s.runs)
	summary := Summary{Runs: len(s.runs), Missing: len(s.runs) - len(all), Failures: verdict.Failures(s.sweep, all)}
	if !s.flags.ReportOnly {
		summary.Missing = len(recorded.Pending(s.runs, s.origin.Build))
	}
	for _, result := range all {
		if result.Solved() {
			summary.Solved++
		}
	}
	if !s.shard.Whole() {
		return summary, nil
	}
	return summary, report.Write(s.dir, report.Input{Sweep: s.sweep, Results: all, Failures: summary.Failures, Access: s.savedAccess()})
}
