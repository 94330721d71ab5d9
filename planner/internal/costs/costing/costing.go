// Package costing connects a task's actions to a ledger: by the PDDL's own
// costs, by the synthetic hash, or by a user's estimator.
package costing

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// Costs is what is known of a task's actions.
type Costs struct {
	*ledger.Book
	// Asker writes the Book.
	Asker *ledger.Ledger
	// Scale is that of the ledger's bounds.
	Scale fixed.Scale
	// Rounded tells that some number has not fitted the Scale.
	Rounded bool
	// Removed names one of the actions that an estimator has ruled out, if any.
	Removed string
	// PassedOver names a step that no plan can use and that an answer was volunteered for, unless a warning has.
	PassedOver string

	actions Actions
	exact   func(ledger.Edge) (lower, upper *big.Rat)
	// hasFloor tells that the PDDL's numbers are lower bounds.
	hasFloor bool
}

func (c *Costs) open(asker *ledger.Ledger) { c.Asker, c.Book = asker, &asker.Book }

// Exact returns an edge's bounds before any rounding, or nil for an infinite one.
func (c *Costs) Exact(edge ledger.Edge) (lower, upper *big.Rat) {
	if known := c.Kept(edge).Interval; !c.Rounded || known.Lower >= fixed.Infinite {
		return c.Scale.Rat(known.Lower), c.Scale.Rat(known.Upper)
	}
	return c.exact(edge)
}

// ExactUnder is Exact for the bounds of Under, of a label whose PDDL cost does not vary.
func (c *Costs) ExactUnder(label int32, rules []ledger.Rule) (lower, upper *big.Rat) {
	if known := c.Under(label, rules); !c.Rounded || known.Lower >= fixed.Infinite {
		return c.Scale.Rat(known.Lower), c.Scale.Rat(known.Upper)
	}
	answers, baseHolds := c.AnswersUnder(label, rules)
	return c.intersect(ledger.Anywhere(label), answers, baseHolds)
}

// ExactSum is Exact for a path.
func (c *Costs) ExactSum(path ledger.Path) (lower, upper *big.Rat) {
	add := func(sum, x *big.Rat) *big.Rat {
		if sum == nil || x == nil {
			return nil
		}
		return sum.Add(sum, x)
	}
	lower, upper = new(big.Rat), new(big.Rat)
	for _, edge := range path {
		least, most := c.Exact(edge)
		lower, upper = add(lower, least), add(upper, most)
	}
	return lower, upper
}

// Stated is the PDDL's cost of an action, where that is least, in the Scale.
func (c *Costs) Stated(label int32) fixed.Cost {
	return rescale(c.actions.cost(nil, label), c.actions.Scale, c.Scale).Lower
}

// Args are the arguments of an action.
func (c *Costs) Args(label int32) []string { return c.actions.List[label].Args }

// Size tells how many values a variable has.
func (c *Costs) Size(variable int32) int {
	return len(c.actions.States.Layout().Variables[variable].Atoms)
}

// Actions are the labels of a graph with their PDDL costs.
type Actions struct {
	List []fdr.Action
	// Scale is that of fdr.Task.
	Scale      fixed.Scale
	States     States
	surcharges surcharger
	// Plain, unless nil, is the graph whose edges they are.
	Plain *plaingraph.Graph
}

func (a Actions) name(label int32) string { return a.List[label].String() }

// isInternal tells the steps that settle optional goals. Their costs are known, and no estimator hears of them.
func (a Actions) isInternal(label int32) bool { return softgoals.IsInternal(a.List[label].Name) }

func (a Actions) varies(label int32) bool { return len(a.List[label].Surcharges) > 0 }

func (a Actions) anyVaries() bool {
	for label := range int32(len(a.List)) {
		if a.varies(label) {
			return true
		}
	}
	return false
}

// cost encloses an action's PDDL cost in a vertex or, if that is nil, in all.
func (a Actions) cost(from []uint64, label int32) ledger.Interval {
	action := a.List[label]
	cost := ledger.Exactly(action.Cost)
	if a.varies(label) {
		if from == nil {
			return ledger.Interval{Lower: action.Cost, Upper: fixed.Infinite}
		}
		cost = ledger.Exactly(a.surcharges.Cost(from, label))
	}
	cost.Upper += action.Slack
	return cost
}

func (a Actions) variant(from []uint64, label int32) fixed.Cost { return a.cost(from, label).Lower }

func (a Actions) exactCost(from []uint64, label int32) *big.Rat {
	if a.varies(label) {
		return a.surcharges.ExactCost(from, label)
	}
	if a.Plain != nil {
		return fixed.Decimal(a.Plain.Lower(label))
	}
	return cmp.Or(a.List[label].Exact, a.Scale.Rat(a.List[label].Cost))
}

func (a Actions) anyRounded() bool {
	return slices.ContainsFunc(a.List, func(action fdr.Action) bool { return action.Slack > 0 })
}

// PDDL returns the actions' own costs, in their Scale.
func PDDL(actions Actions) *Costs {
	c := &Costs{Scale: actions.Scale, Rounded: actions.anyRounded(), actions: actions}
	c.exact = func(edge ledger.Edge) (lower, upper *big.Rat) {
		cost := actions.exactCost(c.VertexOf(edge), edge.Label)
		return cost, cost
	}
	if !actions.anyVaries() {
		c.open(ledger.NewExact(len(actions.List), func(label int32) ledger.Interval { return actions.cost(nil, label) }))
		return c
	}
	config := ledger.Config{PerEdge: []bool{false}, Base: actions.cost}
	for label := range int32(len(actions.List)) {
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: actions.cost(nil, label), Varies: actions.varies(label)})
	}
	c.open(ledger.New(config))
	c.SawUpper = true
	return c
}

// times multiplies bounds. A lower one that grows too large stops at a value
// that no path can hold, and an upper one becomes unknown.
func times(interval ledger.Interval, lower, upper int64) ledger.Interval {
	const tooLarge = fixed.MaxPath + 1
	if lower > 0 && interval.Lower > tooLarge/lower {
		return ledger.Interval{Lower: tooLarge, Upper: fixed.Infinite}
	}
	if interval.Lower *= lower; upper > 0 && interval.Upper > tooLarge/upper {
		interval.Upper = fixed.Infinite
	} else if interval.Upper < fixed.Infinite {
		interval.Upper *= upper
	}
	return interval
}

// rescale converts an interval to another scale, rounding outwards.
func rescale(interval ledger.Interval, from, to fixed.Scale) ledger.Interval {
	if to >= from {
		return times(interval, (to - from).One(), (to - from).One())
	}
	unit := (from - to).One()
	if interval.Lower /= unit; interval.Upper < fixed.Infinite {
		interval.Upper = (interval.Upper + unit - 1) / unit
	}
	return interval
}

// costliest is the most that an action costs in any state, but for what numbers add.
func (a Actions) costliest(counts func(label int32) bool) (most fixed.Cost) {
	for label, action := range a.List {
		cost := action.Cost + action.Slack
		for _, surcharge := range action.Surcharges {
			cost = fixed.Add(cost, surcharge.Amount)
		}
		if counts == nil || counts(int32(label)) {
			most = max(most, cost)
		}
	}
	return most
}

// HasFloor reports whether the estimator calls the PDDL's numbers lower bounds.
func (c *Costs) HasFloor() bool { return c.hasFloor }
