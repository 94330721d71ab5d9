package process

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

const samplePeriod = 50 * time.Millisecond

// Supervise reads a Job from in, runs it and writes its Usage to out. It gives
// the job up when in closes or ctx ends. It must have its process to itself,
// because it ends every descendant of that process.
func Supervise(ctx context.Context, in io.Reader, out io.Writer) error {
	var job Job
	if err := json.NewDecoder(in).Decode(&job); err != nil {
		return fmt.Errorf("reading the job: %w", err)
	}
	if len(job.Command) == 0 {
		return errors.New("the job has no command")
	}
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	go func() {
		_, _ = io.Copy(io.Discard, in)
		abandon()
	}()
	paused := watchForPause()
	usage, err := measure(ctx, job)
	usage.Suspended = paused()
	if err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(usage)
}

func measure(ctx context.Context, job Job) (Usage, error) {
	stdout, err := os.Create(job.Stdout)
	if err != nil {
		return Usage{}, err
	}
	defer func() { _ = stdout.Close() }()
	stderr, err := os.Create(job.Stderr)
	if err != nil {
		return Usage{}, err
	}
	defer func() { _ = stderr.Close() }()

	command := exec.Command(job.Command[0], job.Command[1:]...)
	command.Dir = job.Dir
	command.Stdout = stdout
	command.Stderr = stderr
	began := time.Now()
	processes, err := startTree(command)
	if err != nil {
		return Usage{}, err
	}
	defer processes.kill()
	ended := make(chan time.Duration, 1)
	go func() {
		_ = command.Wait() // ProcessState tells the same.
		ended <- time.Since(began)
	}()

	usage := watch(ctx, job, processes, ended)
	state := command.ProcessState
	usage.ExitCode, usage.Ending = state.ExitCode(), state.String()
	usage.CPU = state.UserTime() + state.SystemTime()
	usage.LargestBytes = max(usage.LargestBytes, processes.largest(state))
	usage.PeakBytes = max(usage.PeakBytes, usage.LargestBytes)
	return usage, ctx.Err()
}

// watch samples memory and enforces the limits until the command has ended.
func watch(ctx context.Context, job Job, processes *tree, ended <-chan time.Duration) (usage Usage) {
	deadline := time.After(job.TimeLimit)
	samples := time.Tick(samplePeriod)
	for ctx.Err() == nil && !usage.OverTime && !usage.OverMemory {
		select {
		case usage.Wall = <-ended:
			return usage
		case <-ctx.Done():
		case <-deadline:
			usage.OverTime = true
		case <-samples:
			total, largest := processes.memory()
			usage.PeakBytes = max(usage.PeakBytes, total)
			usage.LargestBytes = max(usage.LargestBytes, largest)
			usage.OverMemory = total > job.MemoryLimit
		}
	}
	processes.kill()
	usage.Wall = <-ended
	return usage
}
