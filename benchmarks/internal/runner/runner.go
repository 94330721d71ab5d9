// Package runner makes a sweep's runs, each in its own process, and validates
// the plans that they find.
package runner

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// Grace is how long past the time limit our planner may take to write its
// counters before it is killed.
const Grace = 2 * time.Second

// MemoryCeiling is where our planner is killed for not keeping a memory limit itself.
func MemoryCeiling(limit int64) int64 { return limit + limit/5 }

// Runner makes runs of one sweep.
type Runner struct {
	Sweep *suite.Sweep
	// Planner is the path of our binary, and Supervisor a command that calls
	// process.Supervise.
	Planner    string
	Supervisor []string
	Origin     results.Origin
	// Jobs is how many runs go on at once.
	Jobs int
}

// BuildDigest identifies a binary by its content.
func BuildDigest(binary string) (string, error) {
	file, err := os.Open(binary)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)[:8]), err
}

// Execute makes the runs and hands each record to save, one at a time. A
// run that ctx cuts short leaves no record.
func (r *Runner) Execute(ctx context.Context, runs []suite.Run, save func(*results.Record) error) error {
	var saving sync.Mutex
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(max(1, r.Jobs))
	for _, run := range runs {
		if running.Err() != nil {
			break
		}
		group.Go(func() error {
			record, err := r.measure(running, run)
			if err != nil {
				return fmt.Errorf("%s: %w", run, err)
			}
			saving.Lock()
			defer saving.Unlock()
			return save(record)
		})
	}
	err := group.Wait()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

func (r *Runner) measure(ctx context.Context, run suite.Run) (*results.Record, error) {
	// A node that lacks the files must stop, not record an error for every run.
	if err := run.Task.Verify(); err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "plandem-bench-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	if scratch, err = filepath.Abs(scratch); err != nil {
		return nil, err
	}
	job := process.Job{
		Dir: scratch, Stdout: filepath.Join(scratch, ".stdout"), Stderr: filepath.Join(scratch, ".stderr"),
		TimeLimit: r.Sweep.TimeLimit(), MemoryLimit: r.Sweep.MemoryLimit(),
	}
	prepare, interpret := r.prepareOurs, interpretOurs
	if run.Algorithm.Peer != nil {
		prepare, interpret = preparePeer, r.interpretPeer
	}
	prepare(&job, run)
	usage, err := process.Run(ctx, r.Supervisor, job)
	if err != nil {
		return nil, err
	}
	record := r.newRecord(run, job, usage)
	if plan := interpret(record, run, job); plan != nil {
		validate(ctx, record, run, plan)
	}
	r.applyLimits(record, usage)
	if record.Outcome == results.Crash {
		record.Message = usage.Ending + ": " + record.Message
		awaitSignal(ctx)
	}
	record.Finished = time.Now().UTC()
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
func (r *Runner) applyLimits(record *results.Record, usage process.Usage) {
	switch {
	case record.Outcome == results.Invalid || record.Outcome == results.OutOfMemory || record.Outcome == results.Timeout:
	case usage.OverMemory || usage.PeakBytes > r.Sweep.MemoryLimit():
		record.Outcome = results.OutOfMemory
	case usage.OverTime || usage.Wall > r.Sweep.TimeLimit():
		record.Outcome = results.Timeout
	}
}
