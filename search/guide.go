package search

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/internal/memory/prefetch"
	"github.com/plandem-go/plandem/search/internal/workers"
)

// guide keeps each vertex's heuristic value. A value stays admissible when the
// heuristic improves, so it is renewed only when the vertex is next needed,
// and never falls.
type guide struct {
	source     control.Guide
	version    int
	evaluators []control.Evaluator

	values   arena.Array[fixed.Cost]
	versions arena.Array[uint16]

	stale  []uint32
	shares []share
	// typicalWork is what one evaluation took last time.
	typicalWork heuristic.Work
}

// share is one thread's part of the vertices to evaluate.
type share struct {
	job      workers.Job
	vertices []uint32
	work     heuristic.Work
}

func (g *guide) use(source control.Guide) {
	if source != g.source {
		g.release()
		*g = guide{source: source}
	}
}

func (g *guide) release() {
	g.values.Release()
	g.versions.Release()
}

func (g *guide) cover(count int) error {
	if g.source == nil {
		return nil
	}
	return cmp.Or(g.values.Extend(count), g.versions.Extend(count))
}

func (g *guide) of(vertex uint32) fixed.Cost {
	if g.source == nil {
		return 0
	}
	return g.values.Items[vertex]
}

// learn raises the heuristic after a search on lower bounds whose least open
// key is front. No path through a vertex weighs less than that, so front - g
// is admissible however the bounds rise later.
func (s *Search) learn(front fixed.Cost) {
	for vertex, h := range s.guide.values.Items {
		s.guide.values.Items[vertex] = max(h, front-s.vertices.Cost(uint32(vertex)))
	}
}

// evaluate brings the heuristic values of some vertices up to date.
func (s *Search) evaluate(ctx context.Context, vertices []uint32) error {
	return s.evaluateWhere(ctx, vertices, func(version uint16) bool { return version != uint16(s.guide.version) })
}

// evaluateNew gives a first value to those of the vertices that have none.
func (s *Search) evaluateNew(ctx context.Context, vertices []uint32) error {
	return s.evaluateWhere(ctx, vertices, func(version uint16) bool { return version == 0 })
}

func (s *Search) evaluateWhere(ctx context.Context, vertices []uint32, wanted func(version uint16) bool) error {
	g := &s.guide
	if g.source == nil || g.source.Version() == 0 {
		return nil
	}
	if version := g.source.Version(); version != g.version {
		g.version, g.evaluators = version, make([]control.Evaluator, len(s.walkers))
	}
	prefetch.Items(g.versions.Items, 1, vertices)
	prefetch.Items(g.values.Items, 1, vertices)
	g.stale = g.stale[:0]
	for _, vertex := range vertices {
		if wanted(g.versions.Items[vertex]) {
			g.versions.Items[vertex] = uint16(g.version)
			g.stale = append(g.stale, vertex)
		}
	}
	if len(g.stale) == 0 {
		return nil
	}
	work := s.evaluateStale(ctx)
	g.typicalWork = work / int64(len(g.stale))
	s.controls.Work += work
	s.controls.Evaluated += int64(len(g.stale))
	return ctx.Err()
}

// workPerShare is the least work that is worth handing to another thread.
const workPerShare = 3_000

func (s *Search) evaluateStale(ctx context.Context) (work heuristic.Work) {
	g := &s.guide
	count := min(len(g.stale), int(g.typicalWork*int64(len(g.stale))/workPerShare), 8*(len(s.walkers)-1), workers.MaxPending/2)
	if count < 2 {
		return s.evaluateOn(ctx, 0, g.stale)
	}
	if len(g.shares) < count {
		g.shares = make([]share, count)
	}
	for worker := range g.evaluators {
		g.evaluator(worker) // a Guide need not be safe for concurrent use
	}
	for i := range count {
		part := &g.shares[i]
		part.vertices = g.stale[i*len(g.stale)/count : (i+1)*len(g.stale)/count]
		part.job.Run = func(worker int) { part.work = s.evaluateOn(ctx, worker, part.vertices) }
		s.crew.Submit(&part.job)
	}
	for i := range count {
		s.crew.Wait(&g.shares[i].job)
		work += g.shares[i].work
	}
	return work
}

func (g *guide) evaluator(worker int) control.Evaluator {
	if g.evaluators[worker] == nil {
		g.evaluators[worker] = g.source.NewEvaluator()
	}
	return g.evaluators[worker]
}

func (s *Search) evaluateOn(ctx context.Context, worker int, vertices []uint32) (total heuristic.Work) {
	evaluator, values := s.guide.evaluator(worker), s.guide.values.Items
	for _, vertex := range vertices {
		h, work := evaluator.Estimate(s.vertices.Vertex(vertex))
		values[vertex] = max(values[vertex], h)
		if total += work; total > checkpointWork && ctx.Err() != nil {
			break
		}
	}
	return total
}
