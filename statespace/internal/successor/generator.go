// Package successor compiles a ground task into tables that generate the
// successors of packed states.
package successor

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// Generator is a compiled task. It does not change, so goroutines may share it.
type Generator struct {
	Layout *packed.Layout

	// Operators are known by their places in this index.
	preconditions *packed.Index
	actions       []int32 // by operator
	shared        bool    // some action has several operators
	effects       effects
	dropsLoops    bool

	basicGoal, derivedGoal []packed.Bits
	// Each use evaluates only the axioms that it needs.
	forGoal, forOperators, forAll []stage
}

// New compiles the task.
func New(task *fdr.Task) *Generator {
	layout := packed.NewLayout(task.Variables)
	g := &Generator{Layout: layout, actions: make([]int32, len(task.Operators))}
	rules := newRules(task, layout.Basic)
	preconditions := make([][]fdr.Fact, len(task.Operators))
	conjunctions := len(task.Operators) + len(task.Axioms)
	var tested []int32
	for i, operator := range task.Operators {
		preconditions[i] = operator.Pre
		g.shared = g.shared || i > 0 && task.Operators[i-1].Action == operator.Action
		conjunctions += len(operator.Conditional)
		tested = rules.appendDerived(tested, operator.Pre)
		for _, effect := range operator.Conditional {
			tested = rules.appendDerived(tested, effect.When)
		}
	}
	builder := packed.NewBuilder(layout, (&sample{task: task, layout: layout}).chance, conjunctions)
	g.preconditions = builder.Build(preconditions)
	operators := make([]*fdr.Operator, len(task.Operators))
	for place, i := range g.preconditions.Order {
		operators[place], g.actions[place] = &task.Operators[i], task.Operators[i].Action
	}
	g.effects = compileEffects(operators, layout, builder)
	g.dropsLoops = g.effects.mayLoop && !task.KeepLoops

	for _, test := range layout.AppendBits(nil, task.Goal...) {
		if int(test.Word) < layout.Words {
			g.basicGoal = append(g.basicGoal, test)
		} else {
			g.derivedGoal = append(g.derivedGoal, test)
		}
	}
	all := make([]int32, len(task.Variables)-layout.Basic)
	for i := range all {
		all[i] = int32(i)
	}
	g.forGoal = rules.compile(builder, rules.appendDerived(nil, task.Goal))
	g.forOperators = rules.compile(builder, tested)
	g.forAll = rules.compile(builder, all)
	return g
}
