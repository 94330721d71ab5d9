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

// askAhead gets, many to a request, the answers that relax is about to want one by one.
// For the batch itself it asks exactly those. While it has to wait anyway, it
// also asks for the vertices next in the queue, which is a guess.
func (e *eager) askAhead(ctx context.Context, b *batch) error {
	pending := b.candidates(nil)
	if request, _ := e.nextRequest(pending, map[uint32]fixed.Cost{}, nil); len(request) == 0 {
		return nil
	}
	ahead := e.newBatch()
	var entries []candidate
	e.open.Peek(min(e.controls.Concurrency, int(e.controls.Expanded/guessDivisor)), func(key queue.Key, vertex uint32) {
		if !isGoalKey(key) && e.vertices.Cost(vertex) == gOf(key) {
			entries = append(entries, candidate{child: vertex, g: gOf(key)})
		}
	})
	for _, entry := range entries {
		ahead.parents, ahead.g = append(ahead.parents[:0], entry.child), entry.g
		if err := e.explore(ahead, e.costs.PerEdge()); err != nil {
			return err
		}
		if err := e.evaluateNew(ctx, ahead.children); err != nil {
			return err
		}
		pending = ahead.candidates(pending)
	}
	for best := map[uint32]fixed.Cost{}; len(pending) > 0; {
		var request []ledger.Edge
		request, pending = e.nextRequest(pending, best, pending[:0])
		if err := e.costs.Refine(ctx, request, e.step); errors.As(err, new(*ledger.BudgetError)) || errors.Is(err, ledger.ErrHeldBack) {
			return nil // relax meets it again if it was more than a guess
		} else if err != nil {
			return err
		}
	}
	return nil
}

// nextRequest rehearses relax on the edges, with best standing in for the g that
// it would set. An edge waits for the earlier ones to the same child, whose
// outcome may make asking needless.
func (e *eager) nextRequest(edges []candidate, best map[uint32]fixed.Cost, waiting []candidate) ([]ledger.Edge, []candidate) {
	var request []ledger.Edge
	undecided := map[uint32]bool{}
	for _, edge := range edges {
		childG, rehearsed := best[edge.child]
		if !rehearsed {
			childG = e.vertices.Cost(edge.child)
		}
		switch known := e.costs.Known(edge.Edge); {
		case undecided[edge.child]:
			waiting = append(waiting, edge)
		case e.rule.wants(edge, known, childG):
			undecided[edge.child] = true
			request, waiting = append(request, edge.Edge), append(waiting, edge)
		default:
			best[edge.child] = min(childG, edge.g+weightOf(known.Interval, e.upper))
		}
	}
	return request, waiting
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
