// Package slurm submits the shards of a sweep as a job array and waits for it.
package slurm

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	version = 1
	jobFile = "job.json"
)

// Job is a submitted array.
type Job struct {
	Version int    `json:"version"`
	ID      string `json:"id"`
	Cluster string `json:"cluster,omitempty"`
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
	if reasons, err := job.queued(ctx); len(reasons) == 0 {
		return nil, err
	}
	return &job, nil
}

// Wait returns once the job has left the queue. Meanwhile it calls onPoll, and
// onNote once for each reason to wait beyond the usual. The job goes on if ctx ends first.
func (j *Job) Wait(ctx context.Context, onPoll func(), onNote func(string)) error {
	const longestPause, patience = 30 * time.Second, 5
	failures := 0
	told := []string{"", "None", "Priority", "Resources", "Prolog", "Cleaning", "JobArrayTaskLimit"}
	for pause := 500 * time.Millisecond; ; pause = min(pause*5/4, longestPause) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		reasons, err := j.queued(ctx)
		for _, reason := range reasons {
			if !slices.Contains(told, reason) {
				told = append(told, reason)
				onNote(j.explain(reason))
			}
		}
		onPoll()
		// A busy controller fails a query now and then.
		failures++
		if err == nil {
			failures = 0
		}
		if failures == patience || err == nil && len(reasons) == 0 {
			return err
		}
	}
}

func (j *Job) explain(reason string) string {
	text := fmt.Sprintf("Slurm job %s is held back by %s", j.ID, reason)
	if reason == "PartitionTimeLimit" || strings.Contains(reason, "MaxWallDurationPerJob") {
		text += fmt.Sprintf(": it asks for more time than is allowed, and will not start. Stop this command, run `scancel %s`, "+
			"and submit again with more --slurm-shards, another partition or --sbatch time=MINUTES", j.ID)
	}
	return text
}

// queued returns, for each part of the job that is in the queue, why it waits, or "None".
func (j *Job) queued(ctx context.Context) (reasons []string, err error) {
	arguments := []string{"--noheader", "--all", "--format=%F %r", "--jobs=" + j.ID}
	if j.Cluster != "" {
		arguments = append(arguments, "--clusters="+j.Cluster)
	}
	answer, err := call(ctx, "squeue", arguments...)
	if err != nil && strings.Contains(err.Error(), "Invalid job id") {
		return nil, nil // Slurm has forgotten it.
	}
	for line := range strings.Lines(answer) {
		if id, reason, _ := strings.Cut(strings.TrimSpace(line), " "); id == j.ID {
			reasons = append(reasons, reason)
		}
	}
	return reasons, err
}

func call(ctx context.Context, program string, arguments ...string) (string, error) {
	var stderr bytes.Buffer
	command := exec.CommandContext(ctx, program, arguments...)
	command.Stderr = &stderr
	if program == "squeue" {
		// A user's defaults for it would hide our job, or show it after its end.
		command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "SQUEUE_") })
	}
	answer, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", strings.TrimSpace(program+" "+stderr.String()), err)
	}
	return strings.TrimSpace(string(answer)), nil
}
