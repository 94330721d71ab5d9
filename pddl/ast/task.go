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
	// Signatures has, for each predicate, the index in Types of each parameter. They restrict no atom.
	Signatures [][]int

	// Init lists the true atoms once each; all their terms are objects.
	Init []Atom
	// Timed has the timed initial literals and fluents, by ascending time.
	Timed []TimedChange
	// Goal uses GoalSlots variable slots.
	Goal      *Condition
	GoalSlots int
	// Preferences are the goals that a plan may forgo. They share those slots.
	Preferences []Preference
	// Metric is nil when the problem states none. Every action then costs 1
	// and has no Costs. Otherwise an action costs the sum of its Costs.
	// A task that HasTime and no metric asks for the least makespan.
	Metric *Metric
	// InitialCost is what the empty plan costs, never nil: the initial value
	// of total-cost if that is positive and the metric minimizes just it, or else 0.
	InitialCost *big.Rat

	// Sources holds the decoded text of each file, by the name in its Pos.
	Sources map[string]string
}

// Metric is what the problem asks to optimize. The Costs of the actions are
// derived from it: a step costs what it makes the metric worse by.
type Metric struct {
	Maximize bool
	// Value is the metric as stated, to be evaluated at the end of a plan. It
	// has no variables.
	Value *Expression
	// NoOptimum says why the metric is no sum of step costs, or is "". The
	// Costs then make every step cost 1, and the cheapest plan need not be the
	// best by the metric.
	NoOptimum string
	// TimeWeight is set where the task HasTime. A plan then costs its makespan
	// times this, plus the Costs of all its Snaps. Under a NoOptimum it is 1, and
	// the Costs add nothing.
	TimeWeight *big.Rat
	Pos        Pos
}

// Summand is a part of a metric: each unit of Value makes it worse by Weight.
type Summand struct {
	Weight *big.Rat
	// Value is a Call without variables, a TotalTime or a Violations.
	Value *Expression
}

// Preference is violated once for each binding of ForAll under which Condition
// does not hold at the end of a plan. Several may have one name.
type Preference struct {
	Name      string
	ForAll    []Variable
	Condition *Condition
	// Weight is what a violation makes the metric worse by, never nil. It is no
	// part of any action's Costs, and means nothing under a NoOptimum.
	Weight *big.Rat
	Pos    Pos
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
	// IsType marks the name of a type that is used as a predicate. Init has its atoms.
	IsType bool
	Pos    Pos
}

// Function is a numeric function.
type Function struct {
	Name  string
	Arity int
	// Parameters are as declared. A function that is used without a declaration has none.
	Parameters []Variable
	// Changes is true when the Updates of some action or timed change alter the function, so
	// that it is part of the state. For planning, any other is constant.
	Changes bool
	// Values are those of the initial state; all others are undefined.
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
	// Updates change the numbers of the state.
	Updates []Update
	// Tallies change functions that only the metric reads, such as total-cost.
	// A planner can ignore them, because Costs have all their consequences.
	Tallies []Update
	Costs   []CostEffect
	// Durative is nil for an instantaneous action. Otherwise the conditions,
	// effects and costs above are those of the start.
	Durative *Durative
	Pos      Pos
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

// Operation is how an Update changes a value.
type Operation uint8

// The operations of PDDL 2.1.
const (
	Assign Operation = iota
	Increase
	Decrease
	ScaleUp
	ScaleDown
)

// String spells the operation as PDDL does.
func (o Operation) String() string {
	return [...]string{"assign", "increase", "decrease", "scale-up", "scale-down"}[o]
}

// Update changes Target for every binding of ForAll under which When holds.
// When and Amount are read in the old state.
//
// The action is inapplicable where such an Amount is undefined, where Target
// is undefined and the operation is not Assign, where it scales down by 0, and
// where two updates of one value conflict. Increases and decreases add up, and
// assignments of the same number agree; any other two conflict.
type Update struct {
	ForAll []Variable
	// When is nil for an unconditional update.
	When      *Condition
	Operation Operation
	// Target is a Call.
	Target, Amount *Expression
	Pos            Pos
}

// CostEffect adds Amount to the action's cost for every binding of ForAll
// under which When holds in the old state. Where such an Amount has no value,
// the action is inapplicable. An Amount may read functions that change, and may
// be negative; an optimum can be promised only if no step's sum is.
type CostEffect struct {
	ForAll []Variable
	// When is nil for an unconditional cost.
	When   *Condition
	Amount *Expression
	// Of is the summand of the metric whose change this is, or nil.
	Of *Summand
}
