package planner

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/conflict"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/meter"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

// workPerEdge and workPerEvaluation turn a search's counters into about as many nanoseconds.
const workPerEdge, workPerEvaluation = 150, 1000

// workPerTurn stands for what the counters miss between two looks at a search: its set-up and its sides.
const workPerTurn = 100_000

// findConflict names the goals that clash, if the run has shown that there is no plan.
func (r *run) findConflict(ctx context.Context) {
	if r.source.plain != nil || r.source.lifted.HasTime() { // a graph has one goal, and a refutation knows no time
		return
	}
	if r.estimated != nil {
		r.findEstimatedConflict(ctx)
		return
	}
	proof := conflict.Run{Task: r.source.lifted, Reason: r.reason, Work: r.groundingWork, Refute: r.refute}
	if p := r.portfolio; p != nil {
		if p.Best.Plan() != nil || p.Best.Proven() < fixed.Infinite {
			return
		}
		proof.Reason = p.Best.Reason
		proof.Work += searchWork(p.Board)
		if r.Estimator != nil {
			proof.Removals = conflict.NewRemovals(p.Task, p.Space, p.Costs.Book)
		}
	}
	r.conflict = conflict.Find(ctx, proof)
}

func searchWork(board *shared.Board) heuristic.Work {
	return workPerEdge*board.Counters.Generated + workPerEvaluation*board.Counters.Evaluated
}

// errHasPlan ends a refutation that has failed.
var errHasPlan = errors.New("these goals have a plan")

// refute searches a task as a plain run on one thread would, with steps that cost 1.
func (r *run) refute(work *meter.Context, task *fdr.Task) bool {
	task.Scale = 0
	for i, action := range task.Actions {
		task.Actions[i] = fdr.Action{Name: action.Name, Args: action.Args, Cost: 1}
	}
	options := Options{Threads: 1, MemoryLimit: r.MemoryLimit}.withDefaults()
	p := &problem.Problem{Task: task, Space: statespace.New(task), Request: options.request(&Task{lifted: new(ast.Task)})}
	costs := costing.PDDL(costing.ActionsOf(task, p.Space))
	defer costs.Asker.Release()
	endAtAPlan := func(ledger.Path) (incumbent.Replayed, error) { return incumbent.Replayed{}, errHasPlan }
	board := &shared.Board{
		Costs: costs, Asker: costs.Asker, Latency: options.newLatency(costs), Best: incumbent.New(p.Objective, costs, endAtAPlan, func() {}),
	}
	ctx, stop := context.WithCancel(work.Context)
	defer stop()
	var charged heuristic.Work
	charge := func() {
		done := searchWork(board)
		if work.Spend(workPerTurn+done-charged) != nil {
			stop()
		}
		charged = done
	}
	ignore := func(_, _ search.Result) {}
	searches := portfolio.New(p, board, portfolio.UsualTiming(), portfolio.Observer{
		OnLook: charge, OnPath: func(ledger.Path) error { return nil }, OnIteration: ignore, OnRound: ignore, OnProof: func() {},
	})
	defer searches.Close()
	err := searches.Run(ctx, nil)
	charge()
	return err == nil && searches.NumberFault() == nil && board.Best.Proven() >= fixed.Infinite
}
