package oracle

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// RandomResourceTask returns the seed's task in which a vehicle serves places, with
// clocks and a battery, of 12 to 160 states. It has waits, charges, effects that
// take a maximum and costs that read numbers. With an odd seed, some of these are
// a little off, which may leave a number with no better direction. With bit 1 set
// there are two clocks that play the same part, and the battery stays as it is.
func RandomResourceTask(seed uint64) *fdr.Task {
	const fewest, most = 12, 160
	random := rand.New(rand.NewPCG(seed, 3))
	for {
		g := resourceGenerator{Rand: random, task: &fdr.Task{}, isFlawed: seed&1 != 0, clocks: 1 + int32(seed>>1&1), known: map[string]int32{}}
		g.fill()
		if space := ExploreUpTo(g.task, most); space != nil && len(space.States) >= fewest {
			numericGenerator{generator: generator{random, g.task}}.describeFluents(space)
			for clock := range g.clocks {
				first, own := g.task.Fluents[firstClock], &g.task.Fluents[firstClock+clock]
				own.Lower, own.Upper, own.Unit = first.Lower, first.Upper, first.Unit
			}
			return g.task
		}
	}
}

// Variable 0 is where the vehicle is, and variable p says that place p is served.
const (
	places                = 3
	battery, firstClock   = 0, 1
	fullBattery, endOfDay = 4, 4
)

type resourceGenerator struct {
	*rand.Rand
	task     *fdr.Task
	isFlawed bool
	clocks   int32
	known    map[string]int32
}

// flaw is 0, or at times a small error in a flawed task.
func (g resourceGenerator) flaw() int64 {
	if !g.isFlawed || g.IntN(6) > 0 {
		return 0
	}
	return []int64{-2, -1, 1, 2}[g.IntN(4)]
}

func (g resourceGenerator) fill() {
	task := g.task
	task.Variables = []fdr.Variable{{Atoms: make([]string, places)}}
	for place := int32(1); place < places; place++ {
		task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2)})
		task.Goal = append(task.Goal, fdr.Fact{Var: place, Value: 1})
	}
	task.Fluents = []fdr.Fluent{{Name: "(battery)", Init: big.NewRat(1+g.Int64N(fullBattery), 1)}}
	seed := g.Uint64()
	for clock := range g.clocks {
		task.Fluents = append(task.Fluents, fdr.Fluent{Name: fmt.Sprintf("(clock%d)", clock), Init: new(big.Rat)})
		twin := g
		twin.Rand = rand.New(rand.NewPCG(seed, 0))
		twin.addTimedActions(firstClock + clock)
	}
	if g.clocks == 1 {
		g.addCharge()
		g.addShortcut()
	}
	task.Init = make([]int32, len(task.Variables))
}

func (g resourceGenerator) addTimedActions(clock int32) {
	for from := range int32(places) {
		for to := range int32(places) {
			if from != to {
				g.addDrive(from, to, clock)
			}
		}
		if from > 0 {
			g.addService(from, clock)
		}
	}
	if g.IntN(3) == 0 {
		g.add(g.Int64N(3), fdr.Operator{Pre: []fdr.Fact{{}}, Updates: []fdr.Update{assign(clock, 0)}})
	}
}

func (g resourceGenerator) addDrive(from, to, clock int32) {
	drain, minutes := g.Int64N(3), g.Int64N(3)
	if g.clocks > 1 { // or there would be too many states
		drain, minutes = 0, 1+minutes
	}
	action := g.add(g.Int64N(6), fdr.Operator{
		Pre:     []fdr.Fact{{Value: from}, g.atLeast(battery, drain), g.atMost(clock, endOfDay-minutes)},
		Effects: []fdr.Fact{{Value: to}}, Updates: []fdr.Update{increase(battery, -drain), increase(clock, minutes)},
	})
	if g.IntN(6) == 0 { // a price for being late
		due := g.Int64N(endOfDay)
		late, lateness := g.atLeast(clock, due), linear(-due, clock, 1)
		if g.flaw() != 0 {
			late, lateness = g.atMost(clock, due), linear(due, clock, -1)
		}
		action.Surcharges = []fdr.Surcharge{{When: []fdr.Fact{late}, Amount: g.Int64N(2), Extra: lateness}}
	}
}

func (g resourceGenerator) addService(place, clock int32) {
	ready, minutes := 1+g.Int64N(3), g.Int64N(2)
	serve := fdr.Operator{Pre: []fdr.Fact{{Value: place}, {Var: place}, g.atMost(clock, ready+g.Int64N(3))}, Effects: []fdr.Fact{{Var: place, Value: 1}}}
	if g.IntN(3) == 0 {
		early, onTime := assign(clock, ready+minutes+g.flaw()), increase(clock, minutes)
		early.When, onTime.When = []fdr.Fact{g.atMost(clock, ready-1)}, []fdr.Fact{g.atLeast(clock, ready)}
		serve.Updates = []fdr.Update{early, onTime}
		g.add(g.Int64N(2), serve)
		return
	}
	serve.Pre, serve.Updates = append(serve.Pre, g.atLeast(clock, ready)), []fdr.Update{increase(clock, minutes)}
	g.add(g.Int64N(2), serve)
	wait := fdr.Operator{Pre: []fdr.Fact{{Value: place}, g.atMost(clock, ready-1+g.flaw())}, Updates: []fdr.Update{assign(clock, ready+g.flaw())}}
	if g.flaw() != 0 {
		wait.Pre[0].Value = 0
	}
	if g.flaw() > 0 {
		wait.Pre = append(wait.Pre, g.atLeast(clock, ready-2))
	}
	g.add(max(g.flaw(), 0), wait)
}

func (g resourceGenerator) addCharge() {
	charge := fdr.Operator{Pre: []fdr.Fact{{Value: g.Int32N(places)}}}
	switch g.IntN(3) {
	case 0:
		charge.Pre = append(charge.Pre, g.atMost(battery, fullBattery-1-max(g.flaw(), g.flaw())))
		charge.Updates = []fdr.Update{assign(battery, fullBattery)}
	case 1:
		step := 1 + max(g.flaw(), g.flaw(), g.flaw(), 0)
		charge.Pre = append(charge.Pre, g.atMost(battery, fullBattery-step))
		charge.Updates = []fdr.Update{increase(battery, step)}
	default:
		some, all := increase(battery, 2), assign(battery, fullBattery+g.flaw())
		some.When, all.When = []fdr.Fact{g.atMost(battery, fullBattery-3)}, []fdr.Fact{g.atLeast(battery, fullBattery-2)}
		charge.Updates = []fdr.Update{some, all}
	}
	g.add(g.Int64N(4), charge)
}

// addShortcut adds a free move that relates the battery to the clock: in an
// axiom, which it may deny, and in the time of arrival.
func (g resourceGenerator) addShortcut() {
	sign := func() int64 {
		if g.flaw() != 0 {
			return -1
		}
		return 1
	}
	isDenied := g.Int32N(2)
	way := int64(1 - 2*isDenied)
	value := linear(-way*g.Int64N(3), battery, way*sign())
	switch g.IntN(3) {
	case 0:
		value.Terms = append(value.Terms, fdr.Term{Fluent: firstClock, Coefficient: big.NewRat(-way*sign(), 1)})
	case 1:
		value.Products = []fdr.Product{{Left: linear(0, battery, way*sign()), Right: linear(endOfDay+1+g.flaw(), firstClock, -1)}}
	default:
		value.Products = []fdr.Product{{Left: linear(0, battery, way*sign()), Right: linear(1+g.flaw(), firstClock, 1), Divides: true}}
	}
	task := g.task
	compared := int32(len(task.Variables))
	task.Variables = append(task.Variables,
		fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: value}},
		fdr.Variable{Atoms: make([]string, 2), Derived: true, Layer: 1})
	task.Axioms = []fdr.Axiom{{Head: compared + 1, Body: []fdr.Fact{{Var: compared, Value: 1}}}}
	arrival := fdr.Update{Fluent: firstClock, Value: linear(fullBattery, battery, -1), Assigns: true}
	if sign() < 0 {
		arrival.Value = linear(0, battery, 1)
	}
	g.add(0, fdr.Operator{
		Pre:     []fdr.Fact{{Value: 1}, {Var: compared + 1, Value: 1 - isDenied}},
		Effects: []fdr.Fact{{Value: 2}}, Updates: []fdr.Update{arrival},
	})
}

func (g resourceGenerator) add(cost int64, operator fdr.Operator) *fdr.Action {
	task := g.task
	operator.Action = int32(len(task.Actions))
	slices.SortFunc(operator.Pre, func(a, b fdr.Fact) int { return int(a.Var - b.Var) })
	operator.Pre = slices.CompactFunc(operator.Pre, func(a, b fdr.Fact) bool { return a.Var == b.Var })
	task.Operators = append(task.Operators, operator)
	task.Actions = append(task.Actions, fdr.Action{Name: fmt.Sprintf("a%d", operator.Action), Cost: cost})
	return &task.Actions[operator.Action]
}

func (g resourceGenerator) atLeast(fluent int32, least int64) fdr.Fact {
	return g.comparison(linear(-least, fluent, 1), false)
}

// atMost is spelt as the opposite of atLeast the next number, so that no fraction lies between the two.
func (g resourceGenerator) atMost(fluent int32, most int64) fdr.Fact {
	return g.comparison(linear(most+1, fluent, -1), true)
}

func (g resourceGenerator) comparison(value *fdr.Expression, isStrict bool) fdr.Fact {
	name := fmt.Sprint(value.Constant, value.Terms[0].Fluent, isStrict)
	if _, isKnown := g.known[name]; !isKnown {
		g.known[name] = int32(len(g.task.Variables))
		g.task.Variables = append(g.task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: value, Strict: isStrict}})
	}
	return fdr.Fact{Var: g.known[name], Value: 1}
}

func linear(constant int64, fluent int32, coefficient int64) *fdr.Expression {
	return &fdr.Expression{Constant: big.NewRat(constant, 1), Terms: []fdr.Term{{Fluent: fluent, Coefficient: big.NewRat(coefficient, 1)}}}
}

func increase(fluent int32, amount int64) fdr.Update {
	return fdr.Update{Fluent: fluent, Value: &fdr.Expression{Constant: big.NewRat(amount, 1)}}
}

func assign(fluent int32, value int64) fdr.Update {
	update := increase(fluent, value)
	update.Assigns = true
	return update
}
