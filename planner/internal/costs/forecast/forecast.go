// Package forecast guesses the answers that have not been asked for, from those
// that have. Guesses choose what to ask and which plans to try; no proof rests on them.
package forecast

import (
	"math"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

// priorGrowth is how much a level that was never asked is taken to raise a bound.
const priorGrowth = 1.15

// Forecast is a snapshot, which goroutines may share.
type Forecast struct {
	costs *costing.Costs
	// growth[i] is the factor that the levels above i add to a lower bound, and
	// risk[i] the chance that one of them removes the edge.
	growth, risk []float64
	// correction[i] is how many times a guess of level i+1 the last level has answered, on geometric average.
	correction []float64
	// An edge with no bound is guessed from its PDDL cost or, without one, is typical.
	perStated, typical float64
	// elsewhere is the mean last-level answer about a label in other states.
	elsewhere map[int32]mean
	// obstacles is empty unless some answer with a "given" has removed an edge.
	obstacles obstacles
}

type mean struct{ sum, count float64 }

// New takes in all that the ledger knows.
func New(costs *costing.Costs) *Forecast {
	levels := len(costs.Trends)
	f := &Forecast{costs: costs, growth: make([]float64, levels+1), risk: make([]float64, levels+1), elsewhere: map[int32]mean{}}
	f.growth[levels] = 1
	for level := levels - 1; level >= 0; level-- {
		trend, growth := costs.Trends[level], priorGrowth
		if trend.Before > 0 {
			growth = trend.After / trend.Before
		}
		if f.typical == 0 && trend.Finite > 0 {
			f.typical = trend.Total / float64(trend.Finite)
		}
		risk := float64(trend.Removals) / float64(trend.Removals+trend.Finite+1)
		f.growth[level], f.risk[level] = growth*f.growth[level+1], 1-(1-risk)*(1-f.risk[level+1])
	}
	for _, trend := range costs.Trends {
		f.correction = append(f.correction, math.Exp(trend.Drift/float64(max(trend.Tested, 1))))
	}
	f.obstacles = newObstacles(costs)
	var answered, stated float64
	for _, rule := range costs.Rules() {
		if int(rule.Level()) == levels && rule.Lower < fixed.Infinite && !rule.Unknown {
			m := f.elsewhere[rule.Label]
			f.elsewhere[rule.Label] = mean{m.sum + float64(rule.Lower), m.count + 1}
			answered, stated = answered+float64(rule.Lower), stated+float64(costs.Stated(rule.Label))
		}
	}
	for label := range int32(costs.Labels()) {
		if known := costs.Everywhere(label); known.Estimated && known.Lower < fixed.Infinite {
			answered, stated = answered+float64(known.Lower), stated+float64(costs.Stated(label))
		}
	}
	if f.perStated = 1; answered > 0 && stated > 0 {
		f.perStated = answered / stated
	}
	return f
}

// Cost guesses the tightest lower bound of an edge, supposing that it exists. Where
// the last level has left no bound but a guess, it is that guess.
func (f *Forecast) Cost(label int32, known ledger.Progress) fixed.Cost {
	if !known.Remain() && (known.Lower > 0 || known.GuessLevel == 0) {
		return known.Lower
	}
	other, seen := f.elsewhere[label]
	if seen && known.Lower > 0 && known.Estimated && f.costs.IsPerEdge(int32(known.Level)) { // a bound in this state is worth more
		seen = false
	}
	if known.GuessLevel != 0 && (!seen || !known.Remain()) { // an answer in another state is worth more
		return within(known, float64(known.Guess)*f.correction[known.GuessLevel-1])
	}
	guess := float64(known.Lower) * f.growth[known.Next-1]
	if seen {
		guess = other.sum / other.count
	} else if known.Lower == 0 && !known.Estimated {
		if guess = float64(f.costs.Stated(label)) * f.perStated; guess == 0 {
			guess = f.typical
		}
	}
	return within(known, guess)
}

// UsableCost is Cost for a plan that is to be checked, so it is infinite for an edge that never will be.
func (f *Forecast) UsableCost(label int32, known ledger.Progress) fixed.Cost {
	if !known.IsUsable() {
		return fixed.Infinite
	}
	return f.Cost(label, known)
}

func within(known ledger.Progress, guess float64) fixed.Cost {
	return max(known.Lower, min(fixed.Cost(min(guess, float64(fixed.MaxEdge))), known.Upper))
}

// Sum is Cost for a path. It is infinite for one that is broken.
func (f *Forecast) Sum(path ledger.Path) (total fixed.Cost) {
	for _, edge := range path {
		total = fixed.Add(total, f.Cost(edge.Label, *f.costs.Kept(edge)))
	}
	return total
}
