// Package encode translates a simplified propositional task to finite-domain
// variables, and leaves out what the goal does not need.
package encode

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl"
)

type literal = propositional.Literal

type encoder struct {
	Options
	task      *propositional.Task
	poll      *interrupt.Poll
	knowledge *propositional.Knowledge
	groupsOf  lists.Index[int32]

	variables []variable
	// factOf and mirrorOf are by atom.
	factOf   []fdr.Fact
	mirrorOf []int32
	// out uses the encoder's variables and the task's actions until it is compacted.
	out *fdr.Task

	// These describe the operator in hand. Required has its precondition, by variable.
	required    []int32
	writes      []write
	cleared     []int32
	effects     []fdr.Fact
	conditional []fdr.ConditionalEffect

	facts        lists.Pool[fdr.Fact]
	conditionals lists.Pool[fdr.ConditionalEffect]
}

// Options says what is kept although the goal does not need it: every named
// atom, or every value of a variable of which it needs one.
type Options struct{ KeepState, KeepValues bool }

// Task encodes a task.
func Task(task *propositional.Task, options Options, poll *interrupt.Poll) (*fdr.Task, []pddl.Diagnostic) {
	e := &encoder{Options: options, task: task, poll: poll, knowledge: propositional.NewKnowledge(task), groupsOf: task.GroupsByAtom(), out: &fdr.Task{}}
	e.chooseVariables()
	e.required = slices.Repeat([]int32{absent}, len(e.variables))
	if !e.encodeInitAndGoal() {
		return &fdr.Task{Unsolvable: "the goals exclude each other: together they rule out every atom of a set of which one always holds"}, nil
	}
	e.out.Operators = make([]fdr.Operator, 0, len(task.Operators))
	for i := range task.Operators {
		e.encodeOperator(&task.Operators[i])
	}
	for _, rule := range task.Rules {
		e.eachVariant(rule.Body, func(body []fdr.Fact) {
			e.out.Axioms = append(e.out.Axioms, fdr.Axiom{Head: e.factOf[rule.Head].Var, Body: body})
		})
	}
	warnings := e.encodeActions()
	e.compact()
	if e.KeepState {
		for i, atom := range task.Atoms {
			poll.Step(1)
			if atom.Constant && atom.Initial && atom.IsNamed() {
				e.out.AlwaysTrue = append(e.out.AlwaysTrue, task.AtomName(int32(i)))
			}
		}
	}
	return e.out, warnings
}

// encodeInitAndGoal reports whether the goal can hold.
func (e *encoder) encodeInitAndGoal() bool {
	e.out.Init = make([]int32, len(e.variables))
	for v, variable := range e.variables {
		e.out.Init[v] = 1 + int32(slices.IndexFunc(variable.atoms, func(atom int32) bool { return e.task.Atoms[atom].Initial }))
	}
	found := false
	e.eachVariant(e.task.Goal, func(goal []fdr.Fact) { e.out.Goal, found = goal, true })
	return found
}

// encodeActions leaves the actions that were not reached blank.
func (e *encoder) encodeActions() []pddl.Diagnostic {
	reachable := make([]bool, len(e.task.Actions))
	for i := range e.task.Actions {
		reachable[i] = e.task.Actions[i].Reached
	}
	for i := range e.out.Operators {
		reachable[e.out.Operators[i].Action] = true
	}
	costs, warnings := e.scaleCosts(reachable)
	var names lists.Pool[string]
	e.out.Actions = make([]fdr.Action, len(e.task.Actions))
	for i, source := range e.task.Actions {
		e.poll.Step(1)
		if !reachable[i] {
			continue
		}
		action := &e.out.Actions[i]
		*action = fdr.Action{Name: e.task.Lifted.Actions[source.Schema].Name, Args: names.Make(len(source.Args))}
		action.Cost, action.Slack = costs[source.Cost].down, costs[source.Cost].slack
		action.Exact = costs[source.Cost].exact
		for j, object := range source.Args {
			action.Args[j] = e.task.Lifted.Objects[object]
		}
		for _, surcharge := range source.Surcharges {
			e.addSurcharge(action, surcharge, costs[surcharge.Amount])
		}
	}
	return warnings
}

func (e *encoder) isDerived(v int32) bool { return e.task.Atoms[e.variables[v].atoms[0]].Derived }
