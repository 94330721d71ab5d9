// Package process runs one command under time and memory limits and measures it.
//
// A small supervisor process stands between the caller and the command. A
// child's peak memory starts at its parent's, so a large caller would spoil the
// figure; and the supervisor ends the command's whole tree even when the caller
// is killed outright.
package process

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"time"
)

// Job is a command to measure. It runs without a shell.
type Job struct {
	Command []string
	// Dir is the working folder; Stdout and Stderr name the files to create.
	Dir, Stdout, Stderr string
	// The command's tree is killed when it passes either limit.
	TimeLimit   time.Duration
	MemoryLimit int64
}

// Usage is what a job did.
type Usage struct {
	// ExitCode is -1 after a signal; Ending says how it ended, in words.
	ExitCode  int
	Ending    string
	Wall, CPU time.Duration
	// PeakBytes is the most resident memory that the tree held at once, and
	// LargestBytes the most that one of its processes held.
	PeakBytes, LargestBytes int64
	// OverTime and OverMemory say that the job was killed for passing a limit.
	OverTime, OverMemory bool
	// Suspended says that the measurement stood still for a while, as when a
	// scheduler suspends a job. Wall and OverTime then mean nothing.
	Suspended bool
}

// Run measures a job. The supervisor is a command that calls Supervise on its
// standard input and output.
func Run(ctx context.Context, supervisor []string, job Job) (Usage, error) {
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, supervisor[0], supervisor[1:]...)
	command.Stdout, command.Stderr = &stdout, &stderr
	detach(command)
	lifeline, err := command.StdinPipe()
	if err != nil {
		return Usage{}, err
	}
	command.Cancel = lifeline.Close
	if err := command.Start(); err != nil {
		return Usage{}, err
	}
	sendErr := json.NewEncoder(lifeline).Encode(job)
	err = command.Wait()
	if ctx.Err() != nil {
		return Usage{}, ctx.Err()
	}
	if err == nil {
		err = sendErr
	}
	var usage Usage
	if err == nil {
		err = json.Unmarshal(stdout.Bytes(), &usage)
	}
	if err != nil {
		return Usage{}, fmt.Errorf("running %s: %w: %s", job.Command[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return usage, nil
}
