package encode

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/internal/ground"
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
}

func (e *encoder) addVariable(v variable) {
	for i, atom := range v.atoms {
		e.factOf[atom] = ground.Fact{Var: int32(len(e.variables)), Value: int32(i + 1)}
	}
	e.variables = append(e.variables, v)
}

// chooseVariables covers the atoms greedily, each time with the group that has most of the rest.
func (e *encoder) chooseVariables() {
	e.factOf = slices.Repeat([]ground.Fact{{Var: absent}}, len(e.task.Atoms))
	e.mirrorOf = slices.Repeat([]int32{absent}, len(e.task.Atoms))
	groups, bySize := e.usableGroups(), [][]int32{}
	for g, group := range groups {
		for len(bySize) <= len(group) {
			bySize = append(bySize, nil)
		}
		bySize[len(group)] = append(bySize[len(group)], int32(g))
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
	for i, atom := range e.task.Atoms {
		if e.poll.Step(1); !atom.Constant && e.factOf[i].Var == absent {
			e.addVariable(variable{atoms: []int32{int32(i)}, group: absent})
		}
	}
}

// usableGroups copies the groups, less the constant atoms. Deleting one value of
// a variable whose value is unknown takes a conditional effect, so in a task
// that has none it also leaves out the atoms that are deleted that way.
func (e *encoder) usableGroups() [][]int32 {
	blind := map[[2]int32]bool{}
	isConditional := func(effect propositional.Effect) bool { return len(effect.When) > 0 }
	if !slices.ContainsFunc(e.task.Operators, func(op propositional.Operator) bool { return slices.ContainsFunc(op.Effects, isConditional) }) {
		for i := range e.task.Operators {
			e.findBlindDeletes(&e.task.Operators[i], blind)
		}
	}
	groups := make([][]int32, len(e.task.Groups))
	for g, group := range e.task.Groups {
		e.poll.Step(len(group))
		groups[g] = slices.DeleteFunc(slices.Clone(group), func(atom int32) bool {
			return e.task.Atoms[atom].Constant || blind[[2]int32{int32(g), atom}]
		})
	}
	return groups
}

func (e *encoder) findBlindDeletes(op *propositional.Operator, blind map[[2]int32]bool) {
	for _, del := range op.Effects {
		e.poll.Step(len(op.Pre))
		if !del.Set.Negated() || slices.Contains(op.Pre, del.Set.Not()) {
			continue
		}
		for _, g := range e.groupsOf.At(del.Set.Atom()) {
			e.poll.Step(len(op.Effects))
			replaced, deleted := false, 0
			for _, effect := range op.Effects {
				if e.inGroup(effect.Set.Atom(), g) {
					replaced, deleted = replaced || !effect.Set.Negated(), deleted+1
				}
			}
			if !replaced && deleted < len(e.task.Groups[g]) {
				blind[[2]int32{g, del.Set.Atom()}] = true
			}
		}
	}
}

func (e *encoder) inGroup(atom, group int32) bool { return slices.Contains(e.groupsOf.At(atom), group) }

// Denying a value makes one copy of a condition for each other value, up to these counts.
const (
	maxOperatorCopies = 16
	maxEffectCopies   = 4
)

// addMirrors gives an atom a variable of its own wherever denying it would make too many copies.
func (e *encoder) addMirrors() {
	e.limitCopies(e.task.Goal, 1)
	for i := range e.task.Operators {
		e.limitCopies(e.task.Operators[i].Pre, maxOperatorCopies)
		for _, effect := range e.task.Operators[i].Effects {
			e.limitCopies(effect.When, maxEffectCopies)
		}
	}
	for _, rule := range e.task.Rules {
		e.limitCopies(rule.Body, maxEffectCopies)
	}
	for i := range e.task.Actions {
		for _, surcharge := range e.task.Actions[i].Surcharges {
			e.limitCopies(surcharge.When, maxEffectCopies)
		}
	}
}

func (e *encoder) limitCopies(condition []literal, limit int) {
	e.poll.Step(1)
	copies := 1
	for denied := e.deniedValues(condition); len(denied) > 0; {
		var run []ground.Fact
		run, denied = cutVariable(denied)
		atoms := e.variables[run[0].Var].atoms
		if others := len(atoms) + 1 - len(run); copies*others <= limit {
			copies *= others
			continue
		}
		for _, fact := range run {
			e.mirrorOf[atoms[fact.Value-1]] = int32(len(e.variables))
			e.variables = append(e.variables, variable{atoms: atoms[fact.Value-1 : fact.Value], group: absent, mirror: true})
		}
	}
}

// cutVariable splits sorted facts after those of the first variable.
func cutVariable(facts []ground.Fact) (run, rest []ground.Fact) {
	end := 1
	for end < len(facts) && facts[end].Var == facts[0].Var {
		end++
	}
	return facts[:end], facts[end:]
}
