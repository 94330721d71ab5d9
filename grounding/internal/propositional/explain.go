package propositional

import (
	"fmt"
	"slices"
	"strings"
)

// explainGoal says why the goal could not be assumed. K holds the part that could.
func (t *Task) explainGoal(k *Knowledge) string {
	for _, literal := range t.Goal {
		if !k.Implies(literal.Not()) {
			continue
		}
		if t.Atoms[literal.Atom()].Constant {
			return fmt.Sprintf("the goal %s never holds", t.spellLiteral(literal))
		}
		other := literal.Not()
		if !k.stated[other] {
			other = Positive(k.rival(literal.Atom()))
		}
		return fmt.Sprintf("the goals %s and %s exclude each other", t.spellLiteral(other), t.spellLiteral(literal))
	}
	return "the goal contradicts itself"
}

// explainUnreachable names an action that would achieve the goal, and what it lacks.
func (t *Task) explainUnreachable(goal Literal, possible []bool) string {
	text := fmt.Sprintf("the goal %s is unreachable", t.spellLiteral(goal))
	if t.Atoms[goal.Atom()].Derived {
		return text
	}
	for _, op := range t.Operators {
		for _, effect := range op.Effects {
			if effect.Set != goal {
				continue
			}
			for _, needed := range slices.Concat(op.Pre, effect.When) {
				if action := t.Actions[op.Action]; !possible[needed] {
					return fmt.Sprintf("%s: %s needs %s, which never holds",
						text, t.Spell(t.Lifted.Actions[action.Schema].Name, action.Args), t.spellLiteral(needed))
				}
			}
		}
	}
	return text + ": no action that can ever apply achieves it"
}

func (t *Task) spellLiteral(literal Literal) string {
	const depth = 2
	return t.spellNested(literal, depth)
}

func (t *Task) spellNested(literal Literal, depth int) string {
	if literal.Negated() {
		return "(not " + t.spellNested(literal.Not(), depth) + ")"
	}
	if name := t.AtomName(literal.Atom()); name != "" {
		return name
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
