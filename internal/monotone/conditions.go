package monotone

import (
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// conditions is what the analyzer keeps by variable.
type conditions struct {
	// readsNumbers marks the comparisons, and the variables that axioms derive from them.
	readsNumbers []bool
	bodies       [][][]fdr.Fact
	// wanted marks the values that conditions ask for, and isKept those that a
	// better state has been made to keep.
	wanted, isKept [][2]bool
	limits         map[fdr.Fact]*limit
}

func newConditions(task *fdr.Task) conditions {
	count := len(task.Variables)
	c := conditions{
		readsNumbers: make([]bool, count), bodies: make([][][]fdr.Fact, count),
		wanted: make([][2]bool, count), isKept: make([][2]bool, count), limits: map[fdr.Fact]*limit{},
	}
	heads := make([][]int32, count)
	for _, axiom := range task.Axioms {
		c.bodies[axiom.Head] = append(c.bodies[axiom.Head], axiom.Body)
		for _, fact := range axiom.Body {
			heads[fact.Var] = append(heads[fact.Var], axiom.Head)
		}
	}
	var queue []int32
	for v, variable := range task.Variables {
		if variable.Comparison != nil {
			queue = append(queue, int32(v))
		}
	}
	for next := 0; next < len(queue); next++ {
		if v := queue[next]; !c.readsNumbers[v] {
			c.readsNumbers[v] = true
			queue = append(queue, heads[v]...)
		}
	}
	return c
}

// addPrecondition takes that of an operator or, if op is nil, the goal.
func (a *analyzer) addPrecondition(facts []fdr.Fact, op *fdr.Operator) {
	for _, fact := range facts {
		l := a.limitOf(fact)
		if l == nil {
			a.keep(fact)
			continue
		}
		a.wanted[fact.Var][fact.Value] = true
		// Only a state that is better in the other direction can miss the limit.
		against := claimOf(l.fluent, -l.side)
		switch {
		case a.claims.refuted[against]:
		case a.canWaitFor(l, facts):
			a.reliesOnWaits[against] = true
		case op == nil || !a.maySkip(op, l):
			a.claims.refute(against)
		}
	}
}

// keep refutes the claims by which a better state could lose a fact.
func (a *analyzer) keep(fact fdr.Fact) {
	if !a.readsNumbers[fact.Var] || a.isKept[fact.Var][fact.Value] {
		return
	}
	a.isKept[fact.Var][fact.Value] = true
	a.wanted[fact.Var][fact.Value] = true
	if comparison := a.task.Variables[fact.Var].Comparison; comparison != nil {
		for _, slope := range Slopes(a.task, comparison.Value) {
			a.claims.refuteAgainst(slope.Fluent, slope.Direction*towards(fact))
		}
	}
	for _, body := range a.bodies[fact.Var] {
		for _, part := range body {
			if fact.Value == 0 {
				part.Value = 1 - part.Value // if it reads numbers, it has two values
			}
			a.keep(part)
		}
	}
}

// keepEqual refutes the claims by which a better state could differ in a condition.
func (a *analyzer) keepEqual(facts []fdr.Fact) {
	for _, fact := range facts {
		a.keep(fdr.Fact{Var: fact.Var, Value: 0})
		a.keep(fdr.Fact{Var: fact.Var, Value: 1})
	}
}

// towards is the way of a comparison's Value that favours a fact about it.
func towards(fact fdr.Fact) Direction { return Direction(2*fact.Value - 1) }

// limit is a condition on one fluent, which holds on one side of a number.
type limit struct {
	fluent int32
	side   Direction
	// first is the nearest value that meets it, and last the nearest that does not.
	// Where the fluent has no unit they are equal, and isStrict tells which is true.
	first, last *big.Rat
	isStrict    bool
	// name is equal for equal limits.
	name limitName
}

type limitName struct {
	fluent int32
	first  string
}

// limitOf returns nil if the fact is no limit.
func (a *analyzer) limitOf(fact fdr.Fact) *limit {
	comparison := a.task.Variables[fact.Var].Comparison
	if comparison == nil || len(comparison.Value.Terms) != 1 || len(comparison.Value.Products) > 0 {
		return nil
	}
	if l := a.limits[fact]; l != nil {
		return l
	}
	term := comparison.Value.Terms[0]
	root := new(big.Rat).Quo(comparison.Value.Constant, term.Coefficient)
	root.Neg(root)
	l := &limit{fluent: term.Fluent, side: signOf(term.Coefficient) * towards(fact), first: root, last: root, isStrict: comparison.Strict == (fact.Value == 1)}
	if unit := a.task.Fluents[l.fluent].Unit; unit != nil {
		l.roundTo(unit)
	}
	l.name = limitName{l.fluent, l.first.RatString()}
	a.limits[fact] = l
	return l
}

func (l *limit) roundTo(unit *big.Rat) {
	step := new(big.Rat).Mul(unit, big.NewRat(int64(l.side), 1))
	steps := new(big.Rat).Quo(l.first, step)
	whole := new(big.Rat).SetInt(new(big.Int).Div(steps.Num(), steps.Denom()))
	if l.isStrict || !steps.IsInt() {
		whole.Add(whole, one)
	}
	l.first = whole.Mul(whole, step)
	l.last = new(big.Rat).Sub(l.first, step)
	l.isStrict = false
}
