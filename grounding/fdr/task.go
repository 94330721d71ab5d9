// Package fdr is a planning task over finite-domain variables. A state is
// a []int32 with one value per variable, derived variables included, and a
// number for each of the task's Fluents, if it has any.
//
// Every condition is a list of facts: a numeric one is a derived variable with
// a Comparison. Code that knows only facts must not be given a task that has
// Fluents, but may draw lower bounds from [Task.WithoutNumbers].
package fdr

import (
	"math/big"
	"strings"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Task is the product of grounding. Every list of facts is a conjunction,
// sorted by variable, with no variable twice.
type Task struct {
	// Variables has the derived variables last.
	Variables []Variable
	// Init has every derived variable at 0, before the axioms are applied.
	Init []int32
	Goal []Fact
	// Actions label the edges of the state space.
	Actions []Action
	// Operators are sorted by Action.
	Operators []Operator
	// Axioms are sorted by the Layer of their Head.
	Axioms []Axiom
	// Mutexes are sets of facts of which a reachable state holds at most one.
	Mutexes [][]Fact

	// Fluents are the numbers that change and did not become Variables.
	Fluents []Fluent

	// Scale is the number of decimal places in a cost: 25 is 0.25 if it is 2. It
	// is the least that makes every cost whole, if that is at most 12 and keeps
	// costs below 2^50. Otherwise costs are rounded down.
	Scale int

	// KeepLoops makes an edge of an action even in a state that it leaves as it
	// is. No plan needs such edges, but the paper's baseline pays for them.
	KeepLoops bool

	// AlwaysTrue lists the atoms of non-static predicates that hold in every
	// state and so have no variable. It is filled only when the whole state is kept.
	AlwaysTrue []string
	// Constants likewise has the values of non-static functions that never change, by name.
	Constants map[string]*big.Rat
	// Irrelevant lists the reachable actions that no plan needs.
	Irrelevant []Action
	// Unsolvable, when not empty, says why there is no plan; the fields that
	// describe states and operators are then unset.
	Unsolvable string

	// Lifted says what the search that needs no grounding did.
	Lifted Lifted
}

// Lifted is the outcome of the search that takes turns with grounding.
type Lifted struct {
	// Ran says that it had a turn. LeftOut says why it had none, or gave up.
	Ran     bool
	LeftOut string
	// Settled says that it ended before grounding did. The task is then
	// Unsolvable, or has only the actions of Plan, so a search of it proves nothing.
	Settled bool
	// Plan has indices of Actions. No plan of the whole task is cheaper than its
	// Cost. The task's Scale is then 0.
	Plan []int32
	Cost int64
}

// Fact gives a variable a value.
type Fact struct{ Var, Value int32 }

// Variable is one state variable.
type Variable struct {
	// Atoms has one entry per value: the atom that the value makes true, as
	// "(at van a)", or "" for none and for the grounder's own variables.
	Atoms []string
	// Derived variables have two values and are 1 only if an axiom says so.
	// Layer by layer, the axioms are applied until nothing changes; they test
	// a derived variable for 0 only if it has a lower Layer.
	Derived bool
	Layer   int
	// Comparison, if not nil, makes this a derived variable of layer 0 that has
	// no axiom and is 1 where the comparison holds.
	Comparison *Comparison
	// Fluent, if not empty, names the number that this variable stands for, as
	// "(fuel van)". Numbers then has one entry per value, nil for one that never occurs.
	// They are set only when the whole state is kept.
	Fluent  string
	Numbers []*big.Rat
}

// Action is a ground action as the user knows it, or one case of it. Cases have
// the same Name and Args, and at most one of them applies in a state.
type Action struct {
	Name string
	Args []string
	// Cost is what the action costs in every state; Surcharges add to it.
	Cost       int64
	Surcharges []Surcharge
	// Slack is the most that rounding has taken off its cost in any state.
	Slack int64
	// Exact is the plain number that Cost was rounded from, or nil if it was not.
	Exact *big.Rat
}

// String spells the action as a plan step.
func (a Action) String() string {
	return "(" + strings.Join(append([]string{a.Name}, a.Args...), " ") + ")"
}

// Surcharge is a cost that is paid only in states where When holds.
type Surcharge struct {
	When   []Fact
	Amount int64
	// Exact is the plain number that Amount was rounded from, or nil if it was not.
	Exact *big.Rat
	// Extra, if not nil, is paid too. It is a plain number, not scaled, and
	// is defined and at least 0 wherever it is due in a reachable state.
	Extra *Expression
}

// Operator is one way to apply an action. An action with a disjunctive
// precondition may have several; where more than one applies, they lead to
// the same state and make a single edge.
type Operator struct {
	Action int32
	Pre    []Fact
	// Effects are written first, then each of Conditional whose When held in
	// the old state, in order: the last write to a variable wins.
	Effects     []Fact
	Conditional []ConditionalEffect
	// Updates are sorted by Fluent.
	Updates []Update
}

// ConditionalEffect writes Set if When, which is never empty, held.
type ConditionalEffect struct {
	When []Fact
	Set  Fact
}

// Axiom sets the derived variable Head to 1 where Body holds.
type Axiom struct {
	Head int32
	Body []Fact
}

// Holds reports whether all facts are true in the state.
func Holds(facts []Fact, state []int32) bool {
	for _, fact := range facts {
		if state[fact.Var] != fact.Value {
			return false
		}
	}
	return true
}

// CostIn is the action's PDDL cost in a state, but for any Extra.
func (a Action) CostIn(state []int32) int64 {
	cost := a.Cost
	for _, surcharge := range a.Surcharges {
		if Holds(surcharge.When, state) {
			cost = min(cost+surcharge.Amount, fixed.MaxPath)
		}
	}
	return cost
}
