package given

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger/cover"
)

// Encoding says where a state keeps each atom and each number that can change.
type Encoding struct {
	*Vocabulary
	variables []fdr.Variable
	fluents   []fdr.Fluent
	facts     map[string]fdr.Fact
	// changing has the keys of facts, and always the atoms that hold throughout.
	changing, always atomIndex
	// A fluent is one of the numbers, a variable, or a constant.
	numbers, fluentVariables map[string]int32
	constants                map[string]float64
}

// Encode describes states made of a task's variables and fluents.
func (v *Vocabulary) Encode(task *fdr.Task) *Encoding {
	e := &Encoding{
		Vocabulary: v, variables: task.Variables, fluents: task.Fluents, facts: map[string]fdr.Fact{},
		numbers: map[string]int32{}, fluentVariables: map[string]int32{}, constants: map[string]float64{},
	}
	for number, variable := range task.Variables {
		if variable.Fluent != "" {
			e.fluentVariables[variable.Fluent] = int32(number)
		}
		for value, atom := range variable.Atoms {
			if _, seen := e.facts[atom]; atom != "" && !seen {
				e.facts[atom] = fdr.Fact{Var: int32(number), Value: int32(value)}
				e.changing.add(atom)
			}
		}
	}
	for _, atom := range task.AlwaysTrue {
		e.always.add(atom)
	}
	for number, fluent := range task.Fluents {
		e.numbers[fluent.Name] = int32(number)
	}
	for name, value := range task.Constants {
		e.constants[name], _ = value.Float64()
	}
	return e
}

// Ground returns the test of the literals for an action with these arguments,
// or false if they hold in no state.
func (e *Encoding) Ground(literals []Literal, args []string) (cover.Condition, bool) {
	var condition cover.Condition
	listed := listedAtoms(literals, args)
	for _, literal := range literals {
		if !e.add(&condition, literal, literal.bind(args), listed) {
			return condition, false
		}
	}
	return condition.Normal()
}

// FirstFalse returns a literal that does not hold in a state, or "" if all do.
func (e *Encoding) FirstFalse(literals []Literal, args []string, state cover.State) string {
	listed := listedAtoms(literals, args)
	for _, literal := range literals {
		var condition cover.Condition
		if !e.add(&condition, literal, literal.bind(args), listed) || !condition.Holds(state) {
			return literal.text
		}
	}
	return ""
}

// FirstFalse is that of Encoding for a state as a request spells it.
func (v *Vocabulary) FirstFalse(literals []Literal, args, atoms []string, values map[string]float64) string {
	e := v.Encode(&fdr.Task{AlwaysTrue: atoms})
	e.constants = values
	return e.FirstFalse(literals, args, cover.State{})
}

func (l Literal) bind(args []string) []string {
	bound := slices.Clone(l.args)
	positions := l.positions
	for i, arg := range bound {
		if arg[0] == '?' {
			bound[i] = args[positions[0]]
			positions = positions[1:]
		}
	}
	return bound
}

// listedAtoms returns the atoms that the literals call true, which a pattern leaves out.
func listedAtoms(literals []Literal, args []string) map[string]bool {
	if !slices.ContainsFunc(literals, func(l Literal) bool { return slices.Contains(l.args, wildcard) }) {
		return nil
	}
	listed := map[string]bool{}
	for _, literal := range literals {
		if !literal.negated && !literal.compares {
			listed[spell(literal.name, literal.bind(args))] = true
		}
	}
	return listed
}

// add reports false if the literal never holds.
func (e *Encoding) add(condition *cover.Condition, literal Literal, args []string, listed map[string]bool) bool {
	if literal.name == sameTask { // parsing has tested it
		return true
	}
	if literal.compares {
		return e.addComparison(condition, literal, spell(literal.name, args))
	}
	if !slices.Contains(args, wildcard) {
		return e.addAtom(condition, spell(literal.name, args), literal.negated)
	}
	for _, atoms := range []*atomIndex{&e.staticAtoms, &e.always, &e.changing} {
		for _, atom := range atoms.matching(literal.name, args) {
			if !listed[atom] && !e.addAtom(condition, atom, true) {
				return false
			}
		}
	}
	return true
}

func (e *Encoding) addAtom(condition *cover.Condition, atom string, negated bool) bool {
	fact, changes := e.facts[atom]
	if !changes {
		return (e.staticAtoms.has[atom] || e.always.has[atom]) != negated
	}
	if negated && len(e.variables[fact.Var].Atoms) == 2 {
		fact.Value, negated = 1-fact.Value, false
	}
	condition.Tests = append(condition.Tests, cover.Test{Var: fact.Var, Value: fact.Value, Negated: negated})
	return true
}

func (e *Encoding) addComparison(condition *cover.Condition, literal Literal, fluent string) bool {
	number, changes := e.numbers[fluent]
	span := cover.Range{Number: number, Least: literal.least, Most: literal.most, Outside: literal.outside}
	if changes && literal.undefined {
		return addUndefined(condition, e.fluents[number])
	}
	if changes {
		condition.Ranges = append(condition.Ranges, span)
		return true
	}
	passes := span.Has
	if literal.undefined {
		passes = math.IsNaN
	}
	if variable, isVariable := e.fluentVariables[fluent]; isVariable {
		return e.addValues(condition, variable, passes)
	}
	value, defined := e.constants[fluent]
	if !defined {
		value, defined = e.staticValues[fluent]
	}
	if !defined {
		value = math.NaN()
	}
	return passes(value)
}

func addUndefined(condition *cover.Condition, fluent fdr.Fluent) bool {
	for _, fact := range fluent.Defined {
		condition.Tests = append(condition.Tests, cover.Test{Var: fact.Var, Value: fact.Value, Negated: true})
	}
	return len(fluent.Defined) > 0
}

// addValues compares a fluent that has become a variable.
func (e *Encoding) addValues(condition *cover.Condition, variable int32, passes func(float64) bool) bool {
	var passing, failing []cover.Test
	for value, number := range e.variables[variable].Numbers {
		x := math.NaN()
		if number != nil {
			x, _ = number.Float64()
		}
		if test := (cover.Test{Var: variable, Value: int32(value), Negated: !passes(x)}); test.Negated {
			failing = append(failing, test)
		} else {
			passing = append(passing, test)
		}
	}
	if len(passing) == 1 {
		failing = passing
	}
	condition.Tests = append(condition.Tests, failing...)
	return len(passing) > 0
}
