package admissible

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/finite"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/heuristic/scp"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

// numbers is what a heuristic has beside its abstractions when the task has fluents.
type numbers struct {
	task *linear.Task
	// view is what the abstractions are made of.
	view       *finite.View
	heuristics *numeric.Heuristics
	// The estimate is the largest of the methods' and, unless they are idle, the abstractions'.
	methods []numeric.Method
	idle    bool
}

var methodNames = map[numeric.Method]string{
	numeric.FirstCut: "hmax", numeric.LMCut: "lmcut", numeric.Counting: "operator counting",
	numeric.CountingThenLMCut: "operator counting plus lmcut", numeric.SecondOrder: "second-order bounds", numeric.Intervals: "intervals",
}

// fitNumbers builds the numeric heuristics for the costs as they are.
func (h *Heuristic) fitNumbers(ctx context.Context) (err error) {
	n := h.numbers
	if n.task == nil {
		if n.task, err = linear.New(ctx, h.task); err != nil {
			return err
		}
	}
	heuristics, err := numeric.New(ctx, n.task, h.costs.Units)
	if err != nil {
		return err
	}
	n.heuristics = heuristics
	h.Spent += numeric.WorkToBuild(n.task)
	switch h.kind {
	case problem.HMax:
		n.methods = []numeric.Method{numeric.FirstCut, numeric.Intervals}
	case problem.LMCut:
		n.methods = []numeric.Method{numeric.SecondOrder, numeric.LMCut, numeric.Intervals}
	default:
	}
	n.methods = slices.DeleteFunc(n.methods, func(m numeric.Method) bool { return !n.heuristics.Supports(m) })
	return nil
}

// idleDivisor cuts the budget of abstractions that other methods have outdone.
const idleDivisor = 4

func (h *Heuristic) improveNumbers(ctx context.Context, budget heuristic.Work, samples [][]uint64, perState heuristic.Work) ([][]int32, error) {
	n := h.numbers
	if n.heuristics == nil {
		if err := h.fitNumbers(ctx); err != nil {
			return nil, err
		}
	}
	if n.view == nil {
		view, err := finite.New(ctx, n.task)
		if err != nil {
			return nil, err
		}
		n.view = view
		h.Spent += heuristic.Work(500 * len(n.view.Task.Operators))
	}
	states, projected := make([]*linear.State, len(samples)), make([][]int32, len(samples))
	for i, sample := range samples {
		states[i], projected[i] = n.task.NewState(h.space), make([]int32, len(n.view.Task.Variables))
		states[i].Read(sample)
		n.view.Project(states[i], projected[i])
	}
	share := budget
	if n.idle && len(n.methods) > 0 {
		share /= idleDivisor
	}
	if err := h.improveAbstractions(ctx, share, projected); err != nil || h.kind != problem.AutoHeuristic {
		return projected, err
	}
	states = slices.Insert(states, 0, n.task.NewState(h.space))
	states[0].Read(h.space.Start())
	h.anchor(states, budget/8)
	h.chooseMethods(ctx, states, budget/4, perState)
	return projected, ctx.Err()
}

// abstractCosts has one cost for each action of the task that the abstractions are made of.
func (h *Heuristic) abstractCosts() []int32 {
	if h.numbers == nil {
		return h.costs.Units
	}
	costs := make([]int32, len(h.numbers.view.Prices))
	for i, price := range h.numbers.view.Prices {
		if costs[i] = h.costs.Units[price.Action]; h.PaysSurcharges && costs[i] != heuristic.Unusable {
			costs[i] += int32(min(price.Extra/h.costs.Unit, fixed.Cost(heuristic.MaxCost-costs[i])))
		}
	}
	return costs
}

// anchor has the linear program start from its solutions for some of the states.
func (h *Heuristic) anchor(states []*linear.State, budget heuristic.Work) {
	const anchors = 6
	program, until := h.numbers.heuristics.Program, h.Spent+budget
	for i := 0; program != nil && i < len(states) && h.Spent < until; i += len(states)/anchors + 1 {
		h.Spent += program.Anchor(states[i])
	}
}

func (h *Heuristic) inView(abstractions *scp.Heuristic) numeric.Evaluator {
	count := len(h.numbers.view.Task.Variables)
	return &inView{abstractions.Evaluator(), h.numbers.view, make([]int32, count, count+16)}
}

// inView estimates a numeric state by the abstractions of the finite view.
type inView struct {
	heuristic.Evaluator
	view   *finite.View
	values []int32
}

func (e *inView) Estimate(state *linear.State) int32 {
	e.view.ProjectBasic(state, e.values)
	return e.Evaluator.Estimate(e.values)
}

func (h *Heuristic) newNumericEvaluator() *evaluator {
	n := h.numbers
	state := n.task.NewState(h.space)
	e := &evaluator{unit: h.costs.Unit, unpack: state.Read, numeric: state, overhead: state.WorkToRead()}
	if h.abstractions != nil && !n.idle {
		e.parts = append(e.parts, onState{h.inView(h.abstractions), state})
	}
	for _, method := range n.methods {
		e.parts = append(e.parts, onState{n.heuristics.Evaluator(method), state})
	}
	return e
}

// onState is a part that reads the numeric state which its evaluator unpacks.
type onState struct {
	numeric.Evaluator
	state *linear.State
}

func (p onState) Estimate([]int32) int32 { return p.Evaluator.Estimate(p.state) }
