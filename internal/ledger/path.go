package ledger

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Path is a sequence of edges.
type Path []Edge

// Labels lists the path's labels; it is never nil.
func (p Path) Labels() []int32 {
	labels := make([]int32, len(p))
	for i, edge := range p {
		labels[i] = edge.Label
	}
	return labels
}

// Kept is Known for an edge that the search has put on a path.
func (l *Book) Kept(edge Edge) *Progress {
	if l.forgetful {
		return &l.rungs[(int(edge.Label)+1)*l.stride-1]
	}
	return l.Known(edge)
}

// Sum returns the path's known bounds, and the least level that one of its
// edges would ask next, which is above AllLevels when the path is tight.
func (l *Book) Sum(path Path) (bounds Interval, next int32) {
	next = noLevel
	for _, edge := range path {
		known := l.Kept(edge)
		bounds = Interval{fixed.Add(bounds.Lower, known.Lower), fixed.Add(bounds.Upper, known.Upper)}
		next = min(next, known.Next)
	}
	return bounds, next
}

// IsBroken reports whether an estimator has removed an edge of the path.
func (l *Book) IsBroken(path Path) bool {
	return slices.ContainsFunc(path, func(edge Edge) bool { return l.Kept(edge).Lower >= fixed.Infinite })
}

// IsChecked reports whether every edge of the path is.
func (l *Book) IsChecked(path Path) bool {
	return !slices.ContainsFunc(path, func(edge Edge) bool { return !l.Kept(edge).IsChecked() })
}

// Tighten climbs the ladders of the edges as far as maxLevel.
func (l *Ledger) Tighten(ctx context.Context, edges []Edge, step Step, maxLevel int32) error {
	return l.tightenWhile(ctx, edges, step, maxLevel, func() bool { return true })
}

// TightenPath is Tighten that asks no more once the path is broken.
func (l *Ledger) TightenPath(ctx context.Context, path Path, step Step, maxLevel int32) error {
	return l.tightenWhile(ctx, path, step, maxLevel, func() bool { return !l.IsBroken(path) })
}

func (l *Ledger) tightenWhile(ctx context.Context, edges []Edge, step Step, maxLevel int32, worthIt func() bool) error {
	if int(maxLevel) < len(l.Calls) {
		step = Next
	}
	for {
		loose := l.Loose(edges, maxLevel)
		if len(loose) == 0 || !worthIt() {
			return nil
		}
		if err := l.Refine(ctx, loose, step); err != nil {
			return err
		}
	}
}

// Loose lists the path's edges that have estimators left up to maxLevel.
func (l *Book) Loose(path Path, maxLevel int32) []Edge {
	var loose []Edge
	for _, edge := range path {
		if l.Kept(edge).Next <= maxLevel {
			loose = append(loose, edge)
		}
	}
	return loose
}

// Data is what came with the answer that has an edge's least upper bound, among
// those with data, since that is the way to keep the bound. The later level wins a tie.
func (l *Book) Data(edge Edge) (data string) {
	if l.Instant() {
		return ""
	}
	answers, _ := l.Answers(edge)
	least := fixed.Infinite
	for _, answer := range answers {
		if answer.Data != "" && !answer.Unknown && answer.Upper <= least {
			data, least = answer.Data, answer.Upper
		}
	}
	return data
}
