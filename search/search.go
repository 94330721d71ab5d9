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
	"sync"
	"sync/atomic"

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
	// Unknown counts the path's edges of which the last level could not tell whether they exist.
	Unknown int
	// Data has what came with the answers, for each edge of the path. It is nil if none has any.
	Data []string
}

var noPath = Result{Lower: Infinite, Upper: Infinite}

// Search runs algorithms on one graph, one after another. They share the
// vertices and estimates found so far, so none pays for an answer again.
type Search struct {
	costs    *ledger.Ledger
	controls *control.Controls
	pool     *workers.Pool
	walkers  []statespace.Walker
	start    []uint64

	// isCallers tells that the graph is not the planner's, which deals with unknown edges by itself.
	isCallers bool
	// hopeful, unless nil, was found before those edges came to be avoided.
	hopeful *Result

	fault fault
	// fallible is a caller's graph that can tell when it has left out an edge.
	fallible interface{ Err() error }
	running  sync.Mutex
	closed   atomic.Bool

	// vertices keeps each vertex's g, the least bound of a path to it so far.
	vertices *registry.Registry
	// firstEdge holds, for an expanded vertex, the ID of its first edge plus
	// one. It is kept only while edges must be told apart.
	firstEdge arena.Array[uint32]
	edgeCount int
	h         heuristicTable
	trial     trial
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
// the error of every algorithm. So is what a graph with a method Err, such as a
// statespace.Space, returns from it: nothing is then proven. Call Close when done.
func New(graph statespace.Graph, costs *estimators.GraphCosts, options *Options) *Search {
	s := &Search{}
	own, isOwn := graph.(control.Graph)
	if !isOwn {
		s.isCallers = true
		own = adopt(graph, costs, options, &s.fault)
		s.fallible, _ = graph.(interface{ Err() error })
	}
	s.costs, s.controls = own.Costs, own.Controls
	if s.controls.Counters == nil {
		s.controls.Counters = &control.Counters{}
	}
	threads := max(s.controls.Threads, 1)
	if s.fault.get() == nil {
		s.start = own.Start()
		for range threads {
			s.walkers = append(s.walkers, own.NewWalker())
		}
	}
	s.pool, s.vertices = workers.New(threads, s.controls.Lent), registry.New(len(s.start))
	s.costs.Vertex, s.vertices.Threads = s.vertices.Vertex, threads
	s.controls.Follow, s.controls.Sample = s.follow, s.sample
	return s
}

// Close frees the search's memory and threads. Closing again does nothing, and
// an algorithm that is running ends with an error.
func (s *Search) Close() {
	s.closed.Store(true)
	s.fault.set(errors.New("the search was used after Close"))
	if s.controls != nil && s.running.TryLock() {
		defer s.running.Unlock()
		s.release()
	}
}

// alone runs an algorithm unless the search is busy or was misused.
func (s *Search) alone(ctx context.Context, algorithm func() (Result, error)) (Result, error) {
	if ctx == nil {
		return noPath, errors.New("the search was given a nil context")
	}
	if s.controls == nil {
		return noPath, errors.New("a Search must be made by search.New")
	}
	if !s.running.TryLock() {
		return noPath, cmp.Or(s.fault.get(), errors.New("a Search runs one algorithm at a time, and another is running"))
	}
	defer func() {
		if s.running.Unlock(); s.closed.Load() {
			s.Close()
		}
	}()
	run := algorithm
	if s.isCallers {
		run = func() (Result, error) { return s.aroundUnknowns(algorithm) }
	}
	result, err := run()
	if s.fallible != nil && s.fallible.Err() != nil {
		result.Proven, result.Optimal, err = 0, false, s.fallible.Err()
	}
	return result, err
}

func (s *Search) release() {
	s.pool.Close()
	s.vertices.Release()
	s.firstEdge.Release()
	s.open.Release()
	s.h.release()
}

// begin forgets the paths of earlier algorithms.
func (s *Search) begin(ctx context.Context, provesLower bool) error {
	if err := cmp.Or(s.fault.get(), ctx.Err()); err != nil {
		return err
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
	s.vertices.Compare(s.controls.Order, 0)
	s.trial = trial{workBefore: s.controls.Work}
	if _, err := s.intern(s.start); err != nil {
		return err
	}
	s.vertices.Offer(startID, 0, registry.Link{})
	return s.evaluate(ctx, []uint32{startID})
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
