package planner

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/pruning/symmetry"
	"github.com/plandem-go/plandem/search"
	"github.com/plandem-go/plandem/statespace"
)

// pruning is what has been cut from the state space.
type pruning struct {
	// byPairs tells that h² removed operators, which is sound for any costs.
	byPairs, pairsDone bool
	// Stubborn sets and symmetries keep only some optimal plan, and only while
	// each action has one known cost.
	stubborn     *stubborn.Graph
	symmetries   *symmetry.Group
	symmetryDone bool
}

func (p pruning) dependsOnCosts() bool { return p.stubborn != nil || p.symmetries != nil }

func (p pruning) names() (names []string) {
	if p.byPairs {
		names = append(names, "h² pruning")
	}
	if p.stubborn != nil {
		names = append(names, "stubborn sets")
	}
	if p.symmetries != nil {
		names = append(names, "symmetry pruning")
	}
	return names
}

// searchKnownCosts asks all that is left about the actions, and runs A*. Pruning takes
// time to prepare, so it is tried only after the task has proven not to be
// easy, and once more with a large budget. A* starts again if that gains anything.
func (r *run) searchKnownCosts(ctx context.Context) error {
	if err := r.costs.Tighten(ctx, r.costs.Unfinished(), ledger.Best, ledger.AllLevels); err != nil {
		return err
	}
	stages := r.schedule.pruning
	if r.Heuristic != AutoHeuristic {
		stages = nil
	}
	for {
		r.upkeep.refitAt = 0
		if err := r.refitGuide(ctx); err != nil {
			return err
		}
		err := r.runUntil(ctx, func() (bool, error) {
			if len(stages) == 0 || r.controls.Work < stages[0].after {
				return false, nil
			}
			budget := stages[0].budget
			stages = stages[1:]
			return r.prune(ctx, budget)
		}, r.eagerly)
		if !errors.Is(err, errSwitch) {
			return err
		}
		r.reopen()
	}
}

// prune reports whether the graph to search has changed.
func (r *run) prune(ctx context.Context, budget heuristic.Work) (changed bool, err error) {
	p := &r.pruning
	if changed, err = r.pruneOperators(ctx, budget); err != nil || p.symmetryDone && !changed {
		return changed, err
	}
	if changed {
		r.newGuide()
	}
	colours := make([]int64, len(r.task.Actions))
	for action := range colours {
		colours[action] = r.costs.Floor(int32(action))
	}
	group, spent, err := symmetry.Find(ctx, r.task, colours, budget/2)
	if err != nil {
		return false, err
	}
	// The heuristic will get dearer than it is now.
	edgeWork := 100 + r.controls.Work/max(r.controls.Generated, 1)
	if p.symmetryDone = spent < budget/2; group != nil && group.Pays(r.space, edgeWork) {
		p.symmetries, changed = group, true
	} else if changed {
		p.symmetries = nil
	}
	if sets, ok := stubborn.New(r.task, r.space); ok && sets.Pays(edgeWork) {
		changed = changed || p.stubborn == nil
		p.stubborn = sets
	} else if changed {
		p.stubborn = nil
	}
	return changed, ctx.Err()
}

// pruneOperators replaces the task if h² finds enough that is on no plan.
func (r *run) pruneOperators(ctx context.Context, budget heuristic.Work) (changed bool, err error) {
	if r.pruning.pairsDone {
		return false, nil
	}
	pruned, spent, err := h2.Prune(ctx, r.task, budget)
	if err != nil {
		return false, err
	}
	r.pruning.pairsDone = spent < budget
	if pruned.Unsolvable != "" {
		r.proveUnsolvable(pruned.Unsolvable)
		return false, errDone
	}
	if len(pruned.Operators) == len(r.task.Operators) && len(pruned.Mutexes) == len(r.task.Mutexes) {
		return false, nil
	}
	if r.upkeep.greedy != nil && r.best.path == nil { // it does far better without the dead ends
		r.upkeep.greedy.Release()
		r.upkeep.greedy = nil
	}
	r.pruning.byPairs = true
	r.task, r.space = pruned, statespace.New(pruned)
	return true, nil
}

// reopen replaces the search by one on the graph as it is now pruned.
func (r *run) reopen() {
	var graph statespace.Graph = r.space
	if r.pruning.stubborn != nil {
		graph = r.pruning.stubborn
	}
	if r.pruning.symmetries != nil {
		graph = r.pruning.symmetries.Reduce(r.space, graph)
	}
	if r.search != nil {
		r.search.Close()
	}
	r.search = search.New(control.Graph{Graph: graph, Costs: r.costs, Controls: &r.controls}, nil, nil)
}

// unfold turns a path of the graph searched into a plan.
func (r *run) unfold(path ledger.Path) ledger.Path {
	if r.pruning.symmetries == nil {
		return path
	}
	plan := make(ledger.Path, len(path))
	for i, label := range r.pruning.symmetries.Unfold(r.space, path.Labels()) {
		plan[i].Label = label
	}
	return plan
}
