package ledger

import (
	"context"
	"time"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/internal/memory/arena"
)

// Config describes the estimators of a graph's edges.
type Config struct {
	// PerEdge has one entry per level: whether its answers depend on the vertex.
	PerEdge []bool
	// Ladders has one entry per label.
	Ladders []Ladder
	// Budget limits the calls.
	Budget Budget
	// Concurrency is how many calls are in flight at once; 0 means 1.
	Concurrency int
	// Attempts is how often a question is asked while its answer is Unknown; 0 means 1.
	Attempts int
	// TrustLater lets an answer overrule those of earlier levels that contradict it.
	TrustLater bool
	// Eager makes Known show every saved answer that covers an edge. Otherwise
	// an edge climbs its ladder only as it is asked, though such steps are free.
	Eager bool

	// Ask answers distinct queries, in order. With an error it may still return
	// the answers that arrived, and mark the others Missing.
	Ask func(ctx context.Context, queries []Query) ([]Answer, error)
	// MayVolunteer tells that answers may have an Also.
	MayVolunteer bool
	// OnlyAlsoHasGiven tells that no answer that is asked for will cover another question.
	OnlyAlsoHasGiven bool
	// Memory, if set, has the answers of earlier runs.
	Memory Memory
	// Read, if set, allows answers with a Given. Like Base and Variant, it must
	// be safe for several goroutines if Readers are used so.
	Read func(vertex []uint64, into *cover.State)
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

// Memory keeps answers between runs.
type Memory interface {
	// Recall finds the answer to exactly this query.
	Recall(Query) (answer Answer, found bool, err error)
	// RecallGiven finds the answers with a Given for the query's label and level.
	RecallGiven(Query) ([]Answer, error)
	// Forget drops all answers about a label.
	Forget(label int32) error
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
	// Class, when not 0, is equal for labels that share their answers. They have
	// equal ladders.
	Class int32
}

// Query asks for one level of one edge.
type Query struct {
	// From is nil where the answer does not depend on the vertex.
	From  []uint64
	Label int32
	Level int
	// Retry counts the Unknown answers that the question has had.
	Retry int
}

// Answer is an estimator's reply.
type Answer struct {
	Interval
	// Final ends the ladder.
	Final bool
	// Unknown answers have no upper bound, and leave it open whether the edge exists.
	Unknown bool
	// Missing marks a place for which no answer arrived.
	Missing bool
	// Stated has the bounds before rounding, if they came as floats.
	Stated struct{ Lower, Upper float64 }
	// Given, if set, returns where an answer at a PerEdge level holds for a label
	// of its class, or false if nowhere.
	Given func(label int32) (cover.Condition, bool)
	// Literals, if set, spells the Given for messages.
	Literals func() []string
	// Guess counts only if HasGuess is set. No bound rests on it.
	Guess    fixed.Cost
	HasGuess bool
	// Data is the estimator's own, and is only handed back.
	Data string
	// Also has the answers that came with this one.
	Also []Volunteered
}

// New returns a ledger that asks as configured.
func New(config Config) *Ledger {
	l := newLedger(config, len(config.Ladders), 1)
	l.store, l.byLabel = newStore(config.Ladders, len(config.PerEdge)), true
	l.reader = l.NewReader()
	for label, ladder := range config.Ladders {
		l.rungs[label] = ladder.start()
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
func NewTabulated(labels, levels int, price []float64, answer func(label int32, level int) Interval) *Ledger {
	config := Config{PerEdge: make([]bool, levels), Budget: Budget{Price: price}, FirstLevel: func(label int32) fixed.Cost { return answer(label, 1).Lower }}
	l := newLedger(config, labels, levels+1)
	l.tabulated = true
	for label := range int32(labels) {
		rungs := l.rungs[int(label)*l.stride:][:l.stride]
		for level := 1; level <= levels; level++ {
			rungs[level] = Progress{Interval: answer(label, level), Next: noLevel, Level: uint16(level), Estimated: true}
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
	return &Ledger{Book: Book{
		Calls: make([]int64, levels), CacheHits: make([]int64, levels), Reused: make([]int64, levels), Volunteered: make([]int64, levels),
		Trends: make([]Trend, levels), Waits: make([]int64, levels), WaitedAt: make([]time.Duration, levels),
		rungs: arena.Slice[Progress](labels * stride), stride: stride, config: config,
	}}
}

func (l *Ladder) start() Progress {
	if l.Base.Lower >= fixed.Infinite {
		return removed
	}
	return Progress{Interval: l.Base, Next: l.after(0)}
}

func (l *Ladder) last() int32 { return int32(l.Levels[len(l.Levels)-1]) }

// after returns the ladder's first level above a level.
func (l *Ladder) after(level int) int32 {
	for _, next := range l.Levels {
		if next > level {
			return int32(next)
		}
	}
	return noLevel
}
