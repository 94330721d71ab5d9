package table

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl/ast"
)

var (
	errNoTarget = errors.New("no action or function has parameters that take the table's objects: name the columns after the parameters")
	errNoColumn = errors.New("no column is named after the function")
)

func functionSignature(task *ast.Task, function ast.Function) signature {
	s := signature{name: function.Name, isFunction: true}
	for _, variable := range function.Parameters {
		s.parameters = append(s.parameters, parameter{name: foldName(variable.Name), admits: func(object int32) bool {
			return task.Types[variable.Type].Has(ast.Term(object))
		}})
	}
	for len(s.parameters) < function.Arity { // it has no declaration
		s.parameters = append(s.parameters, parameter{name: fmt.Sprint("x", len(s.parameters)+1), admits: func(int32) bool { return true }})
	}
	return s
}

// meansFunction settles a name that an action may have too. The action wins
// unless the function lacks values, or alone takes that many arguments.
func meansFunction(task *ast.Task, function ast.Function, arity int) bool {
	isNamesake := func(action ast.Action) bool { return action.Name == function.Name }
	if !slices.ContainsFunc(task.Actions, isNamesake) {
		return true
	}
	isRival := func(action ast.Action) bool { return isNamesake(action) && len(action.Parameters) == arity }
	isUnfilled := func(other ast.Function) bool { return other.Name == function.Name }
	return function.Arity == arity && (!slices.ContainsFunc(task.Actions, isRival) || slices.ContainsFunc(unfilledFunctions(task), isUnfilled))
}

// fillUnasked reads a list or a matrix for the one function that lacks values or,
// of several, for those that columns are named after. It returns nil if it fits none.
func (t *table) fillUnasked(ctx context.Context, task *ast.Task, labels *labels, unfilled []ast.Function) (filled []*prices, _ error) {
	for _, function := range unfilled {
		p := newPrices(t.options, labels)
		p.needsColumn = len(unfilled) > 1
		if p.needsColumn && t.options.Cost != "" {
			return nil, nil
		}
		switch err := p.read(ctx, t, []signature{functionSignature(task, function)}); {
		case err == nil:
			filled = append(filled, p)
		case !errors.Is(err, errNoTarget) && !errors.Is(err, errNoHeader) && !errors.Is(err, errNoColumn):
			return nil, err
		}
	}
	return filled, nil
}

// checkUnfilled refuses to price an action that cannot apply for want of several functions.
func (p *prices) checkUnfilled(task *ast.Task, unfilled []ast.Function) error {
	var names []string
	for _, action := range task.Actions {
		if slices.Contains(p.description.Actions, action.Name) {
			visitCalls(&action, func(call *ast.Expression) { names = append(names, task.Functions[call.Function].Name) })
		}
	}
	needed := slices.DeleteFunc(slices.Clone(unfilled), func(function ast.Function) bool {
		return !slices.Contains(names, function.Name) || function.Arity < len(p.targets[0].slots)
	})
	if len(unfilled) < 2 || len(needed) == 0 {
		return nil
	}
	return whichFunction(unfilled, needed[0])
}

func whichFunction(unfilled []ast.Function, example ast.Function) error {
	var names []string
	for _, function := range unfilled {
		names = append(names, function.Name)
	}
	words := []string{example.Name}
	for _, parameter := range example.Parameters {
		words = append(words, parameter.Name)
	}
	return fmt.Errorf("the functions %s have no values: name a list's columns after them, or choose one with table.Options.For '(%s)'", listing(names), strings.Join(words, " "))
}

// columnOfFunction is the column of a list that is named after the one function that it fills, or "".
func (l *list) columnOfFunction(subjects []signature) string {
	if len(subjects) != 1 || !subjects[0].isFunction {
		return ""
	}
	for _, c := range l.columns {
		if foldName(c.name.text) == foldName(subjects[0].name) {
			return c.name.text
		}
	}
	return ""
}

func isUnaryFunction(subjects []signature) bool {
	return len(subjects) == 1 && subjects[0].isFunction && len(subjects[0].parameters) == 1
}

// soleKey is the only column with names of objects, if a function of one argument takes them, or nil.
func (l *list) soleKey(subjects []signature) *column {
	withNames := slices.DeleteFunc(slices.Clone(l.columns), func(c *column) bool { return !c.hasNames })
	if len(withNames) != 1 || !isUnaryFunction(subjects) || !subjects[0].parameters[0].fits(withNames[0]) {
		return nil
	}
	return withNames[0]
}

// describeFor names what the rows are about, if some are about functions.
func (t *ladders) describeFor(task *ast.Task) estimators.Description {
	description := t.description
	for _, function := range task.Functions {
		shapes := t.index.shapes[function.Name]
		if slices.ContainsFunc(shapes, func(shape string) bool { return meansFunction(task, function, len(shape)) }) {
			description.Functions = append(description.Functions, function.Name)
			t.matchValues(task, function)
		}
	}
	if len(description.Functions) == 0 {
		return description
	}
	for _, action := range task.Actions {
		if len(t.index.shapes[action.Name]) > 0 && !slices.Contains(description.Functions, action.Name) {
			description.Actions = append(description.Actions, action.Name)
		}
	}
	return description
}

// matchValues counts as matched the rows whose value exists, whether or not a step reads it.
func (t *ladders) matchValues(task *ast.Task, function ast.Function) {
	objects := map[string]bool{wildcard: true}
	for _, name := range task.Objects {
		objects[name] = true
	}
	for _, pattern := range t.index.patterns {
		if words := strings.Fields(pattern.text); words[0] == function.Name {
			pattern.isFunction = true
			pattern.matched = len(words)-1 == function.Arity && !slices.ContainsFunc(words[1:], func(arg string) bool { return !objects[arg] })
		}
	}
}

// statedValues are those in :init, by names such as "travel a b".
func statedValues(task *ast.Task, functions []string) map[string]float64 {
	values := map[string]float64{}
	for _, function := range task.Functions {
		if !slices.Contains(functions, function.Name) {
			continue
		}
		for _, entry := range function.Values {
			words := []string{function.Name}
			for _, object := range entry.Args {
				words = append(words, task.Objects[object])
			}
			values[strings.Join(words, " ")], _ = entry.Value.Float64()
		}
	}
	return values
}

func valueKey(function string, args []string) string {
	return strings.ToLower(strings.Join(append([]string{function}, args...), " "))
}

// value answers at any level. One that the table skips tells no more than the one
// before, and a value that the table is not for is as the PDDL has it.
func (t *table) value(request estimators.Request) (estimators.Answer, error) {
	levels, _ := t.listedLadder(request.Function, request.Args)
	if len(levels) == 0 {
		stated, isDefined := t.stated[valueKey(request.Function, request.Args)]
		if !isDefined {
			return estimators.Answer{Infeasible: true}, nil
		}
		return estimators.Answer{Lower: stated, Upper: stated, HasUpper: true, Final: true}, nil
	}
	next, _ := slices.BinarySearch(levels, request.Level+1)
	if next == 0 {
		return estimators.Answer{}, nil
	}
	request.Level = levels[next-1]
	return t.lookUp(request)
}
