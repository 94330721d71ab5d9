package ledger

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Volunteered is an answer that was not asked for. At a PerEdge level it has a Given.
type Volunteered struct {
	// Labels has one label of each class that the answer is about, so it may be empty.
	Labels []int32
	Level  int
	Answer Answer
	// Keep, if set, puts the answer into the Memory. It is not called for one that is contradicted.
	Keep func(label int32) error
}

// anyVariant marks the question that a volunteered answer serves for a label that Varies.
const anyVariant fixed.Cost = -1

// rulesCompared bounds the rules of a label that a volunteered one is held
// against, so that a long list takes no quadratic time.
const rulesCompared = 256

func (l *Book) unaskedQuestion(label, level int32) Question {
	question := Question{subject: uint32(l.Class(label)), level: level}
	if l.config.Ladders[label].Varies && !l.config.PerEdge[level-1] {
		question.variant = anyVariant
	}
	return question
}

// saveAlso files the answers that came with the one to a need, up to the first fault.
func (l *Ledger) saveAlso(asker need, also []Volunteered) (overruled error) {
	for _, v := range also {
		if len(v.Labels) > 0 {
			l.Volunteered[v.Level-1]++
		}
		for _, label := range v.Labels {
			err := l.saveVolunteered(asker, label, v)
			if errors.Is(err, ErrOverruled) {
				overruled = err
			} else if err != nil {
				return err
			}
		}
	}
	return overruled
}

func (l *Ledger) saveVolunteered(asker need, label int32, v Volunteered) error {
	level := int32(v.Level)
	n := need{Edge{ID: noEdge, Label: label}, l.unaskedQuestion(label, level)}
	if v.Answer.Unknown || l.distrusted[classLevel{l.Class(label), level}] {
		return nil
	}
	// What the Memory has must not be replaced unseen.
	if err := l.recallBefore(n); err != nil {
		return err
	}
	overlapping, isCovered := l.overlapping(n, v.Answer, l.VertexOf(asker.edge))
	if at := slices.IndexFunc(overlapping, func(a *record) bool { return a.excludes(v.Answer) }); at >= 0 {
		return l.refuseVolunteered(asker, n, v.Answer, overlapping[at].Interval, overlapping[at].recalled)
	}
	known := l.rungs[label]
	if contradicts(known.Interval, v.Answer.Interval) && (!l.config.TrustLater || known.Next > level) {
		l.reader.visit(nil)
		remembered := slices.ContainsFunc(l.covering(l.reader, label, AllLevels), func(a *record) bool { return a.recalled })
		return l.refuseVolunteered(asker, n, v.Answer, known.Interval, remembered)
	}
	if isCovered {
		return nil
	}
	if v.Keep != nil {
		if err := v.Keep(label); err != nil {
			return err
		}
	}
	l.volunteers[asker.level-1] = true
	decides := l.dropUnknowns(n, v.Answer)
	filed := l.file(n.Question, label, v.Answer, false)
	filed.volunteered = true
	if decides {
		l.recompute(label)
		return cmp.Or(l.takeUnasked(n, filed), ErrOverruled)
	}
	return l.takeUnasked(n, filed)
}

func (l *Ledger) recallBefore(n need) error {
	switch {
	case l.config.Memory == nil:
		return nil
	case l.config.PerEdge[n.level-1]:
		return l.recallGiven(n.edge.Label, n.level)
	case l.config.Ladders[n.edge.Label].Varies:
		return nil
	}
	return l.recallAhead(n)
}

// overlapping lists answers of the same level that hold somewhere that a new one
// does, and tells whether one of them makes it needless. The vertex may be nil.
func (l *Ledger) overlapping(n need, answer Answer, vertex []uint64) (found []*record, isCovered bool) {
	label := n.edge.Label
	covers := func(earlier *record) bool {
		return !earlier.Unknown && (earlier.Lower >= fixed.Infinite || answer.Lower < fixed.Infinite)
	}
	if !l.config.PerEdge[n.level-1] {
		if earlier := l.answers[n.Question]; earlier != nil {
			return []*record{earlier}, covers(earlier)
		}
		return nil, false
	}
	when, possible := answer.Given(label)
	if !possible {
		return nil, false // it may still hold for another label of the class
	}
	if rules := l.labels[label].rules; rules != nil {
		for _, place := range rules.all[max(len(rules.all)-rulesCompared, 0):] {
			rule := l.rules[place]
			isWider := rule.level == n.level && when.Implies(rule.When)
			if isWider || rule.level == n.level && rule.When.Implies(when) {
				found = append(found, rule.record)
			}
			isCovered = isCovered || isWider && covers(rule.record) && l.coversClass(rule, answer)
		}
	}
	if vertex != nil && when.Holds(*l.reader.State(vertex)) {
		if earlier := l.reader.find(label, n.level); earlier != nil {
			found = append(found, earlier)
		}
	}
	return found, isCovered
}

// coversClass reports whether a rule that covers an answer for its own label does so for the others of its class.
func (l *Ledger) coversClass(rule Rule, answer Answer) bool {
	return !slices.ContainsFunc(l.members[l.Class(rule.Label)], func(member int32) bool {
		when, possible := answer.Given(member)
		wider, isPossibleToo := rule.Given(member)
		return possible && (!isPossibleToo || !when.Implies(wider))
	})
}

// excludes reports whether one level cannot have given both answers about an edge.
func (a *record) excludes(other Answer) bool {
	lower, upper := max(a.Lower, other.Lower), min(a.Upper, other.Upper)
	return !a.overruled && (contradicts(a.Interval, other.Interval) || lower >= fixed.Infinite && upper < fixed.Infinite)
}

// refuseVolunteered leaves the earlier answers as they are, unless they may be stale.
func (l *Ledger) refuseVolunteered(asker, n need, answer Answer, known Interval, remembered bool) error {
	source := fmt.Sprintf(`; it came by "also" with the answer for %s`, l.config.Name(asker.edge.Label))
	switch {
	case l.config.TrustLater:
		l.Conflicts++
		return nil
	case remembered:
		return l.refuse(n, answer.Interval, known, true, source)
	}
	return &ContradictionError{"the estimator contradicts itself on " + l.describe(n, answer.Interval, "has nothing in common with", known) + source}
}

// takeUnasked applies an answer for every vertex at once, if it would be the next
// step. Any other is found when an edge gets to its level.
func (l *Ledger) takeUnasked(n need, filed *record) error {
	ladder := &l.config.Ladders[n.edge.Label]
	if l.config.PerEdge[n.level-1] || ladder.Varies {
		return nil
	}
	next := l.rungs[n.edge.Label].Next
	isNext := next == n.level || ladder.Nested && n.level == ladder.last()
	if filed.Lower >= fixed.Infinite || l.config.Eager && isNext {
		return l.take(n, filed)
	}
	return nil
}
