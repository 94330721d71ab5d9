package reduction

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/internal/monotone"
	"github.com/plandem-go/plandem/internal/pruning/dominance"
)

// Dominance finds the order by which searches compare states, and keeps it while it holds.
// It is sound only if no estimator sees the state. The zero value is ready.
type Dominance struct {
	order *registry.Order
	// task and free are what the order was found for. An action may turn out to be free, and so a wait.
	task *fdr.Task
	free int
}

// Order returns that of the vertices of the task's Space, or nil if there is none.
func (d *Dominance) Order(ctx context.Context, task *fdr.Task, costs *ledger.Book, hasEstimator bool) (*registry.Order, error) {
	prices := monotone.Costs{
		IsFree: func(action int32) bool {
			if !costs.IsUniform(action) {
				return false
			}
			known := costs.Known(ledger.Edge{Label: action})
			return known.Upper == 0 && !known.Remain()
		},
		IsEstimated: func(int32) bool { return hasEstimator },
	}
	free := 0
	for action := range int32(len(task.Actions)) {
		if prices.IsFree(action) {
			free++
		}
	}
	if task != d.task || free != d.free {
		order, err := dominance.Find(ctx, task, prices)
		if err != nil {
			return nil, err
		}
		*d = Dominance{order, task, free}
	}
	return d.order, nil
}
