package planner

import (
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
)

// Algorithm names a search.
type Algorithm string

// The algorithms.
const (
	Auto    Algorithm = "auto"
	EIUCS   Algorithm = "eiucs"
	Beauty  Algorithm = "beauty"
	ABeauty Algorithm = "abeauty"
	Lazy    Algorithm = "lazy"
	LazySP  Algorithm = "lazysp"
	Beast   Algorithm = "beast"
	ACE     Algorithm = "ace"
)

// Heuristic names an admissible heuristic.
type Heuristic string

// The heuristics.
const (
	AutoHeuristic Heuristic = "auto"
	Blind         Heuristic = "blind"
	HMax          Heuristic = "hmax"
	LMCut         Heuristic = "lmcut"
	SCP           Heuristic = "scp"
)

// Objective names the bound that a plan should minimize.
type Objective string

// The objectives.
const (
	// LowerBound finds L*, the least tightest lower bound of any plan.
	LowerBound Objective = "lower"
	// UpperBound finds U*, the least tightest upper bound of any plan.
	UpperBound Objective = "upper"
)

// ConflictPolicy says what to do with an answer that lies outside an earlier one.
type ConflictPolicy string

// The policies.
const (
	// FailOnConflict ends the run with an *EstimatorError.
	FailOnConflict ConflictPolicy = "fail"
	// TrustLater lets the answer of the later level win.
	TrustLater ConflictPolicy = "trust-later"
)

// Options tune Solve. The zero value finds an optimal plan by the PDDL's own
// costs. An option that does not apply to the algorithm is a *UsageError.
type Options struct {
	// Algorithm defaults to Auto.
	Algorithm Algorithm
	// Heuristic defaults to Blind for EIUCS, Beauty, ABeauty and Beast, and to
	// AutoHeuristic for the others.
	Heuristic Heuristic
	// Minimize defaults to UpperBound for Beast and to LowerBound otherwise.
	Minimize Objective
	// Within, when not 0, asks only for a plan proven to cost at most this many
	// times the true optimum. It is at least 1.
	Within float64
	// Anytime puts finding and improving plans ahead of proving. At a limit, a
	// checked plan meets the request.
	Anytime bool
	// FirstPlan stops at the first checked plan.
	FirstPlan bool
	// StartPlan is a plan to begin from. It is repaired if it does not fit the task.
	StartPlan *pddl.Source
	// Epsilon is the least time between two events that interfere, in a task with
	// time. It defaults to 0.001.
	Epsilon float64

	// Iterations is the k of A-BEAUTY-k; 0 sets no limit.
	Iterations int
	// IterationRatio, when not 0, makes A-BEAUTY's next iteration its last once
	// its two bounds on L* are within this ratio. It is at least 1.
	IterationRatio float64
	// EstimateLimit and PruneLimit are BEAUTY's l_est and l_prune; nil is infinite.
	EstimateLimit, PruneLimit *float64

	// Estimator bounds the action costs. With neither it nor Hash, the PDDL's
	// costs are exact.
	Estimator estimators.Estimator
	// Hash selects a synthetic estimator instead.
	Hash *estimators.Hash
	// Cache keeps the Estimator's answers between runs.
	Cache estimators.Cache
	// Concurrency is how many requests the Estimator serves at once. Above 1,
	// the search also asks a little ahead of its needs.
	Concurrency int
	// Attempts is how often a question is asked while its answer is Unknown. It defaults to 3.
	Attempts int
	// MaxCalls is a budget of calls for each level, cheapest first. A lone entry
	// applies to every level. Otherwise levels with no entry or a negative one
	// have no limit.
	MaxCalls []int64
	// Latency tells Auto how long one last-level call takes. When nil, Auto
	// decides without the clock, unless MeasureLatency is set.
	Latency *time.Duration
	// LevelLatency is Latency with one entry for each level, cheapest first.
	LevelLatency []time.Duration
	// Price is what a call costs at each level, and MaxSpend, when not nil, the
	// most that a run's calls may cost together.
	Price    []float64
	MaxSpend *float64
	// OnConflict defaults to FailOnConflict.
	OnConflict ConflictPolicy
	// MeasureLatency lets Auto time the Estimator and adapt to it. L* stays the
	// same, but the plan and the counters may then differ between runs.
	MeasureLatency bool

	// Threads defaults to the cores available. Results do not depend on it, unless Anytime or FirstPlan is set.
	Threads int
	// MemoryLimit, when not 0, ends the search as the process reaches this many bytes.
	MemoryLimit int64

	// OnProgress receives a snapshot at the start of each phase, after each
	// iteration, whenever the plan improves, and about ten times a second.
	OnProgress func(Progress)
	// OnPlan receives a snapshot with each checked plan that is better than those
	// before it, or that replaces one found to be infeasible.
	OnPlan func(*Result)
	// OnWarning receives what is suspicious but no error, beyond Task.Warnings.
	// A warning about an estimator's answers has no File.
	OnWarning func(pddl.Diagnostic)
}
