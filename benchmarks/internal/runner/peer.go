package runner

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// planName is where Fast Downward writes its plan unasked, so {plan} is optional.
const planName = "sas_plan"

func preparePeer(job *process.Job, run suite.Run) {
	fill := strings.NewReplacer("{domain}", run.Task.Domain, "{problem}", run.Task.Problem, "{plan}", filepath.Join(job.Dir, planName))
	for _, word := range run.Algorithm.Peer.Command {
		job.Command = append(job.Command, fill.Replace(word))
	}
}

// judgePeer fills a record from a peer's exit code, its output and its plans. It returns the best plan's steps.
func (r *Runner) judgePeer(ctx context.Context, record *results.Record, run suite.Run, job process.Job) (steps []byte) {
	peer := run.Algorithm.Peer
	output := readTail(job.Stdout, maxOutput)
	record.Reported.Evaluated = int64(lastNumber(peer.EvaluationsPattern, output))
	record.Reported.Seconds.Search = lastNumber(peer.SearchTimePattern, output)

	record.Outcome = peerOutcome(record.ExitCode)
	if !r.Sweep.GroundOnly {
		steps = validate(ctx, record, run, peerPlans(job.Dir, record.ExitCode != 0))
	}
	switch {
	case record.Outcome == results.Invalid:
	case record.Solved() && record.Plan == nil && !r.Sweep.GroundOnly:
		record.Outcome = results.NoPlan
		record.Message = "it wrote no plan to {plan} or " + planName
	case record.Solved():
		record.Reported.Optimal = record.Plan != nil && !peer.Suboptimal
	case record.Plan != nil && record.Outcome == results.Crash:
		record.Outcome = outcomeAfterPlan(record.ExitCode)
	}
	if record.Outcome == results.Crash {
		record.Message = lastWords(job)
	}
	// However it ended, it has done what it promises.
	if peer.Suboptimal && record.Plan != nil {
		record.Outcome, record.Message = results.Solved, ""
	}
	return steps
}

// outcomeAfterPlan reads the exit codes by which Fast Downward says that it found
// a plan and then ran out of something. Without a plan they are any program's failure.
func outcomeAfterPlan(exitCode int) results.Outcome {
	switch exitCode {
	case 1:
		return results.OutOfMemory
	case 2, 3:
		return results.Timeout
	}
	return results.Crash
}

// peerOutcome reads Fast Downward's exit codes, which most planners have taken over.
func peerOutcome(exitCode int) results.Outcome {
	switch exitCode {
	case 0:
		return results.Solved
	case 10, 11:
		return results.Unsolvable
	case 12:
		return results.NoPlan
	case 20, 22:
		return results.OutOfMemory
	case 21, 23, 24:
		return results.Timeout
	case 34:
		return results.Failed
	}
	return results.Crash
}

// costLine ends every plan that Fast Downward has written in full.
var costLine = regexp.MustCompile(`; cost = [^\n]*\n$`)

// peerPlans reads an anytime planner's numbered plan files, or else the plain one.
// Only the last can be torn, and only if the peer did not end in good order.
func peerPlans(folder string, cutShort bool) (plans []planFile) {
	name := filepath.Join(folder, planName)
	for i := 1; ; i++ {
		text := readTail(fmt.Sprintf("%s.%d", name, i), maxOutput)
		if text == nil {
			break
		}
		plans = append(plans, planFile{text: text})
	}
	if text := readTail(name, maxOutput); text != nil && plans == nil {
		plans = []planFile{{text: text}}
	}
	if last := len(plans) - 1; last >= 0 {
		plans[last].mayBeTorn = cutShort && !costLine.Match(plans[last].text)
	}
	return plans
}

// lastNumber returns the group of a pattern's last match, or 0.
func lastNumber(pattern string, text []byte) float64 {
	compiled, err := regexp.Compile(pattern)
	if err != nil || compiled.NumSubexp() == 0 {
		return 0
	}
	matches := compiled.FindAllSubmatch(text, -1)
	if len(matches) == 0 {
		return 0
	}
	value, err := strconv.ParseFloat(string(matches[len(matches)-1][1]), 64)
	if err != nil || known(value) == nil {
		return 0
	}
	return value
}
