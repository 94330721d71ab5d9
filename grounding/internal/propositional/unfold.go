package propositional

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
)

const (
	// maxAlternatives bounds the operators or effects that replace one.
	maxAlternatives = 16
	// maxDefinition bounds the literals that replace a derived one.
	maxDefinition = 512
)

// alternatives is a disjunction of sorted conjunctions, none implied by another.
type alternatives [][]Literal

type unfolder struct {
	task    *Task
	poll    *interrupt.Poll
	bodies  lists.Index[[]Literal]
	visited []bool
	// definitions has each visited derived literal in terms of basic ones, or
	// nil if it is recursive or too large.
	definitions []alternatives
}

// Unfold replaces derived literals by their definitions wherever that leaves
// few alternatives, and reports whether there were any to consider.
func (t *Task) Unfold(poll *interrupt.Poll) bool {
	if len(t.Rules) == 0 {
		return false
	}
	u := unfolder{task: t, poll: poll, visited: make([]bool, 2*len(t.Atoms)), definitions: make([]alternatives, 2*len(t.Atoms))}
	u.bodies = t.bodiesByHead()
	operators := make([]Operator, 0, len(t.Operators))
	for _, op := range t.Operators {
		effects := u.unfoldEffects(op.Effects)
		for i, pre := range u.split(op.Pre) {
			if i > 0 {
				effects = cloneEffects(effects)
			}
			poll.Step(len(effects))
			operators = append(operators, Operator{op.Action, pre, effects})
		}
	}
	t.Operators = operators
	t.eachCondition(func(condition *[]Literal) { *condition = u.inline(*condition) })
	for i := range t.Rules {
		t.Rules[i].Body = u.inline(t.Rules[i].Body)
	}
	t.spliceRules(poll)
	return true
}

func (u *unfolder) unfoldEffects(effects []Effect) []Effect {
	if !slices.ContainsFunc(effects, func(e Effect) bool { return slices.ContainsFunc(e.When, u.isDerived) }) {
		return effects
	}
	var unfolded []Effect
	for _, effect := range effects {
		for _, when := range u.split(effect.When) {
			unfolded = append(unfolded, Effect{when, effect.Set})
		}
	}
	return unfolded
}

func cloneEffects(effects []Effect) []Effect {
	effects = slices.Clone(effects)
	for i := range effects {
		effects[i].When = slices.Clone(effects[i].When)
	}
	return effects
}

func (u *unfolder) isDerived(literal Literal) bool { return u.task.hasRules(literal.Atom()) }

// hasRules reports whether rules decide an atom, as they do every derived one but a comparison.
func (t *Task) hasRules(atom int32) bool {
	return t.Atoms[atom].Derived && t.Atoms[atom].Predicate != Compared
}

// split multiplies a condition out only if that rids it of all derived literals.
func (u *unfolder) split(condition []Literal) alternatives {
	if !slices.ContainsFunc(condition, u.isDerived) {
		return alternatives{condition}
	}
	if expanded := u.expand(condition); expanded != nil {
		return expanded
	}
	return alternatives{u.inline(condition)}
}

// inline replaces the derived literals that stand for a single conjunction.
func (u *unfolder) inline(condition []Literal) []Literal {
	u.poll.Step(len(condition))
	if !slices.ContainsFunc(condition, u.isDerived) {
		return condition
	}
	inlined := make([]Literal, 0, len(condition))
	for _, literal := range condition {
		if u.isDerived(literal) && len(u.define(literal)) == 1 {
			inlined = append(inlined, u.define(literal)[0]...)
		} else {
			inlined = append(inlined, literal)
		}
	}
	return inlined
}

// expand returns a conjunction in terms of basic literals, or nil if it cannot.
func (u *unfolder) expand(condition []Literal) alternatives {
	basic := slices.DeleteFunc(slices.Clone(condition), u.isDerived)
	slices.Sort(basic)
	product := alternatives{basic}
	for _, literal := range condition {
		if u.isDerived(literal) {
			product = u.multiply(product, u.define(literal))
			if product == nil {
				return nil
			}
		}
	}
	return product
}

func (u *unfolder) define(literal Literal) alternatives {
	if !u.isDerived(literal) {
		return alternatives{{literal}}
	}
	if !u.visited[literal] {
		u.visited[literal] = true
		var definition alternatives
		if bodies := u.bodies.At(literal.Atom()); literal.Negated() {
			definition = u.noneOf(bodies)
		} else {
			definition = u.anyOf(bodies)
		}
		if !slices.ContainsFunc(definition, func(c []Literal) bool { return len(c) > maxDefinition }) {
			u.definitions[literal] = definition
		}
	}
	return u.definitions[literal]
}

func (u *unfolder) anyOf(bodies [][]Literal) alternatives {
	sum := alternatives{}
	for _, body := range bodies {
		sum = u.add(sum, u.expand(body))
		if sum == nil {
			return nil
		}
	}
	return sum
}

func (u *unfolder) noneOf(bodies [][]Literal) alternatives {
	product := alternatives{nil}
	for _, body := range bodies {
		fails := alternatives{}
		for _, literal := range body {
			fails = u.add(fails, u.define(literal.Not()))
			if fails == nil {
				return nil
			}
		}
		product = u.multiply(product, fails)
		if product == nil {
			return nil
		}
	}
	return product
}

// add extends sum in place. It returns nil if more is nil or the result too large.
func (u *unfolder) add(sum, more alternatives) alternatives {
	if more == nil {
		return nil
	}
	for _, next := range more {
		u.poll.Step(len(sum) + len(next))
		for i := 0; i < len(sum); i++ {
			if shared, differ := resolve(sum[i], next); differ {
				next = shared
				i = -1
			}
		}
		if !slices.ContainsFunc(sum, func(old []Literal) bool { return isSubset(old, next) }) {
			sum = append(slices.DeleteFunc(sum, func(old []Literal) bool { return isSubset(next, old) }), next)
		}
	}
	if len(sum) > maxAlternatives {
		return nil
	}
	return sum
}

// multiply returns fresh conjunctions, or nil if right is nil or the result too large.
func (u *unfolder) multiply(left, right alternatives) alternatives {
	if right == nil {
		return nil
	}
	product := alternatives{}
	for _, a := range left {
		for _, b := range right {
			if both, consistent := Normalize(slices.Concat(a, b)); consistent {
				product = u.add(product, alternatives{both})
				if product == nil {
					return nil
				}
			}
		}
	}
	return product
}

// Normalize sorts a conjunction in place, drops repeats, and reports whether it can hold.
func Normalize(conjunction []Literal) ([]Literal, bool) {
	slices.Sort(conjunction)
	conjunction = slices.Compact(conjunction)
	for i := 1; i < len(conjunction); i++ {
		if conjunction[i] == conjunction[i-1].Not() {
			return nil, false
		}
	}
	return conjunction, true
}

// isSubset compares sorted lists.
func isSubset(part, whole []Literal) bool {
	for _, literal := range whole {
		if len(part) > 0 && part[0] == literal {
			part = part[1:]
		}
	}
	return len(part) == 0
}
