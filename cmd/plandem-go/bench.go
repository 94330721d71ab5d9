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
		return command.Supervise(ctx, os.Stdin, os.Stdout)
	}
	flags, err := readBenchFlags(c)
	if err != nil {
		return err
	}
	progress := &benchProgress{file: os.Stderr}
	summary, err := command.Run(ctx, flags, command.Caller{
		Commit: version.Commit(), Invocation: append([]string{program}, os.Args[1:]...),
		OnProgress: progress.show, OnNote: progress.note,
	})
	progress.clear()
	if err != nil && !errors.Is(err, context.Canceled) {
		return asBadInput(err)
	}
	return concludeBench(c, summary, flags)
}

// asBadInput gives a file that cannot be read or written the exit code of bad input.
func asBadInput(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return cli.Exit(err, exitBadInput)
	}
	return err
}

func concludeBench(c *cli.Context, summary command.Summary, flags command.Flags) error {
	next := "see " + filepath.Join(flags.Out, "report.html")
	if flags.Shard != "" {
		next = fmt.Sprintf("once all shards are done, run: %s bench --out %s --report-only", program, flags.Out)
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
