package encode

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// encodeUpdates translates an action's updates for the operator in hand.
func (e *encoder) encodeUpdates(action int32) (updates []fdr.Update) {
	for _, update := range e.task.UpdatesOf(action) {
		if e.task.Fluents[update.Fluent].Varies() {
			e.eachVariant(update.When, func(when []fdr.Fact) {
				updates = append(updates, fdr.Update{When: when, Fluent: update.Fluent, Value: update.Value, Assigns: update.Assigns})
			})
		}
	}
	return updates
}

func (e *encoder) comparisonOf(v int32) *propositional.Comparison {
	return e.task.ComparisonOf(e.variables[v].atoms[0])
}

// direction is a set of ways in which a fluent moves.
type direction uint8

const (
	down direction = 1 << iota
	up
	either = down | up
)

func directionOf(sign int) direction { return [...]direction{down, 0, up}[sign+1] }

// movesOf lists the ways in which an update may move its fluent.
func (e *encoder) movesOf(update *fdr.Update) (moves direction) {
	if e.KeepValues && (update.Assigns || !algebra.IsNumber(update.Value)) {
		return either
	}
	steps := e.task.RangeOf(update.Value)
	if update.Assigns {
		steps = steps.Plus(e.task.RangeOf(algebra.Fluent(update.Fluent)).Scaled(algebra.MinusOne))
	}
	if steps.Lower.Sign() < 0 {
		moves |= down
	}
	if steps.Upper.Sign() > 0 {
		moves |= up
	}
	return moves
}

// numericRelevance is the part of relevance that is about fluents. An operator
// that moves them only in directions that nothing needs can be cut from any plan.
type numericRelevance struct {
	updatesOf        lists.Index[effectOf]
	neededDirections []direction
	fluentQueue      []int32
}

func (e *encoder) newNumericRelevance() numericRelevance {
	if len(e.task.Fluents) == 0 {
		return numericRelevance{}
	}
	updatesOf := lists.NewIndex(len(e.task.Fluents), func(add func(int32, effectOf)) {
		for o := range e.out.Operators {
			e.poll.Step(1)
			for i, update := range e.out.Operators[o].Updates {
				add(update.Fluent, effectOf{int32(o), int32(i)})
			}
		}
	})
	return numericRelevance{updatesOf: updatesOf, neededDirections: make([]direction, len(e.task.Fluents))}
}

func (r *relevance) needDirection(fluent int32, d direction) {
	if d&^r.neededDirections[fluent] != 0 {
		r.neededDirections[fluent] |= d
		r.fluentQueue = append(r.fluentQueue, fluent)
	}
}

// needValue needs an expression to rise for the sign 1, to fall for -1, and to stay exactly as it would be for 0.
func (r *relevance) needValue(e *fdr.Expression, sign int) {
	r.poll.Step(len(e.Terms))
	for _, term := range e.Terms {
		r.needDirection(term.Fluent, cmp.Or(directionOf(sign*term.Coefficient.Sign()), either))
	}
	for _, product := range e.Products {
		r.needValue(product.Left, 0)
		r.needValue(product.Right, 0)
	}
}

// needMoved needs the amount of an update or a cost to move in some directions.
func (r *relevance) needMoved(amount *fdr.Expression, d direction) {
	if r.KeepValues {
		d = either
	}
	r.needValue(amount, [...]int{down: -1, up: 1, either: 0}[d])
}

// needUpdate needs what an update of a needed operator reads, if its fluent is needed.
func (r *relevance) needUpdate(update *fdr.Update) {
	if r.neededDirections[update.Fluent] != 0 {
		r.watch(update.When...)
		r.needMoved(update.Value, r.neededDirections[update.Fluent])
	}
}

func (r *relevance) propagateFluents() {
	for next := 0; next < len(r.fluentQueue); next++ {
		fluent := r.fluentQueue[next]
		for _, u := range r.updatesOf.At(fluent) {
			r.poll.Step(1)
			update := &r.out.Operators[u.operator].Updates[u.effect]
			if r.neededOperators[u.operator] {
				r.needUpdate(update)
			} else if r.movesOf(update)&r.neededDirections[fluent] != 0 {
				r.needAction(u.operator)
			}
		}
	}
	r.fluentQueue = nil
}

// keepFluents needs all that the state shows of numbers.
func (c *compactor) keepFluents() {
	for f, fluent := range c.task.Fluents {
		switch defined := c.definedFact(&fluent); {
		case fluent.Range.IsEmpty() || defined == nil && fluent.Init == nil:
		case fluent.Varies() || defined != nil:
			c.needDirection(int32(f), either)
			c.watch(defined...)
		default:
			if c.out.Constants == nil {
				c.out.Constants = map[string]*big.Rat{}
			}
			c.out.Constants[fluent.Name] = fluent.Init
		}
	}
}

// definedFact says where a fluent has a value, or is nil if it has one always or never.
func (c *compactor) definedFact(fluent *propositional.Fluent) []fdr.Fact {
	if fluent.Init != nil || c.task.Atoms[fluent.Defined].Constant {
		return nil
	}
	return []fdr.Fact{c.factOf[fluent.Defined]}
}

// compactFluents follows the renumbering of variables, and gives those that compare their comparisons.
func (c *compactor) compactFluents() {
	c.newFluent = make([]int32, len(c.task.Fluents))
	c.expressions = map[*fdr.Expression]*fdr.Expression{}
	for f, fluent := range c.task.Fluents {
		c.newFluent[f] = absent
		if c.neededDirections[f] == 0 {
			continue
		}
		values := fluent.Range
		if values.IsEmpty() {
			values = algebra.Interval{}
		}
		// Any value within the bounds can stand for none.
		standIn := algebra.Max(values.Lower, algebra.Min(values.Upper, algebra.Bound{})).Rat()
		out := fdr.Fluent{Name: fluent.Name, Init: cmp.Or(fluent.Init, standIn), Lower: values.Lower.Rat(), Upper: values.Upper.Rat(), Unit: fluent.Unit}
		if out.Unit != nil && out.Unit.Sign() == 0 {
			out.Unit = algebra.One
		}
		if c.KeepState {
			out.Defined = c.definedFact(&fluent)
			c.renumber(out.Defined)
		}
		c.newFluent[f] = int32(len(c.out.Fluents))
		c.out.Fluents = append(c.out.Fluents, out)
	}
	for v, index := range c.newVariable {
		if comparison := c.comparisonOf(int32(v)); comparison != nil && index != absent {
			c.out.Variables[index].Comparison = &fdr.Comparison{Value: c.renumberExpression(comparison.Value), Strict: comparison.Strict}
		}
	}
}

func (c *compactor) renumberExpression(e *fdr.Expression) *fdr.Expression {
	c.poll.Step(4)
	return algebra.Renumbered(e, c.newFluent, c.expressions)
}

func (c *compactor) compactUpdates(op *fdr.Operator) {
	op.Updates = slices.DeleteFunc(op.Updates, func(u fdr.Update) bool { return c.newFluent[u.Fluent] == absent || !c.renumber(u.When) })
	for i := range op.Updates {
		update := &op.Updates[i]
		update.Fluent = c.newFluent[update.Fluent]
		update.Value = c.renumberExpression(update.Value)
	}
}

// byFirstFluent orders derived variables so that the comparisons of one number,
// which are decided together, lie close. The others keep their order.
func (c *compactor) byFirstFluent(v, w int32) int {
	rank := func(v int32) int {
		if comparison := c.comparisonOf(v); comparison != nil && len(comparison.Value.Terms) > 0 {
			return int(comparison.Value.Terms[0].Fluent)
		}
		return len(c.task.Fluents)
	}
	return rank(v) - rank(w)
}
