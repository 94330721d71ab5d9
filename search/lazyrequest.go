package search

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search/internal/queue"
)

// hold puts an edge in the next request, unless the request already asks the same
// question or may find its child a better path.
func (l *lazy) hold(e entry, key queue.Key) {
	l.held = append(l.held, e)
	if question := l.costs.Question(e.Edge, ledger.Next); !l.inRequest[question] && !l.awaited[e.child] {
		l.inRequest[question], l.awaited[e.child] = true, true
		l.request = append(l.request, e.Edge)
		if key.Bound > l.bound {
			l.guesses = append(l.guesses, key.Bound)
		}
	}
}

// isRequestFull also limits the guesses that may yet prove needless.
func (l *lazy) isRequestFull(next queue.Key) bool {
	const detoursPerQuestion, callsPerGuess = 16, 6
	width := min(l.controls.Concurrency, int(l.calls()/guessDivisor))
	if len(l.request) >= width || l.detours >= width*detoursPerQuestion {
		return true
	}
	if next.Bound <= l.bound || len(l.guesses) < int(l.calls()/callsPerGuess) {
		return false
	}
	l.guesses = slices.DeleteFunc(l.guesses, func(key fixed.Cost) bool { return key <= l.bound })
	return len(l.guesses) >= int(l.calls()/callsPerGuess)
}

func (l *lazy) sendRequest(ctx context.Context) error {
	if err := l.costs.Refine(ctx, l.request, ledger.Next); err != nil {
		return err
	}
	for _, e := range l.held {
		l.offer(e)
	}
	l.held, l.request, l.detours = l.held[:0], l.request[:0], 0
	clear(l.inRequest)
	clear(l.awaited)
	return nil
}
