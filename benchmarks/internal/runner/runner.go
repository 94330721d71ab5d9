// Package runner makes a sweep's runs, each in its own process, and validates
// the plans that they find.
package runner

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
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

// attempts is how often a run that gets suspended is started. A scheduler that
// shares a node in time slices would suspend a long run for ever.
const attempts = 3

var errSuspended = errors.New("suspended")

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
	// OnNote gets what the user should know. It never overlaps a save.
	OnNote func(text string)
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
			for attempt := 1; errors.Is(err, errSuspended) && attempt < attempts; attempt++ {
				record, err = r.measure(running, run)
			}
			saving.Lock()
			defer saving.Unlock()
			if errors.Is(err, errSuspended) {
				r.OnNote(fmt.Sprintf("%s was suspended in each of %d attempts, and has no result", run, attempts))
				return nil
			} else if err != nil {
				return fmt.Errorf("%s: %w", run, err)
			}
			record.Finished = time.Now().UTC()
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
	if failed, err := r.fillCache(ctx, run, job); failed != nil || err != nil {
		return failed, err
	}
	switch {
	case run.Algorithm.Peer != nil:
		preparePeer(&job, run)
	case run.Algorithm.Alternative:
		r.prepareAlternative(&job, run)
	default:
		r.prepareOurs(&job, run)
	}
	usage, err := r.runUndisturbed(ctx, job)
	if err != nil {
		return nil, err
	}
	return r.judge(ctx, run, job, usage, scratch)
}

func (r *Runner) runUndisturbed(ctx context.Context, job process.Job) (process.Usage, error) {
	usage, err := process.Run(ctx, r.Supervisor, job)
	if usage.Suspended {
		return usage, errSuspended
	}
	return usage, err
}
