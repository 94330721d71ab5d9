package main

import (
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/plandem-go/plandem/benchmarks/command"
)

const (
	benchSweep   category = "Sweep"
	benchPeers   category = "Peers"
	benchRunning category = "Running"
)

func benchFlags() []cli.Flag {
	return []cli.Flag{
		benchSweep.value("suite", "a suite file, a folder of tasks, or one `NAME` of: "+strings.Join(command.Suites(), ", ")),
		benchSweep.value("out", "keep the results and the report in `DIR`"),
		benchSweep.value("tasks", "only tasks whose names match this `REGEXP`"),
		benchSweep.value("algs", "these algorithm `NAMES` instead of the suite's, such as eiucs,beauty"),
		benchSweep.repeated("define", "add an algorithm: `NAME=FLAGS`"),
		benchSweep.value("seeds", "these `SEEDS` instead of the suite's, such as 0,3-5"),
		benchSweep.value("time-limit", "each run's `TIME`, such as 90s"),
		benchSweep.value("memory-limit", "each run's memory `SIZE`, such as 4GiB"),
		benchPeers.repeated("peer", "another optimal planner: `NAME=COMMAND`, with {domain}, {problem} and {plan}"),
		benchPeers.repeated("suboptimal-peer", "a `NAME=COMMAND` whose plans need not be optimal"),
		benchPeers.value("peer-evaluations", "the `REGEXP` whose group is a peer's count of evaluated states"),
		benchPeers.value("peer-search-time", "the `REGEXP` whose group is a peer's search time in seconds"),
		benchPeers.value("older", "run each algorithm on this other plandem-go `BINARY` too, and compare"),
		benchPeers.value("val", "have VAL's Validate, at this `PATH`, check each plan of ours"),
		benchRunning.value("jobs", "make `N` runs at once (default: 1 when times are compared, else the cores)"),
		benchRunning.toggle("report-only", "make no run: merge the shards, check and report"),
		benchRunning.value("shard", "make only part `I/N` of the runs, counting from 1"),
		benchRunning.toggle("slurm", "submit the sweep as a job array, wait for it and report"),
		benchRunning.value("slurm-shards", "split the array into at most `N` jobs (default: 100)"),
		benchRunning.repeated("sbatch", "pass an `OPTION` to sbatch, such as partition=short"),
		&cli.BoolFlag{Name: "supervise", Hidden: true},
	}
}

// repeatedValues collects a flag that may be given several times. The library's
// own list flag would split a command at its commas.
type repeatedValues []string

func (r *repeatedValues) Set(text string) error {
	*r = append(*r, text)
	return nil
}

func (r *repeatedValues) String() string { return strings.Join(*r, " ") }

func (c category) repeated(name, usage string) cli.Flag {
	return &cli.GenericFlag{Name: name, Usage: usage + " (repeatable)", Category: string(c), Value: &repeatedValues{}}
}

func (f *flagReader) repeated(name string) []string {
	if values, ok := f.given.Generic(name).(*repeatedValues); ok {
		return *values
	}
	return nil
}

func readBenchFlags(c *cli.Context) (command.Flags, error) {
	const mostJobs, mostShards = 4096, 100_000
	f := &flagReader{given: c}
	if c.Args().Present() {
		f.fail("unexpected %q: bench takes its suite as --suite NAME", c.Args().First())
	}
	refuseBenchMixtures(f)
	flags := command.Flags{
		Suite: f.path("suite"), Out: f.path("out"), Tasks: c.String("tasks"), Seeds: c.String("seeds"),
		Algs: strings.Fields(strings.ReplaceAll(c.String("algs"), ",", " ")), Define: f.repeated("define"),
		TimeLimit: f.duration("time-limit"), MemoryLimit: read(f, "memory-limit", "a size with its unit, such as 4GiB", parseSize),
		Peer: f.repeated("peer"), SuboptimalPeer: f.repeated("suboptimal-peer"),
		PeerEvaluations: c.String("peer-evaluations"), PeerSearchTime: c.String("peer-search-time"),
		Older: f.path("older"), VAL: f.path("val"),
		Jobs: f.count("jobs", mostJobs), ReportOnly: c.Bool("report-only"), Shard: c.String("shard"),
		Slurm: c.Bool("slurm"), SlurmShards: f.count("slurm-shards", mostShards),
	}
	for _, option := range f.repeated("sbatch") {
		if !strings.HasPrefix(option, "-") {
			option = "--" + option
		}
		flags.Sbatch = append(flags.Sbatch, option)
	}
	return flags, f.err
}

func refuseBenchMixtures(f *flagReader) {
	if !f.has("out") {
		f.fail("bench needs --out DIR, and --suite NAME to start a sweep")
	}
	if f.has("shard") && f.given.String("shard") == "" {
		f.fail("--shard is empty: it takes i/n, such as 2/8")
	}
	if !f.has("suite") {
		f.refuse("needs --suite; without it the sweep in --out goes on as it was", "tasks", "algs", "define", "seeds",
			"time-limit", "memory-limit", "peer", "suboptimal-peer", "peer-evaluations", "peer-search-time", "older", "val")
	}
	if !f.has("peer") && !f.has("suboptimal-peer") {
		f.refuse("needs --peer", "peer-evaluations", "peer-search-time")
	}
	if f.given.Bool("report-only") {
		f.refuse("does not go with --report-only", "jobs", "shard", "slurm")
	}
	if f.given.Bool("slurm") {
		f.refuse("does not go with --slurm, which makes the shards itself", "shard")
	} else {
		f.refuse("needs --slurm", "slurm-shards", "sbatch")
	}
}
