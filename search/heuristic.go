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

// heuristicTable keeps each vertex's heuristic value. A value stays admissible when the
// heuristic improves, so it is renewed only when the vertex is next needed,
// and never falls.
type heuristicTable struct {
	source     control.Heuristic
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

func (t *heuristicTable) use(source control.Heuristic) {
	if source != t.source {
		t.release()
		*t = heuristicTable{source: source}
	}
}

func (t *heuristicTable) release() {
	t.values.Release()
	t.versions.Release()
}

func (t *heuristicTable) cover(count int) error {
	if t.source == nil {
		return nil
	}
	return cmp.Or(t.values.Extend(count), t.versions.Extend(count))
}

func (t *heuristicTable) of(vertex uint32) fixed.Cost {
	if t.source == nil {
		return 0
	}
	return t.values.Items[vertex]
}

// learn raises the heuristic after a search on lower bounds whose least open
// key is front. No path through a vertex weighs less than that, so front - g
// is admissible however the bounds rise later.
func (s *Search) learn(front fixed.Cost) {
	for vertex, h := range s.h.values.Items {
		s.h.values.Items[vertex] = max(h, front-s.vertices.Cost(uint32(vertex)))
	}
}

// evaluate brings the heuristic values of some vertices up to date.
func (s *Search) evaluate(ctx context.Context, vertices []uint32) error {
	return s.evaluateWhere(ctx, vertices, func(version uint16) bool { return version != uint16(s.h.version) })
}

// evaluateNew gives a first value to those of the vertices that have none.
func (s *Search) evaluateNew(ctx context.Context, vertices []uint32) error {
	return s.evaluateWhere(ctx, vertices, func(version uint16) bool { return version == 0 })
}

func (s *Search) evaluateWhere(ctx context.Context, vertices []uint32, wanted func(version uint16) bool) error {
	t := &s.h
	if t.source == nil || t.source.Version() == 0 {
		return nil
	}
	if version := t.source.Version(); version != t.version {
		t.version, t.evaluators = version, make([]control.Evaluator, len(s.walkers))
	}
	prefetch.Items(t.versions.Items, 1, vertices)
	prefetch.Items(t.values.Items, 1, vertices)
	t.stale = t.stale[:0]
	for _, vertex := range vertices {
		if wanted(t.versions.Items[vertex]) {
			t.versions.Items[vertex] = uint16(t.version)
			t.stale = append(t.stale, vertex)
		}
	}
	if len(t.stale) == 0 {
		return nil
	}
	work := s.evaluateStale(ctx)
	t.typicalWork = work / int64(len(t.stale))
	s.controls.Work += work
	s.controls.Evaluated += int64(len(t.stale))
	return cmp.Or(s.fault.get(), ctx.Err())
}

// workPerShare is the least work that is worth handing to another thread.
const workPerShare = 3_000

func (s *Search) evaluateStale(ctx context.Context) (work heuristic.Work) {
	t := &s.h
	count := min(len(t.stale), int(t.typicalWork*int64(len(t.stale))/workPerShare), 8*(len(s.walkers)-1), workers.MaxPending/2)
	if count < 2 {
		return s.evaluateOn(ctx, 0, t.stale)
	}
	if len(t.shares) < count {
		t.shares = make([]share, count)
	}
	for worker := range t.evaluators {
		t.evaluator(worker) // a Heuristic need not be safe for concurrent use
	}
	for i := range count {
		part := &t.shares[i]
		part.vertices = t.stale[i*len(t.stale)/count : (i+1)*len(t.stale)/count]
		part.job.Run = func(worker int) { part.work = s.evaluateOn(ctx, worker, part.vertices) }
		s.pool.Submit(&part.job)
	}
	for i := range count {
		s.pool.Wait(&t.shares[i].job)
		work += t.shares[i].work
	}
	return work
}

func (t *heuristicTable) evaluator(worker int) control.Evaluator {
	if t.evaluators[worker] == nil {
		t.evaluators[worker] = t.source.NewEvaluator()
	}
	return t.evaluators[worker]
}

func (s *Search) evaluateOn(ctx context.Context, worker int, vertices []uint32) (total heuristic.Work) {
	evaluator, values := s.h.evaluator(worker), s.h.values.Items
	for _, vertex := range vertices {
		h, work := evaluator.Estimate(s.vertices.Vertex(vertex))
		values[vertex] = max(values[vertex], h)
		if total += work; total > checkpointWork && ctx.Err() != nil {
			break
		}
	}
	return total
}
