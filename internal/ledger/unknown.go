package ledger

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// DefaultAttempts gives a sampler that fails half of the time seven chances in eight.
const DefaultAttempts = 3

// attempts is what the Unknown answers to a question have left.
type attempts struct {
	count int
	// tightest is the one with the greatest lower bound.
	tightest *Answer
}

// countAttempt tells whether a question is to be asked again. Otherwise the
// answer gets the lower bound of an earlier attempt, if that is better and holds as widely.
func (l *Ledger) countAttempt(question Question, answer Answer) (_ Answer, retry bool) {
	before := l.attempts[question]
	if earlier := before.tightest; earlier != nil && earlier.Lower > answer.Lower && earlier.Lower <= answer.Upper && earlier.reaches(answer) {
		answer.Lower, answer.Stated.Lower = earlier.Lower, earlier.Stated.Lower
	}
	if !answer.Unknown {
		return answer, false
	}
	l.attempts[question] = attempts{before.count + 1, &answer}
	return answer, before.count+1 < l.config.Attempts
}

// reaches reports whether an answer is sure to hold wherever another to the same question does.
func (a *Answer) reaches(other Answer) bool {
	if other.Given == nil {
		return true
	}
	if a.Literals == nil || other.Literals == nil {
		return false
	}
	literals := other.Literals()
	return !slices.ContainsFunc(a.Literals(), func(literal string) bool { return !slices.Contains(literals, literal) })
}

// HasUndecided reports whether any edge EndsUnknown.
func (l *Book) HasUndecided() bool {
	return l.store != nil && slices.ContainsFunc(l.unknowns, func(a *record) bool { return a.undecided })
}

// CountUndecided counts the edges of the path that are Undecided.
func (l *Book) CountUndecided(path Path) (count int) {
	if l.store == nil || len(l.unknowns) == 0 {
		return 0
	}
	for _, edge := range path {
		if l.Kept(edge).Undecided {
			count++
		}
	}
	return count
}

// AvoidUndecided makes the Undecided edges read as removed, also those that
// become so later, or brings them back. No search may be running.
func (l *Ledger) AvoidUndecided(avoid bool) {
	l.avoiding = avoid
	classes := map[int32]bool{}
	for _, answer := range l.unknowns {
		answer.avoided = avoid && answer.undecided
		classes[l.Class(answer.label)] = true
	}
	l.derive(classes)
}

// dropUnknowns withdraws the Unknown answers to the questions that a volunteered
// one settles, and reports whether there were any. The class must then be recomputed.
func (l *Ledger) dropUnknowns(n need, answer Answer) bool {
	count := len(l.unknowns)
	l.unknowns = slices.DeleteFunc(l.unknowns, func(unknown *record) bool {
		if unknown.level != n.level || unknown.question.subject != n.subject || !l.holdsFor(answer, unknown) {
			return false
		}
		l.withdraw(unknown)
		return true
	})
	return len(l.unknowns) < count
}

// holdsFor reports whether an answer of the same class and level covers the question of another.
func (l *Ledger) holdsFor(answer Answer, other *record) bool {
	if other.question.vertex == 0 {
		return !l.config.PerEdge[other.level-1]
	}
	when, possible := answer.Given(other.label)
	return possible && when.Holds(*l.reader.State(l.vertices[other.question.vertex-1]))
}

func (l *Ledger) withdraw(answer *record) {
	if l.answers[answer.question] == answer {
		delete(l.answers, answer.question)
	}
	for _, member := range l.classOf(answer.label) {
		book := l.labels[member].rules
		if book == nil {
			continue
		}
		l.labels[member].rules = nil
		for _, place := range book.all {
			if l.rules[place].record != answer {
				l.index(place)
			}
		}
	}
}

// IsUsable reports whether a plan that is to be checked may have the edge.
func (p *Progress) IsUsable() bool { return p.Lower < fixed.Infinite && !p.Undecided }
