// Package results stores what each run of a sweep did, one JSON line a run.
package results

import (
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/machine"
)

// Version numbers the format of a Record.
const Version = 1

// Outcome is how a run ended.
type Outcome string

// The outcomes.
const (
	// Solved means that the request was met within the limits.
	Solved      Outcome = "solved"
	Unsolvable  Outcome = "unsolvable"
	NoPlan      Outcome = "no_plan"
	Timeout     Outcome = "timeout"
	OutOfMemory Outcome = "out_of_memory"
	// Failed is an error that the planner reported, and Crash any other ending.
	Failed Outcome = "error"
	Crash  Outcome = "crash"
	// Invalid means that the plan did not pass validation.
	Invalid Outcome = "invalid"
)

// Record is one run's result. Bounds that are unknown are nil.
type Record struct {
	Version       int    `json:"version"`
	RunKey        string `json:"key"`
	TaskName      string `json:"task"`
	AlgorithmName string `json:"algorithm"`
	HashSeed      *int64 `json:"seed,omitempty"`

	Outcome  Outcome `json:"outcome"`
	ExitCode int     `json:"exit_code"`
	Message  string  `json:"message,omitempty"`

	WallSeconds float64 `json:"wall_seconds"`
	CPUSeconds  float64 `json:"cpu_seconds"`
	// PeakBytes covers all the run's processes, and LargestBytes the largest.
	PeakBytes    int64 `json:"peak_bytes"`
	LargestBytes int64 `json:"largest_process_bytes"`

	// Plan is nil without a valid plan.
	Plan     *Plan    `json:"plan,omitempty"`
	Reported Reported `json:"reported"`

	Command  []string  `json:"command"`
	Finished time.Time `json:"finished"`
	Origin
}

// Origin says what made a record.
type Origin struct {
	Commit string `json:"commit"`
	// Build is a digest of the binary, which tells uncommitted changes apart.
	Build    string           `json:"build"`
	Hardware machine.Hardware `json:"hardware"`
}

// Plan is what validation found, whatever the planner said.
type Plan struct {
	Steps int     `json:"steps"`
	Cost  float64 `json:"cost"`
	// Lower and Upper are the tightest bounds under the run's estimator, where
	// that is a built-in one. On a job both are the true cost.
	Lower *float64 `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
	// Makespan is nil for a plan without time.
	Makespan *float64 `json:"makespan,omitempty"`
	// Digest identifies the steps.
	Digest string     `json:"digest,omitempty"`
	VAL    VALVerdict `json:"val,omitempty"`
}

// VALVerdict is what VAL said of a plan that it did not reject, or "" if it was not asked.
type VALVerdict string

// The verdicts.
const (
	VALAccepted   VALVerdict = "accepted"
	VALUnreadable VALVerdict = "task_unreadable"
)

// Reported is what the planner said, under the keys of its --json output.
type Reported struct {
	Optimal       bool     `json:"optimal"`
	Checked       *bool    `json:"checked,omitempty"`
	PDDLCost      *float64 `json:"pddl_cost,omitempty"`
	LowerBound    *float64 `json:"lower_bound,omitempty"`
	UpperBound    *float64 `json:"upper_bound,omitempty"`
	ProvenBound   *float64 `json:"proven_bound,omitempty"`
	Ratio         *float64 `json:"ratio,omitempty"`
	Strategy      string   `json:"strategy,omitempty"`
	GroundActions int64    `json:"ground_actions,omitempty"`
	Counters
	Iterations []Iteration `json:"iterations,omitempty"`
	Seconds    struct {
		Parse    float64 `json:"parse"`
		Ground   float64 `json:"ground"`
		Search   float64 `json:"search"`
		Estimate float64 `json:"estimate"`
	} `json:"seconds"`
}

// Unchecked reports whether the planner marked its plan as perhaps infeasible.
func (r *Reported) Unchecked() bool { return r.Checked != nil && !*r.Checked }

// Counters measure the effort of a run or of one iteration.
type Counters struct {
	Calls     []int64 `json:"estimator_calls,omitempty"`
	Waits     []int64 `json:"waits,omitempty"`
	Expanded  int64   `json:"expanded,omitempty"`
	Generated int64   `json:"generated,omitempty"`
	States    int64   `json:"states,omitempty"`
	Evaluated int64   `json:"evaluated,omitempty"`
	Pruned    int64   `json:"pruned,omitempty"`
	Queued    int64   `json:"queued,omitempty"`
}

// LastCalls counts the calls of the estimator's last, most expensive level.
func (c Counters) LastCalls() float64 {
	if len(c.Calls) == 0 {
		return 0
	}
	return float64(c.Calls[len(c.Calls)-1])
}

// Iteration is one round of an anytime algorithm.
type Iteration struct {
	ProvenBound *float64 `json:"proven_bound"`
	BestBound   *float64 `json:"best_bound"`
	Counters
}

// Solved reports whether the request was met within the limits.
func (r *Record) Solved() bool { return r.Outcome == Solved }
