package ledger

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Config describes the estimators of a graph's edges.
type Config struct {
	// PerEdge has one entry per level: whether its answers depend on the vertex.
	PerEdge []bool
	// Ladders has one entry per label.
	Ladders []Ladder
	// Budget limits the calls by level. A missing or negative entry does not.
	Budget []int64

	// Ask answers distinct queries, in order.
	Ask func(ctx context.Context, queries []Query) ([]Answer, error)
	// Recall, if set, finds an answer from an earlier run.
	Recall func(Query) (answer Answer, found bool, err error)
	// Base replaces Ladder.Base for a label that Varies.
	Base func(from []uint64, label int32) Interval
	// Variant is equal in the vertices where a label that Varies gets the same
	// answers from the levels that are not PerEdge.
	Variant func(from []uint64, label int32) fixed.Cost
	// FirstLevel, if set, is a lower bound for every vertex that a heuristic may
	// read from level 1 although that level is PerEdge. Reading it counts as a call.
	FirstLevel func(label int32) fixed.Cost

	// Name, Scale and Warn serve messages.
	Name  func(label int32) string
	Scale fixed.Scale
	Warn  func(message string)
}

// Ladder lists the estimators of one label.
type Ladder struct {
	// Base is known without asking, and holds in every vertex.
	Base Interval
	// Levels ascend, and count from 1.
	Levels []int
	// Nested allows skipping to the last level.
	Nested bool
	// Varies makes Base and every level depend on the vertex.
	Varies bool
}

// Query asks for one level of one edge.
type Query struct {
	// From is nil where the answer does not depend on the vertex.
	From  []uint64
	Label int32
	Level int
}

// Answer is an estimator's reply.
type Answer struct {
	Interval
	// Final ends the ladder.
	Final bool
}

// New returns a ledger that asks as configured.
func New(config Config) *Ledger {
	l := newLedger(config, len(config.Ladders), 1)
	l.own, l.reusable, l.byLabel = map[uint32]*Progress{}, map[Question]Answer{}, true
	for label, ladder := range config.Ladders {
		l.rungs[label] = Progress{Interval: ladder.Base, Next: ladder.after(0)}
		l.byLabel = l.byLabel && !ladder.Varies
		for _, level := range ladder.Levels {
			l.byLabel = l.byLabel && !config.PerEdge[level-1]
		}
	}
	return l
}

// NewExact returns a ledger with nothing to ask, and one level that counts no calls.
func NewExact(labels int, cost func(label int32) Interval) *Ledger {
	l := newLedger(Config{PerEdge: []bool{false}}, labels, 1)
	l.byLabel, l.SawUpper = true, true
	for label := range l.rungs {
		l.rungs[label] = Progress{Interval: cost(int32(label)), Next: noLevel}
	}
	return l
}

// NewTabulated returns a ledger for nested synthetic answers that are computed
// once per label but counted, and revealed, once per edge. A label whose first
// answer is exactly 0 has no estimators. There are at most 3 levels.
func NewTabulated(labels, levels int, answer func(label int32, level int) Interval) *Ledger {
	config := Config{PerEdge: make([]bool, levels), FirstLevel: func(label int32) fixed.Cost { return answer(label, 1).Lower }}
	l := newLedger(config, labels, levels+1)
	l.tabulated = true
	for label := range int32(labels) {
		rungs := l.rungs[int(label)*l.stride:][:l.stride]
		for level := 1; level <= levels; level++ {
			rungs[level] = Progress{Interval: answer(label, level), Next: noLevel, Estimated: true}
			rungs[level-1].Next, rungs[level-1].following = int32(level), &rungs[level]
			l.SawUpper = l.SawUpper || rungs[level].Upper < fixed.Infinite
		}
		rungs[0].Interval = Unbounded
		if rungs[1].Upper == 0 {
			rungs[0] = rungs[levels]
		}
	}
	return l
}

func newLedger(config Config, labels, stride int) *Ledger {
	levels := len(config.PerEdge)
	return &Ledger{
		Calls: make([]int64, levels), CacheHits: make([]int64, levels),
		rungs: make([]Progress, labels*stride), stride: stride, config: config,
	}
}

// after returns the ladder's first level above a level.
func (l Ladder) after(level int) int32 {
	for _, next := range l.Levels {
		if next > level {
			return int32(next)
		}
	}
	return noLevel
}
