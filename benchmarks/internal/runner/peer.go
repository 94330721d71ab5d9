package runner

import (
	"fmt"
	"os"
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

// interpretPeer fills a record from a peer's exit code and output and returns
// its plan file, or nil if there is none.
func (r *Runner) interpretPeer(record *results.Record, run suite.Run, job process.Job) []byte {
	peer := run.Algorithm.Peer
	output := readTail(job.Stdout, maxOutput)
	record.Reported.Evaluated = int64(lastNumber(peer.EvaluationsPattern, output))
	record.Reported.Seconds.Search = lastNumber(peer.SearchTimePattern, output)

	record.Outcome = peerOutcome(record.ExitCode)
	if record.Outcome == results.Crash {
		record.Message = lastWords(job)
	}
	// A peer that was stopped may have left half a plan.
	if !record.Solved() || r.Sweep.GroundOnly {
		return nil
	}
	plan := lastPlan(job.Dir)
	if plan == nil {
		record.Outcome, record.Message = results.NoPlan, "it wrote no plan to {plan} or "+planName
	}
	record.Reported.Optimal = plan != nil && !peer.Suboptimal
	return plan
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

// lastPlan reads the plan file, or the last of an anytime planner's numbered ones.
func lastPlan(folder string) []byte {
	name := filepath.Join(folder, planName)
	for i := 1; ; i++ {
		next := filepath.Join(folder, fmt.Sprintf("%s.%d", planName, i))
		if _, err := os.Stat(next); err != nil {
			return readTail(name, maxOutput)
		}
		name = next
	}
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
