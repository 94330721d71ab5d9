package spacetest

import (
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Team returns the seed's task in which some workers move among places of their own
// and do jobs that are the goal. Now and then a step does more: it needs, uses up or
// undoes what another has left. With an odd seed, steps also change and test numbers.
func Team(seed uint64) *fdr.Task {
	g := &team{Rand: rand.New(rand.NewPCG(seed, 5))}
	workers := 2 + g.IntN(8)/7
	for range workers {
		g.addVariable(3) // its place
		g.addVariable(2) // what it carries
	}
	for range 2 {
		g.task.Goal = append(g.task.Goal, fdr.Fact{Var: g.addVariable(2), Value: 1})
	}
	g.addVariable(3) // all share it
	g.basic = int32(len(g.task.Variables))
	for range int(seed%2) * (workers + 1) { // one for each worker, and one that all share
		fluent := fdr.Fluent{Init: big.NewRat(1+g.Int64N(mostOfANumber), 1), Unit: big.NewRat(1, 1)}
		if g.IntN(4) > 0 {
			fluent.Lower, fluent.Upper = new(big.Rat), big.NewRat(mostOfANumber, 1)
		}
		g.task.Fluents = append(g.task.Fluents, fluent)
	}
	for worker := range int32(workers) {
		g.addWorker(worker)
	}
	return &g.task
}

const mostOfANumber = 3

type team struct {
	*rand.Rand
	task  fdr.Task
	basic int32
}

func (g *team) addVariable(size int) int32 {
	g.task.Variables = append(g.task.Variables, fdr.Variable{Atoms: make([]string, size)})
	g.task.Init = append(g.task.Init, 0)
	return int32(len(g.task.Init) - 1)
}

func (g *team) addWorker(worker int32) {
	at := func(place int32) fdr.Fact { return fdr.Fact{Var: 2 * worker, Value: place} }
	carries := func(value int32) fdr.Fact { return fdr.Fact{Var: 2*worker + 1, Value: value} }
	for place := range int32(3) {
		g.addAction(worker, []fdr.Fact{at(place)}, []fdr.Fact{at((place + 1) % 3)})
	}
	g.addAction(worker, []fdr.Fact{at(g.Int32N(3)), carries(0)}, []fdr.Fact{carries(1)})
	g.addAction(worker, []fdr.Fact{carries(1)}, []fdr.Fact{carries(0)})
	for _, job := range g.task.Goal {
		if g.IntN(4) > 0 {
			g.addAction(worker, []fdr.Fact{at(g.Int32N(3)), carries(g.Int32N(2))}[:1+g.IntN(2)], []fdr.Fact{job})
		}
	}
}

func (g *team) addAction(worker int32, pre, effects []fdr.Fact) {
	operator := fdr.Operator{Action: int32(len(g.task.Actions)), Pre: g.perhapsMore(pre), Effects: g.perhapsMore(effects)}
	if g.IntN(40) == 0 {
		operator.Conditional = []fdr.ConditionalEffect{{When: []fdr.Fact{g.anyFact()}, Set: g.anyFact()}}
	}
	if len(g.task.Fluents) > 0 && g.IntN(3) == 0 {
		g.addNumbers(&operator, []int32{worker, int32(len(g.task.Fluents) - 1)}[g.IntN(2)])
	}
	g.task.Operators = append(g.task.Operators, operator)
	g.task.Actions = append(g.task.Actions, fdr.Action{Name: "act", Cost: g.Int64N(3)})
}

func (g *team) anyFact() fdr.Fact {
	variable := max(g.Int32N(g.basic), g.Int32N(g.basic))
	return fdr.Fact{Var: variable, Value: g.Int32N(int32(len(g.task.Variables[variable].Atoms)))}
}

func (g *team) perhapsMore(facts []fdr.Fact) []fdr.Fact {
	if more := g.anyFact(); g.IntN(12) == 0 && !slices.ContainsFunc(facts, func(fact fdr.Fact) bool { return fact.Var == more.Var }) {
		facts = append(facts, more)
	}
	slices.SortFunc(facts, func(a, b fdr.Fact) int { return cmp.Compare(a.Var, b.Var) })
	return facts
}

// addNumbers keeps the fluent from 0 to mostOfANumber.
func (g *team) addNumbers(operator *fdr.Operator, fluent int32) {
	need := func(sign, least int64) {
		value := &fdr.Expression{Constant: big.NewRat(-least, 1), Terms: []fdr.Term{{Fluent: fluent, Coefficient: big.NewRat(sign, 1)}}}
		variable := g.addVariable(2)
		g.task.Variables[variable].Derived = true
		g.task.Variables[variable].Comparison = &fdr.Comparison{Value: value}
		operator.Pre = append(operator.Pre, fdr.Fact{Var: variable, Value: 1})
	}
	update := func(amount int64, assigns bool) {
		operator.Updates = []fdr.Update{{Fluent: fluent, Value: &fdr.Expression{Constant: big.NewRat(amount, 1)}, Assigns: assigns}}
	}
	switch g.IntN(10) {
	case 0:
		update(g.Int64N(mostOfANumber+1), true)
	case 1:
		need(-1, 1-mostOfANumber)
		update(1, false)
	case 2:
		need(1, 1+g.Int64N(2))
	case 3:
		need(1, 2)
		update(-1-g.Int64N(2), false)
	default:
		need(1, 1)
		update(-1, false)
	}
}
