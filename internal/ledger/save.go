package ledger

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// ErrOverruled reports that bounds were taken back. All that was derived from
// the ledger is void, but the ledger itself is sound and may be used on.
var ErrOverruled = errors.New("an earlier answer was overruled")

// ContradictionError reports answers that no cost can satisfy.
type ContradictionError struct{ message string }

func (e *ContradictionError) Error() string { return e.message }

// save files an answer and applies it to the edge that asked.
func (l *Ledger) save(n need, answer Answer, recalled bool) error {
	label := n.edge.Label
	l.noteTrends(n, answer)
	l.reader.visit(l.VertexOf(n.edge))
	// An earlier answer covers the edge if it is in doubt, or came in the same flight.
	earlier := l.reader.find(label, n.level)
	if earlier != nil && !earlier.Unknown && answer.Unknown {
		return l.take(n, earlier)
	} else if earlier != nil && earlier.Unknown && !answer.Unknown {
		answer.Given = nil // so that it is found for this edge before the earlier one
	}
	if earlier == nil {
		return l.take(n, l.file(n.Question, label, answer, recalled))
	}
	inDoubt := l.config.TrustLater && l.isInDoubt(n, earlier)
	switch {
	case !l.config.TrustLater && !earlier.overruled && contradicts(earlier.Interval, answer.Interval):
		return l.refuse(n, answer.Interval, earlier.Interval, recalled || earlier.recalled, suspectGiven(n, earlier))
	case l.config.TrustLater && earlier.isRefutedBy(answer), inDoubt && earlier.Interval != answer.Interval:
		if earlier.Given != nil {
			l.distrustGiven(n, earlier, answer)
		}
		l.Conflicts++
		l.file(n.aloneFor(label), label, answer, recalled) // it wins for this edge
		l.recompute(label)
		return ErrOverruled
	case inDoubt:
		return l.take(n, l.file(n.aloneFor(label), label, answer, recalled)) // so that it is found before the earlier one
	}
	return l.take(n, l.file(n.Question, label, answer, recalled))
}

func (l *Ledger) file(question Question, label int32, answer Answer, recalled bool) *record {
	// Without its Given, an answer says nothing of other objects in ignored parameters.
	if question.only != 0 || answer.Given != nil && l.distrusted[classLevel{l.Class(label), question.level}] {
		question, answer.Given, l.anyAlone = question.aloneFor(label), nil, true
	}
	answer.Also = nil
	filed := &record{Answer: answer, question: question, label: label, level: question.level, recalled: recalled}
	l.SawUpper = l.SawUpper || answer.Upper < fixed.Infinite
	l.SawGuess = l.SawGuess || answer.HasGuess
	ladder := &l.config.Ladders[label]
	l.lacksBound = l.lacksBound || question.level == ladder.last() && filed.lacksBound()
	if answer.Unknown {
		filed.undecided = answer.Final || question.level == ladder.last()
		filed.avoided = filed.undecided && l.avoiding
		l.unknowns = append(l.unknowns, filed)
	}
	perEdge := l.config.PerEdge[question.level-1]
	switch {
	case !perEdge:
		filed.Given = nil
		l.variantRemoved = l.variantRemoved || answer.Lower >= fixed.Infinite && l.config.Ladders[label].Varies
	case answer.Given != nil:
		l.general[question.level-1]++
		l.addRules(label, filed)
	default:
		l.particular[question.level-1]++
		for _, member := range l.classOf(label) {
			l.labels[member].hasParticular = true
		}
	}
	if perEdge && l.config.Read != nil {
		l.wasGeneral[classLevel{l.Class(label), question.level}] = answer.Given != nil
	}
	if filed.Given == nil {
		l.answers[question] = filed
	}
	return filed
}

// take applies a filed answer to an edge.
func (l *Ledger) take(n need, answer *record) error {
	label, vertex := n.edge.Label, l.VertexOf(n.edge)
	ladder := &l.config.Ladders[label]
	everywhere := !l.config.PerEdge[n.level-1] && !ladder.Varies
	if everywhere && answer.Lower >= fixed.Infinite { // also for edges that have gone past this level
		for _, member := range l.classOf(label) {
			l.setRung(member, ladder.step(l.rungs[member], answer))
		}
		return nil
	}
	if answer.Lower >= fixed.Infinite && answer.Given == nil && answer.question.only == 0 && n.vertex != 0 {
		l.removeTwins(n, answer)
	}
	known := l.rungs[label]
	if l.reader.visit(vertex); vertex != nil && l.labels[label].differs {
		known = l.reader.applied(label)
	}
	if known.Next > n.level || known.Next < n.level && answer.lacksBound() {
		return nil
	}
	if contradicts(known.Interval, answer.bounds()) {
		return l.resolve(n, known, answer)
	}
	if !answer.lacksBound() {
		l.warnUnlessNested(n, known, answer.bounds())
	}
	if everywhere && known == l.rungs[label] {
		l.share(label, ladder.step(known, answer))
	}
	if !everywhere || l.labels[label].differs && vertex != nil && l.reader.applied(label).Next <= n.level {
		l.own[edgeKey{l.number(vertex), label}], l.labels[label].differs = ladder.step(known, answer), true
	}
	return nil
}

// removeTwins removes the other edges that would ask the same question, since
// an earlier upper bound would let them pass for checked.
func (l *Ledger) removeTwins(n need, answer *record) {
	for _, member := range l.members[l.Class(n.edge.Label)] {
		twin := Edge{ID: noEdge, From: pinned | (n.vertex - 1), Label: member}
		if member != n.edge.Label && l.questionAt(twin, n.level) == n.Question && l.reader.applied(member).Lower < fixed.Infinite {
			l.own[edgeKey{n.vertex - 1, member}], l.labels[member].differs = l.config.Ladders[member].step(removed, answer), true
			l.Reused[n.level-1]++
		}
	}
}

// share sets a label's rung and, in an Eager ledger, those of its class.
func (l *Ledger) share(label int32, next Progress) {
	before := l.rungs[label]
	if l.setRung(label, next); !l.config.Eager {
		return
	}
	for _, member := range l.members[l.Class(label)] {
		if l.rungs[member] == before {
			l.setRung(member, next)
			l.Reused[next.Level-1]++
		}
	}
}

func (l *Ledger) setRung(label int32, next Progress) {
	if next.Lower > l.rungs[label].Lower {
		l.Revision++
	}
	l.rungs[label] = next
}

// resolve deals with an answer that contradicts what was known of an edge.
func (l *Ledger) resolve(n need, known Progress, answer *record) error {
	label := n.edge.Label
	earlier := l.covering(l.reader, label, n.level-1)
	if !l.config.TrustLater {
		involved := append([]*record{answer}, earlier...)
		remembered := slices.ContainsFunc(involved, func(a *record) bool { return a.recalled })
		return l.refuse(n, answer.Interval, known.Interval, remembered, suspectGiven(n, involved...))
	}
	for _, other := range earlier {
		if contradicts(other.Interval, answer.Interval) {
			other.overruled = true
			l.Conflicts++
		}
	}
	base := l.config.Ladders[label].Base
	if l.config.Ladders[label].Varies {
		base = l.config.Base(l.VertexOf(n.edge), label)
	}
	if !l.baseOverruled[l.Class(label)] && contradicts(base, answer.Interval) {
		l.baseOverruled[l.Class(label)] = true
		l.Conflicts++
	}
	l.recompute(label)
	return ErrOverruled
}

// refuse has the Memory forget the class, so that no later run meets the same
// contradiction. If a remembered answer was part of it, this run asks again.
func (l *Ledger) refuse(n need, answer, known Interval, remembered bool, suspicion string) error {
	label := n.edge.Label
	contradiction := &ContradictionError{"the estimator contradicts itself on " + l.describe(n, answer, "has nothing in common with", known) + suspicion +
		"; with Options.OnConflict trust-later, the later answer would win"}
	if l.config.Memory == nil {
		return contradiction
	}
	class := l.Class(label)
	for _, member := range l.classOf(label) {
		if err := l.config.Memory.Forget(member); err != nil {
			return fmt.Errorf("%w; and the cache could not forget it: %w", contradiction, err)
		}
	}
	if !remembered || l.retried[class] {
		return contradiction
	}
	l.retried[class] = true
	maps.DeleteFunc(l.answers, func(question Question, _ *record) bool { return question.subject == uint32(class) })
	l.unknowns = slices.DeleteFunc(l.unknowns, func(a *record) bool { return l.Class(a.label) == class })
	for _, member := range l.classOf(label) {
		l.labels[member].rules = nil
	}
	l.recompute(label)
	l.warn(l.describe(n, answer, "has nothing in common with", known) + "; the cached answers about this action are dropped and asked again")
	return ErrOverruled
}

// recompute takes back what the answers about a class no longer support.
func (l *Ledger) recompute(label int32) {
	l.derive(map[int32]bool{l.Class(label): true})
	l.Retractions++
}

// derive works out the progress of some classes anew from the answers in force.
func (l *Ledger) derive(classes map[int32]bool) {
	r := l.reader
	mayChange := func(known Progress) bool { return known.Lower < fixed.Infinite || known.Undecided }
	r.visit(nil)
	for class := range classes {
		for _, member := range l.classOf(class) {
			start := l.config.Ladders[member].start()
			if l.baseOverruled[class] {
				start.Interval = Unbounded
			}
			if mayChange(l.rungs[member]) {
				l.rungs[member] = r.climb(member, start, int32(l.rungs[member].Level), nil)
			}
		}
	}
	for key, own := range l.own {
		if classes[l.Class(key.label)] && mayChange(own) {
			r.visit(l.vertices[key.vertex])
			l.own[key] = r.climb(key.label, r.start(key.label), int32(own.Level), nil)
		}
	}
	l.Revision++
}

// warnUnlessNested speaks only where levels may be skipped. Elsewhere answers
// need not nest, and intersecting them loses nothing.
func (l *Ledger) warnUnlessNested(n need, known Progress, answer Interval) {
	ladder := &l.config.Ladders[n.edge.Label]
	noise := known.Lower/noiseDivisor + 1
	// A promised floor above an answer is no disagreement between levels.
	lowerFell := answer.Lower < known.Lower-noise && known.Lower > ladder.Base.Lower
	upperRose := answer.Upper > known.Upper+noise && answer.Upper < fixed.Infinite
	if ladder.Nested && known.Estimated && (lowerFell || upperRose) && !l.warned {
		l.warned = true
		l.warn(l.describe(n, answer, "is not inside", known.Interval) + `, although the estimator says "nested"; a level that is skipped may be the tighter one`)
	}
}

func (l *Ledger) warn(message string) {
	if l.config.Warn != nil {
		l.config.Warn(message)
	}
}

func (l *Ledger) describe(n need, answer Interval, relation string, known Interval) string {
	return fmt.Sprintf("%s at level %d: the answer %s %s %s, which was known before",
		l.config.Name(n.edge.Label), n.level, l.format(answer), relation, l.format(known))
}

func (l *Ledger) format(interval Interval) string {
	if interval.Lower >= fixed.Infinite {
		return `"infeasible"`
	}
	upper := "unknown"
	if interval.Upper < fixed.Infinite {
		upper = l.config.Scale.Format(interval.Upper)
	}
	return "[" + l.config.Scale.Format(interval.Lower) + ", " + upper + "]"
}
