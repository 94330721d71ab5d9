package ledger

import (
	"fmt"
	"strings"

	"github.com/plandem-go/plandem/internal/fixed"
)

// isInDoubt reports whether an answer reaches an edge only by its Given, and
// contradicts what is known there. The Given may be what is wrong, so the answer
// may not overrule anything: the level itself must be asked.
func (l *Ledger) isInDoubt(n need, answer *record) bool {
	return answer.isBorrowedBy(n) && contradicts(l.Known(n.edge).Interval, answer.bounds())
}

func (a *record) isBorrowedBy(n need) bool {
	return a.Given != nil && (a.question != n.Question || a.label != n.edge.Label)
}

// isRecallInDoubt reports whether the Memory's answer to a need's very question cannot stand
// for the level's own: it may be about another label of the class, and its Given is suspect.
func (l *Ledger) isRecallInDoubt(n need, answer Answer) bool {
	label := n.edge.Label
	if !l.config.TrustLater || answer.Given == nil || len(l.classOf(label)) == 1 {
		return false
	}
	if l.distrusted[classLevel{l.Class(label), n.level}] || contradicts(l.Known(n.edge).Interval, answer.Interval) {
		return true
	}
	l.reader.visit(l.VertexOf(n.edge))
	earlier := l.reader.find(label, n.level)
	return earlier != nil && l.isInDoubt(n, earlier)
}

// isRefutedBy reports whether a level's answer about an edge shows that an earlier one does not hold there.
func (a *record) isRefutedBy(answer Answer) bool {
	return !a.overruled && (contradicts(a.Interval, answer.Interval) || a.Given != nil && answer.Lower >= fixed.Infinite)
}

// distrustGiven stops believing the Givens of a level about a class, since one is
// untrue. Each of those answers then serves only the question that it was given to.
func (l *Ledger) distrustGiven(n need, untrue *record, answer Answer) {
	l.warn(fmt.Sprintf("%s at level %d: the answer %s differs from %s, so that one's %s is untrue; this level's answers about the action are no longer reused in other states",
		l.config.Name(n.edge.Label), n.level, l.format(answer.Interval), l.format(untrue.Interval), untrue.spellGiven()))
	key := classLevel{l.Class(n.edge.Label), n.level}
	l.distrusted[key], l.recalledGiven[key] = true, true
	members := l.classOf(n.edge.Label)
	for _, member := range members {
		book := l.labels[member].rules
		if book == nil {
			continue
		}
		l.labels[member].rules = nil
		for _, place := range book.all {
			rule := l.rules[place]
			hasKnownOrigin := rule.question.vertex != 0 && (!rule.recalled || len(members) == 1)
			if rule.level != n.level {
				l.index(place)
			} else if hasKnownOrigin && l.answers[rule.question.aloneFor(rule.label)] == nil {
				l.general[n.level-1]--
				l.file(rule.question, rule.label, rule.Answer, rule.recalled).overruled = rule.overruled
			}
		}
	}
}

// suspectGiven ends the message about a contradiction, if a Given brought one of its answers to the edge.
func suspectGiven(n need, answers ...*record) string {
	for _, answer := range answers {
		if answer.volunteered {
			return fmt.Sprintf(`; the answer of level %d came by "also"`, answer.level)
		}
		if answer.Given != nil && answer.question.vertex != n.vertex {
			return fmt.Sprintf("; the answer of level %d was reused from another state, so its %s may be untrue", answer.level, answer.spellGiven())
		}
	}
	return ""
}

// literalsShown keeps a message about a long Given readable.
const literalsShown = 12

func (a *record) spellGiven() string {
	if a.Literals == nil {
		return `"given"`
	}
	literals := a.Literals()
	if more := len(literals) - literalsShown; more > 0 {
		literals = append(literals[:literalsShown:literalsShown], fmt.Sprintf("and %d more", more))
	}
	return `"given" [` + strings.Join(literals, " ") + "]"
}
