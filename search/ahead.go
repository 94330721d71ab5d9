package search

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search/internal/queue"
)

// guessDivisor keeps guesswork a small share of a search: it looks ahead by at
// most an eighth of the way that it has come.
const guessDivisor = 8

// askAhead gets, in waves, the answers that relax is about to want one by one.
// For the batch itself it asks exactly those. While it has to wait anyway, it
// also asks for the vertices next in the queue, which is a guess.
func (w *eager) askAhead(ctx context.Context, b *batch, r rule) error {
	pending := b.candidates(nil)
	if wave, _ := w.nextWave(pending, map[uint32]fixed.Cost{}, r, nil); len(wave) == 0 {
		return nil
	}
	ahead := w.newBatch()
	var entries []candidate
	w.open.Peek(min(w.controls.Concurrency, int(w.controls.Expanded/guessDivisor)), func(key queue.Key, vertex uint32) {
		if !isGoalKey(key) && w.vertices.Cost(vertex) == gOf(key) {
			entries = append(entries, candidate{child: vertex, g: gOf(key)})
		}
	})
	for _, entry := range entries {
		ahead.parents, ahead.g = append(ahead.parents[:0], entry.child), entry.g
		if err := w.explore(ahead, w.costs.PerEdge()); err != nil {
			return err
		}
		if err := w.evaluateNew(ctx, ahead.children); err != nil {
			return err
		}
		pending = ahead.candidates(pending)
	}
	for best := map[uint32]fixed.Cost{}; len(pending) > 0; {
		var wave []ledger.Edge
		wave, pending = w.nextWave(pending, best, r, pending[:0])
		var budget *ledger.BudgetError
		if err := w.costs.Refine(ctx, wave, w.step); errors.As(err, &budget) {
			return nil // relax meets it again if it was more than a guess
		} else if err != nil {
			return err
		}
	}
	return nil
}

// nextWave rehearses relax on the edges, with best standing in for the g that
// it would set. An edge waits for the earlier ones to the same child, whose
// outcome may make asking needless.
func (w *eager) nextWave(edges []candidate, best map[uint32]fixed.Cost, r rule, waiting []candidate) ([]ledger.Edge, []candidate) {
	var wave []ledger.Edge
	undecided := map[uint32]bool{}
	for _, edge := range edges {
		childG, rehearsed := best[edge.child]
		if !rehearsed {
			childG = w.vertices.Cost(edge.child)
		}
		switch known := w.costs.Known(edge.Edge); {
		case undecided[edge.child]:
			waiting = append(waiting, edge)
		case r.wants(edge, known, childG):
			undecided[edge.child] = true
			wave, waiting = append(wave, edge.Edge), append(waiting, edge)
		case w.upper:
			best[edge.child] = min(childG, edge.g+known.Upper)
		default:
			best[edge.child] = min(childG, edge.g+known.Lower)
		}
	}
	return wave, waiting
}

func (b *batch) candidates(into []candidate) []candidate {
	for i := range b.parents {
		labels, children := b.outgoing(i)
		for ordinal, child := range children {
			into = append(into, candidate{b.edge(i, ordinal, labels[ordinal]), child, b.g})
		}
	}
	return into
}
