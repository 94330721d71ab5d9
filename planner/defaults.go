package planner

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

func (o Options) isFromThePaper() bool {
	return o.Algorithm == EIUCS || o.Algorithm == Beauty || o.Algorithm == ABeauty
}

func (o Options) isLazy() bool {
	return o.Algorithm == Auto || o.Algorithm == Lazy || o.Algorithm == LazySP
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
