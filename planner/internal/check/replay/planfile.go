package replay

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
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
	skipped []pddl.Diagnostic
	reading
	// isTimed is set for a task with time, and lastWasAdded while the step last read is the last of steps.
	isTimed, lastWasAdded bool
	// hasSeveralPlans is set when earlier plan files in the text were passed over.
	hasSeveralPlans bool
}

type reading struct {
	// joinsPlans reads several plan files in one text as one plan.
	joinsPlans bool
	// skipsUnknown leaves out the steps that the task does not have.
	skipsUnknown bool
}

type writtenStep struct {
	Step
	at sexpr.Token
	// start is the number before a colon, and duration that in brackets. Each may be nil.
	start, duration *big.Rat
}

// ReadSteps spells the steps of a plan as "(name a b)", without replaying them.
// Those that the task has no action or object for are left out, the first few
// with a warning. The error is as that of Run, for a file that cannot be read.
func ReadSteps(ctx context.Context, task *ast.Task, plan pddl.Source) (steps []string, skipped []pddl.Diagnostic, err error) {
	file, err := readPlan(ctx, task, plan, reading{skipsUnknown: true})
	if err != nil {
		return nil, nil, err
	}
	for _, step := range file.steps {
		steps = append(steps, ast.Printer{Task: task}.Apply(task.Actions[step.Action].Name, step.Args))
	}
	return steps, file.skipped, nil
}

// Misfit says where the steps that ReadSteps returns fail to be a plan, or returns nil.
// The error is that of the context, or as that of ReadSteps.
func Misfit(ctx context.Context, task *ast.Task, plan pddl.Source) (*pddl.Diagnostic, error) {
	file, err := readPlan(ctx, task, plan, reading{skipsUnknown: true})
	if err != nil {
		return nil, err
	}
	_, err = file.run(ctx)
	if ctx.Err() == nil && len(file.faults) > 0 {
		return &file.faults[0], nil
	}
	return nil, cmp.Or(ctx.Err(), err)
}

// Written is a plan as a file has it.
type Written struct {
	Steps []Step
	// Skipped has warnings for the first few steps that were left out.
	Skipped []pddl.Diagnostic
	file    *planFile
}

// Read does not replay the plan. It may leave out the steps that the task has no
// action or object for. The error is as that of Run, for a file that cannot be read.
func Read(ctx context.Context, task *ast.Task, plan pddl.Source, skipsUnknown bool) (*Written, error) {
	file, err := readPlan(ctx, task, plan, reading{skipsUnknown: skipsUnknown})
	if err != nil {
		return nil, err
	}
	written := &Written{Steps: []Step{}, Skipped: file.skipped, file: file}
	for _, step := range file.steps {
		written.Steps = append(written.Steps, step.Step)
	}
	return written, nil
}

// Refuse returns a *pddl.Error for a step, by its index, or for the goal after the last.
func (w *Written) Refuse(index int, reason string) error {
	if index == len(w.Steps) {
		return w.file.locateGoal(&Failure{reason})
	}
	trace := Trace{Machine: &Machine{task: w.file.task}, file: w.file}
	return trace.Refuse(index, reason)
}

func readPlan(ctx context.Context, task *ast.Task, plan pddl.Source, how reading) (*planFile, error) {
	p := &planFile{name: cmp.Or(plan.Name, "plan"), task: task, actions: map[string][]int{}, objects: map[string]int{}, reading: how}
	p.isTimed = task.HasTime()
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
	if !slices.ContainsFunc(p.steps, func(step writtenStep) bool { return step.start == nil }) {
		slices.SortStableFunc(p.steps, func(a, b writtenStep) int { return a.start.Cmp(b.start) })
	}
	return p, nil
}

// addStep resolves the name of an action and its arguments.
func (p *planFile) addStep(at sexpr.Token, time *big.Rat, name token, args []token) {
	p.lastWasAdded = false
	namesakes, found := p.actions[name.text]
	if !found && name.text == "reach-goal" && len(args) == 0 {
		return // FF ends with this step of its own when the goal is disjunctive
	}
	if !found {
		p.unknown(name.Token, func() string {
			return "unknown action " + spelling.Show(name.text) + spelling.Hint(name.text, maps.Keys(p.actions))
		})
		return
	}
	if !p.takes(name.text, len(args)) {
		arity := len(p.task.Actions[namesakes[0]].Parameters)
		p.unknown(at, func() string {
			return fmt.Sprintf("action %s takes %s, not %d", spelling.Show(name.text), spelling.Count(arity, "argument"), len(args))
		})
		return
	}
	step := writtenStep{at: at, start: time}
	for _, arg := range args {
		object, found := p.objects[arg.text]
		if !found {
			p.unknown(arg.Token, func() string {
				return "unknown object " + spelling.Show(arg.text) + spelling.Hint(arg.text, maps.Keys(p.objects))
			})
			return
		}
		step.Args = append(step.Args, ast.Term(object))
	}
	step.Action = p.choose(namesakes, step.Args)
	p.steps, p.lastWasAdded = append(p.steps, step), true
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

// unknown reports a step that the task does not have. Wording a hint reads all
// names, so that is left until the message is needed.
func (p *planFile) unknown(at sexpr.Token, message func() string) {
	switch {
	case !p.skipsUnknown:
		p.errorf(at, "%s", message())
	case len(p.skipped) < maxFaults:
		p.skipped = append(p.skipped, p.diagnostic(pddl.Warning, at, "this step is left out: "+message()))
	case len(p.skipped) == maxFaults:
		p.skipped = append(p.skipped, p.diagnostic(pddl.Warning, at, "this step is left out too; no more of them are shown"))
	}
}

func (p *planFile) errorf(at sexpr.Token, format string, args ...any) {
	p.faults = append(p.faults, p.diagnostic(pddl.Invalid, at, fmt.Sprintf(format, args...)))
}

func (p *planFile) diagnostic(severity pddl.Severity, at sexpr.Token, message string) pddl.Diagnostic {
	line, column := int(at.Line), int(at.Column)
	return pddl.Diagnostic{
		Severity: severity, File: p.name, Line: line, Column: column, Message: message, Excerpt: textfile.Excerpt(p.text, line, column),
	}
}

func (p *planFile) err() error {
	if len(p.faults) == 0 {
		return nil
	}
	return &pddl.Error{Diagnostics: p.faults}
}
