// Package problem says what a run is about. Nothing in it changes while engines work.
package problem

import (
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/statespace"
)

// Problem is a ground task with what is asked of it.
type Problem struct {
	Task  *fdr.Task
	Space *statespace.Space
	// Plain, unless nil, is searched in place of the Space. The Task then has only actions.
	Plain *plaingraph.Graph
	// Metric, unless nil, is what plans are to have least of, where the costs do not stand for it.
	Metric *fdr.Expression
	Request
}

// Unpruned is the graph that is searched, with all its edges.
func (p *Problem) Unpruned() statespace.Graph {
	if p.Plain != nil {
		return p.Plain
	}
	return p.Space
}

// Request is what the user has asked for, and with what means.
type Request struct {
	Objective
	Algorithm Algorithm
	Heuristic Heuristic
	// IsBudgeted tells that calls or their price are limited.
	IsBudgeted bool
	// IsRestated tells that the task is one round of a task with estimated functions.
	IsRestated bool
	// Threads and Concurrency are at least 1. MemoryLimit is in bytes, or 0 for none.
	Threads, Concurrency int
	MemoryLimit          int64

	// These are the parameters of the published algorithms. A nil limit is infinite.
	Iterations                int
	IterationRatio            float64
	EstimateLimit, PruneLimit *float64
}

// Objective says which plan meets the request.
type Objective struct {
	// Within, when not 0, asks for a guarantee of this factor.
	Within float64
	// Offset, unless nil, is what the search adds to every plan's cost so that rewards
	// leave none negative. Only a factor of 1 means the same with it and without, so
	// Within is then that, and OwnWithin is the one that was asked for.
	Offset    *big.Rat
	OwnWithin float64
	// Upper asks for U*, not L*.
	Upper bool
	// FirstPlan and Anytime are content with any checked plan, at once or at a limit.
	FirstPlan, Anytime bool
	// NoClaim tells that the costs do not stand for the metric. Plans are then
	// compared by that, and none is called optimal.
	NoClaim, Maximize bool
}

// WantsGuarantee reports whether upper bounds are what counts.
func (o Objective) WantsGuarantee() bool { return o.Within != 0 || o.Upper }

// Algorithm is spelt as the user does.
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

// IsLazy tells our own algorithms from the published ones, which run to their
// own end so that their counters compare.
func (a Algorithm) IsLazy() bool { return a == Auto || a == Lazy || a == LazySP }

// Heuristic is spelt as the user does.
type Heuristic string

// The heuristics. AutoHeuristic is SCP, joined by whichever others are worth
// their time, and is the only one that brings pruning.
const (
	AutoHeuristic Heuristic = "auto"
	Blind         Heuristic = "blind"
	HMax          Heuristic = "hmax"
	LMCut         Heuristic = "lmcut"
	SCP           Heuristic = "scp"
)

// Guard refuses a sudden large allocation that would pass the memory limit.
func (r *Request) Guard(bytes int64) error {
	const large = 1 << 20
	if r.MemoryLimit > 0 && bytes > large && limits.Resident()+bytes > r.MemoryLimit {
		return limits.ErrMemory
	}
	return nil
}

// On returns the same request of another task with the same actions.
func (p *Problem) On(task *fdr.Task) *Problem {
	return &Problem{Task: task, Space: statespace.New(task), Request: p.Request}
}
