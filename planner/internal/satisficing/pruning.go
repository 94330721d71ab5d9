package satisficing

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/pruning/h2"
)

// pruningStages say after how much work h² gets how much; the later one is only
// for want of a plan. It removes dead ends that no relaxation sees, but cannot pause.
var pruningStages = [...]struct{ after, budget heuristic.Work }{{150e6, 150e6}, {3e9, 1e9}}

// pruning is how far h² has got with the model's task.
type pruning struct {
	// task has the same plans as the model's, if it is set.
	task  *fdr.Task
	stage int
}

// forget is for a change of task. Where pruning did not pay, its first stage is not tried again.
func (p *pruning) forget() {
	p.stage = min(p.stage, 1)
	if p.task != nil {
		*p = pruning{}
	}
}

func (s *Search) workUntilPruning() heuristic.Work {
	if s.pruning.stage == len(pruningStages) || s.pruning.stage > 0 && s.best.Plan().Exists() {
		return endless
	}
	// Building the searches' tables says nothing of how hard the task is.
	const setUpPerOperator = 1500
	p := s.portfolio
	return pruningStages[s.pruning.stage].after + setUpPerOperator*heuristic.Work(len(p.problem.Task.Operators)) - p.work - s.turns[0].spent
}

// pruneIfDue starts the searches afresh if enough operators are on no plan.
func (s *Search) pruneIfDue(ctx context.Context) error {
	if s.workUntilPruning() > 0 {
		return nil
	}
	task, budget := s.portfolio.problem.Task, pruningStages[s.pruning.stage].budget
	pruned, spent, err := h2.Prune(ctx, task, budget)
	s.work += spent
	if err != nil {
		return err
	}
	s.pruning.stage++
	if spent < budget && pruned != task {
		s.pruning.stage = len(pruningStages)
	}
	if pruned.Unsolvable != "" {
		s.pruning.stage--
		s.best.DeclareOptimal()
	} else if len(pruned.Operators) < len(task.Operators)-len(task.Operators)/20 {
		s.pruning.task = pruned
		s.dropPortfolio()
		s.catchUp()
	}
	return nil
}
