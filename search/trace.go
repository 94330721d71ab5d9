package search

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/internal/ledger"
)

var errUnsteadyWalker = errors.New("the walker's Successors must give a vertex the same edges in the same order every time")

// trace follows the links back from a vertex. They hold no labels, to save
// memory, so the path's vertices are expanded once more.
func (s *Search) trace(vertex uint32) (ledger.Path, error) {
	b := s.newBatch()
	var ordinals []int
	child := vertex
	for vertex != startID {
		link := s.vertices.Link(vertex)
		b.parents, ordinals, vertex = append(b.parents, link.Parent), append(ordinals, int(link.Ordinal)), link.Parent
	}
	if err := s.explore(b, s.costs.PerEdge()); err != nil {
		return nil, err
	}
	path := make(ledger.Path, len(ordinals))
	for i, ordinal := range ordinals {
		labels, children := b.outgoing(i)
		if ordinal >= len(children) || children[ordinal] != child {
			s.fault.set(errUnsteadyWalker)
			return nil, errUnsteadyWalker
		}
		path[i], child = b.edge(i, ordinal, labels[ordinal]), b.parents[i]
	}
	slices.Reverse(path)
	return path, nil
}

// follow turns labels that lead from the start into edges. Where the ledger
// tells edges by label alone, they need not lie in this search's graph.
func (s *Search) follow(labels []int32) (ledger.Path, error) {
	path := make(ledger.Path, len(labels))
	vertex, err := s.intern(s.start)
	if err != nil {
		return nil, err
	}
	b := s.newBatch()
	for i, label := range labels {
		if path[i].Label = label; !s.costs.PerEdge() {
			continue
		}
		b.parents = append(b.parents[:0], vertex)
		if err := s.explore(b, true); err != nil {
			return nil, err
		}
		ordinal := slices.Index(b.edges.Labels, label)
		if ordinal < 0 {
			return nil, fmt.Errorf("step %d of a path is not in the graph", i+1)
		}
		path[i], vertex = b.edge(0, ordinal, label), b.children[ordinal]
	}
	return path, nil
}

// conclude reports a path, which is nil if the algorithm ran out of vertices
// or ended with an error.
func (s *Search) conclude(path ledger.Path, err error) (Result, error) {
	if path == nil && err == nil && s.provesLower {
		s.controls.Proven = max(s.controls.Proven, s.leastPruned)
	}
	if path != nil && s.controls.OnPath != nil {
		err = cmp.Or(s.controls.OnPath(path), err)
	}
	if errors.Is(err, errEnough) {
		err = nil
	}
	return s.describe(path), err
}

// describe tells what is known of a path now. One with a removed edge is no path.
func (s *Search) describe(path ledger.Path) Result {
	proven := s.controls.Proven
	if path == nil || s.costs.IsBroken(path) {
		return Result{Lower: Infinite, Upper: Infinite, Proven: proven}
	}
	bounds, next := s.costs.Sum(path)
	isOptimal := next > ledger.AllLevels && (bounds.Lower <= proven || !s.provesLower)
	result := Result{Path: path.Labels(), Lower: bounds.Lower, Upper: bounds.Upper, Proven: proven, Optimal: isOptimal}
	if s.isCallers {
		result.Unknown = s.costs.CountUndecided(path)
		result.Data = s.dataOf(path)
	}
	return result
}

func (s *Search) dataOf(path ledger.Path) []string {
	data := make([]string, len(path))
	for i, edge := range path {
		data[i] = s.costs.Data(edge)
	}
	if !slices.ContainsFunc(data, func(text string) bool { return text != "" }) {
		return nil
	}
	return data
}
