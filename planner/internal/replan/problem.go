package replan

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// changedProblem names, in messages, a problem whose text is no longer the user's.
const changedProblem = "the changed problem"

// Problem spells a task's problem as PDDL. Goals, unless nil, stand in for its own.
func Problem(ctx context.Context, task *ast.Task, goals []string) (string, error) {
	source, _, _ := sexpr.Tidy(task.Sources[task.Goal.Pos.File])
	tree, _, err := sexpr.Parse(ctx, source)
	if err != nil {
		return "", err
	}
	sections := problemSections(tree)
	if sections == nil {
		return "", errors.New("the text of the problem is lost")
	}
	var text, goal, metric strings.Builder
	text.WriteString("(define")
	for _, section := range sections {
		switch tree.Head(section) {
		case ":init":
		case ":goal":
			goal.Reset()
			spell(&goal, tree, section)
		case ":metric":
			metric.WriteString("\n")
			spell(&metric, tree, section)
		default:
			text.WriteString("\n")
			spell(&text, tree, section)
		}
	}
	if goals != nil {
		goal.Reset()
		if err := spellGoals(ctx, &goal, goals); err != nil {
			return "", err
		}
	}
	spellInit(&text, task)
	return text.String() + goal.String() + metric.String() + ")\n", nil
}

// problemSections starts with (problem NAME). A file may hold the domain too.
func problemSections(tree *sexpr.Tree) []sexpr.Node {
	if tree == nil {
		return nil
	}
	for _, top := range tree.Top {
		if items := tree.Items(top); tree.Head(top) == "define" && len(items) > 1 && tree.Head(items[1]) == "problem" {
			return items[1:]
		}
	}
	return nil
}

func spell(text *strings.Builder, tree *sexpr.Tree, n sexpr.Node) {
	text.WriteString(tree.Word(n))
	if !n.IsList() {
		return
	}
	for i, item := range tree.Items(n) {
		if i > 0 {
			text.WriteByte(' ')
		}
		spell(text, tree, item)
	}
	text.WriteByte(')')
}

// spellGoals reads each goal by itself, so that none can close the section and open another.
func spellGoals(ctx context.Context, text *strings.Builder, goals []string) error {
	text.WriteString("(:goal (and")
	for _, goal := range goals {
		decoded, err := sexpr.Decode([]byte(goal))
		if err != nil {
			return fmt.Errorf("cannot take the goal %.200q: %w", goal, err)
		}
		if !strings.Contains(decoded, "(") && strings.TrimSpace(decoded) != "" {
			decoded = "(" + decoded + ")"
		}
		tree, faults, err := sexpr.Parse(ctx, decoded)
		switch {
		case err != nil:
			return err
		case len(faults) > 0:
			return fmt.Errorf("cannot take the goal %.200q: %s", goal, faults[0].Message)
		case len(tree.Top) == 0 || slices.ContainsFunc(tree.Top, func(n sexpr.Node) bool { return !n.IsList() }):
			return fmt.Errorf("cannot take the goal %.200q: expected a condition, such as (name a b)", goal)
		}
		for _, condition := range tree.Top {
			text.WriteString("\n ")
			spell(text, tree, condition)
		}
	}
	text.WriteString("))")
	return nil
}

func spellInit(text *strings.Builder, task *ast.Task) {
	printer := ast.Printer{Task: task}
	text.WriteString("\n(:init")
	for _, atom := range task.Init {
		if !task.Predicates[atom.Predicate].IsType {
			text.WriteString("\n " + printer.Atom(atom))
		}
	}
	for _, function := range task.Functions {
		for _, entry := range function.Values {
			fmt.Fprintf(text, "\n (= %s %s)", printer.Apply(function.Name, convert[ast.Term](entry.Args)), exactly(entry.Value))
		}
	}
	for _, change := range task.Timed {
		literals := timedLiterals(printer, change)
		if len(literals) == 0 {
			literals = []string{"(and)"}
		}
		for _, literal := range literals {
			fmt.Fprintf(text, "\n (at %s %s)", exactly(change.Time), literal)
		}
	}
	text.WriteString(")\n")
}

func timedLiterals(printer ast.Printer, change ast.TimedChange) (literals []string) {
	for _, effect := range change.Effects {
		for _, atom := range effect.Drop {
			literals = append(literals, "(not "+printer.Atom(atom)+")")
		}
		for _, atom := range effect.Add {
			literals = append(literals, printer.Atom(atom))
		}
	}
	for _, update := range change.Updates {
		literals = append(literals, "(= "+printer.Expression(update.Target)+" "+exactly(update.Amount.Value)+")")
	}
	return literals
}

// exactly spells a number as a decimal or, if that would not end, as a fraction.
func exactly(x *big.Rat) string {
	if places, ends := x.FloatPrec(); ends {
		return x.FloatString(places)
	}
	return x.RatString()
}

// reparse reads a task again from its own text.
func reparse(ctx context.Context, task *ast.Task, goals []string) (*ast.Task, error) {
	problem, err := Problem(ctx, task, goals)
	if err != nil {
		return nil, err
	}
	domain := task.Goal.Pos.File // unless there is another file
	for name := range task.Sources {
		if name != task.Goal.Pos.File {
			domain = name
		}
	}
	next, _, err := pddl.Parse(ctx, pddl.Source{Name: domain, Data: []byte(task.Sources[domain])}, pddl.Source{Name: changedProblem, Data: []byte(problem)})
	faults, isRefused := errors.AsType[*pddl.Error](err)
	switch {
	case !isRefused:
		return next, err
	case goals != nil:
		return nil, errors.New("cannot take the goals: " + faults.Diagnostics[0].Message)
	}
	return nil, errors.New("cannot take the values: " + faults.Diagnostics[0].Message)
}
