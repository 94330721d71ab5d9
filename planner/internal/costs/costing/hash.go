package costing

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// factorSpread is above the most by which a hash factor exceeds the first.
const factorSpread = 16

// Hash returns synthetic estimates, in the actions' Scale.
func Hash(actions Actions, hash estimators.Hash, rules Rules) (*Costs, error) {
	if hash.FirstFactor > fixed.MaxEdge/max(actions.costliest(nil), 1)-factorSpread {
		return nil, fixed.ErrOverflow
	}
	c := &Costs{Scale: actions.Scale, Rounded: actions.anyRounded(), actions: actions}
	c.open(hashLedger(actions, hash, rules))
	c.exact = func(edge ledger.Edge) (lower, upper *big.Rat) {
		if actions.isInternal(edge.Label) {
			cost := actions.exactCost(c.VertexOf(edge), edge.Label)
			return cost, cost
		}
		known := *c.Kept(edge)
		if lower, upper = c.Scale.Rat(known.Lower), c.Scale.Rat(known.Upper); known.Level == 0 {
			return lower, upper
		}
		from := c.VertexOf(edge)
		least, most := HashFactors(hash, actions.name(edge.Label), actions.variant(from, edge.Label)/actions.Scale.One(), int(known.Level))
		cost := actions.exactCost(from, edge.Label)
		if lower.Mul(cost, big.NewRat(least, 1)); most > 0 {
			upper = new(big.Rat).Mul(cost, big.NewRat(most, 1))
		}
		return lower, upper
	}
	return c, nil
}

func hashLedger(actions Actions, hash estimators.Hash, rules Rules) *ledger.Ledger {
	answer := func(from []uint64, label int32, level int) ledger.Interval {
		cost, name := actions.cost(from, label), ""
		if hash.Intervals {
			name = actions.name(label)
		}
		lower, upper := HashFactors(hash, name, cost.Lower/actions.Scale.One(), level)
		if upper == 0 && cost.Upper > 0 {
			cost.Upper = fixed.Infinite
		}
		return times(cost, lower, upper)
	}
	perEdge := hash.Scope != estimators.PerAction
	hasInternal := slices.ContainsFunc(actions.List, func(action fdr.Action) bool { return softgoals.IsInternal(action.Name) })
	if perEdge && !hasInternal && len(rules.Budget.Calls) == 0 && rules.Budget.MaxSpend == nil && !actions.anyVaries() && !actions.anyRounded() {
		return ledger.NewTabulated(len(actions.List), HashLevels, rules.Budget.Price, func(label int32, level int) ledger.Interval {
			return answer(nil, label, level)
		})
	}

	base := func(from []uint64, label int32) ledger.Interval {
		if actions.isInternal(label) {
			return actions.cost(from, label)
		}
		return freeOrUnknown(actions.cost(from, label))
	}
	config := ledger.Config{
		PerEdge: []bool{perEdge, perEdge, perEdge}, Budget: rules.Budget, Concurrency: rules.Concurrency,
		Variant: actions.variant, Name: actions.name, Scale: actions.Scale,
		Base: base,
		Ask: func(_ context.Context, queries []ledger.Query) ([]ledger.Answer, error) {
			answers := make([]ledger.Answer, len(queries))
			for i, query := range queries {
				answers[i].Interval = answer(query.From, query.Label, query.Level)
				answers[i].Final = answers[i].Upper == 0
			}
			return answers, nil
		},
	}
	if perEdge {
		config.FirstLevel = func(label int32) fixed.Cost {
			if actions.varies(label) || actions.isInternal(label) {
				return actions.List[label].Cost // no factor is below 1
			}
			return answer(nil, label, 1).Lower
		}
	}
	levels := []int{1, 2, 3}
	for label := range int32(len(actions.List)) {
		ladder := ledger.Ladder{Base: base(nil, label), Nested: true, Varies: actions.varies(label)}
		if ladder.Base.Upper > 0 && !actions.isInternal(label) {
			ladder.Levels = levels
		}
		config.Ladders = append(config.Ladders, ladder)
	}
	return ledger.New(config)
}

func freeOrUnknown(cost ledger.Interval) ledger.Interval {
	if cost.Upper == 0 {
		return cost
	}
	return ledger.Unbounded
}
