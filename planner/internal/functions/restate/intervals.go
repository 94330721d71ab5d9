package restate

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// intervals restates a task whose values are only bounded, where neither end is always the
// hopeful one. Each number that they move is kept as its two ends, and each atom that they
// decide as "may hold" and "must hold". A step applies if it would for some values, and costs
// the least that it could, so no plan of the true values is lost.
type intervals struct {
	*caser
	// vague is by function, and nil for those that are known in every state.
	vague []*copies
	// must has the second copy of each predicate that has one. The first says what may hold.
	must  map[int]int
	signs []sign
}

// copies stands for a function. It is by side.
type copies struct {
	function [2]int
	// endless are the predicates that hold where there is no bound.
	endless [2]int
}

func (c *caser) carryIntervals() error {
	v := &intervals{caser: c, vague: make([]*copies, len(c.Functions)), must: map[int]int{}}
	v.findSigns()
	v.copyTables()
	for v.spread() {
	}
	if err := v.checkRecalls(); err != nil {
		return err
	}
	for action := range v.Snaps() {
		costs, err := v.costs(action.Costs)
		if err != nil {
			return err
		}
		restated := *action
		restated.Precondition = v.condition(action.Precondition, possibly)
		restated.Costs = costs
		restated.Effects, restated.Updates, restated.Tallies = nil, nil, nil
		for _, effect := range action.Effects {
			v.addEffect(&restated, effect)
		}
		for _, u := range action.Updates {
			isRival := func(other ast.Update) bool { return other.Target.Function == u.Target.Function }
			rivals := len(action.Updates) - len(slices.DeleteFunc(slices.Clone(action.Updates), isRival))
			v.addUpdate(&restated, u, rivals == 1 && len(u.ForAll) == 0)
		}
		*action = restated
	}
	for i, axiom := range v.Axioms {
		v.Axioms[i].Body = v.condition(axiom.Body, possibly)
		if must, isDoubtful := v.must[axiom.Predicate]; isDoubtful {
			axiom.Predicate, axiom.Body = must, v.condition(axiom.Body, surely)
			v.Axioms = append(v.Axioms, axiom)
		}
	}
	v.Goal = v.condition(v.Goal, possibly)
	for i, preference := range v.Preferences {
		v.Preferences[i].Condition = v.condition(preference.Condition, preference.Weight.Sign() < 0)
	}
	if v.HasTime() {
		v.relaxDurations()
		v.dropUnread()
	}
	return nil
}

func (v *intervals) predicate(predicate int, m mode) int {
	if must, isDoubtful := v.must[predicate]; isDoubtful && m == surely {
		return must
	}
	return predicate
}

func (v *intervals) copyTables() {
	for function := range v.model.Functions {
		own := v.tables[function]
		if own == nil {
			continue
		}
		isWide := func(e Entry) bool { return e.Small != nil && (e.Large == nil || e.Large.Cmp(e.Small) != 0) }
		if slices.ContainsFunc(own.entries, isWide) {
			v.copyFunction(function)
			v.Functions[v.vague[function].function[high]].Values = own.column(func(entry Entry) *big.Rat { return entry.Large })
		}
		predicate, isTested := v.defined[function]
		if isTested {
			v.must[predicate] = v.addPredicate("must-have-"+v.Functions[function].Name, v.Functions[function].Arity)
		}
		for i, entry := range own.entries {
			if entry.Small != nil && entry.Large == nil {
				v.assert(v.vague[function].endless[high], own.args[i]...)
			}
			if entry.Small != nil && entry.IsSure && isTested {
				v.assert(v.must[predicate], own.args[i]...)
			}
		}
	}
}

func (v *intervals) copyFunction(index int) {
	function := v.Functions[index]
	name := function.Name
	function.Name += Mark + "high"
	v.vague[index] = &copies{
		function: [2]int{index, v.addFunction(function)},
		endless:  [2]int{v.addPredicate("no-least-"+name, function.Arity), v.addPredicate("no-most-"+name, function.Arity)},
	}
}

func (v *intervals) copyPredicate(index int) {
	predicate := v.Predicates[index]
	predicate.Name = Mark + "must-" + predicate.Name
	v.must[index] = len(v.Predicates)
	v.Predicates = append(v.Predicates, predicate)
	for _, atom := range v.Init {
		if atom.Predicate == index {
			v.assert(v.must[index], atom.Args...)
		}
	}
}

func (v *intervals) isDoubtful(c *ast.Condition) bool {
	switch {
	case c == nil:
		return false
	case c.Kind == ast.Compare:
		return v.isVague(c.Left) || v.isVague(c.Right)
	case c.Kind == ast.Holds:
		return v.predicate(c.Atom.Predicate, surely) != c.Atom.Predicate
	}
	return slices.ContainsFunc(c.Parts, v.isDoubtful)
}

// spread copies what depends on something that has copies, and reports whether there was any.
func (v *intervals) spread() (hasSpread bool) {
	doubt := func(predicate int) {
		if _, isCopied := v.must[predicate]; !isCopied {
			v.copyPredicate(predicate)
			hasSpread = true
		}
	}
	for _, axiom := range v.Axioms {
		if v.isDoubtful(axiom.Body) {
			doubt(axiom.Predicate)
		}
	}
	for action := range v.Snaps() {
		for _, effect := range action.Effects {
			for _, atom := range slices.Concat(effect.Add, effect.Drop) {
				if v.isDoubtful(effect.When) {
					doubt(atom.Predicate)
				}
			}
		}
		for _, u := range action.Updates {
			if v.vague[u.Target.Function] == nil && (v.isDoubtful(u.When) || v.isVague(u.Amount)) {
				v.copyFunction(u.Target.Function)
				hasSpread = true
			}
		}
	}
	return hasSpread
}

func (v *intervals) addEffect(action *ast.Action, effect ast.Effect) {
	for _, m := range [...]mode{possibly, surely} {
		// copiesOf has those of the atoms that say what is so in a mode.
		copiesOf := func(atoms []ast.Atom, m mode) (copied []ast.Atom) {
			for _, atom := range atoms {
				if predicate := v.predicate(atom.Predicate, m); m == possibly || predicate != atom.Predicate {
					copied = append(copied, ast.Atom{Predicate: predicate, Args: atom.Args})
				}
			}
			return copied
		}
		addEffect(action, effect.ForAll, v.condition(effect.When, m), copiesOf(effect.Add, m), copiesOf(effect.Drop, !m))
	}
}

func addEffect(action *ast.Action, forAll []ast.Variable, guard *ast.Condition, add, drop []ast.Atom) {
	if !isNever(guard) && len(add)+len(drop) > 0 {
		action.Effects = append(action.Effects, ast.Effect{ForAll: forAll, When: when(guard), Add: add, Drop: drop})
	}
}

// addUpdate moves each end where the update surely fires. Where it only may, it
// gives up an end that it might pass. IsAlone tells that nothing else changes the target.
func (v *intervals) addUpdate(action *ast.Action, u ast.Update, isAlone bool) {
	copies := v.vague[u.Target.Function]
	if copies == nil {
		action.Updates = append(action.Updates, u)
		return
	}
	switch u.Operation {
	case ast.ScaleUp:
		u.Operation, u.Amount = ast.Assign, combine(ast.Product, u.Target, u.Amount)
	case ast.ScaleDown:
		u.Operation, u.Amount = ast.Assign, combine(ast.Quotient, u.Target, u.Amount)
	}
	fires := all(v.condition(u.When, surely))
	for _, s := range [...]side{low, high} {
		target, amount := v.end(u.Target, s), v.end(u.Amount, s)
		if u.Operation == ast.Decrease {
			amount = v.end(u.Amount, s.other())
		}
		endless := []ast.Atom{{Predicate: copies.endless[s], Args: u.Target.Args}}
		moves, isLost := all(fires, amount.isFinite), all(fires, not(amount.isFinite))
		if v.isDoubtful(u.When) {
			isLost = anyOf(isLost, all(v.condition(u.When, possibly), not(fires), not(v.staysWithin(u, amount, s))))
		}
		if u.Operation == ast.Assign {
			addEffect(action, u.ForAll, moves, nil, endless)
		} else if v.HasTime() { // a test of the target would make two increases interfere
			isAlone = false
		} else {
			moves = all(moves, target.isFinite)
		}
		addEffect(action, u.ForAll, isLost, endless, nil)
		action.Updates = append(action.Updates, ast.Update{ForAll: u.ForAll, When: when(moves), Operation: u.Operation, Target: target.value, Amount: amount.value, Pos: u.Pos})
		if isAlone && !isNever(isLost) { // so that states do not differ by a number that means nothing
			action.Updates = append(action.Updates, ast.Update{When: when(isLost), Operation: ast.Assign, Target: target.value, Amount: zero, Pos: u.Pos})
		}
	}
}

// staysWithin holds where an update does not pass its target's end.
func (v *intervals) staysWithin(u ast.Update, amount end, s side) *ast.Condition {
	relation := ast.AtLeast
	if (s == high) != (u.Operation == ast.Decrease) {
		relation = ast.AtMost
	}
	if u.Operation != ast.Assign {
		return all(amount.isFinite, compare(amount.value, relation, zero))
	}
	hasValue := v.condition(v.hasValue(u.Target), surely)
	return all(amount.isFinite, hasValue, compare(amount.value, relation, v.end(u.Target, s).value))
}

// costs are at most the true ones, and at least 0 unless there are rewards.
func (v *intervals) costs(original []ast.CostEffect) (costs []ast.CostEffect, _ error) {
	isOpen := func(cost ast.CostEffect) bool { return v.isVague(cost.Amount) || v.isDoubtful(cost.When) }
	mayBeNegative := func(cost ast.CostEffect) bool { return v.sign(cost.Amount)&notNegative == 0 }
	isRisky := func(cost ast.CostEffect) bool { return isOpen(cost) && mayBeNegative(cost) }
	// A true step costs at least 0, which is all that is known where a part of it may be negative.
	isSafe := always
	if at := slices.IndexFunc(original, isRisky); at >= 0 && v.HasTime() { // where a step may cost less than 0
		v.boundsNothing = true
		return mapped(original, func(cost ast.CostEffect) ast.CostEffect {
			return ast.CostEffect{ForAll: cost.ForAll, When: v.condition(cost.When, possibly), Amount: v.end(cost.Amount, low).value}
		}), nil
	} else if at >= 0 && v.table.HasRewards {
		return nil, v.model.unsupported(original[at].Amount.Pos, "this reward depends on an estimated function of which less is not always better, so no bound on it can be carried")
	} else if at >= 0 {
		original = summed(original)
		for _, cost := range original {
			if mayBeNegative(cost) {
				isSafe = all(isSafe, quantified(ast.ForAll, cost.ForAll, anyOf(not(v.condition(cost.When, possibly)), v.isNotNegative(cost.Amount))))
			}
		}
	}
	for _, cost := range original {
		if isOpen(cost) || !isAlways(isSafe) {
			cost.When = when(all(isSafe, v.condition(cost.When, surely), v.isNotNegative(cost.Amount)))
			cost.Amount, cost.Of = v.end(cost.Amount, low).value, nil
		}
		costs = append(costs, cost)
	}
	return costs, nil
}

// summed makes one cost of those that are always due.
func summed(costs []ast.CostEffect) (fewer []ast.CostEffect) {
	amounts := []*ast.Expression{zero}
	for _, cost := range costs {
		if cost.When == nil && len(cost.ForAll) == 0 {
			amounts = append(amounts, cost.Amount)
		} else {
			fewer = append(fewer, cost)
		}
	}
	return append(fewer, ast.CostEffect{Amount: combine(ast.Sum, amounts...)})
}
