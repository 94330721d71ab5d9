package plaingraph

import (
	"fmt"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/pddl/ast"
)

// action is the name under which an estimator hears of an edge.
const action = "edge"

const (
	// usualScale is that of answers, and finestScale that of a ground task.
	usualScale, finestScale fixed.Scale = 6, 12
	// Small costs get more places until the largest has leastUnits. Large ones get
	// fewer, so that mostUnits leaves room for a long path of them.
	leastUnits, mostUnits = 1e6, 1e13
)

func (g *Graph) parameters() []string {
	if g.list.Keys != nil {
		return []string{"?from", "?to", "?key"}
	}
	return []string{"?from", "?to"}
}

// Lifted is the graph as an estimator is shown it. Only a table needs the nodes for objects.
func (g *Graph) Lifted(withNodes bool) *ast.Task {
	task := &ast.Task{
		DomainName: "graph", ProblemName: "path", Types: []ast.Type{{Name: "object"}}, InitialCost: new(big.Rat),
		Goal: &ast.Condition{Kind: ast.And, Pos: ast.Pos{File: g.list.Name}},
	}
	edge := ast.Action{Name: action, Slots: len(g.parameters()), Precondition: &ast.Condition{Kind: ast.And}}
	for slot, name := range g.parameters() {
		edge.Parameters = append(edge.Parameters, ast.Variable{Name: name, Slot: slot})
	}
	task.Actions = []ast.Action{edge}
	if withNodes {
		task.Objects = g.names()
		for object := range int32(len(task.Objects)) {
			task.Types[0].Objects = append(task.Types[0].Objects, object)
		}
	}
	return task
}

// names lists the nodes, and then the keys that no node is named as.
func (g *Graph) names() []string {
	names := g.list.Nodes[:len(g.list.Nodes):len(g.list.Nodes)]
	if g.list.Keys == nil {
		return names
	}
	listed := map[string]bool{}
	for _, name := range names {
		listed[name] = true
	}
	for _, key := range g.list.Keys {
		if !listed[key] {
			listed[key] = true
			names = append(names, key)
		}
	}
	return names
}

// Task has an action for each label, and no states: the Graph stands in for those.
func (g *Graph) Task() (*fdr.Task, error) {
	scale, arity := g.scale(), len(g.parameters())
	actions := arena.Slice[fdr.Action](len(g.places))
	args := arena.Slice[string](arity * len(actions))[:0]
	for label, place := range g.places {
		from, to := g.list.From[place], g.list.To[place]
		args = append(args, g.list.Nodes[from], g.list.Nodes[to])
		if g.list.Keys != nil {
			args = append(args, g.list.Keys[place])
		}
		down, up, err := scale.FromFloat(g.lowerAt(place))
		if err != nil {
			return nil, fmt.Errorf("the edge from %s to %s has the lower bound %v: %w", g.show(from), g.show(to), g.lowerAt(place), err)
		}
		edge := &actions[label]
		edge.Name, edge.Args = action, args[len(args)-arity:len(args):len(args)]
		edge.Cost, edge.Slack = down, up-down
	}
	return &fdr.Task{Actions: actions, Scale: int(scale)}, nil
}

func (g *Graph) scale() fixed.Scale {
	largest := 0.0
	for _, place := range g.places {
		largest = max(largest, g.lowerAt(place))
	}
	scale := usualScale
	for scale < finestScale && largest > 0 && largest*float64(scale.One()) < leastUnits {
		scale++
	}
	for scale > 0 && largest*float64(scale.One()) > mostUnits {
		scale--
	}
	return scale
}

// Lower is the bound that the list gives a label, before any rounding.
func (g *Graph) Lower(label int32) float64 { return g.lowerAt(g.places[label]) }

// Index finds labels by the arguments of their requests.
type Index struct {
	graph *Graph
	nodes map[string]int32
}

// NewIndex takes time in proportion to the nodes.
func (g *Graph) NewIndex() *Index {
	index := &Index{g, make(map[string]int32, len(g.list.Nodes))}
	for node, name := range g.list.Nodes {
		index.nodes[name] = int32(node)
	}
	return index
}

// Labels has one entry, or none if there is no such edge. It takes as many arguments as a request has.
func (x *Index) Labels(args []string) []int32 {
	g := x.graph
	from, hasFrom := x.nodes[args[0]]
	to, hasTo := x.nodes[args[1]]
	if !hasFrom || !hasTo {
		return nil
	}
	for label := g.first[from]; label < g.first[from+1]; label++ {
		if g.heads[label] == to && (g.list.Keys == nil || g.list.Keys[g.places[label]] == args[2]) {
			return []int32{label}
		}
	}
	return nil
}
