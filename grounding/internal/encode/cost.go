package encode

import (
	"cmp"
	"fmt"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
)

const (
	maxScale fixed.Scale = 12
	// comfortableCost leaves room for long paths and for estimators' multiples.
	comfortableCost fixed.Cost = 1 << 50
	// roomyCost leaves more, and applies to costs that are rounded anyway.
	roomyCost fixed.Cost = 1 << 44
	// Rounding must keep this many decimal places of a cost, or this many digits.
	leastPrecision fixed.Scale = 6
)

// guessedExtra is how large a cost that depends on numbers is taken to get.
var guessedExtra = big.NewRat(1_000_000, 1)

// isWhole reports whether a scale holds a number exactly. Nil stands for one that none does.
func isWhole(x *big.Rat, scale fixed.Scale) bool {
	return x != nil && x.Denom().IsInt64() && scale.One()%x.Denom().Int64() == 0
}

// scaledAmount is an amount rounded down, and the 0 or 1 units that it may have lost.
type scaledAmount struct {
	down, slack fixed.Cost
	exact       *big.Rat // nil if it lost none
}

// exactly is the plain number of a cost, which was rounded from exact unless that is nil.
func (e *encoder) exactly(cost fixed.Cost, exact *big.Rat) *big.Rat {
	return cmp.Or(exact, big.NewRat(cost, fixed.Scale(e.out.Scale).One()))
}

// scaleCosts sets the task's Scale and converts the amounts that reachable actions use.
func (e *encoder) scaleCosts(reachable []bool) ([]scaledAmount, []pddl.Diagnostic) {
	used := make([]bool, len(e.task.Amounts))
	var extras []*fdr.Expression
	for i, action := range e.task.Actions {
		if reachable[i] {
			used[action.Cost] = true
			for _, surcharge := range action.Surcharges {
				used[surcharge.Amount] = true
				if surcharge.Extra != nil {
					extras = append(extras, surcharge.Extra)
				}
			}
		}
	}
	scale := e.chooseScale(used, extras)
	e.out.Scale = int(scale)
	costs := make([]scaledAmount, len(used))
	var warnings []pddl.Diagnostic
	for i, amount := range e.task.Amounts {
		e.poll.Step(8)
		if !used[i] {
			continue
		}
		down, up, err := scale.FromRat(amount.Value)
		if err != nil {
			e.task.Refuse(amount.Pos, err.Error())
		}
		// Coarser rounding would leave too many plans tied.
		if down != up && scale < leastPrecision && down < leastPrecision.One() {
			e.task.Refuse(amount.Pos, fmt.Sprintf("costs are too far apart to add exactly: beside the largest, this one would become %s", scale.Format(down)))
		}
		costs[i].down = down
		if down != up {
			costs[i].slack, costs[i].exact = 1, amount.Value
		}
		if down != up && warnings == nil {
			message := fmt.Sprintf("costs are rounded down to %d decimal places in the search, which compares near ties exactly: this one becomes %s there", scale, scale.Format(down))
			warnings = append(warnings, e.task.Warning(amount.Pos, message))
		}
	}
	for i, action := range e.task.Actions {
		if !reachable[i] {
			continue
		}
		total := costs[action.Cost].down
		for _, surcharge := range action.Surcharges {
			total += costs[surcharge.Amount].down
			if total >= fixed.MaxEdge {
				e.task.Refuse(e.task.Amounts[surcharge.Amount].Pos, fixed.ErrOverflow.Error())
			}
		}
	}
	return costs, warnings
}

func (e *encoder) chooseScale(used []bool, extras []*fdr.Expression) fixed.Scale {
	// One more than maxScale stands for all that are finer.
	needed, largest := fixed.Scale(0), new(big.Rat)
	include := func(unit, size *big.Rat) {
		e.poll.Step(8)
		for needed <= maxScale && !isWhole(unit, needed) {
			needed++
		}
		if size.Cmp(largest) > 0 {
			largest = size
		}
	}
	for i, amount := range e.task.Amounts {
		if used[i] {
			include(amount.Value, amount.Value)
		}
	}
	for _, extra := range extras {
		include(e.task.UnitOf(extra), guessedExtra)
	}
	reaches := func(scale fixed.Scale, limit fixed.Cost) bool {
		cost, _, err := scale.FromRat(largest)
		return err != nil || cost >= limit
	}
	scale := min(needed, maxScale)
	for scale > 0 && reaches(scale, comfortableCost) || scale < needed && scale > leastPrecision && reaches(scale, roomyCost) {
		scale--
	}
	return scale
}

func (e *encoder) addSurcharge(action *fdr.Action, source propositional.Surcharge, amount scaledAmount) {
	action.Slack += amount.slack
	if source.Extra != nil && !isWhole(e.task.UnitOf(source.Extra), fixed.Scale(e.out.Scale)) {
		action.Slack++
	}
	e.eachVariant(source.When, func(when []fdr.Fact) {
		switch {
		case len(when) == 0 && source.Extra == nil:
			if amount.exact != nil || action.Exact != nil {
				action.Exact = new(big.Rat).Add(e.exactly(action.Cost, action.Exact), e.exactly(amount.down, amount.exact))
			}
			action.Cost += amount.down
		case amount.down > 0 || amount.exact != nil || source.Extra != nil:
			action.Surcharges = append(action.Surcharges, fdr.Surcharge{When: when, Amount: amount.down, Exact: amount.exact, Extra: source.Extra})
		}
	})
}
