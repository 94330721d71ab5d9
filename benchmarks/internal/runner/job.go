package runner

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// errBlocked marks a plan that the PDDL allows and the job's world does not.
var errBlocked = errors.New("the plan cannot be carried out")

// jobArguments has our planner solve one of a job's worlds with its estimator.
func jobArguments(job *suite.Job, world []string) []string {
	estimator := job.Command("estimate", world)
	for i, word := range estimator {
		estimator[i] = "'" + strings.ReplaceAll(word, "'", `'"'"'`) + "'"
	}
	latencies := make([]string, len(job.Latency))
	for i, seconds := range job.Latency {
		latencies[i] = time.Duration(seconds * float64(time.Second)).String()
	}
	domain, problem := job.PDDL(world)
	return []string{"--estimator", "exec:" + strings.Join(estimator, " "), "--latency", strings.Join(latencies, ","), domain, problem}
}

// fillCache solves a job's earlier form for a run that keeps a cache. It returns
// a record only if that fails, since the run would then measure something else.
func (r *Runner) fillCache(ctx context.Context, run suite.Run, job process.Job) (*results.Record, error) {
	world := run.Task.Job
	keepsCache := slices.ContainsFunc(run.Algorithm.Flags, func(flag string) bool { return strings.Contains(flag, cachePlaceholder) })
	if world == nil || len(world.Earlier) == 0 || !keepsCache {
		return nil, nil
	}
	r.prepareOursOn(&job, run, jobArguments(world, world.Earlier))
	usage, err := r.runUndisturbed(ctx, job)
	if err != nil {
		return nil, err
	}
	record := r.newRecord(run, job, usage)
	interpretOurs(record, job)
	if record.Solved() {
		return nil, nil
	}
	r.applyLimits(record, run, usage)
	record.Reported = results.Reported{}
	record.Message = "on the earlier job: " + record.Message
	return record, nil
}

// prepareAlternative runs what a user would do instead, with our planner on plain PDDL.
func (r *Runner) prepareAlternative(job *process.Job, run suite.Run) {
	world := run.Task.Job
	job.Command = append(world.Command(run.Algorithm.Name, world.Arguments), r.Planner, "--threads", "1", "--memory-limit", r.memoryLimit())
}

// trueCost carries a plan out in a job's world.
func trueCost(ctx context.Context, job *suite.Job, plan []byte) (float64, error) {
	words := job.Command("price", job.Arguments)
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	var stderr bytes.Buffer
	command.Stdin, command.Stderr = bytes.NewReader(plan), &stderr
	output, err := command.Output()
	var price struct {
		Cost    float64
		Blocked string
	}
	if err == nil {
		err = json.Unmarshal(output, &price)
	}
	if err != nil {
		return 0, fmt.Errorf("pricing the plan: %w: %s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	if price.Blocked != "" {
		return 0, fmt.Errorf("%w: %s", errBlocked, price.Blocked)
	}
	return price.Cost, nil
}
