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

const (
	// safe effects keep at most one atom of the group true.
	safe verdict = iota
	// unbalanced effects may add an atom and leave the old one true.
	unbalanced
	// heavy effects may add an atom together with another.
	heavy
)

// prover shows by induction over the ground operators that at most one atom of a group holds.
type prover struct {
	task   *propositional.Task
	poll   *interrupt.Poll
	adders lists.Index[adder]
	// member[l] equals stamp for the positive literals of the current group, which has size atoms.
	member []int32
	stamp  int32
	size   int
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

func (p *prover) begin() { p.stamp, p.size = p.stamp+1, 0 }

func (p *prover) include(atom int32) {
	p.member[propositional.Positive(atom)] = p.stamp
	p.size++
}

// prove returns safe for a mutex group. It returns unbalanced, and the effect
// at fault, if a larger group might be one.
func (p *prover) prove(group []int32) (verdict, adder) {
	p.begin()
	initial := 0
	for _, atom := range group {
		p.include(atom)
		if p.task.Atoms[atom].Initial {
			initial++
		}
	}
	if initial > 1 {
		return heavy, adder{}
	}
	result := safe
	for _, atom := range group {
		for _, a := range p.adders.At(atom) {
			switch v := p.judge(a); {
			case v == safe:
			case v == heavy && p.repeatsArgument(a):
				// A larger group may show that this operator, like (stack a a), never applies.
				result = heavy
			default:
				return v, a
			}
		}
	}
	return result, adder{}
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
		return safe
	}
	balanced := old == add.Set
	p.cleared = p.cleared[:0]
	for i := range op.Effects {
		other := &op.Effects[i]
		switch deleted := other.Set.Not(); {
		case p.has(other.Set):
			if other.Set != add.Set && p.holder(old, other.When) != twoHolders && !contradicts(add.When, other.When) {
				return heavy
			}
		case p.has(deleted) && firesWith(other, add):
			balanced = balanced || deleted == old
			p.cleared = append(p.cleared, deleted)
		}
	}
	if balanced || old == noHolder && p.clearsGroup(op, add) {
		return safe
	}
	return unbalanced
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
	if p.cleared = append(p.cleared, add.Set); len(p.cleared) < p.size {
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

func contradicts(a, b []literal) bool {
	return slices.ContainsFunc(a, func(l literal) bool { return slices.Contains(b, l.Not()) })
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
		p.spend(len(op.Pre))
	}
}
