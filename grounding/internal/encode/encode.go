// Package encode translates a simplified propositional task to finite-domain
// variables, and leaves out what the goal does not need.
package encode

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/internal/ground"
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
	factOf   []ground.Fact
	mirrorOf []int32
	// out uses the encoder's variables and the task's actions until it is compacted.
	out *ground.Task

	// These describe the operator in hand. Required has its precondition, by variable.
	required    []int32
	writes      []write
	cleared     []int32
	effects     []ground.Fact
	conditional []ground.ConditionalEffect

	facts        lists.Pool[ground.Fact]
	conditionals lists.Pool[ground.ConditionalEffect]
}

// Options says what is kept although the goal does not need it: every named
// atom, or every value of a variable of which it needs one.
type Options struct{ KeepState, KeepValues bool }

// Task encodes a task.
func Task(task *propositional.Task, options Options, poll *interrupt.Poll) (*ground.Task, []pddl.Diagnostic) {
	e := &encoder{Options: options, task: task, poll: poll, knowledge: propositional.NewKnowledge(task), groupsOf: task.GroupsByAtom(), out: &ground.Task{}}
	e.chooseVariables()
	e.required = slices.Repeat([]int32{absent}, len(e.variables))
	if !e.encodeInitAndGoal() {
		return &ground.Task{Unsolvable: "the goals exclude each other: together they rule out every atom of a set of which one always holds"}, nil
	}
	e.out.Operators = make([]ground.Operator, 0, len(task.Operators))
	for i := range task.Operators {
		e.encodeOperator(&task.Operators[i])
	}
	for _, rule := range task.Rules {
		e.eachVariant(rule.Body, func(body []ground.Fact) {
			e.out.Axioms = append(e.out.Axioms, ground.Axiom{Head: e.factOf[rule.Head].Var, Body: body})
		})
	}
	warnings := e.encodeActions()
	e.compact()
	if e.KeepState {
		for i, atom := range task.Atoms {
			if poll.Step(1); atom.Constant && atom.Initial && atom.Predicate != propositional.Unnamed {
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
	e.eachVariant(e.task.Goal, func(goal []ground.Fact) { e.out.Goal, found = goal, true })
	return found
}

// encodeActions leaves the actions that have no operator blank.
func (e *encoder) encodeActions() []pddl.Diagnostic {
	reachable := make([]bool, len(e.task.Actions))
	for i := range e.out.Operators {
		reachable[e.out.Operators[i].Action] = true
	}
	costs, warnings := e.scaleCosts(reachable)
	var names lists.Pool[string]
	e.out.Actions = make([]ground.Action, len(e.task.Actions))
	for i, source := range e.task.Actions {
		if e.poll.Step(1); !reachable[i] {
			continue
		}
		action := &e.out.Actions[i]
		*action = ground.Action{Name: e.task.Lifted.Actions[source.Schema].Name, Args: names.Make(len(source.Args))}
		action.Cost, action.Slack = costs[source.Cost].down, costs[source.Cost].slack
		for j, object := range source.Args {
			action.Args[j] = e.task.Lifted.Objects[object]
		}
		for _, surcharge := range source.Surcharges {
			amount := costs[surcharge.Amount].down
			action.Slack += costs[surcharge.Amount].slack
			e.eachVariant(surcharge.When, func(when []ground.Fact) {
				if len(when) == 0 {
					action.Cost += amount
				} else if amount > 0 {
					action.Surcharges = append(action.Surcharges, ground.Surcharge{When: when, Amount: amount})
				}
			})
		}
	}
	return warnings
}

func (e *encoder) isDerived(v int32) bool { return e.task.Atoms[e.variables[v].atoms[0]].Derived }
