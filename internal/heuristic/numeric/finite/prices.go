package finite

import (
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// Price is what an action of the view stands for: one of the task's, in states
// where its surcharges come to at least Extra.
type Price struct {
	Action int32
	Extra  fixed.Cost
}

// priced lists the surcharges of an action that are always due and read only fluents that are known exactly.
func (c *choice) priced(action int32) (extras []*fdr.Expression) {
	for _, surcharge := range c.Actions[action].Surcharges {
		if len(surcharge.When) > 0 || surcharge.Extra == nil {
			continue
		}
		known := true
		for _, fluent := range linear.AppendReads(nil, surcharge.Extra) {
			known = known && c.isExact(fluent)
		}
		if known {
			extras = append(extras, surcharge.Extra)
		}
	}
	return extras
}

// actionOf returns the view's action for the task's at the joint value being visited.
func (b *builder) actionOf(action int32, extras []*fdr.Expression) int32 {
	price := Price{Action: action}
	for _, extra := range extras {
		for _, fluent := range linear.AppendReads(nil, extra) {
			b.numbers[fluent] = new(big.Rat).Mul(big.NewRat(b.counts[fluent], 1), b.Fluents[fluent].Unit)
		}
		if value := extra.Evaluate(b.numbers); value != nil && value.Sign() > 0 {
			units, _, _ := fixed.Scale(b.Scale).FromRat(value) // 0 if it is too large
			price.Extra = fixed.Add(price.Extra, units)
		}
	}
	if _, known := b.actions[price]; !known {
		b.actions[price], b.Prices = int32(len(b.Prices)), append(b.Prices, price)
	}
	return b.actions[price]
}
