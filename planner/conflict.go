package planner

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/conflict"
)

// workPerEdge and workPerEvaluation turn a search's counters into about as many nanoseconds.
const workPerEdge, workPerEvaluation = 150, 1000

// findConflict names the goals that clash, if the run has shown that there is no plan.
func (r *run) findConflict(ctx context.Context) {
	proof := conflict.Run{Task: r.source.lifted, Reason: r.reason, Work: r.groundingWork}
	if p := r.portfolio; p != nil {
		if p.Best.Plan() != nil || p.Best.Proven() < fixed.Infinite {
			return
		}
		proof.Reason = p.Best.Reason
		proof.Work += heuristic.Work(workPerEdge*p.Counters.Generated + workPerEvaluation*p.Counters.Evaluated)
		if r.Estimator != nil {
			proof.Removals = conflict.NewRemovals(p.Task, p.Space, p.Costs.Book)
		}
	}
	r.conflict = conflict.Find(ctx, proof)
}
