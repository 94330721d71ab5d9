package phases

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/pruning/parts"
)

// precedence returns a graph whose first nodes are the actions. It has a path from
// one to another if some plan has them next to each other and cannot swap them.
// The other nodes are junctions, which keep it as small as the task.
func precedence(task *linear.Task) (successors [][]int) {
	g := &graph{Task: task, successors: make([][]int, len(task.Actions)), sources: parts.Sources(task.Task)}
	for _, variable := range task.Variables {
		g.made = append(g.made, g.addNodes(len(variable.Atoms)))
		g.needed = append(g.needed, g.addNodes(len(variable.Atoms)))
	}
	g.overwritten = g.addNodes(len(task.Variables))
	g.raised = g.addNodes(2 * len(task.Quantities))
	g.tested = g.addNodes(2 * len(task.Quantities))
	g.knots = g.addNodes(len(g.sources))
	g.isKnotted = make([]bool, len(g.sources))
	g.findBlindWrites()
	g.findStocks()
	for i := range task.Operators {
		g.addKnots(&task.Operators[i])
	}
	for i := range task.Operators {
		g.addFacts(&task.Operators[i])
		g.addNumbers(i)
	}
	return g.successors
}

type graph struct {
	*linear.Task
	successors [][]int
	sources    [][]int

	// These are the first junctions of their kinds. By variable, made leads from the
	// actions that set a value to those that need it, and needed from the latter to
	// those that replace it.
	made, needed []int
	// overwritten leads to the actions that set a variable whatever its value.
	overwritten int
	// raised and tested are as made and needed, by side of a quantity.
	raised, tested int
	// A knot ties together all the actions that have to do with a part.
	knots     int
	isKnotted []bool

	// blind has, by variable, the value that is written without a look at the old one.
	blind []int32
	// isStock is by side. Steps that use up a stock can be taken in any order.
	isStock []bool
}

// Values of graph.blind.
const noValue, severalValues = -1, -2

func (g *graph) addNodes(count int) (first int) {
	first = len(g.successors)
	g.successors = append(g.successors, make([][]int, count)...)
	return first
}

func (g *graph) link(from, to int) { g.successors[from] = append(g.successors[from], to) }

func (g *graph) tie(a, b int) {
	g.link(a, b)
	g.link(b, a)
}

// knot returns a part's knot, which is tied to those of its sources.
func (g *graph) knot(part int) int {
	if !g.isKnotted[part] {
		g.isKnotted[part] = true
		for _, source := range g.sources[part] {
			g.tie(g.knots+part, g.knot(source))
		}
	}
	return g.knots + part
}

// addKnots covers all that is not a plain test, a plain write or the addition of a constant.
func (g *graph) addKnots(operator *fdr.Operator) {
	tie := func(part int) { g.tie(int(operator.Action), g.knot(part)) }
	parts.Inputs(g.Task.Task, operator, tie)
	for _, fact := range operator.Pre {
		if variable := &g.Variables[fact.Var]; variable.Derived && variable.Comparison == nil {
			tie(int(fact.Var))
		}
	}
	for _, effect := range operator.Conditional {
		tie(int(effect.Set.Var))
	}
	for _, update := range operator.Updates {
		if update.Assigns {
			tie(parts.OfFluent(g.Task.Task, update.Fluent))
		}
	}
}

func (g *graph) findBlindWrites() {
	g.blind = make([]int32, len(g.Variables))
	for v := range g.blind {
		g.blind[v] = noValue
	}
	for i := range g.Operators {
		for _, fact := range g.Operators[i].Effects {
			switch known := &g.blind[fact.Var]; {
			case valueIn(g.Operators[i].Pre, fact.Var) >= 0:
			case *known == noValue:
				*known = fact.Value
			case *known != fact.Value:
				*known = severalValues
			}
		}
	}
}

func (g *graph) addFacts(operator *fdr.Operator) {
	action := int(operator.Action)
	tieIfKnotted := func(part int) {
		if g.isKnotted[part] {
			g.tie(action, g.knots+part)
		}
	}
	parts.Written(g.Task.Task, operator, tieIfKnotted)
	relyOn := func(fact fdr.Fact) {
		if fact.Value != g.blind[fact.Var] {
			g.link(action, g.overwritten+int(fact.Var))
		}
	}
	for _, fact := range operator.Pre {
		if g.Variables[fact.Var].Derived {
			continue
		}
		tieIfKnotted(int(fact.Var))
		relyOn(fact)
		g.link(g.made[fact.Var]+int(fact.Value), action)
		// Nothing that needs the old value can directly follow an action that changes it.
		if after := valueIn(operator.Effects, fact.Var); after < 0 || after == fact.Value {
			g.link(action, g.needed[fact.Var]+int(fact.Value))
		}
	}
	for _, fact := range operator.Effects {
		switch before := valueIn(operator.Pre, fact.Var); {
		case before == fact.Value:
			continue
		case before < 0:
			g.link(g.overwritten+int(fact.Var), action)
		default:
			g.link(g.needed[fact.Var]+int(before), action)
		}
		relyOn(fact)
		g.link(action, g.made[fact.Var]+int(fact.Value))
	}
}

func (g *graph) addNumbers(i int) {
	action := int(g.Operators[i].Action)
	for _, fact := range g.Operators[i].Pre {
		if threshold, ok := g.ThresholdOf(fact); ok {
			if side := int(linear.SideOf(threshold.Quantity, threshold.Sign)); !g.isStock[side] {
				g.link(g.raised+side, action)
				g.link(action, g.tested+side)
			}
		}
	}
	for _, shift := range g.Shifts[i] {
		for _, sign := range linear.Signs {
			if shift.Toward(sign) > 0 {
				g.link(action, g.raised+int(linear.SideOf(shift.Quantity, sign)))
				g.link(g.tested+int(linear.SideOf(shift.Quantity, -sign)), action)
			}
		}
	}
}

// findStocks marks the sides of quantities that only fall, by constants, where each
// step that takes some must leave the same least amount, and no other needs more.
func (g *graph) findStocks() {
	sides := 2 * len(g.Quantities)
	g.isStock = make([]bool, sides)
	// Over the steps that take some, leastLeft is what the boldest may leave.
	// Over all, mostLeft is what the most careful must.
	leastLeft, mostLeft := make([]int64, sides), make([]int64, sides)
	for side := range sides {
		g.isStock[side] = g.Quantities[side/2].Terms != nil
		leastLeft[side] = linear.Unbounded
		mostLeft[side] = -linear.Unbounded
	}
	for i := range g.Operators {
		left := map[int32]int64{}
		for _, fact := range g.Operators[i].Pre {
			if threshold, ok := g.ThresholdOf(fact); ok {
				side := linear.SideOf(threshold.Quantity, threshold.Sign)
				if known, isTested := left[side]; !isTested || threshold.Least > known {
					left[side] = threshold.Least
				}
			}
		}
		for _, shift := range g.Shifts[i] {
			for _, sign := range linear.Signs {
				side := linear.SideOf(shift.Quantity, sign)
				_, isTested := left[side]
				if !isTested || shift.Least != shift.Most || !shift.IsFinite() || shift.Toward(sign) > 0 {
					g.isStock[side] = false
					continue
				}
				left[side] += shift.Toward(sign)
				leastLeft[side] = min(leastLeft[side], left[side])
			}
		}
		for side, amount := range left {
			mostLeft[side] = max(mostLeft[side], amount)
		}
	}
	for side := range sides {
		g.isStock[side] = g.isStock[side] && mostLeft[side] <= leastLeft[side]
	}
}
