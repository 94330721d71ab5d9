// Package ledger is the one place that asks for estimates, and that saves,
// intersects and counts the answers. No question is asked again once it is answered.
package ledger

import (
	"context"
	"math"
	"time"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/arena"
)

// Interval encloses a true cost. An infinite Upper is unknown; an infinite
// Lower means that the edge does not exist.
type Interval struct{ Lower, Upper fixed.Cost }

// Unbounded is what is known of a cost before any estimate.
var Unbounded = Interval{0, fixed.Infinite}

// Exactly is the interval of a known cost.
func Exactly(cost fixed.Cost) Interval { return Interval{cost, cost} }

// Edge is a label applied in a vertex. From and ID matter only if the ledger is PerEdge.
type Edge struct {
	// ID numbers the edges densely.
	ID, From uint32
	Label    int32
}

const (
	// AllLevels is above every level.
	AllLevels = math.MaxInt32 - 1
	noLevel   = math.MaxInt32
)

// Progress is how far an edge has climbed its ladder. A pointer to one is valid
// until the ledger is next used.
type Progress struct {
	Interval
	// Next is the level to ask next, counted from 1. It is above AllLevels
	// when none remains.
	Next int32
	// Level is the last level that was applied, if Estimated.
	Level     uint16
	Estimated bool
	// Undecided tells that the last level could not say whether the edge exists,
	// and that no earlier level has shown it by an upper bound.
	Undecided bool
	// Guess is the latest, and GuessLevel the level that gave it, or 0 if none did.
	Guess      float32
	GuessLevel uint16
	// EndsUnknown tells that the last level's answer was Unknown, so that another attempt might narrow the bounds.
	EndsUnknown bool
	// following is the next rung of a tabulated ladder.
	following *Progress
}

var removed = Progress{Interval: Exactly(fixed.Infinite), Next: noLevel, Estimated: true}

// IsChecked reports whether the edge has an upper bound, or an answer from its last level.
func (p *Progress) IsChecked() bool { return p.Upper < fixed.Infinite || !p.Remain() && !p.Undecided }

// Remain reports whether estimators remain for the edge.
func (p *Progress) Remain() bool { return p.Next != noLevel }

// Book holds what is known of every edge's cost. None of its methods asks.
//
// What holds in every state is in rungs, one per label, and the rest in the
// store. A tabulated ledger instead has stride rungs per label, one for each
// number of levels applied, and saves only that number, in two bits an edge.
type Book struct {
	// By level: Calls counts real applications, CacheHits recalled answers, and
	// Reused the questions that an answer about another edge settled.
	Calls, CacheHits, Reused []int64
	// Volunteered counts, by level, the answers that came unasked.
	Volunteered []int64
	// Waits counts the calls that were made one after another, and WaitedAt is
	// their time. Waited is the total.
	Waits    []int64
	WaitedAt []time.Duration
	Waited   time.Duration
	// Conflicts counts the answers that were overruled.
	Conflicts int64
	// Retractions counts the times that bounds were taken back, also where a
	// worse error has taken the place of ErrOverruled.
	Retractions int
	// Trends sums up the answers of each level.
	Trends []Trend
	// Revision counts the rises of Floor.
	Revision int
	// SawUpper and SawGuess tell whether any answer had an upper bound, or a guess.
	SawUpper, SawGuess bool
	// Vertex gives the words of an Edge's From. The search sets it.
	Vertex func(id uint32) []uint64

	rungs     []Progress
	stride    int
	tabulated bool
	climbed   arena.Array[uint8]
	// byLabel is set while an edge's progress depends on its label alone.
	byLabel bool
	// forgetful is set on a tabulated ledger that saves nothing.
	forgetful bool

	// takenUp counts the volunteered answers that were applied later than they came.
	takenUp int64

	config Config
	*store
	reader *Reader
	// shown is what Known last pointed to.
	shown Progress
}

// Ledger is a Book that can ask for more. Call Release when done.
type Ledger struct {
	Book
	// held has, by level, the calls of the budget that are not to be made for now.
	held       []int64
	floorsRead bool
	warned     bool
	err        error
	launch     *launch
}

// Release frees the ledger's memory.
func (l *Ledger) Release() { l.climbed.Release() }

// Labels is the number of labels.
func (l *Book) Labels() int { return len(l.rungs) / l.stride }

// PerEdge reports whether edges with the same label must be told apart.
func (l *Book) PerEdge() bool { return !l.byLabel }

// Instant reports whether answers are at hand, so that asking many at once gains nothing.
func (l *Book) Instant() bool { return l.config.Ask == nil }

// Forget stops a tabulated ledger from saving, for a search that meets each
// edge once and climbs the whole ladder of every edge that it keeps.
func (l *Ledger) Forget() {
	if l.tabulated {
		l.forgetful, l.byLabel = true, true
	}
}

// Reserve makes room for so many edge IDs.
func (l *Ledger) Reserve(edges int) error {
	if !l.tabulated {
		return nil
	}
	return l.climbed.Extend(edges/4 + 1)
}

// Known returns what is saved for the edge.
func (l *Book) Known(edge Edge) *Progress {
	if l.byLabel {
		return &l.rungs[int(edge.Label)*l.stride]
	}
	return l.saved(edge)
}

func (l *Book) saved(edge Edge) *Progress {
	if l.tabulated {
		return &l.rungs[int(edge.Label)*l.stride+int(l.climbed.Items[edge.ID/4]>>(edge.ID%4*2)&3)]
	}
	if l.IsUniform(edge.Label) {
		return &l.rungs[edge.Label]
	}
	l.shown = l.reader.known(l.VertexOf(edge), edge.Label, l.config.Eager)
	return &l.shown
}

// IsUniform reports whether the same is known of all edges with a label.
func (l *Book) IsUniform(label int32) bool {
	return l.byLabel || !l.tabulated && !l.labels[label].differs || l.Floor(label) >= fixed.Infinite
}

// ApplyNext applies the next estimator of an edge for which some remain. After
// a failure the edge reads as removed, and the search must stop on Err before
// it draws any conclusion.
func (l *Ledger) ApplyNext(ctx context.Context, edge Edge, known *Progress) *Progress {
	if l.forgetful {
		l.Calls[known.Next-1]++
		return known.following
	}
	return l.apply(ctx, edge, known, Next)
}

// ApplyBest is ApplyNext for the edge's last estimator. Where the ladder is
// not known to be nested, a skipped level might be tighter, so it applies the
// next one instead.
func (l *Ledger) ApplyBest(ctx context.Context, edge Edge, known *Progress) *Progress {
	return l.apply(ctx, edge, known, Best)
}

// Step says which of an edge's remaining levels to apply.
type Step bool

// The steps of ApplyNext and ApplyBest.
const (
	Next Step = false
	Best Step = true
)

func (l *Ledger) apply(ctx context.Context, edge Edge, known *Progress, step Step) *Progress {
	if l.tabulated {
		level := int(known.Next)
		if step == Best {
			level = l.stride - 1
		}
		l.Calls[level-1]++
		if !l.forgetful {
			packed, shift := &l.climbed.Items[edge.ID/4], edge.ID%4*2
			*packed = *packed&^(3<<shift) | uint8(level)<<shift
		}
		return &l.rungs[int(edge.Label)*l.stride+level]
	}
	if l.err == nil {
		l.err = l.Refine(ctx, []Edge{edge}, step)
	}
	if l.err != nil {
		return new(removed)
	}
	return l.Known(edge)
}

// Err returns and clears the first failure of ApplyNext or ApplyBest.
func (l *Ledger) Err() error {
	err := l.err
	l.err = nil
	return err
}
