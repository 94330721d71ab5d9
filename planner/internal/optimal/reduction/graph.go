// Package reduction cuts from a state space what an optimal search can do without.
package reduction

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/internal/pruning/opengoals"
	"github.com/plandem-go/plandem/internal/pruning/phases"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/pruning/symmetry"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/statespace"
)

// The names of the techniques.
const (
	Pairs        = "h² pruning"
	Phases       = "phases"
	OpenGoals    = "pruning by open goals"
	StubbornSets = "stubborn sets"
	Symmetries   = "symmetry pruning"
	ReducedCosts = "reduced-cost pruning"
	Dominated    = "dominance pruning"
)

// Graph is a state space with what has been cut from it. It never changes: more
// pruning makes another, with the same actions. Only phases add a variable.
type Graph struct {
	Task  *fdr.Task
	Space *statespace.Space
	// KeepsVertices is set where the ledger holds vertices of this Space. Those
	// with numbers mean nothing in another.
	KeepsVertices bool

	// byPairs tells that h² removed operators, which is sound for any costs.
	byPairs, pairsDone bool
	// byReducedCosts tells that only the plans up to the cost of a known one are left.
	byReducedCosts bool
	// Phases keep each plan in some order, which is sound for any costs of actions.
	HasPhases, phasesDone bool
	// unsorted is the Task from before it had phases.
	unsorted *fdr.Task
	// The rest keep only some optimal plan, and only while
	// each action has one known cost.
	openGoals    *opengoals.Rules
	stubborn     *stubborn.Graph
	symmetries   *symmetry.Group
	symmetryDone bool
}

// Unsorted is the Task without phases.
func (g Graph) Unsorted() *fdr.Task { return cmp.Or(g.unsorted, g.Task) }

// ForAnyCosts takes back the pruning that holds only for the costs that it was made with.
func (g Graph) ForAnyCosts() Graph {
	g.openGoals, g.stubborn, g.symmetries = nil, nil, nil
	g.symmetryDone = false
	return g
}

// HasSameEdges reports whether a search of the one may go on in the other.
func (g Graph) HasSameEdges(other Graph) bool {
	return g.Task == other.Task && g.openGoals == other.openGoals && g.stubborn == other.stubborn && g.symmetries == other.symmetries
}

// Names lists the pruning in use.
func (g Graph) Names() (names []string) {
	if g.byPairs {
		names = append(names, Pairs)
	}
	if g.byReducedCosts {
		names = append(names, ReducedCosts)
	}
	if g.HasPhases {
		names = append(names, Phases)
	}
	if g.openGoals != nil {
		names = append(names, OpenGoals)
	}
	if g.stubborn != nil {
		names = append(names, StubbornSets)
	}
	if g.symmetries != nil {
		names = append(names, Symmetries)
	}
	return names
}

// Searchable returns the graph as a search sees it.
func (g Graph) Searchable() statespace.Graph {
	var graph statespace.Graph = g.Space
	if g.stubborn != nil {
		graph = g.stubborn
	}
	if g.openGoals != nil {
		graph = g.openGoals.Reduce(g.Task, graph)
	}
	if g.symmetries != nil {
		graph = g.symmetries.Reduce(g.Space, graph)
	}
	return graph
}

// Unfold turns the labels of a path of Searchable into a plan, or returns nil if they are one.
func (g Graph) Unfold(labels []int32) []int32 {
	if g.symmetries == nil {
		return nil
	}
	return g.symmetries.Unfold(g.Space, labels)
}

// ByPairs drops the operators that h² shows to be on no plan. The result's Task may be Unsolvable.
func (g Graph) ByPairs(ctx context.Context, budget engine.Work) (Graph, error) {
	if g.pairsDone {
		return g, nil
	}
	pruned, spent, err := h2.Prune(ctx, g.Task, budget)
	if err != nil {
		return g, err
	}
	g.pairsDone = spent < budget
	if pruned.Unsolvable == "" && len(pruned.Operators) == len(g.Task.Operators) && len(pruned.Mutexes) == len(g.Task.Mutexes) {
		return g, nil
	}
	g = g.ForAnyCosts()
	g.Task, g.byPairs = pruned, true
	if pruned.Unsolvable == "" && (len(pruned.Fluents) == 0 || !g.KeepsVertices) {
		g.Space = statespace.New(pruned)
	}
	return g, nil
}

// byPhases keeps the plans that are sorted by phase, and then looks for the pairs of facts that those rule out.
func (g Graph) byPhases(ctx context.Context, budget engine.Work) (Graph, error) {
	if g.phasesDone || phases.Work(g.Task)+opengoals.Work(g.Task) > budget {
		return g, nil
	}
	sorted, err := phases.Sort(ctx, opengoals.WithoutUseless(g.Task))
	g.phasesDone = g.pairsDone // fewer operators may leave more phases
	if sorted == nil || err != nil {
		return g, err
	}
	phased := Graph{Task: sorted, Space: statespace.New(sorted), HasPhases: true, phasesDone: true, unsorted: g.Task}
	phased.byPairs, phased.byReducedCosts = g.byPairs, g.byReducedCosts
	return phased.ByPairs(ctx, budget)
}

// byCosts adds symmetries, open goals and stubborn sets where they save more than they add to the work of an edge.
func (g Graph) byCosts(ctx context.Context, costs []int64, budget, edgeWork engine.Work) (Graph, error) {
	if g.symmetryDone {
		return g, nil
	}
	group, spent, err := symmetry.Find(ctx, g.Task, costs, budget)
	if err != nil {
		return g, err
	}
	g.symmetryDone = spent < budget
	if group != nil && group.Pays(g.Space, edgeWork) {
		g.symmetries = group
	}
	if task := g.Unsorted(); g.openGoals == nil && opengoals.Work(task) <= budget {
		if rules := opengoals.Find(task, costs); rules != nil && rules.Pays(g.Task, g.Space) {
			g.openGoals = rules
		}
	}
	if g.stubborn == nil {
		if sets, ok := stubborn.New(g.Task, g.Space); ok && sets.Pays(edgeWork) {
			g.stubborn = sets
		}
	}
	return g, ctx.Err()
}
