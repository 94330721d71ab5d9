package encode

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

const (
	// none is the value for which no atom of a variable holds. Atom i has value i+1.
	none = 0
	// absent stands for no variable, no group and no value.
	absent = -1
)

// variable holds one of some atoms, or none.
type variable struct {
	atoms []int32
	// group is the mutex group that the atoms come from.
	group int32
	// A mirror repeats an atom of a larger variable, so that one fact can deny it.
	mirror bool
	// A full variable is never none.
	full bool
}

func (e *encoder) addVariable(v variable) {
	for i, atom := range v.atoms {
		e.factOf[atom] = fdr.Fact{Var: int32(len(e.variables)), Value: int32(i + 1)}
	}
	e.variables = append(e.variables, v)
}

// chooseVariables covers the atoms, and covers them again without the groups that their mirrors make pointless.
func (e *encoder) chooseVariables() {
	e.coverAtoms(e.usableGroups(nil))
	if loose := e.looseAtoms(); loose != nil {
		e.coverAtoms(e.usableGroups(loose))
	}
}

func (e *encoder) coverAtoms(groups [][]int32) {
	e.variables = nil
	e.factOf = slices.Repeat([]fdr.Fact{{Var: absent}}, len(e.task.Atoms))
	e.mirrorOf = slices.Repeat([]int32{absent}, len(e.task.Atoms))
	e.cover(groups, 0, e.task.RegularGroups)
	e.cover(groups, e.task.RegularGroups, len(groups))
	for i, atom := range e.task.Atoms {
		e.poll.Step(1)
		if !atom.Constant && e.factOf[i].Var == absent {
			e.addVariable(variable{atoms: []int32{int32(i)}, group: absent})
		}
	}
	e.findFullVariables()
	e.addMirrors()
}

// cover makes variables of a range of groups, each time of the one with the most atoms left.
func (e *encoder) cover(groups [][]int32, from, to int) {
	var bySize [][]int32
	for g := from; g < to; g++ {
		size := len(groups[g])
		for len(bySize) <= size {
			bySize = append(bySize, nil)
		}
		bySize[size] = append(bySize[size], int32(g))
	}
	for size := len(bySize) - 1; size > 1; size-- {
		for _, g := range bySize[size] {
			e.poll.Step(size)
			groups[g] = slices.DeleteFunc(groups[g], func(atom int32) bool { return e.factOf[atom].Var != absent })
			if left := len(groups[g]); left < size {
				bySize[left] = append(bySize[left], g)
			} else {
				e.addVariable(variable{atoms: groups[g], group: g})
			}
		}
	}
}

// findFullVariables marks those that start with an atom and only ever swap it for another.
func (e *encoder) findFullVariables() {
	for v := range e.variables {
		variable := &e.variables[v]
		variable.full = len(variable.atoms) > 1 && slices.ContainsFunc(variable.atoms, func(atom int32) bool { return e.task.Atoms[atom].Initial })
	}
	var adds []propositional.Effect
	for i := range e.task.Operators {
		e.poll.Step(1)
		effects := e.task.Operators[i].Effects
		adds = slices.DeleteFunc(append(adds[:0], effects...), func(effect propositional.Effect) bool { return effect.Set.Negated() })
		for _, del := range effects {
			if v := e.factOf[del.Set.Atom()].Var; del.Set.Negated() && e.variables[v].full {
				e.poll.Step(len(adds))
				e.variables[v].full = slices.ContainsFunc(adds, func(add propositional.Effect) bool {
					return e.factOf[add.Set.Atom()].Var == v && follows(add.When, del.When, del.Set.Not())
				})
			}
		}
	}
}

// usableGroups copies the groups, less the constant and loose atoms. Deleting one value of
// a variable whose value is unknown takes a conditional effect, so in a task
// that has none it also leaves out the atoms that are deleted that way.
func (e *encoder) usableGroups(loose []bool) [][]int32 {
	blind := map[[2]int32]bool{}
	isConditional := func(effect propositional.Effect) bool { return len(effect.When) > 0 }
	if !slices.ContainsFunc(e.task.Operators, func(op propositional.Operator) bool { return slices.ContainsFunc(op.Effects, isConditional) }) {
		settled := make([]int, len(e.task.Groups))
		for i := range e.task.Operators {
			e.findBlindDeletes(&e.task.Operators[i], settled, blind)
		}
	}
	groups := make([][]int32, len(e.task.Groups))
	for g, group := range e.task.Groups {
		e.poll.Step(len(group))
		groups[g] = slices.DeleteFunc(slices.Clone(group), func(atom int32) bool {
			return e.task.Atoms[atom].Constant || loose != nil && loose[atom] || blind[[2]int32{int32(g), atom}]
		})
	}
	return groups
}

// findBlindDeletes needs scratch space for each group, zero before and after.
func (e *encoder) findBlindDeletes(op *propositional.Operator, settled []int, blind map[[2]int32]bool) {
	e.poll.Step(len(op.Effects))
	// A group's value is known afterwards if it gains an atom, or loses them all.
	for _, effect := range op.Effects {
		for _, g := range e.groupsOf.At(effect.Set.Atom()) {
			settled[g]++
			if !effect.Set.Negated() {
				settled[g] += len(e.task.Groups[g])
			}
		}
	}
	for _, effect := range op.Effects {
		for _, g := range e.groupsOf.At(effect.Set.Atom()) {
			e.poll.Step(len(op.Pre))
			if settled[g] < len(e.task.Groups[g]) && !slices.Contains(op.Pre, effect.Set.Not()) {
				blind[[2]int32{g, effect.Set.Atom()}] = true
			}
		}
	}
	for _, effect := range op.Effects {
		for _, g := range e.groupsOf.At(effect.Set.Atom()) {
			settled[g] = 0
		}
	}
}

func (e *encoder) inGroup(atom, group int32) bool { return slices.Contains(e.groupsOf.At(atom), group) }
