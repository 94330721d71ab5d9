package ledger

import (
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Trend sums up the answers of a level, as a basis for guessing the next.
type Trend struct {
	// Finite counts the answers that kept their edge, and Removals the others.
	Finite, Removals int64
	// Total sums the lower bounds that the finite answers left.
	Total float64
	// Before and After sum the lower bounds of those edges that had one already.
	Before, After float64
	// Tested counts the level's guesses that a last level has answered, and Drift sums the logarithms of answer over guess.
	Tested int64
	Drift  float64
}

func (l *Ledger) noteTrends(n need, answer Answer) {
	known := l.Known(n.edge)
	if answer.Unknown {
		return
	}
	l.Trends[n.level-1].note(known.Lower, answer.Lower)
	isLast := answer.Final || n.level == l.config.Ladders[n.edge.Label].last()
	if isLast && known.Guess > 0 && answer.Lower > 0 && answer.Lower < fixed.Infinite {
		trend := &l.Trends[known.GuessLevel-1]
		trend.Tested++
		trend.Drift += math.Log(float64(answer.Lower) / float64(known.Guess))
	}
}

func (t *Trend) note(before, answer fixed.Cost) {
	after := max(before, answer)
	if after >= fixed.Infinite {
		t.Removals++
		return
	}
	if t.Finite, t.Total = t.Finite+1, t.Total+float64(after); before > 0 {
		t.Before, t.After = t.Before+float64(before), t.After+float64(after)
	}
}
