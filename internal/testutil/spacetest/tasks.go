// Package spacetest has what the tests of state spaces and their prunings share.
package spacetest

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// Shape describes random tasks made of components that mostly keep to their
// own variables, and sometimes use one that all share.
type Shape struct {
	// Copies has, for each kind of component, how many equal ones there are.
	Copies []int
	// Paired adds actions on each ordered pair of components of the first kind.
	Paired              bool
	Conditional, Axioms bool
}

// A component's actions and axioms are first written over these variables.
const (
	shared = iota
	own
	ownToo
	derived
	partner // the variable own of a second component
)

// Task returns the seed's task. Equal components have equal goals, but may
// start in different states. Some actions are free, and some have two operators.
func (s Shape) Task(seed uint64) *fdr.Task {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 2)), Shape: s}
	g.addVariable(2, false)
	kinds := make([][][]int32, len(s.Copies))
	for kind, copies := range s.Copies {
		size := 2 + g.IntN(2)
		for range copies {
			kinds[kind] = append(kinds[kind], []int32{shared, g.addVariable(size, false), g.addVariable(2, false), 0, 0})
		}
	}
	for kind, components := range kinds {
		g.addKind(components, s.Paired && kind == 0)
	}
	sortFacts(g.task.Goal)
	return &g.task
}

type generator struct {
	*rand.Rand
	Shape
	task fdr.Task
}

func (g *generator) addVariable(size int, isDerived bool) int32 {
	g.task.Variables = append(g.task.Variables, fdr.Variable{Atoms: make([]string, size), Derived: isDerived})
	g.task.Init = append(g.task.Init, 0)
	if !isDerived && g.IntN(4) == 0 {
		g.task.Init[len(g.task.Init)-1] = 1
	}
	return int32(len(g.task.Init) - 1)
}

// addKind takes, for each component, the task's variables that it uses.
func (g *generator) addKind(components [][]int32, paired bool) {
	// pick draws a fact for each slot with the slot's chance in percent.
	pick := func(chances ...int) (facts []fdr.Fact) {
		for slot, chance := range chances {
			if g.IntN(100) < chance && (slot != derived || g.Axioms) {
				size := len(g.task.Variables[components[0][slot]].Atoms)
				facts = append(facts, fdr.Fact{Var: int32(slot), Value: g.Int32N(int32(size))})
			}
		}
		return facts
	}
	goal, body := pick(0, 100, 40), pick(30, 100, 50)
	for _, c := range components {
		g.task.Goal = append(g.task.Goal, bind(goal, c)...)
		if g.Axioms {
			c[derived] = g.addVariable(2, true)
			g.task.Axioms = append(g.task.Axioms, fdr.Axiom{Head: c[derived], Body: bind(body, c)})
		}
	}
	for range 5 + g.IntN(4) {
		operators := []fdr.Operator{{Pre: pick(15, 60, 50, 25), Effects: pick(10, 70, 50)}}
		for g.Conditional && g.IntN(3) == 0 {
			effect := fdr.ConditionalEffect{When: pick(20, 30, 100, 20), Set: pick(10, 60, 100)[0]}
			operators[0].Conditional = append(operators[0].Conditional, effect)
		}
		if g.IntN(5) == 0 {
			operators = append(operators, operators[0])
			operators[1].Pre = pick(15, 60, 50)
		}
		cost := g.IntN(4)
		for _, c := range components {
			g.addAction(operators, cost, c)
		}
	}
	if paired {
		operators := []fdr.Operator{{Pre: pick(0, 50, 100), Effects: []fdr.Fact{{Var: partner, Value: g.Int32N(2)}}}}
		for i, c := range components {
			for _, other := range slices.Concat(components[:i], components[i+1:]) {
				c[partner] = other[own]
				g.addAction(operators, 1, c)
			}
		}
	}
}

func (g *generator) addAction(operators []fdr.Operator, cost int, variables []int32) {
	for _, o := range operators {
		bound := fdr.Operator{Action: int32(len(g.task.Actions)), Pre: bind(o.Pre, variables), Effects: bind(o.Effects, variables)}
		for _, effect := range o.Conditional {
			set := fdr.Fact{Var: variables[effect.Set.Var], Value: effect.Set.Value}
			bound.Conditional = append(bound.Conditional, fdr.ConditionalEffect{When: bind(effect.When, variables), Set: set})
		}
		g.task.Operators = append(g.task.Operators, bound)
	}
	g.task.Actions = append(g.task.Actions, fdr.Action{Name: "act", Cost: fixed.Cost(cost)})
}

func bind(facts []fdr.Fact, variables []int32) []fdr.Fact {
	bound := slices.Clone(facts)
	for i := range bound {
		bound[i].Var = variables[bound[i].Var]
	}
	sortFacts(bound)
	return bound
}

func sortFacts(facts []fdr.Fact) {
	slices.SortFunc(facts, func(a, b fdr.Fact) int { return cmp.Compare(a.Var, b.Var) })
}
