package runner

import (
	"context"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// judge makes the record of a run that has ended.
func (r *Runner) judge(ctx context.Context, run suite.Run, job process.Job, usage process.Usage, scratch string) (*results.Record, error) {
	record := r.newRecord(run, job, usage)
	var steps []byte
	if run.Algorithm.Peer != nil {
		steps = r.judgePeer(ctx, record, run, job)
	} else {
		steps = validate(ctx, record, run, interpretOurs(record, job))
	}
	// Schedules are judged with tolerances, so there a peer gets the second opinion too.
	if r.Sweep.VAL != "" && record.Plan != nil && (run.Algorithm.Ours() || record.Plan.Makespan != nil) {
		if err := r.checkWithVAL(ctx, record, run, steps, scratch); err != nil {
			return nil, err
		}
	}
	r.applyLimits(record, run, usage)
	if record.Outcome == results.Crash {
		record.Message = usage.Ending + ": " + record.Message
		awaitSignal(ctx)
	}
	return record, ctx.Err()
}

// awaitSignal gives a scheduler that signals every process of a job the time to
// reach this one, so that the run it ended is made again and is no crash.
func awaitSignal(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(200 * time.Millisecond):
	}
}

func (r *Runner) newRecord(run suite.Run, job process.Job, usage process.Usage) *results.Record {
	record := &results.Record{
		Version: results.Version, RunKey: run.Key, TaskName: run.Task.Name, AlgorithmName: run.Algorithm.Name,
		ExitCode: usage.ExitCode, WallSeconds: usage.Wall.Seconds(), CPUSeconds: usage.CPU.Seconds(),
		PeakBytes: usage.PeakBytes, LargestBytes: usage.LargestBytes,
		Command: job.Command, Origin: r.Origin,
	}
	if run.Algorithm.Seeded() {
		record.HashSeed = &run.Seed
	}
	return record
}

// applyLimits holds every planner to the same limits, whatever it said itself.
func (r *Runner) applyLimits(record *results.Record, run suite.Run, usage process.Usage) {
	switch {
	case record.Outcome == results.Invalid || record.Outcome == results.OutOfMemory || record.Outcome == results.Timeout:
	case record.Solved() && run.Algorithm.Anytime(): // It was stopped at the limit, with a plan.
	case usage.OverMemory || usage.PeakBytes > r.Sweep.MemoryLimit():
		record.Outcome = results.OutOfMemory
	case usage.OverTime || usage.Wall > r.Sweep.TimeLimit():
		record.Outcome = results.Timeout
	}
}
