package search

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/search/internal/queue"
)

// Lazy is A* in which an edge waits in the queue on its current bound and is
// refined one level only when it reaches the front. It returns a path with L*,
// and never refines an edge whose bound already puts it beyond L*.
func (s *Search) Lazy(ctx context.Context) (Result, error) {
	l := &lazy{Search: s, objective: s.objective(), batch: s.newBatch(), inWave: map[ledger.Question]bool{}, awaited: map[uint32]bool{}}
	defer l.open.Release()
	path, err := l.run(ctx)
	if !l.upper && (path != nil || errors.Is(err, errEnough)) {
		s.learn(l.front) // for a later search with more levels
	}
	return s.conclude(path, err)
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

	// A slow estimator is asked in waves. held has the entries taken from the
	// queue for the next one, including those that only await another's answer.
	held    []entry
	wave    []ledger.Edge
	inWave  map[ledger.Question]bool
	awaited map[uint32]bool
	// detours counts the steps taken since the wave began to fill.
	detours int
	// guesses has the keys of the edges that were refined before their turn,
	// until the front has come that far.
	guesses []fixed.Cost
}

func (l *lazy) run(ctx context.Context) (ledger.Path, error) {
	if _, err := l.begin(ctx, !l.upper); err != nil {
		return nil, err
	}
	l.pushVertex(startID, 0)
	for {
		err := cmp.Or(l.open.Err(), l.checkpoint(ctx))
		key, more := l.open.Front()
		switch {
		case err != nil:
		case len(l.wave) > 0 && (!more || isGoalKey(key) || l.isWaveFull(key)):
			err = l.askWave(ctx)
		case !more:
			return nil, nil
		case isEdgeKey(key):
			err = l.refineFront(ctx, key)
		default:
			var path ledger.Path
			if path, err = l.expandFront(ctx, key); path != nil {
				return path, nil
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

// reachFront is reach, except that entries held for a wave may have lesser keys.
func (l *lazy) reachFront(key queue.Key) error {
	if len(l.wave) > 0 {
		l.detours++
		return nil
	}
	l.front = key.Bound
	return l.reach(key.Bound)
}

func (l *lazy) expandFront(ctx context.Context, key queue.Key) (ledger.Path, error) {
	b := l.batch
	b.parents, l.popped = b.parents[:0], l.open.Pop(l.popped[:0], l.batchSize())
	for _, e := range l.popped {
		b.parents = append(b.parents, e.child)
	}
	if l.dropStale(b, key); len(b.parents) == 0 {
		return nil, nil
	}
	if err := l.reachFront(key); isGoalKey(key) && key.Bound <= fixed.MaxPath {
		return l.trace(b.parents[0])
	} else if err != nil {
		return nil, err
	}
	if err := l.requeueOutdated(ctx, b, l.pushVertex); err != nil {
		return nil, err
	}
	if err := l.explore(b, l.costs.PerEdge()); err != nil {
		return nil, err
	}
	if err := l.evaluateNew(ctx, b.children); err != nil {
		return nil, err
	}
	l.countExpansions(len(b.parents), len(b.children))
	for i := range b.parents {
		labels, children := b.outgoing(i)
		for ordinal, child := range children {
			l.offer(entry{b.edge(i, ordinal, labels[ordinal]), uint32(ordinal), child})
		}
	}
	return nil, nil
}

// offer drops an edge that cannot improve its child, relaxes one that is
// settled, and lets any other wait.
func (l *lazy) offer(e entry) {
	known := l.costs.Known(e.Edge)
	g := l.vertices.Cost(e.From) + l.weight(known)
	switch {
	case g >= l.vertices.Cost(e.child):
	case l.isSettled(known):
		l.vertices.SetPath(e.child, g, registry.Link{Parent: e.From, Ordinal: e.ordinal})
		l.pushVertex(e.child, g)
	default:
		if key := l.edgeKey(e.child, g); l.admits(key.Bound, l.prune) {
			l.open.Push(key, e)
		}
	}
}

func (l *lazy) pushVertex(vertex uint32, g fixed.Cost) {
	if key := l.keyOf(vertex, g); l.admits(key.Bound, l.prune) {
		l.open.Push(key, entry{child: vertex})
		l.controls.Queued++
	}
}

func (l *lazy) refineFront(ctx context.Context, key queue.Key) error {
	if err := l.reachFront(key); err != nil {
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
		case l.costs.Instant():
			l.costs.ApplyNext(ctx, e.Edge, known)
			l.offer(e)
		default:
			l.hold(e, key)
		}
	}
	return nil
}

// hold puts an edge in the next wave, unless the wave already asks the same
// question or may find its child a better path.
func (l *lazy) hold(e entry, key queue.Key) {
	l.held = append(l.held, e)
	if question := l.costs.Question(e.Edge, ledger.Next); !l.inWave[question] && !l.awaited[e.child] {
		l.inWave[question], l.awaited[e.child] = true, true
		l.wave = append(l.wave, e.Edge)
		if key.Bound > l.bound {
			l.guesses = append(l.guesses, key.Bound)
		}
	}
}

// isWaveFull also limits the guesses that may yet prove needless.
func (l *lazy) isWaveFull(next queue.Key) bool {
	const detoursPerQuestion, callsPerGuess = 16, 6
	width := min(l.controls.Concurrency, int(l.calls()/guessDivisor))
	if len(l.wave) >= width || l.detours >= width*detoursPerQuestion {
		return true
	}
	if next.Bound <= l.bound || len(l.guesses) < int(l.calls()/callsPerGuess) {
		return false
	}
	l.guesses = slices.DeleteFunc(l.guesses, func(key fixed.Cost) bool { return key <= l.bound })
	return len(l.guesses) >= int(l.calls()/callsPerGuess)
}

func (l *lazy) askWave(ctx context.Context) error {
	if err := l.costs.Refine(ctx, l.wave, ledger.Next); err != nil {
		return err
	}
	for _, e := range l.held {
		l.offer(e)
	}
	l.held, l.wave, l.detours = l.held[:0], l.wave[:0], 0
	clear(l.inWave)
	clear(l.awaited)
	return nil
}
