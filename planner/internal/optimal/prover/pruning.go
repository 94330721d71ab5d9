package prover

import (
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/pruning/symmetry"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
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

func (p *pruning) dependsOnCosts() bool { return p.stubborn != nil || p.symmetries != nil }

func (p *pruning) forgetCosts() { p.stubborn, p.symmetries, p.symmetryDone = nil, nil, false }

func (p *pruning) names() (names []string) {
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

func (p *Prover) prunes() bool { return p.Heuristic != nil && *p.Heuristic == admissible.Auto }

// prune reports whether the graph to search has changed.
func (p *Prover) prune(ctx context.Context, budget engine.Work) (changed bool, err error) {
	cut := &p.pruning
	if changed, err = p.pruneOperators(ctx, budget); err != nil || cut.symmetryDone && !changed || p.Best.IsSettled() {
		return changed, err
	}
	if changed {
		if err := p.newHeuristic(ctx); err != nil {
			return changed, err
		}
	}
	colours := make([]int64, len(p.Task.Actions))
	for action := range colours {
		colours[action] = p.Costs.Floor(int32(action))
	}
	group, spent, err := symmetry.Find(ctx, p.Task, colours, budget/2)
	if err != nil {
		return false, err
	}
	// The heuristic will get dearer than it is now.
	edgeWork := 100 + p.Controls.Work/max(p.Controls.Generated, 1)
	if cut.symmetryDone = spent < budget/2; group != nil && group.Pays(p.Space, edgeWork) {
		cut.symmetries, changed = group, true
	} else if changed {
		cut.symmetries = nil
	}
	if sets, ok := stubborn.New(p.Task, p.Space); ok && sets.Pays(edgeWork) {
		changed = changed || cut.stubborn == nil
		cut.stubborn = sets
	} else if changed {
		cut.stubborn = nil
	}
	return changed, ctx.Err()
}

// pruneOperators replaces the task if h² finds enough that is on no plan.
func (p *Prover) pruneOperators(ctx context.Context, budget engine.Work) (changed bool, err error) {
	if p.pruning.pairsDone {
		return false, nil
	}
	pruned, spent, err := h2.Prune(ctx, p.Task, budget)
	if err != nil {
		return false, err
	}
	p.pruning.pairsDone = spent < budget
	if pruned.Unsolvable != "" {
		p.Best.Reason = pruned.Unsolvable
		p.Best.Prove(fixed.Infinite)
		return false, nil
	}
	if len(pruned.Operators) == len(p.Task.Operators) && len(pruned.Mutexes) == len(p.Task.Mutexes) {
		return false, nil
	}
	p.pruning.byPairs = true
	// The ledger keeps vertices, and those with numbers belong to one Space.
	if p.Task = pruned; len(pruned.Fluents) == 0 || !p.Costs.PerEdge() {
		p.Space = statespace.New(pruned)
	}
	return true, nil
}

// reopen replaces the search by one on the graph as it is now pruned.
func (p *Prover) reopen() {
	var graph statespace.Graph = p.Space
	if p.pruning.stubborn != nil {
		graph = p.pruning.stubborn
	}
	if p.pruning.symmetries != nil {
		graph = p.pruning.symmetries.Reduce(p.Space, graph)
	}
	if p.search != nil {
		p.search.Close()
	}
	p.search = search.New(control.Graph{Graph: graph, Costs: p.Costs.Ledger, Controls: &p.Controls}, nil, nil)
}

// unfold turns a path of the graph searched into a plan.
func (p *Prover) unfold(path ledger.Path) ledger.Path {
	if p.pruning.symmetries == nil {
		return path
	}
	plan := make(ledger.Path, len(path))
	for i, label := range p.pruning.symmetries.Unfold(p.Space, path.Labels()) {
		plan[i] = p.Costs.EdgeAt(nil, label)
	}
	return plan
}
