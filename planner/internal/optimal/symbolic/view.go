package symbolic

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/finite"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// workPerCopy is about what an operator of a finite view takes to make.
const workPerCopy = 500

// view is a task with no fluents, which has all the plans of another.
type view struct {
	task  *fdr.Task
	costs []fixed.Cost
	// prices says which action each of the view's stands for. It is nil if they are the same.
	prices []finite.Price
	work   engine.Work
}

func viewOf(ctx context.Context, task *fdr.Task, costs []fixed.Cost) (*view, error) {
	if len(task.Fluents) == 0 {
		return &view{task: h2.CompleteGoal(task), costs: costs}, nil
	}
	numbers, err := linear.New(ctx, task)
	if err != nil {
		return nil, err
	}
	few, err := finite.New(ctx, numbers)
	if err != nil {
		return nil, err
	}
	v := &view{task: h2.CompleteGoal(few.Task), prices: few.Prices, work: workPerCopy * engine.Work(len(few.Task.Operators))}
	for _, price := range few.Prices {
		v.costs = append(v.costs, costs[price.Action])
	}
	return v, nil
}

// restore returns the actions that those of the view stand for.
func (v *view) restore(actions []int32) []int32 {
	restored := append([]int32{}, actions...)
	for i := 0; v.prices != nil && i < len(restored); i++ {
		restored[i] = v.prices[restored[i]].Action
	}
	return restored
}
