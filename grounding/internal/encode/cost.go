package encode

import (
	"fmt"
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
)

const (
	maxScale fixed.Scale = 12
	// comfortableCost leaves room for long paths and for estimators' multiples.
	comfortableCost fixed.Cost = 1 << 50
	// Rounding must keep this many decimal places of a cost, or this many digits.
	leastPrecision fixed.Scale = 6
)

// scaleCosts sets the task's Scale and converts the amounts that reachable actions use.
func (e *encoder) scaleCosts(reachable []bool) ([]fixed.Cost, []pddl.Diagnostic) {
	used := make([]bool, len(e.task.Amounts))
	for i, action := range e.task.Actions {
		if reachable[i] {
			used[action.Cost] = true
			for _, surcharge := range action.Surcharges {
				used[surcharge.Amount] = true
			}
		}
	}
	e.out.Scale = e.chooseScale(used)
	costs := make([]fixed.Cost, len(used))
	var warnings []pddl.Diagnostic
	for i, amount := range e.task.Amounts {
		if e.poll.Step(8); !used[i] {
			continue
		}
		down, up, err := e.out.Scale.FromRat(amount.Value)
		if err != nil {
			e.task.Refuse(amount.Pos, err.Error())
		}
		// Coarser rounding would let a clearly dearer plan pass as optimal.
		if down != up && e.out.Scale < leastPrecision && down < leastPrecision.One() {
			e.task.Refuse(amount.Pos, fmt.Sprintf("costs are too far apart to add exactly: beside the largest, this one would become %s", e.out.Scale.Format(down)))
		}
		if costs[i] = down; down != up && !e.out.Rounded {
			e.out.Rounded = true
			message := fmt.Sprintf("costs are rounded down to %d decimal places: this one becomes %s", e.out.Scale, e.out.Scale.Format(down))
			warnings = append(warnings, e.task.Warning(amount.Pos, message))
		}
	}
	for _, action := range e.task.Actions {
		total := costs[action.Cost]
		for _, surcharge := range action.Surcharges {
			if total += costs[surcharge.Amount]; total >= fixed.MaxEdge {
				e.task.Refuse(e.task.Amounts[surcharge.Amount].Pos, fixed.ErrOverflow.Error())
			}
		}
	}
	return costs, warnings
}

func (e *encoder) chooseScale(used []bool) fixed.Scale {
	scale, largest := fixed.Scale(0), new(big.Rat)
	for i, amount := range e.task.Amounts {
		if e.poll.Step(8); !used[i] {
			continue
		}
		for divisor := amount.Value.Denom(); scale < maxScale && (!divisor.IsInt64() || scale.One()%divisor.Int64() != 0); {
			scale++
		}
		if amount.Value.Cmp(largest) > 0 {
			largest = amount.Value
		}
	}
	for ; scale > 0; scale-- {
		if cost, _, err := scale.FromRat(largest); err == nil && cost < comfortableCost {
			break
		}
	}
	return scale
}
