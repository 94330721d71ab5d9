package pddl

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// priceActions gives each action, as its Costs, what it makes the metric worse
// by. Whether that can be negative is for the grounder to say, which knows the
// steps that can be reached.
func (b *builder) priceActions() {
	metric := b.task.Metric
	if metric == nil {
		instead := "every action costs 1"
		if b.task.HasTime() {
			instead = "the makespan is minimized"
		}
		if b.ignoredCost.Line > 0 {
			b.report(Warning, b.ignoredCost, "action costs are ignored and "+instead+", because the problem has no (:metric minimize (total-cost))")
		}
		return
	}
	form, sign := linearForm{builder: b}, big.NewRat(1, 1)
	if metric.Maximize {
		sign.Neg(sign)
	}
	form.add(metric.Value, sign)
	form.findRepeatedAssignment()
	if metric.NoOptimum = form.obstacle; form.obstacle != "" {
		form.terms = []*ast.Summand{{Weight: big.NewRat(1, 1), Value: &ast.Expression{Kind: ast.TotalTime}}}
	}
	form.weighPreferences()
	if b.task.HasTime() {
		metric.TimeWeight = form.timeWeight()
	}
	for action := range b.task.Snaps() {
		if b.stopped() {
			return
		}
		form.price(action)
	}
	name := "the metric"
	if value := metric.Value; value.Kind == ast.Call {
		name = b.task.Functions[value.Function].Name
		if name == totalCost && !metric.Maximize && form.obstacle == "" && b.initialValue(value).Sign() > 0 {
			b.task.InitialCost = b.initialValue(value)
		}
	}
	if len(form.terms) == 0 {
		b.report(Warning, metric.Pos, "no action increases "+name+", so every plan is optimal; remove the metric to get a shortest plan")
	}
}

// findRepeatedAssignment looks for a step that may assign one value of the
// metric twice. That changes the value once, but would be paid for twice.
func (l *linearForm) findRepeatedAssignment() {
	for action := range l.task.Snaps() {
		assigned := map[int]bool{}
		for _, update := range action.Updates {
			function := update.Target.Function
			if update.Operation != ast.Assign || !l.functionUses[function].inMetric {
				continue
			}
			if assigned[function] || slices.ContainsFunc(update.ForAll, func(v ast.Variable) bool {
				return !slices.Contains(update.Target.Args, ast.VariableTerm(v.Slot))
			}) {
				l.obstacle = "action " + action.Name + " may assign " + l.task.Functions[function].Name + " several times in one step"
			}
			assigned[function] = true
		}
	}
}

func (l *linearForm) timeWeight() *big.Rat {
	weight := new(big.Rat)
	for _, term := range l.terms {
		if term.Value.Kind == ast.TotalTime {
			weight.Add(weight, term.Weight)
		}
	}
	return weight
}

func (l *linearForm) price(action *ast.Action) {
	for _, term := range l.terms {
		if term.Value.Kind == ast.TotalTime && term.Weight.Sign() != 0 && l.task.Metric.TimeWeight == nil {
			action.Costs = append(action.Costs, ast.CostEffect{Amount: number(term.Weight, l.task.Metric.Pos)})
		}
	}
	for _, update := range action.Updates {
		action.Costs = append(action.Costs, l.costsOf(update)...)
	}
	for _, tally := range action.Tallies {
		costs := l.costsOf(tally)
		action.Costs = append(action.Costs, costs...)
		// A tally is no part of the state, yet rules a step out where it is undefined.
		needed := []*ast.Expression{number(new(big.Rat), tally.Pos)}
		if len(tally.Target.Args) > 0 {
			needed = append(needed, tally.Target)
		}
		if tally.Amount.Kind != ast.Number && (len(costs) == 0 || len(tally.Target.Args) > 0) {
			needed = append(needed, tally.Amount)
		}
		if len(needed) > 1 {
			action.Costs = append(action.Costs, ast.CostEffect{ForAll: tally.ForAll, When: tally.When, Amount: combine(ast.Product, needed...)})
		}
	}
}

// costsOf has a cost for each summand of the metric that an update may change.
func (l *linearForm) costsOf(update ast.Update) (costs []ast.CostEffect) {
	for _, term := range l.terms {
		if term.Value.Kind != ast.Call || term.Value.Function != update.Target.Function || term.Weight.Sign() == 0 {
			continue
		}
		if when, possible := whenTargetIs(update, term.Value.Args); possible {
			costs = append(costs, ast.CostEffect{ForAll: update.ForAll, When: when, Amount: weightedChange(update, term.Weight), Of: term})
		}
	}
	return costs
}

// whenTargetIs narrows the condition of an update to one list of objects.
func whenTargetIs(update ast.Update, objects []ast.Term) (when *ast.Condition, possible bool) {
	when = &ast.Condition{Kind: ast.And, Pos: update.Pos}
	for i, arg := range update.Target.Args {
		if arg.IsVariable() {
			when.Parts = append(when.Parts, &ast.Condition{Kind: ast.Equal, Atom: ast.Atom{Args: []ast.Term{arg, objects[i]}}, Pos: update.Pos})
		} else if arg != objects[i] {
			return nil, false
		}
	}
	if len(when.Parts) == 0 {
		return update.When, true
	}
	if update.When != nil {
		when.Parts = append(when.Parts, update.When)
	}
	return when, true
}

// weightedChange is the new value less the old one, times a weight.
func weightedChange(update ast.Update, weight *big.Rat) *ast.Expression {
	change, old := update.Amount, update.Target
	switch update.Operation {
	case ast.Increase:
	case ast.Decrease:
		weight = new(big.Rat).Neg(weight)
	case ast.Assign:
		change = combine(ast.Difference, change, old)
	case ast.ScaleUp: // The old value stands once, so that bounds on it stay tight.
		change = combine(ast.Product, old, combine(ast.Difference, change, number(big.NewRat(1, 1), update.Pos)))
	case ast.ScaleDown:
		one := number(big.NewRat(1, 1), update.Pos)
		change = combine(ast.Product, old, combine(ast.Difference, combine(ast.Quotient, one, change), one))
	}
	switch {
	case weight.Cmp(big.NewRat(1, 1)) == 0:
		return change
	case change.Kind == ast.Number:
		return number(new(big.Rat).Mul(weight, change.Value), change.Pos)
	}
	return combine(ast.Product, number(weight, update.Pos), change)
}

func number(value *big.Rat, pos ast.Pos) *ast.Expression {
	return &ast.Expression{Kind: ast.Number, Value: value, Pos: pos}
}

func combine(kind ast.ExpressionKind, parts ...*ast.Expression) *ast.Expression {
	return &ast.Expression{Kind: kind, Parts: parts, Pos: parts[0].Pos}
}
