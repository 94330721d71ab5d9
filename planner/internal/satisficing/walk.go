package satisficing

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Checker tells where actions are infeasible.
type Checker struct {
	// Check asks until it is known whether an action that applies is feasible. The vertex is one of the model's Space.
	Check     func(vertex []uint64, action int32) (feasible bool, err error)
	Obstacles meansends.Obstacles
}

// Walker builds a plan by means-ends analysis, and has each step checked as it
// is made. It needs no table that an answer would outdate, so it suits tasks too
// large to plan again after each. It is incomplete, and its plans are long.
type Walker struct {
	problem *worker.Problem
	index   structure.Index
	runs    uint64
	work    heuristic.Work
}

// NewWalker returns a Walker that is guided by the model's Costs, and does not use its EdgeCost.
func NewWalker(model Model) *Walker {
	problem, work := worker.NewProblem(model.Task)
	problem.CostSpace = model.Space
	problem.SetCosts(model.Costs, nil)
	return &Walker{problem: problem, work: work}
}

// Work is the total spent so far, without that of the checks.
func (k *Walker) Work() heuristic.Work { return k.work }

// Run returns a plan whose steps are all checked, or nil. Each run takes other turns.
func (k *Walker) Run(ctx context.Context, checker Checker) (plan []int32, err error) {
	k.runs++
	w := worker.New(k.problem, worker.NewBestPlan(), k.runs)
	w.MaxBytes = bytesPerPart
	k.problem.EdgeCost = func(vertex []uint64, action int32) int32 {
		feasible, err := checker.Check(vertex, action)
		w.Check(err)
		if !feasible {
			return heuristic.Unusable
		}
		return k.problem.Costs[action]
	}
	w.Begin(func(w *worker.Worker) {
		if found := w.Price(k.walk(w, checker.Obstacles)); found.Exists() {
			plan = found.Steps
		}
	})
	defer w.Stop()
	for ended := false; !ended && ctx.Err() == nil; {
		_, ended = w.Resume(maxTurn)
	}
	k.work += w.Work()
	return plan, cmp.Or(w.Err, ctx.Err())
}

func (k *Walker) walk(w *worker.Worker, obstacles meansends.Obstacles) []int32 {
	planner := milestone.New(w, &k.index, false)
	planner.Obstacles = obstacles
	agenda := planner.Agenda()
	worker.Shuffle(w, agenda)
	steps, misfits := planner.Chain(agenda, k.runs > 1, walkRounds)
	// A goal that resources were short for needs a refill, or another place in the plan.
	if len(misfits) > 0 && planner.HasResources {
		steps, _ = planner.Repair(steps, false)
	}
	return steps
}
