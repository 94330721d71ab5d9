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
	And     ConditionKind = iota // Parts; true when there are none
	Or                           // Parts; false when there are none
	Not                          // Parts[0]
	Holds                        // Atom
	Equal                        // Atom.Args[0] and Atom.Args[1]
	Exists                       // Variables, Parts[0]
	ForAll                       // Variables, Parts[0]
	Compare                      // Left, Relation, Right
	// These two stand only in a When of a Durative's End, under nothing but And.
	AtStart // Parts[0] held in the state before the action's start
	OverAll // Parts[0] held strictly between its start and its end
)

// Relation is how a Compare condition compares two numbers.
type Relation uint8

// The relations, which PDDL spells <, <=, =, >= and >.
const (
	Less Relation = iota
	AtMost
	Exactly
	AtLeast
	Greater
)

// String spells the relation as PDDL does.
func (r Relation) String() string { return [...]string{"<", "<=", "=", ">=", ">"}[r] }

// Holds reports whether the relation holds where left minus right has a sign.
func (r Relation) Holds(sign int) bool {
	return [...]bool{sign < 0, sign <= 0, sign == 0, sign >= 0, sign > 0}[r]
}

// Condition is a first-order formula. A comparison with an undefined side is
// false, and so is its negation: push each Not down to the leaves first.
type Condition struct {
	Kind        ConditionKind
	Atom        Atom
	Variables   []Variable
	Parts       []*Condition
	Relation    Relation
	Left, Right *Expression
	Pos         Pos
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
	TotalTime                        // the number of steps, or the makespan of a task with time; only in a Metric
	Violations                       // of all Preferences named as that with the index Function; only in a Metric
	Duration                         // ?duration; only in the conditions, updates and costs of a durative action
)

// Expression is arithmetic over numbers and functions.
type Expression struct {
	Kind     ExpressionKind
	Value    *big.Rat
	Function int
	Args     []Term
	Parts    []*Expression
	Pos      Pos
}
