package command

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/runner"
	"github.com/plandem-go/plandem/benchmarks/internal/slurm"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

const (
	defaultShards = 100
	// A shard needs these beside its runs, for validation and its own files.
	spareMemory = 512 << 20
	spareTime   = 5 * time.Minute
)

// runOnSlurm first waits for a job that an earlier call left running, so that no
// run is made twice, and then submits the shards that still lack results.
func (s *session) runOnSlurm(ctx context.Context) error {
	folder := filepath.Join(s.dir, "slurm")
	job, err := slurm.Previous(ctx, folder)
	if err != nil {
		return err
	}
	if job != nil {
		if err := s.await(ctx, job); err != nil {
			return err
		}
	}
	pending, err := s.begin()
	if err != nil || len(pending) == 0 {
		return err
	}
	if job, err = slurm.Submit(folder, s.array(pending, s.shardCount(ctx))); err != nil {
		return err
	}
	if err := s.await(ctx, job); err != nil {
		return err
	}
	if left, err := s.pending(); err == nil && len(left) > 0 {
		s.OnNote(fmt.Sprintf("Slurm job %s ended before its runs did; its logs are in %s", job.ID, folder))
	}
	return nil
}

func (s *session) await(ctx context.Context, job *slurm.Job) error {
	s.OnNote(fmt.Sprintf("waiting for Slurm job %s; it goes on if you stop this command, and `scancel %[1]s` ends it", job.ID))
	return job.Wait(ctx, func() {
		if pending, err := s.pending(); err == nil {
			s.OnProgress(len(s.runs)-len(pending), len(s.runs))
		}
	}, s.OnNote)
}

func (s *session) shardCount(ctx context.Context) int {
	count := min(cmp.Or(s.flags.SlurmShards, defaultShards), s.runs[len(s.runs)-1].Batch+1)
	if largest := slurm.LargestArray(ctx); largest < count {
		s.OnNote(fmt.Sprintf("this cluster allows arrays of %d jobs, so the sweep has that many shards, not %d", largest, count))
		return largest
	}
	return count
}

func (s *session) array(pending []suite.Run, count int) slurm.Array {
	runsOf := map[int]int{}
	for _, run := range pending {
		runsOf[suite.ShardOf(run, count).Index]++
	}
	jobs := max(s.flags.Jobs, 1)
	inTurn := (slices.Max(slices.Collect(maps.Values(runsOf))) + jobs - 1) / jobs
	return slurm.Array{
		Command: []string{s.program, "bench", "--out", s.dir, "--jobs", fmt.Sprint(jobs)},
		Shards:  slices.Sorted(maps.Keys(runsOf)),
		Count:   count,
		Cores:   jobs * s.sweep.Threads(),
		Memory:  int64(jobs)*runner.MemoryCeiling(s.sweep.MemoryLimit()) + spareMemory,
		Time:    time.Duration(inTurn)*(s.sweep.TimeLimit()+runner.Grace) + spareTime,
		Options: s.flags.Sbatch,
	}
}
