package search

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/search/internal/queue"
	"github.com/plandem-go/plandem/search/internal/workers"
	"github.com/plandem-go/plandem/statespace"
)

// batch is some vertices with equal keys and all their edges. Working on many
// at once lets cache misses overlap, and generating their successors touches
// nothing shared, so any thread can do it.
type batch struct {
	job workers.Job
	key queue.Key
	// g is the parents' common cost.
	g       fixed.Cost
	parents []uint32
	words   []uint64

	// Parent i has the edges from starts[i] to starts[i+1].
	starts   []int32
	edges    statespace.Edges
	hashes   []uint32
	children []uint32
	// firstIDs holds the ID of each parent's first edge, where edges have IDs.
	firstIDs []uint32

	// generated counts the edges before the sieve.
	generated int
	sieve     sieve
}

func (s *Search) newBatch() *batch {
	b := &batch{}
	b.job.Run = func(worker int) { b.generate(s.walkers[worker], len(s.start)) }
	return b
}

// batchSize is how many vertices to take at once. A heuristic may dive to the
// goal past the others of a batch, so it gets batches only as a small share of
// the work already done.
func (s *Search) batchSize() int {
	const (
		edgesPerBatch = 1024
		wasteDivisor  = 256
	)
	c := s.controls
	size := max(edgesPerBatch*(c.Expanded+1)/(c.Generated+16), 4)
	if s.h.source != nil || !s.costs.Instant() {
		size = min(size, 1+c.Expanded/wasteDivisor)
	}
	return int(min(size, edgesPerBatch))
}

// load copies the parents' words, since the registry may move while another
// thread generates.
func (s *Search) load(b *batch) {
	width := len(s.start)
	b.words = slices.Grow(b.words[:0], len(b.parents)*width)[:len(b.parents)*width]
	for i, parent := range b.parents {
		for w, word := range s.vertices.Vertex(parent) {
			b.words[i*width+w] = word
		}
	}
}

func (b *batch) generate(walker statespace.Walker, width int) {
	b.edges.Labels, b.edges.Targets = b.edges.Labels[:0], b.edges.Targets[:0]
	b.starts = statespace.SuccessorsOfAll(walker, b.words, width, &b.edges, append(b.starts[:0], 0))
	b.hashes = registry.Hashes(b.hashes[:0], b.edges.Targets, width)
	if b.generated = len(b.hashes); b.sieve.floors != nil {
		b.sift(width)
	}
}

// register numbers a generated batch's children and edges.
func (s *Search) register(b *batch, numberEdges bool) error {
	if err := s.fault.get(); err != nil {
		return err
	}
	b.children = slices.Grow(b.children[:0], len(b.hashes))[:len(b.hashes)]
	if err := s.vertices.InternAll(b.edges.Targets, b.hashes, b.children); err != nil {
		return err
	}
	if err := s.coverVertices(); err != nil {
		return err
	}
	b.firstIDs = slices.Grow(b.firstIDs[:0], len(b.parents))[:len(b.parents)]
	if !numberEdges {
		return nil
	}
	if err := s.firstEdge.Extend(s.vertices.Len()); err != nil {
		return err
	}
	for i, parent := range b.parents {
		if s.firstEdge.Items[parent] == 0 {
			s.firstEdge.Items[parent] = uint32(s.edgeCount + 1)
			s.edgeCount += int(b.starts[i+1] - b.starts[i])
		}
		b.firstIDs[i] = s.firstEdge.Items[parent] - 1
	}
	if int64(s.edgeCount) >= math.MaxUint32 {
		return arena.ErrOutOfMemory
	}
	return s.costs.Reserve(s.edgeCount)
}

// explore finds the edges of the batch's parents on this thread.
func (s *Search) explore(b *batch, numberEdges bool) error {
	s.load(b)
	b.sieve.floors = nil
	b.job.Run(0)
	return s.register(b, numberEdges)
}

func (s *Search) countExpansions(parents, edges int) {
	s.controls.Expanded += int64(parents)
	s.controls.Generated += int64(edges)
	s.controls.Work += int64(parents*workPerExpansion + edges*workPerEdge)
}

// outgoing returns the labels and children of parent i.
func (b *batch) outgoing(i int) (labels []int32, children []uint32) {
	return b.edges.Labels[b.starts[i]:b.starts[i+1]], b.children[b.starts[i]:b.starts[i+1]]
}

// edge is the edge of parent i with an ordinal and a label.
func (b *batch) edge(i, ordinal int, label int32) ledger.Edge {
	return ledger.Edge{ID: b.firstIDs[i] + uint32(ordinal), From: b.parents[i], Label: label}
}
