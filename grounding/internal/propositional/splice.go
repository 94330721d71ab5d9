package propositional

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
)

// maxSplicedBody bounds the literals that splicing repeats for each alternative.
const maxSplicedBody = 4

// spliceRules replaces a rule that alone uses a derived atom by one rule for
// each of that atom's own. This leaves the atom unused, and saves an axiom.
func (t *Task) spliceRules(poll *interrupt.Poll) {
	uses, bodies := t.countUses(poll), t.bodiesByHead()
	isSpliceable := func(l Literal) bool { return !l.Negated() && t.hasRules(l.Atom()) && uses[l.Atom()] == 1 }
	var rules []Rule
	for _, rule := range t.Rules {
		poll.Step(1)
		at := slices.IndexFunc(rule.Body, isSpliceable)
		if at < 0 || len(rule.Body) > maxSplicedBody {
			rules = append(rules, rule)
			continue
		}
		for _, body := range bodies.At(rule.Body[at].Atom()) {
			poll.Step(len(body))
			rules = append(rules, Rule{rule.Head, slices.Concat(rule.Body[:at], body, rule.Body[at+1:])})
		}
	}
	t.Rules = rules
}

// countUses counts the places that test each atom.
func (t *Task) countUses(poll *interrupt.Poll) []int {
	uses := make([]int, len(t.Atoms))
	count := func(condition []Literal) {
		poll.Step(1)
		for _, l := range condition {
			uses[l.Atom()]++
		}
	}
	t.eachCondition(func(condition *[]Literal) { count(*condition) })
	for _, rule := range t.Rules {
		count(rule.Body)
	}
	return uses
}

func (t *Task) bodiesByHead() lists.Index[[]Literal] {
	return lists.NewIndex(len(t.Atoms), func(add func(int32, []Literal)) {
		for _, rule := range t.Rules {
			add(rule.Head, rule.Body)
		}
	})
}
