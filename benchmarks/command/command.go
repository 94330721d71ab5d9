// Package command does the work of "plandem-go bench": it carries a sweep from
// its suite to its report, on this machine or through Slurm.
//
// It serves that program alone. Each run starts the calling binary again, as the
// planner and as "bench --supervise", and its errors name that command's flags.
package command

import (
	"context"
	"io"
	"os"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/machine"
	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/runner"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// Flags has the values of the flags that docs/benchmarks.md describes. A zero
// value stands for a flag that was not given.
type Flags struct {
	Suite, Out, Tasks, Seeds string
	Algs, Define             []string
	TimeLimit                time.Duration
	MemoryLimit              int64

	Peer, SuboptimalPeer            []string
	PeerEvaluations, PeerSearchTime string
	Older, VAL                      string

	Jobs       int
	ReportOnly bool
	Shard      string

	Slurm       bool
	SlurmShards int
	Sbatch      []string
}

// Caller is the program that runs a sweep.
type Caller struct {
	// Commit and Invocation, its command line, go into the report.
	Commit     string
	Invocation []string
	// OnProgress gets the number of runs that have a result, and OnNote what the
	// user should know meanwhile. Both are needed; calls never overlap.
	OnProgress func(done, total int)
	OnNote     func(text string)
}

// Summary is how a sweep stands.
type Summary struct {
	// Runs have a result or are Missing.
	Runs, Missing, Solved int
	// Failures has a sentence for each check that failed.
	Failures []string
}

// Suites lists the built-in suites.
func Suites() []string { return suite.Names() }

// Supervise is "bench --supervise": it measures the one run that in describes.
func Supervise(ctx context.Context, in io.Reader, out io.Writer) error {
	return process.Supervise(ctx, in, out)
}

// Run makes the runs that have no result yet, checks all results and writes the
// report. When ctx ends first it reports on what there is, and returns ctx's error.
func Run(ctx context.Context, flags Flags, caller Caller) (summary Summary, err error) {
	s := session{Caller: caller, flags: flags, origin: results.Origin{Commit: caller.Commit, Hardware: machine.Describe()}}
	if s.shard, err = suite.ParseShard(flags.Shard); err != nil {
		return Summary{}, err
	}
	if s.sweep, err = findSweep(flags, caller); err != nil {
		return Summary{}, err
	}
	if s.program, err = os.Executable(); err != nil {
		return Summary{}, err
	}
	if s.origin.Build, err = runner.BuildDigest(s.program); err != nil {
		return Summary{}, err
	}
	return s.run(ctx)
}

func findSweep(flags Flags, caller Caller) (*suite.Sweep, error) {
	if flags.Suite == "" {
		return suite.Open(flags.Out)
	}
	return suite.New(suite.Request{
		Suite: flags.Suite, Out: flags.Out, Public: os.Getenv(suite.PublicVariable), Invocation: caller.Invocation,
		Tasks: flags.Tasks, Seeds: flags.Seeds, Algorithms: flags.Algs, Definitions: flags.Define,
		TimeLimit: flags.TimeLimit, MemoryLimit: flags.MemoryLimit,
		Peers: flags.Peer, SuboptimalPeers: flags.SuboptimalPeer,
		EvaluationsPattern: flags.PeerEvaluations, SearchTimePattern: flags.PeerSearchTime,
		Older: flags.Older, VAL: flags.VAL,
	})
}
