package opengoals

import (
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace"
)

// Reduce returns the inner graph less the edges that the rules leave out. The task is the
// one that they were found for, or that sorted by phase. Inner is its space, or a part
// of it that keeps from every state a cheapest plan of the fewest steps.
func (r *Rules) Reduce(task *fdr.Task, inner statespace.Graph) statespace.Graph {
	g := &graph{Graph: inner, rules: r}
	layout := packed.NewTaskLayout(task)
	for _, goal := range r.lasting {
		g.goals = layout.AppendBits(g.goals, goal)
	}
	return g
}

type graph struct {
	statespace.Graph
	rules *Rules
	// goals has each lasting goal as a vertex spells it.
	goals []packed.Bits
}

func (g *graph) NewWalker() statespace.Walker { return &walker{g.Graph.NewWalker(), g} }

// KeepsAllOrOne implements symmetry.Part.
func (g *graph) KeepsAllOrOne() bool {
	_, isWhole := g.Graph.(*statespace.Space)
	return isWhole
}

// open is the set of goals that are not met for good.
func (g *graph) open(vertex []uint64) goalSet {
	open := otherGoals
	for i, goal := range g.goals {
		open |= goalSet(packed.Count(vertex[goal.Word]&goal.Mask != goal.Value)) << i
	}
	return open
}

// onlyMeets reports whether an edge changes nothing but a goal's variable. The first step of a phase does more.
func (g *graph) onlyMeets(goal goalSet, from, to []uint64) bool {
	bits := g.goals[indexOf(goal)]
	for word := range from {
		expected := from[word]
		if word == int(bits.Word) {
			expected = expected&^bits.Mask | bits.Value
		}
		if to[word] != expected {
			return false
		}
	}
	return true
}

type walker struct {
	statespace.Walker
	graph *graph
}

func (w *walker) Successors(vertex []uint64, edges *statespace.Edges) {
	from, fromWord, words := len(edges.Labels), len(edges.Targets), len(vertex)
	w.Walker.Successors(vertex, edges)
	labels, targets := edges.Labels[from:], edges.Targets[fromWord:]
	rules, open := w.graph.rules, w.graph.open(vertex)
	kept := 0
	for i, label := range labels {
		if rules.serves[label]&open == 0 {
			continue
		}
		target := targets[i*words:][:words]
		isEnough := rules.settles[label]&open != 0 && w.graph.onlyMeets(rules.settles[label], vertex, target)
		if isEnough {
			kept = 0
		}
		labels[kept] = label
		copy(targets[kept*words:], target)
		kept++
		if isEnough {
			break
		}
	}
	edges.Labels, edges.Targets = edges.Labels[:from+kept], edges.Targets[:fromWord+kept*words]
}

const (
	probeStates, probeDepth, probeEdges = 2000, 200, 100_000
	// leastPrunedPercent makes up for the look at each edge.
	leastPrunedPercent = 3
)

// Pays guesses, from a few milliseconds of seeded random walks, whether the rules leave out enough.
func (r *Rules) Pays(task *fdr.Task, space *statespace.Space) bool {
	random := rand.New(rand.NewPCG(1, 1))
	whole, reduced := space.NewWalker(), r.Reduce(task, space).NewWalker()
	var edges statespace.Edges
	vertex, all, kept := space.Start(), 0, 0
	for step := 1; step <= probeStates && all < probeEdges; step++ {
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		whole.Successors(vertex, &edges)
		all += len(edges.Labels)
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		reduced.Successors(vertex, &edges)
		kept += len(edges.Labels)
		if len(edges.Labels) == 0 || step%probeDepth == 0 {
			vertex = space.Start()
		} else {
			vertex = slices.Clone(edges.Targets[random.IntN(len(edges.Labels))*len(vertex):][:len(vertex)])
		}
	}
	return 100*(all-kept) > leastPrunedPercent*all
}
