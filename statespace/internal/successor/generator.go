// Package successor compiles a ground task into tables that generate the
// successors of packed states.
package successor

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace/internal/arithmetic"
)

// Generator is a compiled task. Goroutines may share it.
type Generator struct {
	Layout *packed.Layout
	Store  *arithmetic.Store

	// Operators are known by their places in this index.
	preconditions *packed.Index
	actions       []int32 // by operator
	shared        bool    // some action has several operators
	effects       effects
	updates       *arithmetic.Updates // nil if the task has no fluents
	places        []int32             // by the task's operator, if it has fluents
	costs         *arithmetic.Costs
	dropsLoops    bool

	basicGoal, derivedGoal []packed.Bits
	// Each use evaluates only the axioms that it needs.
	forGoal, forOperators, forCosts, forAll derivation
}

// New compiles the task.
func New(task *fdr.Task) *Generator {
	layout := packed.NewTaskLayout(task)
	g := &Generator{Layout: layout, Store: arithmetic.NewStore(task, layout), actions: make([]int32, len(task.Operators))}
	preconditions := make([][]fdr.Fact, len(task.Operators))
	conjunctions := len(task.Operators) + len(task.Axioms)
	for i, operator := range task.Operators {
		preconditions[i] = operator.Pre
		g.shared = g.shared || i > 0 && task.Operators[i-1].Action == operator.Action
		conjunctions += len(operator.Conditional)
	}
	builder := packed.NewBuilder(layout, (&sample{task: task, layout: layout}).chance, conjunctions)
	g.preconditions = builder.Build(preconditions)
	operators := make([]*fdr.Operator, len(task.Operators))
	for place, i := range g.preconditions.Order {
		operators[place], g.actions[place] = &task.Operators[i], task.Operators[i].Action
	}
	g.effects = compileEffects(operators, layout, builder)
	if len(task.Fluents) > 0 {
		g.updates = g.Store.NewUpdates(operators, layout)
		g.places = make([]int32, len(operators))
		for place, i := range g.preconditions.Order {
			g.places[i] = int32(place)
		}
	}
	g.costs = g.Store.NewCosts(task, layout)
	g.dropsLoops = g.effects.mayLoop && !task.KeepLoops

	for _, test := range layout.AppendBits(nil, task.Goal...) {
		if int(test.Word) < layout.Words {
			g.basicGoal = append(g.basicGoal, test)
		} else {
			g.derivedGoal = append(g.derivedGoal, test)
		}
	}
	g.compileDerivations(task, builder)
	return g
}

func (g *Generator) compileDerivations(task *fdr.Task, builder *packed.Builder) {
	rules := newRules(task, g.Layout.Basic)
	compile := func(wanted []int32) derivation {
		stages, compared := rules.compile(builder, wanted)
		if compared == nil {
			return derivation{stages: stages}
		}
		return derivation{g.Store.NewComparisons(task, g.Layout, compared), stages}
	}
	var tested, priced []int32
	for i := range task.Operators {
		operator := &task.Operators[i]
		tested = rules.appendDerived(tested, operator.Pre)
		for _, effect := range operator.Conditional {
			tested = rules.appendDerived(tested, effect.When)
		}
		for _, update := range operator.Updates {
			tested = rules.appendDerived(tested, update.When)
		}
	}
	for i := range task.Actions {
		for _, surcharge := range task.Actions[i].Surcharges {
			priced = rules.appendDerived(priced, surcharge.When)
		}
	}
	all := make([]int32, len(task.Variables)-g.Layout.Basic)
	for i := range all {
		all[i] = int32(i)
	}
	g.forGoal = compile(rules.appendDerived(nil, task.Goal))
	g.forOperators = compile(tested)
	g.forCosts = compile(priced)
	g.forAll = compile(all)
}
