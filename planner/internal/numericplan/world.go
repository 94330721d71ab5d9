package numericplan

import (
	"context"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/statespace"
)

// typicalStep is what an action of mean cost costs the heuristics. Each costs
// them 1 more, so that free actions are not taken to lead nowhere.
const typicalStep = 32

// world is the task under one model, with what the workers share.
type world struct {
	satisficing.Model
	task       *linear.Task
	space      *statespace.Space
	heuristics *numeric.Heuristics
	work       *heuristic.Work
	// best is the plan to beat, and below its cost.
	best  []int32
	below fixed.Cost
	// scale turns the model's costs into the heuristics'.
	scale   float64
	leaves  []bool
	stocks  []int32
	refills [][]refill // in the order of stocks

	walker *statespace.TaskWalker
	state  *linear.State
	edges  statespace.Edges
	width  int
}

// newWorld takes over what an earlier one, if not nil, knows of the same task.
func newWorld(ctx context.Context, model satisficing.Model, space *statespace.Space, earlier *world, work *heuristic.Work) (_ *world, err error) {
	w := &world{Model: model, space: space, work: work, below: fixed.Infinite, walker: space.NewTaskWalker(), width: len(space.Start()), leaves: leavers(model.Task)}
	if earlier != nil {
		w.task = earlier.task
	} else if w.task, err = linear.New(ctx, model.Task); err != nil {
		return nil, err
	}
	if w.heuristics, err = numeric.New(ctx, w.task, model.Costs); err != nil {
		return nil, err
	}
	w.state, w.stocks = w.task.NewState(space), findStocks(w.task)
	w.refills = findRefills(w.task, w.stocks)
	w.spend(numeric.WorkToBuild(w.task))
	var sum, count float64
	for _, cost := range model.Costs {
		if cost > 0 && cost != heuristic.Unusable {
			sum, count = sum+float64(cost), count+1
		}
	}
	w.scale = typicalStep * max(count, 1) / max(sum, 1)
	return w, nil
}

func (w *world) spend(work heuristic.Work) { *w.work += work }

// heuristicCosts returns the cost of each action to the heuristics: 1 unless they are to mind the model.
func (w *world) heuristicCosts(mindsModel bool) []int32 {
	costs := slices.Clone(w.Costs)
	for action, cost := range costs {
		if cost != heuristic.Unusable {
			if costs[action] = 1; mindsModel {
				costs[action] += int32(math.Round(min(float64(cost)*w.scale, float64(heuristic.MaxCost-1))))
			}
		}
	}
	return costs
}

func (w *world) expand(vertex []uint64) {
	w.edges.Labels, w.edges.Targets = w.edges.Labels[:0], w.edges.Targets[:0]
	w.walker.Successors(vertex, &w.edges)
	w.spend(heuristic.Work(100 + 6*len(w.Task.Variables) + len(w.Task.Operators)/4 + (30+2*w.width)*len(w.edges.Labels)))
}

func (w *world) target(edge int) []uint64 { return w.edges.Targets[edge*w.width:][:w.width] }

// cost is fixed.Infinite for an edge that no plan may use.
func (w *world) cost(vertex []uint64, action int32) fixed.Cost {
	cost := w.Costs[action]
	if cost != heuristic.Unusable && w.EdgeCost != nil {
		cost = w.EdgeCost(vertex, action)
		w.spend(40)
	}
	if cost == heuristic.Unusable {
		return fixed.Infinite
	}
	return fixed.Cost(cost)
}

// step applies an action to the vertex and returns its cost, or fixed.Infinite if it cannot be applied.
func (w *world) step(vertex []uint64, action int32) fixed.Cost {
	w.expand(vertex)
	edge := slices.Index(w.edges.Labels, action)
	if edge < 0 {
		return fixed.Infinite
	}
	cost := w.cost(vertex, action)
	if cost < fixed.Infinite {
		copy(vertex, w.target(edge))
	}
	return cost
}

// price is fixed.Infinite for steps that are no plan.
func (w *world) price(steps []int32) (total fixed.Cost) {
	vertex := w.space.Start()
	for _, action := range steps {
		total = fixed.Add(total, w.step(vertex, action))
	}
	if !w.walker.IsGoal(vertex) {
		return fixed.Infinite
	}
	return total
}
