package search

import (
	"cmp"
	"context"
	"errors"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/search/internal/queue"
)

// Lazy is A* in which an edge waits in the queue on its current bound and is
// refined one level only when it reaches the front. It returns a path with L*,
// and never refines an edge whose bound already puts it beyond L*.
func (s *Search) Lazy(ctx context.Context) (Result, error) {
	return s.alone(ctx, func() (Result, error) {
		for {
			l := &lazy{Search: s, objective: s.objective(), batch: s.newBatch(), inRequest: map[ledger.Question]bool{}, awaited: map[uint32]bool{}}
			path, g, err := l.run(ctx)
			if !l.upper && (path != nil || errors.Is(err, errEnough)) {
				s.learn(l.front) // for a later search with more levels
			}
			// Otherwise a late answer has raised or removed an edge of the path.
			if bounds, _ := s.costs.Sum(path); weightOf(bounds, l.upper) <= g {
				return s.conclude(path, err)
			}
		}
	})
}

// entry is an edge that waits to be refined or, as its key tells, only the
// child, which waits to be expanded.
type entry struct {
	ledger.Edge
	ordinal, child uint32
}

type lazy struct {
	*Search
	objective
	open     queue.Queue[entry]
	batch    *batch
	popped   []entry
	involved []uint32
	front    fixed.Cost

	// A slow estimator is asked about many edges in one request. held has
	// the entries taken from the queue for the next one, including those that
	// only await another's answer.
	held      []entry
	request   []ledger.Edge
	inRequest map[ledger.Question]bool
	awaited   map[uint32]bool
	// detours counts the steps taken since the request began to fill.
	detours int
	// guesses has the keys of the edges that were refined before their turn,
	// until the front has come that far.
	guesses []fixed.Cost
}

func (l *lazy) run(ctx context.Context) (ledger.Path, fixed.Cost, error) {
	defer l.open.Release()
	if err := l.begin(ctx, !l.upper); err != nil {
		return nil, 0, err
	}
	l.push(startID, 0)
	return l.firstPath(ctx, l)
}

// pop refines the edges in front until vertices are.
func (l *lazy) pop(ctx context.Context) (*batch, error) {
	for {
		err := cmp.Or(l.open.Err(), l.checkpoint(ctx))
		key, more := l.open.Front()
		switch {
		case err != nil:
		case len(l.request) > 0 && (!more || isGoalKey(key) || l.isRequestFull(key)):
			err = l.sendRequest(ctx)
		case !more:
			return nil, nil
		case isEdgeKey(key):
			err = l.refineFront(ctx, key)
		default:
			b := l.batch
			b.key, b.parents, l.popped = key, b.parents[:0], l.open.Pop(l.popped[:0], l.batchSize())
			for _, e := range l.popped {
				b.parents = append(b.parents, e.child)
			}
			return b, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// reach proves nothing while entries held for a request may have lesser keys.
func (l *lazy) reach(bound fixed.Cost) error {
	if len(l.request) > 0 {
		l.detours++
		return nil
	}
	l.front = bound
	return l.Search.reach(bound)
}

func (l *lazy) expand(ctx context.Context, b *batch) error {
	if err := l.explore(b, l.costs.PerEdge()); err != nil {
		return err
	}
	if err := l.evaluateNew(ctx, b.children); err != nil {
		return err
	}
	l.countExpansions(len(b.parents), len(b.children))
	for i := range b.parents {
		labels, children := b.outgoing(i)
		for ordinal, child := range children {
			l.offer(entry{b.edge(i, ordinal, labels[ordinal]), uint32(ordinal), child})
		}
	}
	return nil
}

// offer drops an edge that cannot improve its child, relaxes one that is
// settled, and lets any other wait.
func (l *lazy) offer(e entry) {
	known := l.costs.Known(e.Edge)
	g := l.vertices.Cost(e.From) + l.weight(known)
	switch {
	case g >= l.vertices.Cost(e.child):
	case l.isSettled(known):
		if l.vertices.Offer(e.child, g, registry.Link{Parent: e.From, Ordinal: e.ordinal}) {
			l.push(e.child, g)
		}
	default:
		if key := l.edgeKey(e.child, g); l.admits(key.Bound, l.prune) {
			l.open.Push(key, e)
		}
	}
}

func (l *lazy) push(vertex uint32, g fixed.Cost) {
	if key := l.keyOf(vertex, g); l.admits(key.Bound, l.prune) {
		l.open.Push(key, entry{child: vertex})
		l.controls.Queued++
	}
}

func (l *lazy) refineFront(ctx context.Context, key queue.Key) error {
	if err := l.reach(key.Bound); err != nil {
		return err
	}
	size := 1
	if l.costs.Instant() {
		size = l.batchSize()
	}
	l.popped, l.involved = l.open.Pop(l.popped[:0], size), l.involved[:0]
	for _, e := range l.popped {
		l.involved = append(l.involved, e.From)
	}
	for _, e := range l.popped {
		l.involved = append(l.involved, e.child)
	}
	l.vertices.Prefetch(l.involved)
	if err := l.evaluate(ctx, l.involved[len(l.popped):]); err != nil {
		return err
	}
	l.controls.Work += int64(len(l.popped)) * workPerEdge
	for _, e := range l.popped {
		known := l.costs.Known(e.Edge)
		g := l.vertices.Cost(e.From) + known.Lower
		switch {
		case l.isSettled(known) || g >= l.vertices.Cost(e.child) || g+l.h.of(e.child) > key.Bound:
			l.offer(e) // much can be learnt while an edge waits
		case l.vertices.IsDominated(e.From) || l.vertices.WouldBeDominated(l.vertices.Vertex(e.child), g):
			l.controls.Dominated++
		case l.costs.Instant():
			l.costs.ApplyNext(ctx, e.Edge, known)
			l.offer(e)
		default:
			l.hold(e, key)
		}
	}
	return nil
}
