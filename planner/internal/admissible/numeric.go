package admissible

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/finite"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// numbers is what a guide has beside its abstractions when the task has fluents.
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
func (g *Guide) fitNumbers() {
	n := g.numbers
	if n.task == nil {
		n.task = linear.New(g.task)
	}
	n.heuristics = numeric.New(n.task, g.costs.Units)
	g.Spent += numeric.WorkToBuild(n.task)
	switch g.kind {
	case HMax:
		n.methods = []numeric.Method{numeric.FirstCut, numeric.Intervals}
	case LMCut:
		n.methods = []numeric.Method{numeric.SecondOrder, numeric.LMCut, numeric.Intervals}
	default:
	}
	n.methods = slices.DeleteFunc(n.methods, func(m numeric.Method) bool { return !n.heuristics.Supports(m) })
}

// idleDivisor cuts the budget of abstractions that other methods have outdone.
const idleDivisor = 4

func (g *Guide) improveNumbers(ctx context.Context, budget heuristic.Work, samples [][]uint64, perState heuristic.Work) error {
	n := g.numbers
	if n.heuristics == nil {
		g.fitNumbers()
	}
	if n.view == nil {
		n.view = finite.New(n.task)
		g.Spent += heuristic.Work(500 * len(n.view.Task.Operators))
	}
	states, projected := make([]*linear.State, len(samples)), make([][]int32, len(samples))
	for i, sample := range samples {
		states[i], projected[i] = n.task.NewState(g.space), make([]int32, len(n.view.Task.Variables))
		states[i].Read(sample)
		n.view.Project(states[i], projected[i])
	}
	share := budget
	if n.idle && len(n.methods) > 0 {
		share /= idleDivisor
	}
	if err := g.improveAbstractions(ctx, share, projected); err != nil || g.kind != Auto {
		return err
	}
	states = slices.Insert(states, 0, n.task.NewState(g.space))
	states[0].Read(g.space.Start())
	g.anchor(states, budget/8)
	g.chooseMethods(ctx, states, budget/4, perState)
	return ctx.Err()
}

// abstractCosts has one cost for each action of the task that the abstractions are made of.
func (g *Guide) abstractCosts() []int32 {
	if g.numbers == nil {
		return g.costs.Units
	}
	costs := make([]int32, len(g.numbers.view.Prices))
	for i, price := range g.numbers.view.Prices {
		if costs[i] = g.costs.Units[price.Action]; g.PaysSurcharges && costs[i] != heuristic.Unusable {
			costs[i] += int32(min(price.Extra/g.costs.Unit, fixed.Cost(heuristic.MaxCost-costs[i])))
		}
	}
	return costs
}

// anchor has the linear program start from its solutions for some of the states.
func (g *Guide) anchor(states []*linear.State, budget heuristic.Work) {
	const anchors = 6
	program, until := g.numbers.heuristics.Program, g.Spent+budget
	for i := 0; program != nil && i < len(states) && g.Spent < until; i += len(states)/anchors + 1 {
		g.Spent += program.Anchor(states[i])
	}
}

func (g *Guide) viewEvaluator() numeric.Evaluator {
	count := len(g.numbers.view.Task.Variables)
	return &inView{g.abstractions.Evaluator(), g.numbers.view, make([]int32, count, count+16)}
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

func (g *Guide) newNumericEvaluator() *evaluator {
	n := g.numbers
	state := n.task.NewState(g.space)
	e := &evaluator{unit: g.costs.Unit, unpack: state.Read, overhead: state.WorkToRead()}
	if g.abstractions != nil && !n.idle {
		e.parts = append(e.parts, onState{g.viewEvaluator(), state})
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
