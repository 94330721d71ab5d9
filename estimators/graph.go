package estimators

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/internal/fixed"
)

// EdgeFunc bounds the cost of the edge with a label that leaves a vertex, in
// whole units below 2^56, by a level counted from 1. An upper bound of
// search.Infinite is unknown, and such a lower bound removes the edge.
type EdgeFunc func(ctx context.Context, from []uint64, label int32, level int) (lower, upper int64, err error)

// GraphCosts are the costs of a graph of your own. Any number of searches may
// use them, also at once, and then share their answers.
type GraphCosts struct {
	// Calls counts the calls of the EdgeFunc by level. Read it between searches.
	Calls []int64

	ladders  []int
	estimate EdgeFunc

	asking  sync.Mutex
	answers map[edgeQuestion][2]int64
}

type edgeQuestion struct {
	from  string
	label int32
	level int
}

// ForGraph returns the costs that search.New needs for a graph of your own.
// Edges with label i have ladders[i] levels, at least one. Each level is asked
// at most once per edge, calls never overlap, and answers are intersected.
func ForGraph(ladders []int, estimate EdgeFunc) *GraphCosts {
	costs := &GraphCosts{estimate: estimate, answers: map[edgeQuestion][2]int64{}}
	levels := 1
	for _, length := range ladders {
		costs.ladders, levels = append(costs.ladders, max(length, 1)), max(levels, length)
	}
	costs.Calls = make([]int64, levels)
	return costs
}

// Ladders returns the number of levels of each label.
func (c *GraphCosts) Ladders() []int { return slices.Clone(c.ladders) }

// Estimate is the EdgeFunc with its answers checked, counted and saved.
func (c *GraphCosts) Estimate(ctx context.Context, from []uint64, label int32, level int) (lower, upper int64, err error) {
	bounds, err := c.answer(ctx, from, label, level)
	if err != nil {
		return 0, 0, fmt.Errorf("label %d at level %d: %w", label, level, err)
	}
	return bounds[0], bounds[1], nil
}

func (c *GraphCosts) answer(ctx context.Context, from []uint64, label int32, level int) (bounds [2]int64, err error) {
	if c.estimate == nil {
		return bounds, errors.New("estimators.ForGraph was given a nil EdgeFunc")
	}
	if label < 0 || int(label) >= len(c.ladders) || level < 1 || level > c.ladders[label] {
		return bounds, errors.New("the ladders given to estimators.ForGraph have no such level")
	}
	words := make([]byte, 0, 64)
	for _, word := range from {
		words = binary.AppendUvarint(words, word)
	}
	question := edgeQuestion{string(words), label, level}

	c.asking.Lock()
	defer c.asking.Unlock()
	if saved, found := c.answers[question]; found {
		return saved, nil
	}
	if err := ctx.Err(); err != nil {
		return bounds, err
	}
	c.Calls[level-1]++
	if bounds[0], bounds[1], err = c.estimate(ctx, slices.Clone(from), label, level); err != nil {
		return bounds, err
	}
	if !isBound(bounds[0]) || !isBound(bounds[1]) {
		return bounds, fmt.Errorf("the bounds [%d, %d] are out of range", bounds[0], bounds[1])
	}
	c.answers[question] = bounds
	return bounds, nil
}

// Release forgets the saved answers. The garbage collector does as much for
// costs that are no longer used.
func (c *GraphCosts) Release() {
	c.asking.Lock()
	defer c.asking.Unlock()
	c.answers = map[edgeQuestion][2]int64{}
}

func isBound(c fixed.Cost) bool { return 0 <= c && c < fixed.MaxEdge || c == fixed.Infinite }
