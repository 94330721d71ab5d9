package invariant

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

type literal = propositional.Literal

// adder is an effect that adds an atom.
type adder struct{ operator, effect int32 }

type verdict uint8

// Verdicts on an effect that adds an atom of a group, from best to worst.
const (
	// balanced effects delete the atom that was true.
	balanced verdict = iota
	// clearing effects delete every other atom.
	clearing
	// doubtful effects are one of the above, unless another conditional add fires too.
	doubtful
	// unbalanced effects may leave the old atom true.
	unbalanced
	// heavy effects add two atoms.
	heavy
)

// prover shows by induction over the ground operators that at most one atom of a group holds.
type prover struct {
	task   *propositional.Task
	poll   *interrupt.Poll
	adders lists.Index[adder]
	// member[l] equals stamp for the positive literals of the current group,
	// which has size atoms, initial of them true at the start.
	member        []int32
	stamp         int32
	size, initial int
	// assumed, if set, has other groups that the induction may rely on.
	assumed *propositional.Knowledge
	// work is what remains of the budget.
	work    int
	cleared []literal
}

func newProver(task *propositional.Task, poll *interrupt.Poll) *prover {
	p := &prover{task: task, poll: poll, member: make([]int32, 2*len(task.Atoms))}
	p.adders = lists.NewIndex(len(task.Atoms), func(add func(int32, adder)) {
		for o := range task.Operators {
			poll.Step(1)
			for e, effect := range task.Operators[o].Effects {
				if !effect.Set.Negated() {
					add(effect.Set.Atom(), adder{int32(o), int32(e)})
				}
			}
		}
	})
	return p
}

func (p *prover) spend(units int) {
	p.work -= units
	p.poll.Step(units)
}

func (p *prover) has(l literal) bool { return p.member[l] == p.stamp }

func (p *prover) begin() { p.stamp, p.size, p.initial = p.stamp+1, 0, 0 }

func (p *prover) include(atom int32) {
	p.member[propositional.Positive(atom)] = p.stamp
	p.size++
	if p.task.Atoms[atom].Initial {
		p.initial++
	}
}

// prove returns the worst verdict on the group's adders, or the first that is
// beyond doubtful, and an effect that earned it. With no budget left, it is heavy.
func (p *prover) prove(group []int32) (worst verdict, fault adder) {
	p.begin()
	for _, atom := range group {
		p.include(atom)
	}
	if p.initial > 1 {
		return heavy, fault
	}
	for _, atom := range group {
		for _, a := range p.adders.At(atom) {
			v := p.judge(a)
			if p.work <= 0 {
				return heavy, a
			}
			// Look past the likes of (stack a a): a larger group may show that it never applies.
			if v == unbalanced || v == heavy && !p.repeatsArgument(a) {
				return v, a
			}
			if v > worst {
				worst, fault = v, a
			}
		}
	}
	return worst, fault
}

// isHopeless reports whether an effect on the current group is heavy, which more atoms seldom cure.
func (p *prover) isHopeless(group []int32) bool {
	return slices.ContainsFunc(group, func(atom int32) bool {
		return slices.ContainsFunc(p.adders.At(atom), func(a adder) bool { return p.work <= 0 || p.judge(a) == heavy && !p.repeatsArgument(a) })
	})
}

func (p *prover) repeatsArgument(a adder) bool {
	args := p.task.Actions[p.task.Operators[a.operator].Action].Args
	for i, object := range args {
		if slices.Contains(args[:i], object) {
			return true
		}
	}
	return false
}

// Results of holder other than a literal.
const (
	noHolder   literal = -1
	twoHolders literal = -2
)

// holder returns the atom of the group that a condition requires, given the one already required.
func (p *prover) holder(known literal, condition []literal) literal {
	for _, l := range condition {
		if p.has(l) && l != known {
			if known != noHolder {
				return twoHolders
			}
			known = l
		}
	}
	return known
}

// judge assumes that at most one atom of the group holds before the effect fires.
func (p *prover) judge(a adder) verdict {
	op := &p.task.Operators[a.operator]
	add := &op.Effects[a.effect]
	p.spend(len(op.Pre) + len(op.Effects))
	old := p.holder(p.holder(noHolder, op.Pre), add.When)
	if old == twoHolders {
		return balanced
	}
	result, replaces := balanced, old == add.Set
	p.cleared = p.cleared[:0]
	for i := range op.Effects {
		other := &op.Effects[i]
		switch deleted := other.Set.Not(); {
		case p.has(deleted) && firesWith(other, add):
			replaces = replaces || deleted == old
			p.cleared = append(p.cleared, deleted)
		case !p.has(other.Set) || other.Set == add.Set || p.areExclusive(old, add.When, other.When):
		case firesWith(other, add) || len(add.When) == 0:
			return heavy
		default:
			result = doubtful
		}
	}
	switch {
	case replaces:
		return result
	case old == noHolder && p.clearsGroup(op, add):
		return max(result, clearing)
	default:
		return unbalanced
	}
}

// areExclusive reports whether two conditions cannot both hold. Old is the atom
// of the group that goes with the first.
func (p *prover) areExclusive(old literal, first, second []literal) bool {
	p.spend(len(first) * len(second))
	if p.assumed != nil {
		defer p.assumed.Forget(0)
		if !p.assumed.Assume(first) || !p.assumed.Assume(second) {
			return true
		}
	}
	return p.holder(old, second) == twoHolders || slices.ContainsFunc(first, func(l literal) bool { return slices.Contains(second, l.Not()) })
}

// clearsGroup reports whether every other atom of the group is deleted or required to be false.
func (p *prover) clearsGroup(op *propositional.Operator, add *propositional.Effect) bool {
	for _, condition := range [...][]literal{op.Pre, add.When} {
		for _, l := range condition {
			if p.has(l.Not()) {
				p.cleared = append(p.cleared, l.Not())
			}
		}
	}
	p.cleared = append(p.cleared, add.Set)
	if len(p.cleared) < p.size {
		return false
	}
	slices.Sort(p.cleared)
	return len(slices.Compact(p.cleared)) == p.size
}

// firesWith reports whether a delete fires whenever the add does and its atom is true.
func firesWith(del, add *propositional.Effect) bool {
	for _, l := range del.When {
		if l != del.Set.Not() && !slices.Contains(add.When, l) {
			return false
		}
	}
	return true
}

// eachConsumed visits the atoms that are sure to be true before an effect fires, and deleted with it.
func (p *prover) eachConsumed(a adder, visit func(atom int32)) {
	op := &p.task.Operators[a.operator]
	add := &op.Effects[a.effect]
	for i := range op.Effects {
		del := &op.Effects[i]
		if old := del.Set.Not(); del.Set.Negated() && (slices.Contains(op.Pre, old) || slices.Contains(add.When, old)) && firesWith(del, add) {
			visit(old.Atom())
		}
		p.spend(1 + len(op.Pre) + len(add.When))
		if p.work <= 0 {
			return
		}
	}
}
