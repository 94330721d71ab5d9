package propositional

import "github.com/plandem-go/plandem/grounding/internal/lists"

// Knowledge is what follows, in a reachable state, from the constant atoms,
// the mutex groups and a stack of assumed literals.
type Knowledge struct {
	// stated marks the literals that are constantly true or assumed.
	stated   []bool
	groupsOf lists.Index[int32]
	// holders has, for each group, its assumed atom plus one.
	holders []int32
	trail   []Literal
}

// NewKnowledge starts with no assumptions.
func NewKnowledge(t *Task) *Knowledge {
	k := &Knowledge{stated: make([]bool, 2*len(t.Atoms)), groupsOf: t.GroupsByAtom(), holders: make([]int32, len(t.Groups))}
	for i := range t.Atoms {
		if atom, literal := &t.Atoms[i], Positive(int32(i)); atom.Constant {
			k.stated[literal] = atom.Initial
			k.stated[literal.Not()] = !atom.Initial
		}
	}
	return k
}

// GroupsByAtom lists the groups that have each atom.
func (t *Task) GroupsByAtom() lists.Index[int32] {
	return lists.NewIndex(len(t.Atoms), func(add func(int32, int32)) {
		for g, group := range t.Groups {
			for _, atom := range group {
				add(atom, int32(g))
			}
		}
	})
}

// Implies reports whether the literal is known to hold.
func (k *Knowledge) Implies(literal Literal) bool {
	return k.stated[literal] || literal.Negated() && k.rival(literal.Atom()) >= 0
}

// rival returns an assumed atom that excludes the given one, or -1.
func (k *Knowledge) rival(atom int32) int32 {
	for _, group := range k.groupsOf.At(atom) {
		if holder := k.holders[group]; holder != 0 && holder != atom+1 {
			return holder - 1
		}
	}
	return -1
}

// Assume adds literals, and reports whether they can hold. Either way, Forget takes them back.
func (k *Knowledge) Assume(literals []Literal) bool {
	for _, negated := range [...]bool{false, true} {
		for _, literal := range literals {
			if literal.Negated() != negated || k.Implies(literal) {
				continue
			}
			if k.Implies(literal.Not()) {
				return false
			}
			k.set(literal, true)
			k.trail = append(k.trail, literal)
		}
	}
	return true
}

// Reduce assumes a condition, and if it can hold, shortens it in place to what was not yet known.
func (k *Knowledge) Reduce(condition *[]Literal) bool {
	depth := k.Depth()
	if !k.Assume(*condition) {
		return false
	}
	*condition = append((*condition)[:0], k.trail[depth:]...)
	return true
}

// Depth counts the assumptions.
func (k *Knowledge) Depth() int { return len(k.trail) }

// Forget takes back the assumptions past a depth.
func (k *Knowledge) Forget(depth int) {
	for _, literal := range k.trail[depth:] {
		k.set(literal, false)
	}
	k.trail = k.trail[:depth]
}

func (k *Knowledge) set(literal Literal, assumed bool) {
	k.stated[literal] = assumed
	if literal.Negated() {
		return
	}
	holder := int32(0)
	if assumed {
		holder = literal.Atom() + 1
	}
	for _, group := range k.groupsOf.At(literal.Atom()) {
		k.holders[group] = holder
	}
}
