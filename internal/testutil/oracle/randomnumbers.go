package oracle

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// RandomNumericTask returns the seed's task with fluents, of 8 to 400 states.
// Its effects add constants, some of them halves. Bit 0 of the seed adds
// assignments and linear effects, bit 1 axioms and conditional effects, bit 2
// products and quotients, and bit 3 costs that depend on the numbers. Some
// fluents state their bounds and unit, and some do not.
func RandomNumericTask(seed uint64) *fdr.Task {
	const fewest, most = 8, 400
	random := rand.New(rand.NewPCG(seed, 2))
	for {
		g := numericGenerator{generator{random, &fdr.Task{Scale: 1}}, seed}
		g.fill()
		if space := ExploreUpTo(g.task, most); space != nil && len(space.States) >= fewest {
			g.describeFluents(space)
			g.chooseGoal(space)
			return g.task
		}
	}
}

type numericGenerator struct {
	generator
	seed uint64
}

func (g numericGenerator) has(bit int) bool { return g.seed>>bit&1 != 0 }

func (g numericGenerator) fill() {
	basic, task := 1+g.IntN(2), g.task
	for v := range basic {
		task.Variables = append(task.Variables, fdr.Variable{Atoms: []string{fmt.Sprintf("(off%d)", v), fmt.Sprintf("(on%d)", v)}})
	}
	for f := range 2 + g.IntN(2) {
		task.Fluents = append(task.Fluents, fdr.Fluent{Name: fmt.Sprintf("(x%d)", f), Init: big.NewRat(g.Int64N(3), 1)})
	}
	// Variables basic+2f and basic+2f+1 say that fluent f has room to fall and to rise.
	for f := range int32(len(task.Fluents)) {
		for _, sign := range []int64{1, -1} {
			room := big.NewRat(1-sign+g.Int64N(2), 1)
			g.addComparison(&fdr.Expression{Constant: room, Terms: []fdr.Term{{Fluent: f, Coefficient: big.NewRat(sign, 1)}}})
		}
	}
	for range 2 + g.IntN(3) {
		g.addComparison(g.expression(true))
	}
	if g.has(1) {
		head := len(task.Variables)
		for range 2 {
			task.Axioms = append(task.Axioms, fdr.Axiom{Head: int32(head), Body: g.facts(1+g.IntN(2), head)})
		}
		task.Variables = append(task.Variables, fdr.Variable{Atoms: []string{"", "(d)"}, Derived: true, Layer: 1})
	}
	task.Init = make([]int32, len(task.Variables))
	for range 4 + g.IntN(5) {
		g.addNumericAction(basic)
	}
}

func (g numericGenerator) addComparison(value *fdr.Expression) {
	comparison := &fdr.Comparison{Value: value, Strict: g.IntN(3) == 0}
	g.task.Variables = append(g.task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: comparison})
}

func (g numericGenerator) number() *big.Rat {
	return big.NewRat([]int64{-4, -2, -2, -2, -1, 1, 2, 2, 2, 4}[g.IntN(10)], 2)
}

func (g numericGenerator) linear() *fdr.Expression {
	e := &fdr.Expression{Constant: g.number()}
	for _, f := range slices.Sorted(slices.Values(g.Perm(len(g.task.Fluents))[:1+g.IntN(2)])) {
		e.Terms = append(e.Terms, fdr.Term{Fluent: int32(f), Coefficient: g.number()})
	}
	return e
}

func (g numericGenerator) expression(mayDivide bool) *fdr.Expression {
	e := g.linear()
	if g.has(2) && g.IntN(2) == 0 {
		e.Products = []fdr.Product{{Left: g.linear(), Right: g.linear(), Divides: mayDivide && g.IntN(3) == 0}}
	}
	return e
}

func (g numericGenerator) addNumericAction(basic int) {
	index, all := len(g.task.Actions), len(g.task.Variables)
	action := fdr.Action{Name: fmt.Sprintf("a%d", index), Cost: 5 * g.Int64N(7)}
	operator := fdr.Operator{Action: int32(index), Pre: g.tests(g.IntN(2)), Effects: g.facts(g.IntN(2), basic)}
	require := func(v int) {
		operator.Pre = append(slices.DeleteFunc(operator.Pre, func(fact fdr.Fact) bool { return int(fact.Var) == v }), fdr.Fact{Var: int32(v), Value: 1})
	}
	for _, f := range slices.Sorted(slices.Values(g.Perm(len(g.task.Fluents))[:1+g.IntN(2)])) {
		update := fdr.Update{Fluent: int32(f), Value: &fdr.Expression{Constant: g.number()}}
		if require(basic + 2*f + (1+update.Value.Constant.Sign())/2); (g.has(0) || g.has(2)) && g.IntN(3) == 0 {
			if update.Assigns = g.IntN(2) == 0; !update.Assigns || g.IntN(2) == 0 {
				update.Value = g.expression(false)
				require(basic + 2*f)
				require(basic + 2*f + 1)
			}
		}
		if g.has(1) && g.IntN(4) == 0 {
			update.When = g.facts(1, all)
		}
		operator.Updates = append(operator.Updates, update)
	}
	if g.has(1) && g.IntN(3) == 0 {
		operator.Conditional = []fdr.ConditionalEffect{{When: g.facts(1, all), Set: g.facts(1, basic)[0]}}
	}
	if g.has(3) && g.IntN(2) == 0 {
		v := basic + g.IntN(2*len(g.task.Fluents))
		action.Surcharges = []fdr.Surcharge{{When: []fdr.Fact{{Var: int32(v), Value: 1}}, Extra: g.task.Variables[v].Comparison.Value}}
		action.Slack = 1
	}
	slices.SortFunc(operator.Pre, func(a, b fdr.Fact) int { return int(a.Var - b.Var) })
	g.task.Actions, g.task.Operators = append(g.task.Actions, action), append(g.task.Operators, operator)
}

// tests picks facts, and denies a comparison only in a task with axioms, as grounding does.
func (g numericGenerator) tests(count int) []fdr.Fact {
	facts := g.facts(count, len(g.task.Variables))
	for i, fact := range facts {
		if g.task.Variables[fact.Var].Comparison != nil && !g.has(1) {
			facts[i].Value = 1
		}
	}
	return facts
}

// chooseGoal prefers one that takes some steps to reach, and settles for any.
func (g numericGenerator) chooseGoal(space *Space) {
	for range 12 {
		g.task.Goal = g.tests(2 + g.IntN(2))
		if slices.IndexFunc(space.States, func(state []int32) bool { return fdr.Holds(g.task.Goal, state) }) > 3 {
			return
		}
	}
}

func (g numericGenerator) describeFluents(space *Space) {
	for f := range g.task.Fluents {
		var values []*big.Rat
		denominator := big.NewInt(1)
		for _, numbers := range space.Numbers {
			values = append(values, numbers[f])
			denominator.Mul(denominator, new(big.Rat).Mul(numbers[f], new(big.Rat).SetInt(denominator)).Denom())
		}
		fluent := &g.task.Fluents[f]
		if g.IntN(3) > 0 {
			fluent.Lower = slices.MinFunc(values, (*big.Rat).Cmp)
		}
		if g.IntN(3) > 0 {
			fluent.Upper = slices.MaxFunc(values, (*big.Rat).Cmp)
		}
		if g.IntN(8) > 0 {
			fluent.Unit = new(big.Rat).SetFrac(big.NewInt(1), denominator)
		}
	}
}
