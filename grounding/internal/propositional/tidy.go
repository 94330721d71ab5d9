package propositional

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
)

// maxPaired bounds the effects of one operator that are compared pairwise.
const maxPaired = 64

// MergeBranches takes what an action does both where a literal holds and where
// it does not, and does it without that test.
func (t *Task) MergeBranches(poll *interrupt.Poll) {
	for i := range t.Operators {
		op := &t.Operators[i]
		op.Effects = mergeBranches(op.Effects, poll, func(e *Effect) *[]Literal { return &e.When }, func(a, b *Effect) bool { return a.Set == b.Set })
	}
	sameUpdate := func(a, b *Update) bool {
		return a.Fluent == b.Fluent && a.Assigns == b.Assigns && algebra.Equal(a.Value, b.Value)
	}
	for i, updates := range t.Updates {
		t.Updates[i] = mergeBranches(updates, poll, func(u *Update) *[]Literal { return &u.When }, sameUpdate)
	}
	sameCost := func(a, b *Surcharge) bool {
		return t.Amounts[a.Amount].Value.Cmp(t.Amounts[b.Amount].Value) == 0 && algebra.Equal(a.Extra, b.Extra)
	}
	for i := range t.Actions {
		action := &t.Actions[i]
		action.Surcharges = mergeBranches(action.Surcharges, poll, func(s *Surcharge) *[]Literal { return &s.When }, sameCost)
	}
}

func mergeBranches[T any](items []T, poll *interrupt.Poll, when func(*T) *[]Literal, same func(a, b *T) bool) []T {
	for i := 0; i < len(items) && len(items) <= maxPaired; i++ {
		for j := i + 1; j < len(items) && len(*when(&items[i])) > 0; j++ {
			poll.Step(1)
			if shared, differ := resolve(*when(&items[i]), *when(&items[j])); differ && same(&items[i], &items[j]) {
				*when(&items[i]) = shared
				items = slices.Delete(items, j, j+1)
				j = i
			}
		}
	}
	return items
}

// resolve returns the rest of two conjunctions that differ just in the sign of one literal.
func resolve(a, b []Literal) (shared []Literal, differ bool) {
	isOwn := func(l Literal) bool { return !slices.Contains(b, l) }
	if len(a) != len(b) {
		return nil, false
	}
	at := slices.IndexFunc(a, isOwn)
	if at < 0 || !slices.Contains(b, a[at].Not()) || slices.ContainsFunc(a[at+1:], isOwn) || slices.Contains(a, a[at].Not()) {
		return nil, false
	}
	shared = slices.Concat(a[:at], a[at+1:])
	isLost := func(l Literal) bool { return l != a[at].Not() && !slices.Contains(shared, l) }
	return shared, !slices.ContainsFunc(b, isLost)
}

// Flatten replaces, in the goal and the preconditions, the derived literals that only name
// a conjunction. Unlike Unfold, it does so even where the parts remain derived.
func (t *Task) Flatten(poll *interrupt.Poll) {
	u := unfolder{task: t, poll: poll, bodies: t.bodiesByHead()}
	t.Goal = u.flatten(t.Goal, math.MaxInt)
	for i := range t.Operators {
		op := &t.Operators[i]
		op.Pre = u.flatten(op.Pre, len(op.Pre)+maxDefinition)
	}
}

// flatten keeps the result within a limit.
func (u *unfolder) flatten(condition []Literal, limit int) []Literal {
	if !slices.ContainsFunc(condition, u.isDerived) {
		return condition
	}
	var flat []Literal
	// A literal is open while its parts are added. Only recursion meets it again then.
	isOpen := map[Literal]bool{}
	var add func(literals []Literal)
	add = func(literals []Literal) {
		u.poll.Step(len(literals))
		for _, literal := range literals {
			open, seen := isOpen[literal]
			if seen && !open {
				continue
			}
			parts := u.conjuncts(literal)
			if open || parts == nil || len(flat)+len(parts) > limit {
				flat = append(flat, literal)
				continue
			}
			isOpen[literal] = true
			add(parts)
			isOpen[literal] = false
		}
	}
	add(condition)
	return flat
}

// conjuncts returns the literals that together say the same as a derived one, or nil.
func (u *unfolder) conjuncts(literal Literal) (parts []Literal) {
	bodies := u.bodies.At(literal.Atom())
	if !literal.Negated() && len(bodies) == 1 {
		return bodies[0]
	}
	for _, body := range bodies {
		if !literal.Negated() || len(body) != 1 {
			return nil
		}
		parts = append(parts, body[0].Not())
	}
	return parts
}

// DropUntested removes the rules and the conditional effects for atoms that nothing
// tests. Relevance would drop them too, but only after they had spoilt the variables.
func (t *Task) DropUntested(poll *interrupt.Poll) {
	tested := make([]bool, len(t.Atoms))
	var queue []Literal
	test := func(condition []Literal) {
		poll.Step(1)
		for _, l := range condition {
			if !tested[l.Atom()] {
				tested[l.Atom()] = true
				queue = append(queue, l)
			}
		}
	}
	t.eachCondition(func(condition *[]Literal) { test(*condition) })
	bodies := t.bodiesByHead()
	for next := 0; next < len(queue); next++ {
		for _, body := range bodies.At(queue[next].Atom()) {
			test(body)
		}
	}
	t.Rules = keep(t.Rules, func(rule *Rule) bool { return tested[rule.Head] })
	for i := range t.Operators {
		op := &t.Operators[i]
		op.Effects = keep(op.Effects, func(effect *Effect) bool { return len(effect.When) == 0 || tested[effect.Set.Atom()] })
	}
}
