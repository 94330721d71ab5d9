package restate

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/monotone"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// Outline is a Sketch that was grounded with its whole state and its numbers as they are.
type Outline struct {
	*fdr.Task
	// Steps has those of the Model that can be reached, and stepsOf those of each of the Actions.
	Steps   []replay.Step
	stepsOf [][]replay.Step
	model   *Model
}

// NewOutline takes the grounded Sketch.
func (m *Model) NewOutline(grounded *fdr.Task) *Outline {
	o, names := &Outline{Task: grounded, model: m}, m.Names()
	for _, action := range slices.Concat(grounded.Actions, grounded.Irrelevant) {
		steps := names.Steps(action.Name, action.Args)
		o.Steps = append(o.Steps, steps...)
		o.stepsOf = append(o.stepsOf, steps)
	}
	return o
}

// IsLessBetter reports whether no plan is lost, or gets more expensive, when every value takes
// the least that it can have. Tests lists the literals that tell a value's cases apart.
func (o *Outline) IsLessBetter(ctx context.Context, tests func(value ast.Atom) []values.Literal) (bool, error) {
	mayChoose := func(r read) bool { return r.chooses && !r.isNeeded }
	if slices.ContainsFunc(slices.Concat(slices.Concat(o.model.reads...), o.model.others), mayChoose) {
		return false, nil
	}
	t := newTested(o)
	for _, operator := range o.Operators {
		// Forgoing an optional goal that is met helps no plan, so what forbids it does not matter.
		if action := o.Actions[operator.Action]; softgoals.IsInternal(action.Name) && action.Cost > 0 && len(action.Surcharges) == 0 {
			continue
		}
		t.Operators = append(t.Operators, operator)
		for _, step := range o.stepsOf[operator.Action] {
			t.test(operator, o.model.ValuesOf(&step), tests)
		}
	}
	t.test(fdr.Operator{}, o.model.ValuesOf(nil), tests)
	analysis, err := monotone.Analyze(ctx, &t.Task, monotone.Costs{
		IsFree: func(action int32) bool {
			return o.Actions[action].Cost+o.Actions[action].Slack == 0 && len(o.Actions[action].Surcharges) == 0
		},
		IsEstimated: func(int32) bool { return false },
	})
	if err != nil || t.isUnclear {
		return false, err
	}
	for i, fluent := range o.Fluents {
		if strings.Contains(fluent.Name, standIn) && analysis.Better[i] != monotone.Less {
			return false, nil
		}
	}
	return true, nil
}

// tested is an Outline with an operator for each way of each test that chooses a case.
type tested struct {
	fdr.Task
	model *Model
	// fluents and comparisons are by their text.
	fluents, comparisons map[string]int32
	// isUnclear tells that a test is of an atom that may follow from the numbers.
	isUnclear bool
}

func newTested(o *Outline) *tested {
	t := &tested{Task: *o.Task, model: o.model, fluents: map[string]int32{}, comparisons: map[string]int32{}}
	t.Variables, t.Operators = slices.Clone(t.Variables), nil
	for i, fluent := range t.Fluents {
		t.fluents[fluent.Name] = int32(i)
	}
	return t
}

func (t *tested) test(operator fdr.Operator, read []ast.Atom, tests func(ast.Atom) []values.Literal) {
	var done []int32
	for _, value := range read {
		for _, literal := range tests(value) {
			if literal.Threshold == nil {
				t.isUnclear = t.isUnclear || literal.Test == values.IsTrue && t.model.Predicates[literal.Atom.Predicate].Derived
				continue
			}
			variable := t.comparison(literal)
			if slices.Contains(done, variable) {
				continue
			}
			done = append(done, variable)
			for truth := range int32(2) {
				// An effect keeps it from passing for a step that may be left out.
				pre := append(slices.Clip(operator.Pre), fdr.Fact{Var: variable, Value: truth})
				t.Operators = append(t.Operators, fdr.Operator{Action: operator.Action, Pre: pre, Effects: []fdr.Fact{{}}})
			}
		}
	}
}

func (t *tested) comparison(literal values.Literal) int32 {
	fluent := ast.Printer{Task: t.model.Task}.Apply(t.model.Functions[literal.Atom.Predicate].Name, literal.Atom.Args)
	text := fmt.Sprint(fluent, literal.Test, literal.Threshold)
	if _, exists := t.comparisons[text]; !exists {
		excess := &fdr.Expression{Constant: new(big.Rat).Neg(literal.Threshold), Terms: []fdr.Term{{Fluent: t.fluents[fluent], Coefficient: big.NewRat(1, 1)}}}
		t.comparisons[text] = int32(len(t.Variables))
		t.Variables = append(t.Variables, fdr.Variable{
			Atoms: []string{"", ""}, Derived: true, Comparison: &fdr.Comparison{Value: excess, Strict: literal.Test == values.Above},
		})
	}
	return t.comparisons[text]
}
