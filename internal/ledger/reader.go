package ledger

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
)

// Reader looks up saved answers for one goroutine, and never asks. Several may
// read at once while nothing else uses the ledger. It is quickest on the edges
// of one vertex in a row.
type Reader struct {
	ledger *Book

	vertex []uint64
	key    []byte
	// number is valid while the ledger knows so many vertices.
	number    uint32
	numberFor int
	state     cover.State
	isRead    bool
}

const unknownVertex = math.MaxUint32

// NewReader returns a Reader, unless the ledger NeedsIDs.
func (l *Book) NewReader() *Reader { return &Reader{ledger: l} }

// Known is all that saved answers tell of an edge.
func (r *Reader) Known(vertex []uint64, label int32) Progress {
	if l := r.ledger; l.IsUniform(label) {
		return l.rungs[int(label)*l.stride]
	}
	return r.known(vertex, label, true)
}

func (r *Reader) visit(vertex []uint64) {
	if !slices.Equal(vertex, r.vertex) {
		r.vertex, r.numberFor, r.isRead = append(r.vertex[:0], vertex...), -1, false
	}
}

func (r *Reader) lookUp() uint32 {
	if l := r.ledger; r.numberFor != len(l.vertices) {
		r.key = r.key[:0]
		for _, word := range r.vertex {
			r.key = binary.LittleEndian.AppendUint64(r.key, word)
		}
		number, known := l.numbers[string(r.key)]
		if r.number, r.numberFor = number, len(l.vertices); !known {
			r.number = unknownVertex
		}
	}
	return r.number
}

// State reads a vertex as conditions do. It is valid until the next look-up.
func (r *Reader) State(vertex []uint64) *cover.State {
	r.visit(vertex)
	return r.read()
}

func (r *Reader) read() *cover.State {
	if !r.isRead {
		r.ledger.config.Read(r.vertex, &r.state)
		r.isRead = true
	}
	return &r.state
}

// known takes a nil vertex for what holds in all. An answer that removes the
// edge counts however far the edge has climbed.
func (r *Reader) known(vertex []uint64, label int32, eager bool) Progress {
	l := r.ledger
	if r.visit(vertex); vertex == nil || l.rungs[label].Lower >= fixed.Infinite {
		return l.rungs[label]
	}
	rules := l.labels[label].rules
	if rules != nil && r.removal(rules) != nil || l.variantRemoved && r.isVariantRemoved(label) {
		return removed
	}
	switch {
	case !eager || rules == nil:
		return r.applied(label)
	case l.labels[label].hasParticular:
		return r.climb(label, r.applied(label), AllLevels, nil)
	}
	return r.climb(label, r.start(label), AllLevels, nil) // which saves finding the vertex
}

func (r *Reader) removal(rules *ruleBook) *record {
	if !rules.removals.IsEmpty() {
		if place := rules.removals.Find(r.read()); place != cover.None {
			return r.ledger.rules[place].record
		}
	}
	return nil
}

func (r *Reader) isVariantRemoved(label int32) bool {
	return slices.ContainsFunc(r.ledger.covering(r, label, AllLevels), func(answer *record) bool { return answer.Lower >= fixed.Infinite })
}

// applied is the progress of the visited vertex's edge by the steps taken on it.
func (r *Reader) applied(label int32) Progress {
	l := r.ledger
	if len(l.own) > 0 && r.lookUp() != unknownVertex {
		if own, found := l.own[edgeKey{r.number, label}]; found {
			return own
		}
	}
	return r.start(label)
}

func (r *Reader) start(label int32) Progress {
	l := r.ledger
	start := l.rungs[label]
	if l.config.Ladders[label].Varies && !l.baseOverruled[l.Class(label)] {
		start.Interval = l.config.Base(r.vertex, label)
		start.Lower = max(start.Lower, l.rungs[label].Lower)
	}
	return start
}

// climb applies saved answers in the ladder's order, as far as a level. It stops
// short of a contradiction, which is judged only if the edge is asked about.
func (r *Reader) climb(label int32, known Progress, maxLevel int32, each func(*record)) Progress {
	return r.ledger.climb(label, known, maxLevel, func(level int32) *record { return r.find(label, level) }, each)
}

func (l *Book) climb(label int32, known Progress, maxLevel int32, find func(level int32) *record, each func(*record)) Progress {
	ladder := &l.config.Ladders[label]
	for known.Next <= maxLevel {
		answer := find(known.Next)
		if last := ladder.last(); answer == nil && ladder.Nested && known.Next < last && last <= maxLevel {
			if answer = find(last); answer != nil && answer.lacksBound() {
				break
			}
		}
		if answer == nil || contradicts(known.Interval, answer.bounds()) {
			break
		}
		if known = ladder.step(known, answer); each != nil {
			each(answer)
		}
	}
	return known
}

// Under is what is known of a label's edges where just these of its rules hold.
func (l *Book) Under(label int32, rules []Rule) Progress { return l.under(label, rules, nil) }

// AnswersUnder is Answers for the bounds of Under.
func (l *Book) AnswersUnder(label int32, rules []Rule) (answers []Answer, base bool) {
	answers, base = l.Answers(Anywhere(label))
	l.under(label, rules, func(answer *record) {
		if !answer.overruled {
			answers = append(answers, answer.Answer)
		}
	})
	return answers, base
}

func (l *Book) under(label int32, rules []Rule, each func(*record)) Progress {
	if slices.ContainsFunc(rules, func(rule Rule) bool { return rule.Lower >= fixed.Infinite }) {
		return removed
	}
	return l.climb(label, l.rungs[label], AllLevels, func(level int32) *record {
		if at := slices.IndexFunc(rules, func(rule Rule) bool { return rule.level == level }); at >= 0 {
			return rules[at].record
		} else if l.config.Ladders[label].Varies {
			return nil
		}
		return l.answers[Question{subject: uint32(l.Class(label)), level: level}]
	}, each)
}

// find returns the answer of one level that covers the visited vertex's edge.
func (r *Reader) find(label, level int32) *record {
	l := r.ledger
	if !l.config.PerEdge[level-1] || l.labels[label].hasParticular {
		question, exists := r.question(label, level)
		if exists && l.anyAlone && l.answers[question.aloneFor(label)] != nil {
			return l.answers[question.aloneFor(label)]
		} else if exists && l.answers[question] != nil {
			return l.answers[question]
		}
	}
	if !l.config.PerEdge[level-1] {
		if !l.config.Ladders[label].Varies || len(r.vertex) == 0 {
			return nil
		}
		return l.answers[l.unaskedQuestion(label, level)]
	}
	if rules := l.labels[label].rules; rules != nil && len(r.vertex) > 0 && !rules.byLevel[level-1].IsEmpty() {
		if place := rules.byLevel[level-1].Find(r.read()); place != cover.None {
			return l.rules[place].record
		}
	}
	return nil
}

// question reports false for one that cannot have been asked.
func (r *Reader) question(label, level int32) (Question, bool) {
	l := r.ledger
	question := Question{subject: uint32(l.Class(label)), level: level}
	perEdge, varies := l.config.PerEdge[level-1], l.config.Ladders[label].Varies
	if (perEdge || varies) && len(r.vertex) == 0 || perEdge && r.lookUp() == unknownVertex {
		return question, false
	}
	if perEdge {
		question.vertex = r.number + 1
	}
	if varies {
		question.variant = l.config.Variant(r.vertex, label)
	}
	return question, true
}

func (a *record) bounds() Interval {
	if a.overruled {
		return Unbounded
	}
	return a.Interval
}

// lacksBound reports whether the answer leaves a bound to the levels before it, which may then not be skipped.
func (a *record) lacksBound() bool { return a.Lower == 0 && a.Upper > 0 || a.Unknown }

// step intersects an answer with what was known.
func (l *Ladder) step(known Progress, answer *record) Progress {
	bounds, next := answer.bounds(), removed
	next.EndsUnknown = answer.undecided
	next.Undecided = answer.undecided && known.Upper >= fixed.Infinite
	if bounds.Lower < fixed.Infinite && (!next.Undecided || !answer.avoided) {
		// Bounds that cross by noise are equal. The lower one must not fall.
		next.Lower = max(known.Lower, bounds.Lower)
		if next.Upper = max(next.Lower, min(known.Upper, bounds.Upper)); !answer.Final {
			next.Next = l.after(int(answer.level))
		}
		next.Guess, next.GuessLevel = known.Guess, known.GuessLevel
	}
	if answer.HasGuess {
		next.Guess, next.GuessLevel = float32(answer.Guess), uint16(answer.level)
	}
	next.Level = uint16(answer.level)
	return next
}

// noiseDivisor gives the share of a number that the rounding of floats may blur.
const noiseDivisor = 1e12

// contradicts reports whether no cost lies within both, where neither removes the edge.
func contradicts(a, b Interval) bool {
	lower, upper := max(a.Lower, b.Lower), min(a.Upper, b.Upper)
	return lower < fixed.Infinite && lower-upper > lower/noiseDivisor
}

// Answers lists those that an edge's bounds rest on, and tells whether its Base does too.
func (l *Book) Answers(edge Edge) (answers []Answer, base bool) {
	level := int32(l.Kept(edge).Level)
	l.reader.visit(l.VertexOf(edge))
	for _, answer := range l.covering(l.reader, edge.Label, level) {
		answers = append(answers, answer.Answer)
	}
	return answers, !l.baseOverruled[l.Class(edge.Label)]
}

// covering lists the answers in force, as far as a level, for the visited vertex's edge.
func (l *Book) covering(r *Reader, label, maxLevel int32) (answers []*record) {
	for _, level := range l.config.Ladders[label].Levels {
		if answer := r.find(label, int32(level)); int32(level) <= maxLevel && answer != nil && !answer.overruled {
			answers = append(answers, answer)
		}
	}
	return answers
}
