// Package numeric puts together the admissible heuristics that read numbers.
// Each is sound on any numeric task: what it cannot analyse, it relaxes.
package numeric

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/counting"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/interval"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
)

// Method is one way to estimate.
type Method int

// The methods.
const (
	// FirstCut is the numeric counterpart of hmax.
	FirstCut Method = iota
	LMCut
	Counting
	// CountingThenLMCut adds LM-cut under the costs that Counting leaves unused.
	// The one sees what is consumed, and the other what is only needed.
	CountingThenLMCut
	SecondOrder
	Intervals
)

// fineCost is about what the costliest action costs once costs are scaled up.
// Parts of costs are rounded, and sums of them must stay below heuristic.MaxValue.
const fineCost = 1 << 14

// Heuristics are those of one task under some costs.
type Heuristics struct {
	Relaxation *relax.Numeric
	// Program is nil if Counting does not apply.
	Program *counting.Heuristic
	// intervals is nil unless it can see something that the others cannot.
	intervals *interval.Relaxation
	ramps     []ramp

	// fine has each operator's cost times the resolution.
	fine       []int32
	resolution int32
}

// New takes one cost per action, as package heuristic describes. The error is that of the context.
func New(ctx context.Context, task *linear.Task, costs []int32) (*Heuristics, error) {
	h := &Heuristics{Relaxation: relax.NewNumeric(task, costs), fine: make([]int32, len(task.Operators))}
	if ctx.Err() == nil {
		h.Program = counting.New(task, costs)
	}
	costliest, unbounded := int32(1), false
	for i, operator := range task.Operators {
		if cost := costs[operator.Action]; cost != heuristic.Unusable {
			h.fine[i], costliest = cost, max(costliest, cost)
			unbounded = unbounded || slices.ContainsFunc(task.Shifts[i], func(shift linear.Shift) bool { return !shift.IsFinite() })
		}
	}
	h.resolution = max(fineCost/costliest, 1)
	for i := range h.fine {
		h.fine[i] *= h.resolution
	}
	if unbounded && ctx.Err() == nil {
		h.intervals, h.ramps = interval.New(task.Task, costs), findRamps(ctx, task, costs)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return h, nil
}

// WorkToBuild is about what New spends.
func WorkToBuild(task *linear.Task) heuristic.Work {
	return heuristic.Work(2000*len(task.Operators) + 500*len(task.Variables))
}

// Supports reports whether a method has anything to offer on this task.
func (h *Heuristics) Supports(method Method) bool {
	switch method {
	case Counting, CountingThenLMCut:
		return h.Program != nil
	case SecondOrder:
		return h.ramps != nil
	case Intervals:
		return h.intervals != nil
	default:
		return true
	}
}

// Evaluator is a heuristic.Evaluator of numeric states.
type Evaluator interface {
	Estimate(state *linear.State) int32
	Work() heuristic.Work
}

// Evaluator returns one for a supported method and one goroutine.
func (h *Heuristics) Evaluator(method Method) Evaluator {
	switch method {
	case SecondOrder:
		return &secondOrder{ramps: h.ramps}
	case Intervals:
		return intervals{h.intervals.Evaluator()}
	case Counting:
		return &sum{Heuristics: h, counts: h.Program.Evaluator()}
	case CountingThenLMCut:
		return &sum{Heuristics: h, counts: h.Program.Evaluator(), cuts: h.Relaxation.LMCut(), left: slices.Clone(h.fine)}
	default:
		return &sum{Heuristics: h, cuts: h.Relaxation.LMCut(), left: h.fine, oneCut: method == FirstCut}
	}
}

type intervals struct{ *interval.Evaluator }

func (e intervals) Estimate(state *linear.State) int32 {
	state.Derive()
	return e.Evaluator.Estimate(state.Values, state.Numbers())
}

// sum partitions the costs between its parts, either of which may be nil.
type sum struct {
	*Heuristics
	counts *counting.Evaluator
	cuts   *relax.NumericCut
	oneCut bool
	left   []int32
}

func (s *sum) Estimate(state *linear.State) int32 {
	var counted, cut int32
	if s.counts != nil {
		if counted = s.counts.Estimate(state, s.resolution); counted == heuristic.DeadEnd {
			return counted
		}
	}
	if s.counts != nil && s.cuts != nil {
		copy(s.left, s.fine)
		s.counts.Deduct(s.left, s.resolution)
	}
	if s.oneCut {
		cut = s.cuts.FirstCut(state, s.left)
	} else if s.cuts != nil {
		cut = s.cuts.Estimate(state, s.left)
	}
	if cut == heuristic.DeadEnd {
		return cut
	}
	// Every plan costs a whole number, so the estimate may be rounded up.
	return int32(min((int64(counted)+int64(cut)+int64(s.resolution)-1)/int64(s.resolution), int64(heuristic.MaxValue)))
}

func (s *sum) Work() (work heuristic.Work) {
	if s.counts != nil {
		work += s.counts.Work()
	}
	if s.cuts != nil {
		work += s.cuts.Work()
	}
	return work
}
