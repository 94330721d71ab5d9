package estimators

import (
	"context"
	"fmt"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// EdgeFunc bounds the cost of the edge with a label that leaves a vertex, in
// whole units below 2^56, by a level counted from 1. An upper bound of
// search.Infinite is unknown, and such a lower bound removes the edge.
type EdgeFunc func(ctx context.Context, from []uint64, label int32, level int) (lower, upper int64, err error)

// ForGraph returns the costs that search.New needs for a graph of your own.
// Edges with label i have ladders[i] levels, at least one. Each level is asked
// at most once per edge, and answers are intersected.
func ForGraph(ladders []int, estimate EdgeFunc) *ledger.Ledger {
	config := ledger.Config{Name: func(label int32) string { return fmt.Sprintf("label %d", label) }}
	var levels []int
	for _, length := range ladders {
		for len(levels) < max(length, 1) {
			levels, config.PerEdge = append(levels, len(levels)+1), append(config.PerEdge, true)
		}
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: ledger.Unbounded, Levels: levels[:max(length, 1)]})
	}
	config.Ask = func(ctx context.Context, queries []ledger.Query) ([]ledger.Answer, error) {
		answers := make([]ledger.Answer, len(queries))
		for i, query := range queries {
			lower, upper, err := estimate(ctx, query.From, query.Label, query.Level)
			if err == nil && (!isBound(lower) || !isBound(upper)) {
				err = fmt.Errorf("the bounds [%d, %d] are out of range", lower, upper)
			}
			if err != nil {
				return nil, fmt.Errorf("%s at level %d: %w", config.Name(query.Label), query.Level, err)
			}
			answers[i].Interval = ledger.Interval{Lower: lower, Upper: upper}
		}
		return answers, nil
	}
	return ledger.New(config)
}

func isBound(c fixed.Cost) bool { return 0 <= c && c < fixed.MaxEdge || c == fixed.Infinite }
