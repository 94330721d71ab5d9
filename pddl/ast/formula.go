package ast

import "math/big"

// Term is an index into Task.Objects or, when negative, a variable.
type Term int32

// VariableTerm returns the term for the variable in a slot.
func VariableTerm(slot int) Term { return Term(^slot) }

// IsVariable tells a variable from an object.
func (t Term) IsVariable() bool { return t < 0 }

// Slot is the slot of a variable.
func (t Term) Slot() int { return int(^t) }

// Atom applies a predicate, by index, to terms.
type Atom struct {
	Predicate int
	Args      []Term
}

// ConditionKind says which fields of a Condition are set.
type ConditionKind uint8

// The kinds of Condition. An implication is read as Or(Not a, b).
const (
	And    ConditionKind = iota // Parts; true when there are none
	Or                          // Parts; false when there are none
	Not                         // Parts[0]
	Holds                       // Atom
	Equal                       // Atom.Args[0] and Atom.Args[1]
	Exists                      // Variables, Parts[0]
	ForAll                      // Variables, Parts[0]
)

// Condition is a first-order formula.
type Condition struct {
	Kind      ConditionKind
	Atom      Atom
	Variables []Variable
	Parts     []*Condition
	Pos       Pos
}

// ExpressionKind says which fields of an Expression are set.
type ExpressionKind uint8

// The kinds of Expression.
const (
	Number     ExpressionKind = iota // Value
	Call                             // Function, Args; undefined where it has no value
	Sum                              // Parts
	Product                          // Parts
	Difference                       // Parts[0] - Parts[1]
	Quotient                         // Parts[0] / Parts[1]; undefined for a zero divisor
)

// Expression is arithmetic over numbers and static functions.
type Expression struct {
	Kind     ExpressionKind
	Value    *big.Rat
	Function int
	Args     []Term
	Parts    []*Expression
	Pos      Pos
}
