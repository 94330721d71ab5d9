// Package slurm submits the shards of a sweep as a job array and waits for it.
package slurm

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/safefile"
)

const (
	version = 1
	jobFile = "job.json"
	// The script gets its command as arguments, so nothing needs quoting.
	script = "#!/bin/sh\ncount=$1\nshift\nexec \"$@\" --shard \"$SLURM_ARRAY_TASK_ID/$count\"\n"
)

// Array is a job array to submit.
type Array struct {
	// Command runs a shard once "--shard i/n" is added.
	Command []string
	// Shards lists those to run, counting from 1, out of Count.
	Shards []int
	Count  int
	// Cores, Memory and Time are what one shard needs at most.
	Cores  int
	Memory int64
	Time   time.Duration
	// Options go to sbatch last, so they override ours.
	Options []string
}

// Job is a submitted array.
type Job struct {
	Version int    `json:"version"`
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
}

// Submit hands an array to sbatch. Its script, its logs and the job's number go
// into the folder, which must be an absolute path that the nodes share.
func Submit(folder string, array Array) (*Job, error) {
	scriptName := filepath.Join(folder, "shard.sh")
	if err := safefile.Replace(scriptName, []byte(script)); err != nil {
		return nil, err
	}
	indexes := make([]string, len(array.Shards))
	for i, shard := range array.Shards {
		indexes[i] = strconv.Itoa(shard)
	}
	arguments := slices.Concat([]string{
		"--parsable", "--job-name=plandem-bench", "--array=" + strings.Join(indexes, ","),
		"--chdir=" + folder, "--output=%A-%a.log", "--ntasks=1",
		fmt.Sprintf("--cpus-per-task=%d", array.Cores),
		fmt.Sprintf("--mem=%dM", array.Memory>>20),
		fmt.Sprintf("--time=%.0f", math.Ceil(array.Time.Minutes())),
	}, array.Options, []string{scriptName, strconv.Itoa(array.Count)}, array.Command)
	// No context: a job that is submitted must also be written down.
	answer, err := call(context.Background(), "sbatch", arguments...)
	if err != nil {
		return nil, err
	}
	id, cluster, _ := strings.Cut(answer[strings.LastIndexByte(answer, '\n')+1:], ";")
	if _, err := strconv.Atoi(id); err != nil {
		return nil, fmt.Errorf("sbatch answered %q, not a job number", answer)
	}
	job := &Job{version, id, cluster}
	return job, safefile.ReplaceJSON(filepath.Join(folder, jobFile), job)
}

// Previous returns the folder's last job if it is still queued or running, or nil.
func Previous(ctx context.Context, folder string) (*Job, error) {
	name := filepath.Join(folder, jobFile)
	text, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var job Job
	if err := json.Unmarshal(text, &job); err != nil || job.Version != version {
		return nil, fmt.Errorf("%s is no job of version %d: remove it once no job of this sweep is running", name, version)
	}
	if active, err := job.active(ctx); !active {
		return nil, err
	}
	return &job, nil
}

// Wait returns once the job has left the queue, and calls onPoll meanwhile. The
// job goes on if ctx ends first.
func (j *Job) Wait(ctx context.Context, onPoll func()) error {
	const longestPause, patience = 30 * time.Second, 5
	failures := 0
	for pause := 500 * time.Millisecond; ; pause = min(pause*5/4, longestPause) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		active, err := j.active(ctx)
		onPoll()
		// A busy controller fails a query now and then.
		if failures++; err == nil {
			failures = 0
		}
		if failures == patience || err == nil && !active {
			return err
		}
	}
}

func (j *Job) active(ctx context.Context) (bool, error) {
	arguments := []string{"--noheader", "--format=%F", "--jobs=" + j.ID}
	if j.Cluster != "" {
		arguments = append(arguments, "--clusters="+j.Cluster)
	}
	answer, err := call(ctx, "squeue", arguments...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") {
		return false, nil // Slurm has forgotten it.
	}
	return slices.Contains(strings.Fields(answer), j.ID), err
}

func call(ctx context.Context, program string, arguments ...string) (string, error) {
	var stderr bytes.Buffer
	command := exec.CommandContext(ctx, program, arguments...)
	command.Stderr = &stderr
	answer, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", strings.TrimSpace(program+" "+stderr.String()), err)
	}
	return strings.TrimSpace(string(answer)), nil
}
