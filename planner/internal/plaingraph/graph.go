// Package plaingraph holds a graph that is written out edge by edge, in the form
// that the searches need. Each edge has a label of its own, and a vertex is a node's number.
package plaingraph

import (
	"fmt"
	"math"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/statespace"
)

// Graph is a statespace.Graph from one node to another. It never changes.
type Graph struct {
	list           *estimators.EdgeList
	source, target int32
	// estimates, unless nil, is the user's heuristic.
	estimates []float64

	// The labels of a node's edges run from first[node] to first[node+1].
	first []int32
	// heads has the node that each label leads to, and places its edge's index in the list.
	heads, places []int32
	// HasBounds tells that some edge is known to cost more than 0.
	HasBounds bool
}

// New checks a list and what is asked of it. The estimates may be nil.
func New(list *estimators.EdgeList, from, to string, estimates []float64) (g *Graph, err error) {
	g = &Graph{list: list, estimates: estimates}
	if err := g.checkEdges(); err != nil {
		return nil, err
	}
	if g.source, err = g.nodeNamed(from); err != nil {
		return nil, err
	}
	if g.target, err = g.nodeNamed(to); err != nil {
		return nil, err
	}
	if err := g.checkEstimates(); err != nil {
		return nil, err
	}
	g.sortEdges()
	g.mergeParallelEdges()
	g.HasBounds = list.Lower != nil && slices.ContainsFunc(g.places, func(place int32) bool { return list.Lower[place] > 0 })
	return g, nil
}

func (g *Graph) checkEdges() error {
	list, count := g.list, len(g.list.From)
	if len(list.To) != count || list.Lower != nil && len(list.Lower) != count || list.Keys != nil && len(list.Keys) != count {
		return fmt.Errorf("From has %d entries, and so must To, and Lower and Keys unless they are nil", count) //nolint:staticcheck // it starts with a field
	}
	if max(count, len(list.Nodes)) >= math.MaxInt32 {
		return fmt.Errorf("the graph has more nodes or edges than the limit of %d", math.MaxInt32-1)
	}
	for place := range int32(count) {
		from, to := list.From[place], list.To[place]
		if min(from, to) < 0 || int(max(from, to)) >= len(list.Nodes) {
			return fmt.Errorf("edge %d leads from node %d to node %d, and the graph has %s", place, from, to, spelling.Count(len(list.Nodes), "node"))
		}
		if lower := g.lowerAt(place); !(lower >= 0) {
			return fmt.Errorf("the edge from %s to %s has the lower bound %v, which is not a number of at least 0", g.show(from), g.show(to), lower)
		}
	}
	return nil
}

func (g *Graph) checkEstimates() error {
	if g.estimates == nil {
		return nil
	}
	if len(g.estimates) != len(g.list.Nodes) {
		return fmt.Errorf("the heuristic has %s for %s", spelling.Count(len(g.estimates), "value"), spelling.Count(len(g.list.Nodes), "node"))
	}
	if at := slices.IndexFunc(g.estimates, func(x float64) bool { return !(x >= 0) }); at >= 0 {
		return fmt.Errorf("the heuristic is %v at %s, which is not a number of at least 0", g.estimates[at], g.show(int32(at)))
	}
	if atTarget := g.estimates[g.target]; atTarget != 0 {
		return fmt.Errorf("the heuristic is %v at the target %s, where it must be 0", atTarget, g.show(g.target))
	}
	return nil
}

func (g *Graph) show(node int32) string { return `"` + spelling.Show(g.list.Nodes[node]) + `"` }

func (g *Graph) nodeNamed(name string) (int32, error) {
	node := slices.Index(g.list.Nodes, name)
	if node < 0 {
		visible := spelling.Visible(name)
		node = slices.IndexFunc(g.list.Nodes, func(other string) bool { return spelling.Visible(other) == visible })
	}
	if node < 0 {
		return 0, fmt.Errorf(`the graph has no node "%s"%s`, spelling.Show(name), spelling.Hint(name, slices.Values(g.list.Nodes)))
	}
	if slices.Contains(g.list.Nodes[node+1:], name) {
		return 0, fmt.Errorf("two nodes are named %s", g.show(int32(node)))
	}
	return int32(node), nil
}

func (g *Graph) lowerAt(place int32) float64 {
	if g.list.Lower == nil {
		return 0
	}
	return g.list.Lower[place]
}

// sortEdges groups the edges by the node that they leave. No path needs a loop or a closed edge.
func (g *Graph) sortEdges() {
	list := g.list
	isOfUse := func(place int) bool {
		return list.From[place] != list.To[place] && g.lowerAt(int32(place)) < fixed.NoBound
	}
	g.first = make([]int32, len(list.Nodes)+1)
	for place, from := range list.From {
		if isOfUse(place) {
			g.first[from+1]++
		}
	}
	accumulate(g.first)
	next := slices.Clone(g.first)
	g.places = make([]int32, g.first[len(list.Nodes)])
	for place, from := range list.From {
		if isOfUse(place) {
			g.places[next[from]] = int32(place)
			next[from]++
		}
	}
}

func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// mergeParallelEdges keeps, of the edges that no request could tell apart, the one with the least lower bound.
func (g *Graph) mergeParallelEdges() {
	type keyedHead struct {
		head int32
		key  string
	}
	// These have the latest label, plus one, for a head and for a head with a key.
	latest, latestKeyed := make([]int32, len(g.list.Nodes)), map[keyedHead]int32{}
	sorted := g.places
	g.places, g.heads = sorted[:0], make([]int32, 0, len(sorted))
	for node := range g.list.Nodes {
		edges := sorted[g.first[node]:g.first[node+1]]
		g.first[node] = int32(len(g.places))
		for _, place := range edges {
			head := g.list.To[place]
			twin := latest[head] - 1
			if twin >= g.first[node] && g.list.Keys != nil && g.list.Keys[g.places[twin]] != g.list.Keys[place] {
				latestKeyed[keyedHead{head, g.list.Keys[g.places[twin]]}] = twin + 1
				twin = latestKeyed[keyedHead{head, g.list.Keys[place]}] - 1
			}
			if twin < g.first[node] {
				g.places, g.heads = append(g.places, place), append(g.heads, head)
				latest[head] = int32(len(g.places))
			} else if g.lowerAt(place) < g.lowerAt(g.places[twin]) {
				g.places[twin] = place
			}
		}
	}
	g.first[len(g.list.Nodes)] = int32(len(g.places))
}

// Start implements statespace.Graph.
func (g *Graph) Start() []uint64 { return []uint64{uint64(g.source)} }

// NewWalker implements statespace.Graph.
func (g *Graph) NewWalker() statespace.Walker { return g }

// IsGoal implements statespace.Walker.
func (g *Graph) IsGoal(vertex []uint64) bool { return vertex[0] == uint64(g.target) }

// Successors implements statespace.Walker.
func (g *Graph) Successors(vertex []uint64, edges *statespace.Edges) {
	for label := g.first[vertex[0]]; label < g.first[vertex[0]+1]; label++ {
		edges.Labels = append(edges.Labels, label)
		edges.Targets = append(edges.Targets, uint64(g.heads[label]))
	}
}

// Follow replays labels on the list as it was given. It returns the names of the
// nodes and the places of the edges, or false unless they lead from the source to the target.
func (g *Graph) Follow(labels []int32) (nodes []string, places []int, ok bool) {
	at := g.source
	nodes, places = []string{g.list.Nodes[at]}, []int{}
	for _, label := range labels {
		place := g.places[label]
		if g.list.From[place] != at {
			return nil, nil, false
		}
		at = g.list.To[place]
		nodes, places = append(nodes, g.list.Nodes[at]), append(places, int(place))
	}
	return nodes, places, at == g.target
}
