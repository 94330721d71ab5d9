package planner

import "time"

// Status is how a run ended.
type Status string

// The outcomes. A run that was cut short may still have a plan.
const (
	// Solved means that the request was met.
	Solved Status = "solved"
	// Unsolvable means that no plan exists.
	Unsolvable Status = "unsolvable"
	// NoPlan means that no plan was found that meets the request, as when
	// PruneLimit is too low, Within is out of reach or MaxCalls ran out.
	NoPlan Status = "no_plan"
	// Timeout means that the context's deadline passed.
	Timeout Status = "timeout"
	// OutOfMemory means that MemoryLimit was reached or memory was refused.
	OutOfMemory Status = "out_of_memory"
	// Interrupted means that the context was cancelled.
	Interrupted Status = "interrupted"
	// Failed comes with an error.
	Failed Status = "error"
)

// Result is the outcome of a run. Bounds that are unknown are +Inf.
type Result struct {
	Status Status
	// Reason explains a Status other than Solved, where there is more to say.
	Reason string
	// Conflict comes with Unsolvable. It has goals that no plan meets together,
	// as PDDL, and as few as a bounded effort could show.
	Conflict []string
	// Plan is the best plan found, or nil.
	Plan *Plan
	// Optimal is true only when Plan is proven best for what was minimized.
	Optimal bool
	// ProvenBound is the largest value proven not to exceed L*.
	ProvenBound float64
	// MetricBound is ProvenBound in the terms of the problem's :metric, as a decimal:
	// no plan's metric is better. An estimator's costs stand in for the steps' own.
	// It is empty if there is no metric, or nothing is proven of it.
	MetricBound string
	// Maximize tells that a larger metric is better.
	Maximize bool
	// Conflicts counts the answers that TrustLater overruled.
	Conflicts int64
	// Caveat, when not empty, says what ProvenBound and Optimal rest on beyond the
	// estimator's promises, or why they claim nothing.
	Caveat string
	// Spent is the price of the calls, and Saved that of the questions which
	// reuse and the Cache answered.
	Spent, Saved float64

	// Algorithm and Heuristic are those that ran; Strategy says in a line what
	// Auto picked.
	Algorithm Algorithm
	Heuristic Heuristic
	Strategy  string
	// Techniques lists those that could serve this kind of request.
	Techniques []Technique
	// Estimator is the estimator's name.
	Estimator string

	GroundActions int
	Counters
	// Iterations has one entry per round of an anytime algorithm.
	Iterations []Iteration
	Times      Times
}

// Technique says whether a search, heuristic or pruning ran and, if not, why.
type Technique struct {
	Name string
	Used bool
	Why  string
}

// Plan is a sequence of actions that was replayed against the PDDL.
type Plan struct {
	Steps []Step
	// Checks has one entry for each of the Steps.
	Checks []StepCheck
	// Values has, for each of the Steps, the bounds on the estimated functions that
	// it reads, by names such as "(travel a b)". It is nil where none is estimated.
	Values []map[string]Interval
	// Schedule has one entry for each of the Steps, which are in the order of their
	// starts. It is nil for a task without time.
	Schedule []StepTime
	// Makespan is when the last step of the Schedule ends.
	Makespan float64
	// Nodes names those of a ShortestPath, from the first to the last, and Edges has
	// the index in the graph of each of the Steps. Both are nil for PDDL.
	Nodes []string
	Edges []int
	// Cost is the plan's PDDL cost as an exact decimal.
	Cost string
	// Metric is the value of the problem's :metric at the plan's end, as an exact
	// decimal. It is empty if there is none.
	Metric string
	// Forgone names the goal preferences that the plan does not meet, each once.
	Forgone []string
	// Penalty is what the plan pays beyond its Steps: the weights of the preferences
	// that it forgoes, less the rewards that it earns. It is part of Cost, Lower and Upper.
	Penalty float64
	// Checked is true when every step is.
	Checked bool
	// UnitCost is true when every action of the task costs 1.
	UnitCost bool
	// Lower and Upper are the tightest known bounds on the plan's true cost.
	Lower, Upper float64
}

// Step is one action of a plan with the tightest known bounds on its cost.
type Step struct {
	// Action is spelled "(name args)".
	Action       string
	Lower, Upper float64
}

// Interval bounds a value. Upper is +Inf if it is unknown.
type Interval struct{ Lower, Upper float64 }

// StepTime places a step in time.
type StepTime struct {
	Start, Duration float64
	// Instant marks an action that is not durative.
	Instant bool
}

// StepCheck tells how far the estimator has looked at a step.
type StepCheck struct {
	// Checked is true when the step has a finite upper bound or no level left to
	// ask. Otherwise it may yet prove infeasible.
	Checked bool
	// Level is the last level that answered for the step, or 0 if none did.
	Level int
	// Unknown is true when the last level could not tell whether the step can be done. It is not Checked then.
	Unknown bool
	// Data is the JSON text that came with the step's answer, or empty.
	Data string
}

// Counters measure a run's effort.
type Counters struct {
	// Calls counts real applications of the estimator by level, and CacheHits
	// the answers that came from the Cache.
	Calls, CacheHits []int64
	// Reused counts, by level, the questions that an answer about another action
	// or state settled.
	Reused []int64
	// Volunteered counts, by level, the answers that came in an Also.
	Volunteered []int64
	// Waits counts, by level, how many calls were made one after another. Calls
	// that were in flight together count once.
	Waits []int64
	// Expanded counts states and Generated edges.
	Expanded, Generated int64
	// States is the most distinct states stored at once.
	States int64
	// Evaluated counts heuristic evaluations.
	Evaluated int64
	// Pruned counts the edges that would have improved a state but for a limit
	// on path cost, and Queued those that did.
	Pruned, Queued int64
}

// Iteration is one round of an anytime algorithm.
type Iteration struct {
	// ProvenBound and BestBound enclose L* after this round.
	ProvenBound, BestBound float64
	// PlanBound is the tightest known lower bound of this round's own plan.
	PlanBound float64
	// Plan is that plan, for ABeauty. LazySP, which may take a great many
	// rounds, leaves it nil.
	Plan *Plan
	// Counters cover this round alone.
	Counters
}

// Times splits a run by phase. Search includes heuristic set-up and leaves out
// Estimate, the time spent waiting for the estimator.
type Times struct {
	Parse, Ground, Search, Estimate time.Duration
}

// Progress is a snapshot of a run.
type Progress struct {
	// Phase is "grounding", "preparing" or "searching", and "validating" in Validate.
	Phase string
	// Result is what Solve would return if it were interrupted now. Its Plan is
	// the same pointer until a better one is found. It must not be changed.
	Result *Result
}

// Ratio is the plan's guarantee: its true cost is at most this many times the
// true optimum. It is +Inf when there is no checked plan or no such guarantee.
func (r *Result) Ratio() float64 {
	if r.Plan == nil {
		return unknown
	}
	return r.Plan.Ratio(r.ProvenBound)
}

// Ratio is the guarantee of any plan, given a proven lower bound on L*. Where
// rewards make its cost negative, no plan gains more than this many times as much.
func (p *Plan) Ratio(provenBound float64) float64 {
	switch {
	case p.Checks != nil && !p.Checked: // it may prove infeasible
		return unknown
	case p.Upper < 0:
		return provenBound / p.Upper
	case provenBound < 0:
		return unknown
	case p.Upper == 0:
		return 1
	}
	return p.Upper / provenBound
}
