package admissible

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// Costs are action costs in the small whole numbers that heuristics work with.
type Costs struct {
	// Units[a] times Unit is at most the cost of action a.
	Units []int32
	Unit  fixed.Cost
}

// NewCosts divides lower bounds by their greatest common divisor or, if that
// leaves them too large, by a unit that rounds them down. An earlier unit, if
// not 0, is kept where it is no worse.
func NewCosts(actions int, floor func(action int32) fixed.Cost, earlier fixed.Cost) Costs {
	const (
		most = fixed.Cost(heuristic.MaxCost)
		// headroom lets rounded costs rise without a change of unit.
		headroom = 8
	)
	divisor, costliest := earlier, fixed.Cost(0)
	for action := range int32(actions) {
		if cost := floor(action); cost < fixed.Infinite {
			costliest = max(costliest, cost)
			for cost != 0 {
				divisor, cost = cost, divisor%cost
			}
		}
	}
	unit := max(divisor, 1)
	if costliest/unit > most {
		if unit = costliest/(most/headroom) + 1; earlier > 0 && earlier <= unit && costliest/earlier <= most {
			unit = earlier
		}
	}
	costs := Costs{make([]int32, actions), unit}
	for action := range costs.Units {
		costs.Units[action] = heuristic.Unusable
		if cost := floor(int32(action)); cost < fixed.Infinite {
			costs.Units[action] = int32(cost / unit)
		}
	}
	return costs
}

// typical is the mean cost of the usable actions that are not free.
func (c Costs) typical() float64 {
	var sum, count float64
	for _, cost := range c.Units {
		if cost > 0 && cost != heuristic.Unusable {
			sum, count = sum+float64(cost), count+1
		}
	}
	return max(sum/max(count, 1), 1)
}

// mean is typical, but counts the free actions too: the more there are, the
// more states lie within a given cost.
func (c Costs) mean() float64 {
	var paid, usable float64
	for _, cost := range c.Units {
		if cost != heuristic.Unusable {
			paid, usable = paid+float64(min(cost, 1)), usable+1
		}
	}
	return c.typical() * max(paid, 1) / max(usable, 1)
}
