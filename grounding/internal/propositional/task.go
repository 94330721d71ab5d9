// Package propositional is a planning task over ground atoms, with the passes
// that simplify it. Every condition is a conjunction of literals: a disjunction
// is an unnamed derived atom with one rule for each alternative.
package propositional

import (
	"iter"
	"math/big"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Literal is twice the index of an atom, plus one if it is negated.
type Literal int32

// Positive returns the literal that asserts an atom.
func Positive(atom int32) Literal { return Literal(atom << 1) }

// Atom is the index of the literal's atom.
func (l Literal) Atom() int32 { return int32(l >> 1) }

// Negated reports whether the literal denies its atom.
func (l Literal) Negated() bool { return l&1 != 0 }

// Not returns the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

// Task is a ground task. No two conditions share memory, so passes edit them in place.
type Task struct {
	Lifted  *ast.Task
	Atoms   []Atom
	Goal    []Literal
	Actions []Action
	// Operators are sorted by Action.
	Operators   []Operator
	Rules       []Rule
	Fluents     []Fluent
	Comparisons []Comparison
	// Updates is by action, or nil if no schema has any. Those of an action are sorted by fluent.
	Updates [][]Update
	// Amounts are the costs that actions and surcharges refer to by index.
	Amounts []Amount
	// Groups are sets of atoms of which a reachable state holds at most one.
	// The first RegularGroups follow the predicates, and make better variables.
	Groups        [][]int32
	RegularGroups int
	// Unsolvable, when not empty, says why there is no plan.
	Unsolvable string

	// obstacles has, by literal, why the first effect to be dropped could not set it.
	obstacles []obstacle
}

// The grounder's own atoms have one of these in place of a Predicate.
const (
	// Unnamed stands for a disjunction.
	Unnamed = -1 - iota
	// Compared stands for the comparison that its argument numbers.
	Compared
	// Defined says that the fluent that its argument numbers has a value.
	Defined
)

// IsNamed reports whether the atom is one of the PDDL's.
func (a *Atom) IsNamed() bool { return a.Predicate >= 0 }

// Atom is a proposition.
type Atom struct {
	Args      []int32
	Predicate int32
	Derived   bool
	// A Constant atom keeps its Initial value in every state. Initial is
	// false for derived atoms that are not Constant.
	Initial, Constant bool
}

// Action is an instance of a lifted action.
type Action struct {
	Schema, Cost int32
	Args         []int32
	Surcharges   []Surcharge
	// Reached lists it as irrelevant if it loses its operators, so that a cost given for it draws no warning.
	Reached bool
}

// Amount is a cost, and where the task states it.
type Amount struct {
	Value *big.Rat
	Pos   ast.Pos
}

// Surcharge is a cost that is paid only where When holds.
type Surcharge struct {
	When   []Literal
	Amount int32
	// Extra, if not nil, is paid too.
	Extra *fdr.Expression
}

// Operator is one way to apply an action.
type Operator struct {
	Action  int32
	Pre     []Literal
	Effects []Effect
}

// Effect makes a literal true if When held. An add wins over a delete.
type Effect struct {
	When []Literal
	Set  Literal
}

// Rule derives Head where Body holds. The rules are stratified.
type Rule struct {
	Head int32
	Body []Literal
}

// OperatorsByAction yields the operators of each action that has any.
func (t *Task) OperatorsByAction() iter.Seq[[]Operator] {
	return lists.Runs(t.Operators, func(op *Operator) int32 { return op.Action })
}

// eachCondition visits all conditions but the bodies of rules.
func (t *Task) eachCondition(visit func(*[]Literal)) {
	visit(&t.Goal)
	for i := range t.Operators {
		op := &t.Operators[i]
		visit(&op.Pre)
		for j := range op.Effects {
			visit(&op.Effects[j].When)
		}
	}
	for _, action := range t.Actions {
		for i := range action.Surcharges {
			visit(&action.Surcharges[i].When)
		}
	}
	for _, updates := range t.Updates {
		for i := range updates {
			visit(&updates[i].When)
		}
	}
}

// AtomName spells an atom as "(at van a)", or one of the grounder's own as "".
func (t *Task) AtomName(atom int32) string {
	a := &t.Atoms[atom]
	if !a.IsNamed() {
		return ""
	}
	return t.Spell(t.Lifted.Predicates[a.Predicate].Name, a.Args)
}

// Spell applies a name to objects, as PDDL writes it.
func (t *Task) Spell(name string, objects []int32) string {
	size := len(name) + 2
	for _, object := range objects {
		size += len(t.Lifted.Objects[object]) + 1
	}
	var text strings.Builder
	text.Grow(size)
	text.WriteByte('(')
	text.WriteString(name)
	for _, object := range objects {
		text.WriteByte(' ')
		text.WriteString(t.Lifted.Objects[object])
	}
	text.WriteByte(')')
	return text.String()
}
