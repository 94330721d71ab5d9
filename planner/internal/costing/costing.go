// Package costing connects a task's actions to a ledger: by the PDDL's own
// costs, by the synthetic hash, or by a user's estimator.
package costing

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// Actions are the labels of a graph with their PDDL costs.
type Actions struct {
	List []fdr.Action
	// Scale is that of fdr.Task.
	Scale fixed.Scale
	// Values and Atoms read a vertex as a state and as its sorted true atoms.
	Values func(vertex []uint64) []int32
	Atoms  func(vertex []uint64) []string
}

func (a Actions) name(label int32) string { return a.List[label].String() }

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
		cost = ledger.Exactly(action.CostIn(a.Values(from)))
	}
	cost.Upper += action.Slack
	return cost
}

func (a Actions) variant(from []uint64, label int32) fixed.Cost { return a.cost(from, label).Lower }

// PDDL returns a ledger of the actions' own costs, in their Scale.
func PDDL(actions Actions) *ledger.Ledger {
	if !actions.anyVaries() {
		return ledger.NewExact(len(actions.List), func(label int32) ledger.Interval { return actions.cost(nil, label) })
	}
	config := ledger.Config{PerEdge: []bool{false}, Base: actions.cost}
	for label := range int32(len(actions.List)) {
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: actions.cost(nil, label), Varies: actions.varies(label)})
	}
	costs := ledger.New(config)
	costs.SawUpper = true
	return costs
}

// times multiplies finite bounds; the caller has ruled out overflow.
func times(interval ledger.Interval, lower, upper int64) ledger.Interval {
	interval.Lower *= lower
	if interval.Upper < fixed.Infinite {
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

// dearest is the most that any action costs in any state.
func (a Actions) dearest() (most fixed.Cost) {
	for _, action := range a.List {
		cost := action.Cost + action.Slack
		for _, surcharge := range action.Surcharges {
			cost = fixed.Add(cost, surcharge.Amount)
		}
		most = max(most, cost)
	}
	return most
}
