package ledger

import "github.com/plandem-go/plandem/internal/fixed"

// Trend sums up the answers of a level, as a basis for guessing the next.
type Trend struct {
	// Finite counts the answers that kept their edge, and Removals the others.
	Finite, Removals int64
	// Total sums the lower bounds that the finite answers left.
	Total float64
	// Before and After sum the lower bounds of those edges that had one already.
	Before, After float64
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
