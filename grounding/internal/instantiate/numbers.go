package instantiate

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl/ast"
)

// function has the arguments of a function's Values, row for row. If it changes,
// those that are mentioned without a value follow, and each row has a fluent.
type function struct {
	*join.Table
	fluents []int32
}

func (g *grounder) loadFunctions() {
	g.functions = make([]function, len(g.task.Functions))
	for i, source := range g.task.Functions {
		f := &g.functions[i]
		f.Table = join.NewTable(source.Arity, g.poll)
		for _, value := range source.Values {
			g.poll.Step(1)
			f.Insert(value.Args)
			if source.Changes {
				g.addFluent(f, propositional.Fluent{Name: g.out.Spell(source.Name, value.Args), Init: value.Value})
			}
		}
	}
}

func (g *grounder) addFluent(f *function, fluent propositional.Fluent) {
	fluent.Range = algebra.Everything
	f.fluents = append(f.fluents, int32(len(g.out.Fluents)))
	g.out.Fluents = append(g.out.Fluents, fluent)
}

// fluentOf instantiates a call of a function that changes.
func (g *grounder) fluentOf(call *ast.Expression) int32 {
	f := &g.functions[call.Function]
	row, added := f.Insert(g.db.Tuple(call.Args, g.binding))
	if added {
		defined := g.addAtom(propositional.Atom{Predicate: propositional.Defined, Args: []int32{int32(len(g.out.Fluents))}})
		g.addFluent(f, propositional.Fluent{Name: g.out.Spell(g.task.Functions[call.Function].Name, f.Row(row)), Defined: defined})
	}
	return f.fluents[row]
}

func (g *grounder) addAtom(atom propositional.Atom) int32 {
	g.out.Atoms = append(g.out.Atoms, atom)
	return int32(len(g.out.Atoms) - 1)
}

// entryOf instantiates a call of a static function, or returns nil if it has no value.
func (g *grounder) entryOf(call *ast.Expression) *ast.FunctionValue {
	if row := g.functions[call.Function].Find(g.db.Tuple(call.Args, g.binding)); row >= 0 {
		return &g.task.Functions[call.Function].Values[row]
	}
	return nil
}

// isStatic reports whether the expressions read no function that changes.
func (g *grounder) isStatic(expressions ...*ast.Expression) bool {
	static := true
	for _, e := range expressions {
		e.Calls(func(call *ast.Expression) { static = static && !g.task.Functions[call.Function].Changes })
	}
	return static
}

// variablesOf lists those of the expressions, each once.
func variablesOf(expressions ...*ast.Expression) []ast.Term {
	var free []ast.Term
	for _, e := range expressions {
		e.Calls(func(call *ast.Expression) { free = append(free, call.Args...) })
	}
	slices.Sort(free)
	return slices.DeleteFunc(slices.Compact(free), func(t ast.Term) bool { return !t.IsVariable() })
}

// valueOf instantiates an expression, and pushes the literals under which it is
// defined. It returns nil if it never is.
func (g *grounder) valueOf(e *ast.Expression) *fdr.Expression {
	var sum algebra.Accumulator
	if !g.addTo(&sum, e, algebra.One) {
		return nil
	}
	return sum.Expression()
}

// addTo is valueOf for a part of a sum, whose sign is One or MinusOne.
func (g *grounder) addTo(sum *algebra.Accumulator, e *ast.Expression, sign *big.Rat) bool {
	g.poll.Step(8)
	switch {
	case e.Kind == ast.Number:
		sum.AddNumber(e.Value, sign)
	case e.Kind == ast.Call && g.task.Functions[e.Function].Changes:
		fluent := g.fluentOf(e)
		g.pushDefined(fluent)
		sum.AddTerm(fluent, sign)
	case e.Kind == ast.Call:
		entry := g.entryOf(e)
		if entry == nil {
			return false
		}
		sum.AddNumber(entry.Value, sign)
	case e.Kind == ast.Sum || e.Kind == ast.Difference:
		for i, part := range e.Parts {
			if i == 1 && e.Kind == ast.Difference {
				sign = algebra.Times(sign, algebra.MinusOne)
			}
			if !g.addTo(sum, part, sign) {
				return false
			}
		}
	default:
		product := g.productOf(e)
		if product == nil {
			return false
		}
		sum.Add(product, sign)
	}
	return true
}

// productOf is valueOf for a product or a quotient.
func (g *grounder) productOf(e *ast.Expression) *fdr.Expression {
	result := g.valueOf(e.Parts[0])
	for i := 1; i < len(e.Parts) && result != nil; i++ {
		switch part := g.valueOf(e.Parts[i]); {
		case part == nil:
			return nil
		case e.Kind == ast.Product:
			result = algebra.Product(result, part)
		case g.pushNotZero(part, e.Parts[i]):
			result = algebra.Quotient(result, part)
		default:
			return nil
		}
	}
	return result
}

func (g *grounder) pushDefined(fluent int32) {
	if f := &g.out.Fluents[fluent]; f.Init == nil {
		g.stack = append(g.stack, propositional.Positive(f.Defined))
	}
}

func (g *grounder) pushNotZero(value *fdr.Expression, source *ast.Expression) bool {
	var sum algebra.Accumulator
	sum.Add(value, algebra.One)
	return g.pushRelation(&sum, ast.Exactly, true, func() string { return "(not (= " + g.printer().Expression(source) + " 0))" })
}

// pushComparison is conjoin for a comparison.
func (g *grounder) pushComparison(f *formula) bool {
	sum := &g.difference
	sum.Reset()
	return g.addTo(sum, f.comparison.Left, algebra.One) && g.addTo(sum, f.comparison.Right, algebra.MinusOne) &&
		g.pushRelation(sum, f.comparison.Relation, f.negated, func() string { return g.spell(f) })
}

// pushRelation requires that a value stand in a relation to 0, or that it do not.
func (g *grounder) pushRelation(value *algebra.Accumulator, relation ast.Relation, negated bool, text func() string) bool {
	admits := func(sign int) bool { return relation.Holds(sign) != negated }
	if sign, isNumber := value.Sign(); isNumber {
		return admits(sign)
	}
	if admits(-1) && admits(1) {
		above := g.comparison(value, true, text)
		value.Negate()
		return g.pushAnyOf([][]literal{{above}, {g.comparison(value, true, text)}})
	}
	if !admits(-1) {
		g.stack = append(g.stack, g.comparison(value, !admits(0), text))
	}
	if !admits(1) {
		value.Negate()
		g.stack = append(g.stack, g.comparison(value, !admits(0), text))
	}
	return true
}

// comparison returns the literal for value >= 0, or value > 0.
func (g *grounder) comparison(value *algebra.Accumulator, strict bool, text func() string) literal {
	g.key = value.AppendKey(g.key[:0])
	if strict {
		g.key = append(g.key, '>')
	}
	atom, known := g.comparisons[string(g.key)]
	if !known {
		atom = g.addAtom(propositional.Atom{Predicate: propositional.Compared, Derived: true, Args: []int32{int32(len(g.out.Comparisons))}})
		g.comparisons[string(g.key)] = atom
		comparison := fdr.Comparison{Value: value.Expression(), Strict: strict}
		g.out.Comparisons = append(g.out.Comparisons, propositional.Comparison{Comparison: comparison, Atom: atom, Text: text()})
	}
	return propositional.Positive(atom)
}

// mayCompare decides a static comparison. Another may hold if its static calls have values.
func (g *grounder) mayCompare(f *formula) bool {
	c, defined := f.comparison, true
	if g.isStatic(c.Left, c.Right) {
		left, right := g.staticValue(c.Left), g.staticValue(c.Right)
		return left != nil && right != nil && c.Relation.Holds(left.Cmp(right)) != f.negated
	}
	for _, side := range []*ast.Expression{c.Left, c.Right} {
		side.Calls(func(call *ast.Expression) { defined = defined && (!g.isStatic(call) || g.entryOf(call) != nil) })
	}
	return defined
}

// staticValue returns nil for none.
func (g *grounder) staticValue(e *ast.Expression) *big.Rat {
	g.poll.Step(8 * len(e.Parts))
	return e.Evaluate(func(call *ast.Expression) *big.Rat {
		if entry := g.entryOf(call); entry != nil {
			return entry.Value
		}
		return nil
	})
}
