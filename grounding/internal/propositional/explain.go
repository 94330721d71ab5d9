package propositional

import (
	"fmt"
	"slices"
	"strings"
)

// obstacle is why a dropped effect could never fire: it needs a literal that
// never holds, or two that exclude each other.
type obstacle struct {
	action       int32
	needs, rival Literal
	known        bool
}

// noRival is the rival of a literal that is false by itself.
const noRival Literal = -1

// conflict finds the obstacle in a condition that k has just failed to assume.
func (t *Task) conflict(k *Knowledge, condition []Literal) obstacle {
	needs := condition[slices.IndexFunc(condition, func(l Literal) bool { return k.Implies(l.Not()) })]
	switch {
	case t.Atoms[needs.Atom()].Constant:
		return obstacle{needs: needs, rival: noRival, known: true}
	case k.stated[needs.Not()]:
		return obstacle{needs: needs, rival: needs.Not(), known: true}
	default:
		return obstacle{needs: needs, rival: Positive(k.rival(needs.Atom())), known: true}
	}
}

// noteObstacle remembers why effects are dropped, unless their literals have a reason already.
func (t *Task) noteObstacle(k *Knowledge, action int32, condition []Literal, effects ...Effect) {
	if t.obstacles == nil {
		t.obstacles = make([]obstacle, 2*len(t.Atoms))
	}
	for _, effect := range effects {
		if o := &t.obstacles[effect.Set]; !o.known {
			*o = t.conflict(k, condition)
			o.action = action
		}
	}
}

// explainGoal says why k has just failed to assume the goal.
func (t *Task) explainGoal(k *Knowledge) string {
	const maxCauses = 4
	o := t.conflict(k, t.Goal)
	if o.rival != noRival {
		return fmt.Sprintf("the goals %s and %s exclude each other", t.spellLiteral(o.rival), t.spellLiteral(o.needs))
	}
	text, separator := "the goal "+t.spellLiteral(o.needs)+" is unreachable", ": "
	if t.Atoms[o.needs.Atom()].Predicate == Defined {
		text = "the goal needs " + t.spellLiteral(o.needs) + ", which never has one"
	}
	var seen []Literal
	for wanted := o.needs; len(seen) < maxCauses && !slices.Contains(seen, wanted); wanted, separator = o.needs, "; " {
		if c := t.ComparisonOf(wanted.Atom()); c != nil && c.WhyNever != "" {
			return text + ": " + c.WhyNever
		}
		if t.obstacles == nil || !t.obstacles[wanted].known {
			break
		}
		seen = append(seen, wanted)
		o = t.obstacles[wanted]
		verb := "add"
		if wanted.Negated() {
			verb = "delete"
		}
		text += fmt.Sprintf("%s%s would %s %s, but needs ", separator, t.ActionName(o.action), verb, t.spellLiteral(Positive(wanted.Atom())))
		if o.rival != noRival {
			return text + fmt.Sprintf("both %s and %s, which exclude each other", t.spellLiteral(o.rival), t.spellLiteral(o.needs))
		}
		if t.Atoms[o.needs.Atom()].Predicate == Defined && !o.needs.Negated() {
			text += t.spellLiteral(o.needs) + ", which is undefined, since :init gives it no value"
		} else {
			text += t.spellLiteral(o.needs) + ", which never holds"
		}
	}
	return text
}

func (t *Task) spellLiteral(literal Literal) string {
	const depth = 2
	return t.spellNested(literal, depth)
}

func (t *Task) spellNested(literal Literal, depth int) string {
	if literal.Negated() {
		return "(not " + t.spellNested(literal.Not(), depth) + ")"
	}
	switch atom := &t.Atoms[literal.Atom()]; atom.Predicate {
	case Unnamed:
	case Compared:
		return t.Comparisons[atom.Args[0]].Text
	case Defined:
		return "a value of " + t.Fluents[atom.Args[0]].Name
	default:
		return t.AtomName(literal.Atom())
	}
	const shown = 3
	var alternatives []string
	for _, rule := range t.Rules {
		if rule.Head != literal.Atom() || depth == 0 || len(alternatives) == shown {
			continue
		}
		var parts []string
		for _, part := range rule.Body[:min(shown, len(rule.Body))] {
			parts = append(parts, t.spellNested(part, depth-1))
		}
		if len(rule.Body) > shown {
			parts = append(parts, "...")
		}
		if len(parts) != 1 {
			parts = []string{"(and " + strings.Join(parts, " ") + ")"}
		}
		alternatives = append(alternatives, parts[0])
	}
	if len(alternatives) == 0 || len(alternatives) == shown {
		alternatives = append(alternatives, "...")
	}
	return "(or " + strings.Join(alternatives, " ") + ")"
}
