package search

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/internal/ledger"
)

// trace follows the links back from a vertex. They hold no labels, to save
// memory, so the path's vertices are expanded once more.
func (s *Search) trace(vertex uint32) (ledger.Path, error) {
	b := s.newBatch()
	var ordinals []int
	for vertex != startID {
		link := s.vertices.Link(vertex)
		b.parents, ordinals, vertex = append(b.parents, link.Parent), append(ordinals, int(link.Ordinal)), link.Parent
	}
	if err := s.explore(b, s.costs.PerEdge()); err != nil {
		return nil, err
	}
	path := make(ledger.Path, len(ordinals))
	for i, ordinal := range ordinals {
		labels, _ := b.outgoing(i)
		path[i] = b.edge(i, ordinal, labels[ordinal])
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
	result := Result{Lower: Infinite, Upper: Infinite}
	if path == nil && err == nil && s.provesLower {
		s.controls.Proven = max(s.controls.Proven, s.leastPruned)
	}
	if path != nil {
		bounds, next := s.costs.Sum(path)
		result = Result{Path: path.Labels(), Lower: bounds.Lower, Upper: bounds.Upper}
		result.Optimal = next > ledger.AllLevels && (bounds.Lower <= s.controls.Proven || !s.provesLower)
		if s.controls.OnPath != nil {
			err = cmp.Or(s.controls.OnPath(path), err)
		}
	}
	result.Proven = s.controls.Proven
	if errors.Is(err, errEnough) {
		err = nil
	}
	return result, err
}
