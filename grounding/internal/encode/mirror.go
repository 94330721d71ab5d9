package encode

import "github.com/plandem-go/plandem/grounding/fdr"

// Denying a value makes one copy of a condition for each other value, up to these counts.
const (
	maxOperatorCopies = 16
	maxEffectCopies   = 4
	// Over the whole task, the copies may double the operators and add this many more.
	spareOperators = 1000
)

// addMirrors gives an atom a variable of its own wherever denying it would make too many copies.
func (e *encoder) addMirrors() {
	e.limitCopies(e.task.Goal, 1)
	for limit := maxOperatorCopies; limit > 0; limit /= 2 {
		total := 0
		for i := range e.task.Operators {
			total += e.limitCopies(e.task.Operators[i].Pre, limit)
		}
		if total <= 2*len(e.task.Operators)+spareOperators {
			break
		}
	}
	for i := range e.task.Operators {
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
		for _, update := range e.task.UpdatesOf(int32(i)) {
			e.limitCopies(update.When, maxEffectCopies)
		}
	}
}

// limitCopies adds the mirrors that one condition needs, and returns how many copies are left.
func (e *encoder) limitCopies(condition []literal, limit int) int {
	e.poll.Step(1)
	copies := 1
	for denied := e.deniedValues(condition); len(denied) > 0; {
		var run []fdr.Fact
		run, denied = cutVariable(denied)
		atoms := e.variables[run[0].Var].atoms
		others := len(atoms) - len(run)
		if !e.variables[run[0].Var].full {
			others++
		}
		// Two atoms and none take two bits either way, so they are not worth a copy.
		if others == 1 || others > 1 && len(atoms) > 2 && copies*others <= limit {
			copies *= others
			continue
		}
		for _, fact := range run {
			e.mirrorOf[atoms[fact.Value-1]] = int32(len(e.variables))
			e.variables = append(e.variables, variable{atoms: atoms[fact.Value-1 : fact.Value], group: absent, mirror: true})
		}
	}
	return copies
}

// looseAtoms marks the mirrored atoms of variables that have at most one other, or returns nil for none.
func (e *encoder) looseAtoms() []bool {
	var loose []bool
	for _, variable := range e.variables {
		e.poll.Step(len(variable.atoms))
		mirrored := 0
		for _, atom := range variable.atoms {
			if e.mirrorOf[atom] != absent {
				mirrored++
			}
		}
		if variable.mirror || mirrored == 0 || mirrored < len(variable.atoms)-1 {
			continue
		}
		if loose == nil {
			loose = make([]bool, len(e.task.Atoms))
		}
		for _, atom := range variable.atoms {
			loose[atom] = e.mirrorOf[atom] != absent
		}
	}
	return loose
}

// cutVariable splits sorted facts after those of the first variable.
func cutVariable(facts []fdr.Fact) (run, rest []fdr.Fact) {
	end := 1
	for end < len(facts) && facts[end].Var == facts[0].Var {
		end++
	}
	return facts[:end], facts[end:]
}
