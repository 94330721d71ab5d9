package replay

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/internal/text/textfile"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// maxFaults is how many errors of a plan file are reported.
const maxFaults = 10

// planFile is a plan with its names resolved against a task.
type planFile struct {
	name, text string
	task       *ast.Task
	// actions lists the actions of each name, which their arguments tell apart.
	actions map[string][]int
	objects map[string]int
	steps   []writtenStep
	faults  []pddl.Diagnostic
	// hasSeveralPlans is set when earlier plan files in the text were passed over,
	// and joinsPlans to read them all as one.
	hasSeveralPlans, joinsPlans bool
}

type writtenStep struct {
	Step
	at sexpr.Token
	// time is the number before a colon, or -1.
	time float64
}

func readPlan(ctx context.Context, task *ast.Task, plan pddl.Source, joinsPlans bool) (*planFile, error) {
	p := &planFile{name: cmp.Or(plan.Name, "plan"), task: task, actions: map[string][]int{}, objects: map[string]int{}, joinsPlans: joinsPlans}
	var err error
	if p.text, err = sexpr.Decode(plan.Data); err != nil {
		p.errorf(sexpr.Token{}, "%v", err)
		return nil, p.err()
	}
	for i, schema := range task.Actions {
		p.actions[schema.Name] = append(p.actions[schema.Name], i)
	}
	for i, name := range task.Objects {
		p.objects[name] = i
	}
	text, found := p.extractPlan()
	if !found {
		p.errorf(sexpr.Token{}, "this file holds no plan: no line is a step such as (name a b); "+
			"if it is a planner's log, that planner found none, or wrote it to a file such as sas_plan or PROBLEM.soln")
	}
	newPlanScanner(ctx, p, text).steps()
	if err := cmp.Or(ctx.Err(), p.err()); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(p.steps, func(step writtenStep) bool { return step.time < 0 }) {
		slices.SortStableFunc(p.steps, func(a, b writtenStep) int { return cmp.Compare(a.time, b.time) })
	}
	return p, nil
}

// addStep resolves the name of an action and its arguments.
func (p *planFile) addStep(at sexpr.Token, time float64, name token, args []token) {
	namesakes, found := p.actions[name.text]
	if !found && name.text == "reach-goal" && len(args) == 0 {
		return // FF ends with this step of its own when the goal is disjunctive
	}
	if !found {
		p.errorf(name.Token, "unknown action %s%s", spelling.Show(name.text), spelling.Hint(name.text, maps.Keys(p.actions)))
		return
	}
	if !p.takes(name.text, len(args)) {
		arity := len(p.task.Actions[namesakes[0]].Parameters)
		p.errorf(at, "action %s takes %s, not %d", spelling.Show(name.text), spelling.Count(arity, "argument"), len(args))
		return
	}
	step := writtenStep{at: at, time: time}
	for _, arg := range args {
		object, found := p.objects[arg.text]
		if !found {
			p.errorf(arg.Token, "unknown object %s%s", spelling.Show(arg.text), spelling.Hint(arg.text, maps.Keys(p.objects)))
			return
		}
		step.Args = append(step.Args, ast.Term(object))
	}
	step.Action = p.choose(namesakes, step.Args)
	p.steps = append(p.steps, step)
}

// takes reports whether an action of this name has so many parameters.
func (p *planFile) takes(name string, count int) bool {
	return slices.ContainsFunc(p.actions[name], func(i int) bool { return len(p.task.Actions[i].Parameters) == count })
}

// choose returns the action whose types fit the arguments, or else one that has
// as many parameters.
func (p *planFile) choose(namesakes []int, args []ast.Term) (chosen int) {
	for _, i := range namesakes {
		parameters := p.task.Actions[i].Parameters
		if slices.EqualFunc(parameters, args, func(v ast.Variable, arg ast.Term) bool { return p.task.Types[v.Type].Has(arg) }) {
			return i
		}
		if len(parameters) == len(args) {
			chosen = i
		}
	}
	return chosen
}

func (p *planFile) errorf(at sexpr.Token, format string, args ...any) {
	line, column := int(at.Line), int(at.Column)
	p.faults = append(p.faults, pddl.Diagnostic{
		Severity: pddl.Invalid, File: p.name, Line: line, Column: column,
		Message: fmt.Sprintf(format, args...), Excerpt: textfile.Excerpt(p.text, line, column),
	})
}

func (p *planFile) err() error {
	if len(p.faults) == 0 {
		return nil
	}
	return &pddl.Error{Diagnostics: p.faults}
}
