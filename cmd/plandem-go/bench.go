package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/benchmarks/command"
	"github.com/plandem-go/plandem/cmd/plandem-go/internal/version"
	"github.com/plandem-go/plandem/internal/bench/machine"
	"github.com/plandem-go/plandem/internal/bench/process"
	"github.com/plandem-go/plandem/internal/bench/results"
	"github.com/plandem-go/plandem/internal/bench/runner"
	"github.com/plandem-go/plandem/internal/bench/suite"
)

const benchExamples = `Runs tasks x algorithms x seeds, checks every answer, and writes DIR/report.html.
The same command again, or --out alone, resumes. See docs/benchmarks.md.

   plandem-go bench --suite smoke --out results/smoke
   plandem-go bench --suite paper --out results/paper --tasks elevators --seeds 0-2
   plandem-go bench --suite my-tasks/ --out results/mine \
      --peer 'fd=fast-downward.py {domain} {problem} --search astar(lmcut())'`

func benchCommand() *cli.Command {
	return &cli.Command{
		Name:        "bench",
		Usage:       "run a benchmark suite and report on it",
		UsageText:   "plandem-go bench --suite NAME --out DIR [flags]",
		Description: benchExamples,
		Flags:       benchFlags(),
		Action:      runBench,
	}
}

func runBench(c *cli.Context) error {
	ctx := untilSignal()
	if c.Bool("supervise") {
		return process.Supervise(ctx, os.Stdin, os.Stdout)
	}
	request, options, err := readBenchFlags(c)
	if err != nil {
		return err
	}
	sweep, err := findSweep(request)
	if err != nil {
		return asBadInput(err)
	}
	if options.Program, options.Origin, err = identifySelf(); err != nil {
		return err
	}
	progress := &benchProgress{file: os.Stderr}
	options.OnProgress, options.OnNote = progress.show, progress.note
	summary, err := command.Run(ctx, sweep, options)
	progress.clear()
	if err != nil && !errors.Is(err, context.Canceled) {
		return asBadInput(err)
	}
	return concludeBench(c, summary, options)
}

func findSweep(request suite.Request) (*suite.Sweep, error) {
	if request.Suite == "" {
		return suite.Open(request.Out)
	}
	return suite.New(request)
}

func identifySelf() (binary string, origin results.Origin, err error) {
	origin = results.Origin{Commit: version.Commit(), Hardware: machine.Describe()}
	if binary, err = os.Executable(); err == nil {
		origin.Build, err = runner.BuildDigest(binary)
	}
	return binary, origin, err
}

// asBadInput gives a file that cannot be read or written the exit code of bad input.
func asBadInput(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return cli.Exit(err, exitBadInput)
	}
	return err
}

func concludeBench(c *cli.Context, summary command.Summary, options command.Options) error {
	next := "see " + filepath.Join(options.Dir, "report.html")
	if !options.Shard.Whole() {
		next = fmt.Sprintf("once all shards are done, run: %s bench --out %s --report-only", program, options.Dir)
	}
	if _, err := fmt.Fprintf(c.App.Writer, "%d of %d runs done, %d solved; %s\n",
		summary.Runs-summary.Missing, summary.Runs, summary.Solved, next); err != nil {
		return err
	}
	const shown = 20
	switch failures := summary.Failures; {
	case len(failures) > 0:
		return cli.Exit(fmt.Sprintf("THE SWEEP FAILED %d of its checks, among them:\n  %s",
			len(failures), strings.Join(failures[:min(len(failures), shown)], "\n  ")), exitInternal)
	case summary.Missing > 0:
		return cli.Exit(fmt.Sprintf("%d runs have no result yet: run the sweep again to resume it", summary.Missing), exitOutOfTime)
	}
	return nil
}
