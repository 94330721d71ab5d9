package structure

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Role is what a variable is for.
type Role uint8

const (
	// Plain is any variable with no other role.
	Plain Role = iota
	// Guarded variables are those that goals are about. They change only when it
	// is their turn, unless nothing else works.
	Guarded
	// A Vehicle goes from value to value, and other changes need it at one of them.
	Vehicle
	// A Level is a number that is held as a variable.
	Level
	// A Comparison is a condition on fluents.
	Comparison
	// A Setting, such as a door, decides which moves a vehicle has.
	Setting
)

// IsResource reports whether a variable stands for a number or a test of one.
func (x *Index) IsResource(variable int32) bool {
	return x.Roles[variable] == Level || x.Roles[variable] == Comparison
}

// census is what the roles are told from. Its lists are by variable.
type census struct {
	isGoal []bool
	// serves counts the operators that test the variable and leave it as it is.
	serves []int
}

// assignRoles gives all roles but Guarded.
func (x *Index) assignRoles(w *worker.Worker) {
	count := len(x.task.Variables)
	x.Roles = make([]Role, count)
	c := census{isGoal: make([]bool, count), serves: make([]int, count)}
	for fact := range x.goalFacts {
		c.isGoal[fact.Var] = true
	}
	for v := range count {
		if x.task.Variables[v].Comparison != nil {
			x.Roles[v] = Comparison
		}
	}
	var previous *fdr.Operator
	for _, operator := range x.operators(w) {
		for _, fact := range operator.Pre {
			if ValueIn(operator.Effects, fact.Var) == None {
				c.serves[fact.Var]++
			}
		}
		if previous != nil && previous.Action == operator.Action {
			x.markLevels(previous, operator, c)
		}
		previous = operator
	}
	x.markVehicles(w, c)
	x.markVisitors(w)
	x.markCompanions(w, c)
	for v, role := range x.Roles {
		if role == Vehicle {
			x.Vehicles = append(x.Vehicles, int32(v))
		}
	}
}

// markLevels finds the numbers that grounding made variables: an action has an operator for each of their values.
func (x *Index) markLevels(a, b *fdr.Operator, c census) {
	for _, effect := range a.Effects {
		if other := ValueIn(b.Effects, effect.Var); other != None && other != effect.Value && !c.isGoal[effect.Var] {
			x.Roles[effect.Var] = Level
		}
	}
}

func (x *Index) isBinary(variable int32) bool { return len(x.task.Variables[variable].Atoms) <= 2 }

// mover returns the effect for whose sake an operator is applied, if its other
// effects are mere consequences, as a drained battery is of a drive.
func (x *Index) mover(operator *fdr.Operator, c census) (main fdr.Fact, found bool) {
	effects := 0
	for _, effect := range operator.Effects {
		if x.Roles[effect.Var] == Level {
			continue
		}
		if effects == 0 || c.serves[effect.Var] > c.serves[main.Var] {
			main = effect
		}
		effects++
	}
	if effects <= 1 {
		return main, effects == 1
	}
	matters := func(effect fdr.Fact) bool {
		return effect != main && x.Roles[effect.Var] != Level && (c.isGoal[effect.Var] || c.serves[effect.Var] > 0)
	}
	return main, !x.isBinary(main.Var) && ValueIn(operator.Pre, main.Var) != None && !slices.ContainsFunc(operator.Effects, matters)
}

// markVehicles finds the variables that roam by themselves, and that other operators need.
func (x *Index) markVehicles(w *worker.Worker, c census) {
	leaves, returns := make([]int, len(x.Roles)), make([]int, len(x.Roles))
	for _, operator := range x.operators(w) {
		switch move, found := x.mover(operator, c); {
		case found && move.Value == x.task.Init[move.Var]:
			returns[move.Var]++
		case found:
			leaves[move.Var]++
		}
	}
	for v := range int32(len(x.Roles)) {
		hasManyRoads := !x.isBinary(v) && leaves[v] > 2*len(x.task.Variables[v].Atoms)
		if c.serves[v] > 0 && (leaves[v] > 0 && returns[v] > 0 || hasManyRoads) {
			x.Roles[v] = Vehicle
		}
	}
}

// markVisitors finds the vehicles whose moves do the work: each goal's achievers
// leave such a variable at one value, and other goals' at another.
func (x *Index) markVisitors(w *worker.Worker) {
	const leastSites = 3
	isGoal := make([]bool, w.Layout.Facts())
	for fact := range x.goalFacts {
		isGoal[w.Layout.Number(fact)] = true
	}
	type visit struct{ visitor, goal int32 }
	sites := map[visit]int32{}
	note := func(operator *fdr.Operator, goal fdr.Fact) {
		if !isGoal[w.Layout.Number(goal)] {
			return
		}
		for _, effect := range operator.Effects {
			if effect.Var == goal.Var || x.Roles[effect.Var] != Plain || x.isBinary(effect.Var) {
				continue
			}
			key := visit{effect.Var, w.Layout.Number(goal)}
			if site, isKnown := sites[key]; !isKnown {
				sites[key] = effect.Value
			} else if site != effect.Value {
				sites[key] = None
			}
		}
	}
	for _, operator := range x.operators(w) {
		for _, effect := range operator.Effects {
			note(operator, effect)
		}
		for _, effect := range operator.Conditional {
			note(operator, effect.Set)
		}
	}
	distinct, unsited := make([]int, len(x.Roles)), make([]int, len(x.Roles))
	seen := map[fdr.Fact]bool{}
	for key, site := range sites {
		if fact := (fdr.Fact{Var: key.visitor, Value: site}); site == None {
			unsited[key.visitor]++
		} else if !seen[fact] {
			seen[fact] = true
			distinct[key.visitor]++
		}
	}
	for v := range x.Roles {
		if distinct[v] >= leastSites && distinct[v] > unsited[v] {
			x.Roles[v] = Vehicle
		}
	}
}

// markCompanions finds what nearly all moves of a vehicle count up or down, and
// what moves only test and other actions change for its own sake.
func (x *Index) markCompanions(w *worker.Worker, c census) {
	count := len(x.Roles)
	isTested, isSwitched, isShared := make([]bool, count), make([]bool, count), make([]bool, count)
	moves, changes, carrier := make([]int, count), make([]int, count), make([]int32, count)
	for _, operator := range x.operators(w) {
		site, isMove := x.SiteOf(operator)
		if !isMove {
			if !slices.ContainsFunc(operator.Effects, func(effect fdr.Fact) bool { return c.isGoal[effect.Var] }) {
				for _, effect := range operator.Effects {
					isSwitched[effect.Var] = true
				}
			}
			continue
		}
		moves[site.Var]++
		for _, fact := range operator.Pre {
			isTested[fact.Var] = true
			if ValueIn(operator.Effects, fact.Var) != None {
				isShared[fact.Var] = isShared[fact.Var] || changes[fact.Var] > 0 && carrier[fact.Var] != site.Var
				changes[fact.Var]++
				carrier[fact.Var] = site.Var
			}
		}
	}
	for v := range int32(w.Layout.Basic) {
		// A counter multiplies the moves, since each comes once for each of its values.
		multiplies := changes[v] >= len(x.task.Variables[v].Atoms)*len(x.task.Variables[carrier[v]].Atoms)
		switch {
		case x.Roles[v] != Plain || c.isGoal[v] || !isTested[v]:
		case changes[v] == 0 && isSwitched[v]:
			x.Roles[v] = Setting
		case !x.isBinary(v) && !isShared[v] && multiplies && 4*changes[v] > 3*moves[carrier[v]]:
			x.Roles[v] = Level
		}
	}
}

// SiteOf returns the vehicle that an operator moves, or else needs, with its
// value afterwards. Both are None if there is no such vehicle.
func (x *Index) SiteOf(operator *fdr.Operator) (site fdr.Fact, moves bool) {
	if site = x.widestVehicle(operator.Effects); site.Var != None {
		return site, true
	}
	return x.widestVehicle(operator.Pre), false
}

func (x *Index) widestVehicle(facts []fdr.Fact) fdr.Fact {
	widest := fdr.Fact{Var: None, Value: None}
	for _, fact := range facts {
		if x.Roles[fact.Var] == Vehicle && (widest.Var == None || len(x.task.Variables[fact.Var].Atoms) > len(x.task.Variables[widest.Var].Atoms)) {
			widest = fact
		}
	}
	return widest
}

// MovesGuarded reports whether an operator tests and sets a guarded variable other than the given one.
func (x *Index) MovesGuarded(operator *fdr.Operator, variable int32) bool {
	for _, effect := range operator.Effects {
		if effect.Var != variable && x.Roles[effect.Var] == Guarded && x.sourceOf(operator, effect.Var) != None {
			return true
		}
	}
	return false
}
