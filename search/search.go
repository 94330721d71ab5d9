// Package search finds best paths in graphs whose edge costs are known only
// through ladders of estimators. L* is the least tightest lower bound of any
// path to a goal, and U* the least tightest upper bound.
//
// It knows nothing of PDDL: any statespace.Graph will do, with costs from
// estimators.ForGraph.
package search

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/search/internal/queue"
	"github.com/plandem-go/plandem/search/internal/workers"
	"github.com/plandem-go/plandem/statespace"
)

// Infinite is the bound of no path, an unknown upper bound, and no threshold.
const Infinite int64 = fixed.Infinite

// Result is what an algorithm found, in the whole units that the estimators use.
type Result struct {
	// Path lists the labels from the start to a goal. It is nil if none was found.
	Path []int32
	// Lower and Upper are the path's tightest known bounds, or Infinite.
	Lower, Upper int64
	// Proven is at most L*. It is Infinite if there is no path at all.
	Proven int64
	// Optimal tells that the path is proven best for what the algorithm minimizes.
	Optimal bool
}

// Search runs algorithms on one graph, one after another. They share the
// vertices and estimates found so far, so none pays for an answer again.
type Search struct {
	costs    *ledger.Ledger
	controls *control.Controls
	pool     *workers.Pool
	walkers  []statespace.Walker
	start    []uint64
	fault    fault

	// vertices keeps each vertex's g, the least bound of a path to it so far.
	vertices *registry.Registry
	// firstEdge holds, for an expanded vertex, the ID of its first edge plus
	// one. It is kept only while edges must be told apart.
	firstEdge arena.Array[uint32]
	edgeCount int
	h         heuristicTable
	// open and spare are empty between algorithms, which only reuse their memory.
	open  queue.Queue[uint32]
	spare []*batch

	// bound is the greatest key that the running algorithm has seen in front,
	// and leastPruned the least that it has refused to queue.
	bound, leastPruned fixed.Cost
	// provesLower tells that bound is a lower bound on L*.
	provesLower    bool
	nextCheckpoint int64
}

// startID is the number of the start vertex, which is registered first.
const startID = 0

// New prepares to search a graph. The options may be nil. A bad argument is
// the error of every algorithm. Call Close when done.
func New(graph statespace.Graph, costs *estimators.GraphCosts, options *Options) *Search {
	s := &Search{}
	own, isOwn := graph.(control.Graph)
	if !isOwn {
		own = adopt(graph, costs, options, &s.fault)
	}
	s.costs, s.controls = own.Costs, own.Controls
	threads := max(s.controls.Threads, 1)
	if s.fault.get() == nil {
		s.start = own.Start()
		for range threads {
			s.walkers = append(s.walkers, own.NewWalker())
		}
	}
	s.pool, s.vertices = workers.New(threads), registry.New(len(s.start))
	s.costs.Vertex = s.vertices.Vertex
	s.controls.Follow, s.controls.Sample = s.follow, s.sample
	return s
}

// Close frees the search's memory and threads. Closing again does nothing.
func (s *Search) Close() {
	s.fault.set(errors.New("the search was used after Close"))
	s.pool.Close()
	s.vertices.Release()
	s.firstEdge.Release()
	s.open.Release()
	s.h.release()
}

// begin forgets the paths of earlier algorithms and returns the start's key.
func (s *Search) begin(ctx context.Context, provesLower bool) (queue.Key, error) {
	if err := cmp.Or(s.fault.get(), ctx.Err()); err != nil {
		return queue.Key{}, err
	}
	s.bound, s.leastPruned, s.provesLower = 0, Infinite, provesLower
	s.vertices.Guard = func(bytes int64) error {
		if bytes > 0 && s.controls.Guard != nil {
			return s.controls.Guard(bytes)
		}
		return ctx.Err()
	}
	for id := range uint32(s.vertices.Len()) {
		s.vertices.ForgetPath(id)
	}
	s.h.use(s.controls.Heuristic)
	if _, err := s.intern(s.start); err != nil {
		return queue.Key{}, err
	}
	s.vertices.SetPath(startID, 0, registry.Link{})
	err := s.evaluate(ctx, []uint32{startID})
	return s.keyOf(startID, 0), err
}

func (s *Search) intern(vertex []uint64) (uint32, error) {
	id, _, err := s.vertices.Intern(vertex)
	if err != nil {
		return 0, err
	}
	return id, s.coverVertices()
}

// coverVertices lengthens the arrays that have an entry for each vertex.
func (s *Search) coverVertices() error {
	count := s.vertices.Len()
	s.controls.States = max(s.controls.States, int64(count))
	return s.h.cover(count)
}

// errEnough ends an algorithm that has proven all that its owner asked for.
var errEnough = errors.New("enough is proven")

// reach notes that no open key is less than bound.
func (s *Search) reach(bound fixed.Cost) error {
	if bound > fixed.MaxPath {
		return fixed.ErrOverflow
	}
	s.bound = max(s.bound, bound)
	if !s.provesLower {
		return nil
	}
	s.controls.Proven = max(s.controls.Proven, s.bound)
	if enough := s.controls.Enough; enough > 0 && s.controls.Proven >= enough {
		return errEnough
	}
	return nil
}

// admits reports whether a key is within a limit, and keeps count of those that are not.
func (s *Search) admits(key, limit fixed.Cost) bool {
	if key <= limit && key < Infinite {
		return true
	}
	if key < Infinite {
		s.controls.Pruned++
		s.leastPruned = min(s.leastPruned, key)
	}
	return false
}

// The weights of heuristic.Work, and how much of it passes between checkpoints.
const (
	workPerEdge      = 25
	workPerExpansion = 40
	workPerQuestion  = 20_000
	checkpointWork   = 100_000
)

func (s *Search) checkpoint(ctx context.Context) error {
	// Time spent asking is no work of the search, but its owner wants to see it pass.
	elapsed := s.controls.Work
	if !s.costs.Instant() {
		elapsed += workPerQuestion * s.calls()
	}
	if elapsed < s.nextCheckpoint {
		return nil
	}
	s.nextCheckpoint = elapsed + checkpointWork
	if err := ctx.Err(); err != nil || s.controls.Checkpoint == nil {
		return err
	}
	return s.controls.Checkpoint()
}

func (s *Search) calls() (total int64) {
	for level, calls := range s.costs.Calls {
		total += calls + s.costs.CacheHits[level]
	}
	return total
}

// sample draws evenly from the vertices that the search has found worth
// expanding. They improve a heuristic more than those in front of the queue,
// which are much alike.
func (s *Search) sample(count int) (vertices [][]uint64) {
	const triesPerVertex = 64
	known := s.vertices.Len()
	random := rand.New(rand.NewPCG(uint64(known), 0))
	for tries := min(count*triesPerVertex, known); tries > 0 && len(vertices) < count; tries-- {
		if id := uint32(random.IntN(known)); s.vertices.Cost(id)+s.h.of(id) <= s.bound {
			vertices = append(vertices, slices.Clone(s.vertices.Vertex(id)))
		}
	}
	return vertices
}
