// Package ast is the checked syntax tree of a PDDL task. Names are lower
// case and resolved to indices, and every variable has a slot of its own, so
// readers need no scopes and no type hierarchy. Numbers and conditions may be
// shared within the tree, and must not be changed.
package ast

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/text/textfile"
)

// Pos is a place in a source file. Lines and columns count from 1.
type Pos struct {
	File         string
	Line, Column int
}

// Task is a domain together with a problem.
type Task struct {
	DomainName, ProblemName string

	Objects    []string
	Types      []Type
	Predicates []Predicate
	Functions  []Function
	Actions    []Action
	Axioms     []Axiom

	// Init lists the true atoms once each; all their terms are objects.
	Init []Atom
	// Goal uses GoalSlots variable slots.
	Goal      *Condition
	GoalSlots int
	// HasMetric is false when the problem does not minimize total-cost. Every
	// action then costs 1 and has no Costs.
	HasMetric bool
	// InitialCost is total-cost in the initial state, never nil.
	InitialCost *big.Rat

	// Sources holds the decoded text of each file, by the name in its Pos.
	Sources map[string]string
}

// Excerpt returns the source line of a place with a caret below it, or "".
func (t *Task) Excerpt(pos Pos) string {
	return textfile.Excerpt(t.Sources[pos.File], pos.Line, pos.Column)
}

// Type is a set of objects: a declared type with its subtypes, or an either.
type Type struct {
	Name string
	// Objects indexes Task.Objects, in ascending order.
	Objects []int32
}

// Has reports whether an object is of the type.
func (t *Type) Has(object Term) bool {
	_, found := slices.BinarySearch(t.Objects, int32(object))
	return found
}

// Predicate is a declared relation.
type Predicate struct {
	Name  string
	Arity int
	// Derived predicates are defined by Axioms. One depends on the negation of
	// another only if that has a lower Stratum.
	Derived bool
	Stratum int
	Pos     Pos
}

// Function is a static numeric function; total-cost is not one.
type Function struct {
	Name   string
	Arity  int
	Values []FunctionValue
}

// FunctionValue is one entry of a Function. No two have the same Args.
type FunctionValue struct {
	Args  []int32
	Value *big.Rat
	Pos   Pos
}

// Variable is a parameter or a quantified variable.
type Variable struct {
	Name string
	Slot int
	// Type indexes Task.Types.
	Type int
}

// Action is an action schema. Parameter i has slot i.
type Action struct {
	Name       string
	Parameters []Variable
	// Slots counts the parameters and all quantified variables.
	Slots        int
	Precondition *Condition
	Effects      []Effect
	Costs        []CostEffect
	Pos          Pos
}

// Axiom makes Predicate true of its Parameters wherever Body holds. Parameter
// i has slot i. A predicate may have several.
type Axiom struct {
	Predicate  int
	Parameters []Variable
	Slots      int
	Body       *Condition
	Pos        Pos
}

// Effect changes the state for every binding of ForAll under which When holds
// in the old state. An atom that is both added and deleted ends up true.
type Effect struct {
	ForAll []Variable
	// When is nil for an unconditional effect.
	When      *Condition
	Add, Drop []Atom
}

// CostEffect adds Amount to the action's cost for every binding of ForAll
// under which When holds in the old state. Where such an Amount has no value,
// the action is inapplicable.
type CostEffect struct {
	ForAll []Variable
	// When is nil for an unconditional cost.
	When   *Condition
	Amount *Expression
}
