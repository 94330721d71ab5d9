// Package metric improves plans by a metric that is no sum of step costs of 0
// or more, so that no search for cheap plans would.
package metric

import (
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl/ast"
)

// stepCount is the function that stands for total-time. No PDDL name has a space.
const stepCount = "steps so far"

// InState returns a task with the same plans, in which all that the metric reads
// is part of the state. Ground it with its whole state and its numbers kept.
func InState(source *ast.Task) *ast.Task {
	task := *source
	task.Functions, task.Actions = slices.Clone(task.Functions), slices.Clone(task.Actions)
	var always []ast.Update
	if readsTime(task.Metric.Value) {
		always = []ast.Update{{
			Operation: ast.Increase,
			Target:    &ast.Expression{Kind: ast.Call, Function: len(task.Functions)},
			Amount:    &ast.Expression{Kind: ast.Number, Value: big.NewRat(1, 1)},
		}}
		task.Functions = append(task.Functions, ast.Function{Name: stepCount, Values: []ast.FunctionValue{{Value: new(big.Rat)}}})
	}
	for i := range task.Actions {
		action := &task.Actions[i]
		action.Updates, action.Tallies = slices.Concat(action.Updates, action.Tallies, always), nil
		for _, update := range action.Updates {
			task.Functions[update.Target.Function].Changes = true
		}
	}
	return &task
}

func readsTime(e *ast.Expression) bool {
	return e.Kind == ast.TotalTime || slices.ContainsFunc(e.Parts, readsTime)
}

// Ground returns what is to be minimized, over the fluents of a task that was
// grounded as InState says. It is nil if no step changes that.
func Ground(lifted *ast.Task, task *fdr.Task) *fdr.Expression {
	g := grounder{lifted: lifted, task: task, fluents: map[string]int32{}}
	for f, fluent := range task.Fluents {
		g.fluents[fluent.Name] = int32(f)
	}
	e := g.expression(lifted.Metric.Value)
	if isConstant(e) {
		return nil
	}
	if lifted.Metric.Maximize {
		return scaled(e, minusOne)
	}
	return e
}

var minusOne = big.NewRat(-1, 1)

type grounder struct {
	lifted  *ast.Task
	task    *fdr.Task
	fluents map[string]int32
}

func (g grounder) expression(e *ast.Expression) *fdr.Expression {
	switch e.Kind {
	case ast.Number:
		return &fdr.Expression{Constant: e.Value}
	case ast.TotalTime:
		return g.call(ast.Function{Name: stepCount}, nil)
	case ast.Call:
		return g.call(g.lifted.Functions[e.Function], e.Args)
	}
	result := g.expression(e.Parts[0])
	for _, part := range e.Parts[1:] {
		switch other := g.expression(part); e.Kind {
		case ast.Sum:
			result = sum(result, other)
		case ast.Difference:
			result = sum(result, scaled(other, minusOne))
		default:
			result = product(result, other, e.Kind == ast.Quotient)
		}
	}
	return result
}

// call takes an undefined value for 0. A plan's replay has the last word on its metric.
func (g grounder) call(function ast.Function, args []ast.Term) *fdr.Expression {
	words, objects := []string{function.Name}, []int32{}
	for _, arg := range args {
		words, objects = append(words, g.lifted.Objects[arg]), append(objects, int32(arg))
	}
	name, e := "("+strings.Join(words, " ")+")", &fdr.Expression{Constant: new(big.Rat)}
	if fluent, isFluent := g.fluents[name]; isFluent {
		e.Terms = []fdr.Term{{Fluent: fluent, Coefficient: big.NewRat(1, 1)}}
	} else if value := g.task.Constants[name]; value != nil {
		e.Constant = value
	} else if i := slices.IndexFunc(function.Values, func(v ast.FunctionValue) bool { return slices.Equal(v.Args, objects) }); i >= 0 {
		e.Constant = function.Values[i].Value
	}
	return e
}

func isConstant(e *fdr.Expression) bool { return len(e.Terms)+len(e.Products) == 0 }

func sum(a, b *fdr.Expression) *fdr.Expression {
	terms := slices.Clone(a.Terms)
	for _, term := range b.Terms {
		i, found := slices.BinarySearchFunc(terms, term.Fluent, func(t fdr.Term, fluent int32) int { return int(t.Fluent - fluent) })
		if found {
			terms[i].Coefficient = new(big.Rat).Add(terms[i].Coefficient, term.Coefficient)
		} else {
			terms = slices.Insert(terms, i, term)
		}
	}
	terms = slices.DeleteFunc(terms, func(t fdr.Term) bool { return t.Coefficient.Sign() == 0 })
	return &fdr.Expression{Constant: new(big.Rat).Add(a.Constant, b.Constant), Terms: terms, Products: slices.Concat(a.Products, b.Products)}
}

func scaled(e *fdr.Expression, factor *big.Rat) *fdr.Expression {
	result := &fdr.Expression{Constant: new(big.Rat).Mul(e.Constant, factor)}
	if factor.Sign() == 0 {
		return result
	}
	for _, term := range e.Terms {
		result.Terms = append(result.Terms, fdr.Term{Fluent: term.Fluent, Coefficient: new(big.Rat).Mul(term.Coefficient, factor)})
	}
	for _, part := range e.Products {
		part.Left = scaled(part.Left, factor)
		result.Products = append(result.Products, part)
	}
	return result
}

func product(a, b *fdr.Expression, divides bool) *fdr.Expression {
	switch {
	case divides && isConstant(b) && b.Constant.Sign() != 0:
		return scaled(a, new(big.Rat).Inv(b.Constant))
	case !divides && isConstant(b):
		return scaled(a, b.Constant)
	case !divides && isConstant(a):
		return scaled(b, a.Constant)
	}
	return &fdr.Expression{Constant: new(big.Rat), Products: []fdr.Product{{Left: a, Right: b, Divides: divides}}}
}
