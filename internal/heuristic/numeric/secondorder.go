package numeric

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// maxRaises bounds how many numbers of raises are tried, and maxRates the rates of one goal.
const maxRaises, maxRates = 512, 256

// ramp is a goal that some operators gain on at a rate which others raise by
// bounded steps, as speed does for distance: the second-order effects of
// Kuroiwa, Shleyfman and Beck (ICAPS 2022). The rate has no bound, so a
// relaxation would reach the goal in one step.
type ramp struct {
	goal linear.Threshold
	// rates has what each operator gains, where that depends on the state, and steady the most that any other does.
	rates  []linear.Form
	steady int64
	// raise is the most that one step adds to any rate.
	raise int64
	// gainCost and raiseCost are those of the cheapest operators. If some operator does both, they overlap.
	gainCost, raiseCost int64
	overlap             bool
}

func findRamps(ctx context.Context, task *linear.Task, costs []int32) (ramps []ramp) {
	for _, fact := range task.Goal {
		if goal, ok := task.ThresholdOf(fact); ok && ctx.Err() == nil {
			r := ramp{goal: goal, gainCost: int64(heuristic.MaxCost), raiseCost: int64(heuristic.MaxCost)}
			if gainers := r.findGains(task, costs); len(r.rates) > 0 && r.findRaises(task, costs, gainers) {
				ramps = append(ramps, r)
			}
		}
	}
	return ramps
}

// findGains returns the operators that may gain. It leaves no rates if one gains in another way.
func (r *ramp) findGains(task *linear.Task, costs []int32) (gainers []int) {
	for i, shifts := range task.Shifts {
		k := slices.IndexFunc(shifts, func(shift linear.Shift) bool { return shift.Quantity == r.goal.Quantity })
		if k < 0 || shifts[k].Toward(r.goal.Sign) <= 0 {
			continue
		}
		gainers, r.gainCost = append(gainers, i), min(r.gainCost, int64(costs[task.Operators[i].Action]))
		if most := shifts[k].Toward(r.goal.Sign); most < linear.Unbounded {
			r.steady = max(r.steady, most)
		} else if rate, ok := task.Rate(i, r.goal); ok && len(r.rates) < maxRates {
			r.rates = append(r.rates, rate)
		} else {
			r.rates = nil
			return nil
		}
	}
	return gainers
}

// findRaises reports whether the steps by which rates rise are bounded.
func (r *ramp) findRaises(task *linear.Task, costs []int32, gainers []int) bool {
	for i := range task.Operators {
		for _, rate := range r.rates {
			if raise := task.MostAdded(i, rate.Terms); raise > 0 {
				r.raise, r.raiseCost = max(r.raise, raise), min(r.raiseCost, int64(costs[task.Operators[i].Action]))
				r.overlap = r.overlap || slices.Contains(gainers, i)
			}
		}
	}
	return r.raise <= linear.MaxCount
}

// estimate tries each number of raises, all of them before the first gain.
func (r *ramp) estimate(state *linear.State) (least int64, work heuristic.Work) {
	deficit, rate := state.Deficit(r.goal), int64(0)
	if deficit <= 0 {
		return 0, 10
	}
	for _, form := range r.rates {
		rate = max(rate, form.Constant+linear.Sum(form.Terms, state.Counts))
	}
	least = int64(heuristic.MaxValue)
	raises := int64(0)
	for ; raises*r.raiseCost < least; raises++ {
		gains := int64(0) // at the last try, so that it stands for all further ones
		if best := max(rate+raises*r.raise, r.steady); raises < maxRaises && best == 0 {
			continue
		} else if raises < maxRaises {
			gains = min((deficit+best-1)/best, int64(heuristic.MaxValue))
		}
		cost := raises*r.raiseCost + gains*r.gainCost
		if r.overlap {
			cost = max(raises*r.raiseCost, gains*r.gainCost)
		}
		least = min(least, cost)
	}
	return least, heuristic.Work(20 + 5*len(r.rates) + 6*int(raises))
}

type secondOrder struct {
	ramps []ramp
	work  heuristic.Work
}

func (s *secondOrder) Estimate(state *linear.State) (most int32) {
	for i := range s.ramps {
		estimate, work := s.ramps[i].estimate(state)
		most, s.work = max(most, int32(estimate)), s.work+work
	}
	return most
}

func (s *secondOrder) Work() heuristic.Work { return s.work }
