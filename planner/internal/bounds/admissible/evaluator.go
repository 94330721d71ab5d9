package admissible

import (
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

// NewEvaluator implements control.Heuristic.
func (h *Heuristic) NewEvaluator() control.Evaluator {
	e := h.newPlainEvaluator()
	if h.guided.rest != nil {
		e.guide = h.newGuide(e)
	}
	if h.guided.isAlone {
		e.parts = nil
	}
	return e
}

// newPlainEvaluator leaves out the multipliers.
func (h *Heuristic) newPlainEvaluator() *evaluator {
	if h.numbers != nil {
		return h.newNumericEvaluator()
	}
	walker, state := h.space.NewTaskWalker(), make([]int32, len(h.task.Variables), len(h.task.Variables)+16)
	e := &evaluator{unpack: func(vertex []uint64) { walker.Unpack(vertex, state) }, state: state, unit: h.costs.Unit, overhead: heuristic.Work(20 + len(state))}
	if h.abstractions != nil {
		e.parts = append(e.parts, h.tables())
	}
	if h.useLMCut {
		e.parts = append(e.parts, h.relaxed().LMCut())
	}
	if h.kind == problem.HMax {
		e.parts = append(e.parts, h.relaxed().HMax())
	}
	return e
}

// evaluator takes the maximum of its parts, cheapest first.
type evaluator struct {
	unpack   func(vertex []uint64)
	overhead heuristic.Work
	state    []int32
	unit     fixed.Cost
	parts    []heuristic.Evaluator
	// numeric is nil for a task without numbers, and guide may be.
	numeric *linear.State
	guide   *guide
}

func (e *evaluator) Estimate(vertex []uint64) (fixed.Cost, heuristic.Work) {
	e.unpack(vertex)
	best, work := int32(0), e.overhead
	for _, part := range e.parts {
		work -= part.Work()
		best = max(best, part.Estimate(e.state))
		work += part.Work()
		if best == heuristic.DeadEnd {
			return fixed.Infinite, work
		}
	}
	estimate := min(fixed.Cost(best), fixed.MaxPath/e.unit) * e.unit
	if e.guide == nil {
		return estimate, work
	}
	guided, guideWork := e.guide.estimate(e.state)
	return max(estimate, guided), work + guideWork
}

// tables evaluates the parts that only look values up.
func (h *Heuristic) tables() heuristic.Evaluator {
	if !h.priced.inUse {
		return h.abstractions.Evaluator()
	}
	return greater{h.abstractions.Evaluator(), h.priced.evaluator()}
}

type greater [2]heuristic.Evaluator

func (g greater) Estimate(state []int32) int32 {
	return max(g[0].Estimate(state), g[1].Estimate(state))
}
func (g greater) Work() heuristic.Work { return g[0].Work() + g[1].Work() }
