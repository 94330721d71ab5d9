package planner

import (
	"cmp"
	"math/big"
	"runtime"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

func (o Options) isFromThePaper() bool {
	return o.Algorithm == EIUCS || o.Algorithm == Beauty || o.Algorithm == ABeauty
}

func (o Options) isLazy() bool { return problem.Algorithm(o.Algorithm).IsLazy() }

func (o Options) wantsGuarantee() bool { return o.Within != 0 || o.Minimize == UpperBound }

// request is the options as the engines read them.
func (o Options) request(task *Task) problem.Request {
	request := problem.Request{
		Objective: problem.Objective{Within: o.Within, Upper: o.Minimize == UpperBound, FirstPlan: o.FirstPlan, Anytime: o.Anytime},
		Algorithm: problem.Algorithm(o.Algorithm), Heuristic: problem.Heuristic(o.Heuristic), IsBudgeted: o.isBudgeted(),
		Threads: o.Threads, Concurrency: max(o.Concurrency, 1), MemoryLimit: o.MemoryLimit,
		Iterations: o.Iterations, IterationRatio: o.IterationRatio, EstimateLimit: o.EstimateLimit, PruneLimit: o.PruneLimit,
	}
	if offset := task.offset(); offset.Sign() != 0 {
		request.Offset = offset
		request.EstimateLimit, request.PruneLimit = raised(o.EstimateLimit, offset), raised(o.PruneLimit, offset)
		if o.Within != 0 {
			request.Within, request.OwnWithin = 1, o.Within
		}
	}
	if task.noOptimum() != nil {
		request.NoClaim, request.Maximize = true, task.lifted.Metric.Maximize
	}
	return request
}

// raised restates a limit on a plan's cost, or nil for none, in the search's terms.
func raised(limit *float64, offset *big.Rat) *float64 {
	if limit == nil {
		return nil
	}
	return new(*limit + fixed.ToFloat(offset))
}

func (o Options) withDefaults() Options {
	o.Algorithm = cmp.Or(o.Algorithm, Auto)
	if o.isFromThePaper() || o.Algorithm == Beast {
		o.Heuristic = cmp.Or(o.Heuristic, Blind)
	}
	if o.Algorithm == Beast {
		o.Minimize = cmp.Or(o.Minimize, UpperBound)
	}
	o.Heuristic, o.Minimize = cmp.Or(o.Heuristic, AutoHeuristic), cmp.Or(o.Minimize, LowerBound)
	o.Threads = cmp.Or(o.Threads, min(runtime.GOMAXPROCS(0), maxThreads))
	if len(o.MaxCalls) == 1 {
		o.MaxCalls = slices.Repeat(o.MaxCalls, o.levels())
	}
	if o.OnWarning == nil {
		o.OnWarning = func(pddl.Diagnostic) {}
	}
	return o
}

func (o Options) levels() int {
	switch {
	case o.Estimator != nil:
		return len(o.Estimator.Describe().Levels)
	case o.Hash != nil:
		return costing.HashLevels
	}
	return 1
}

func (o Options) estimatorName() string {
	switch {
	case o.Estimator != nil:
		return o.Estimator.Describe().Name
	case o.Hash == nil:
		return "pddl"
	case o.Hash.Intervals:
		return "hash-intervals"
	}
	return "hash"
}
