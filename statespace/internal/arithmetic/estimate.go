package arithmetic

import (
	"math"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

const (
	// errorPerTerm is well above the relative error of the few roundings that a term and its sum take.
	errorPerTerm = 0x1p-48
	// Floats between these sizes, and their products, are rounded relatively.
	tiny, huge = 0x1p-500, 0x1p500
)

// estimate is a linear expression in floats, over the fluents' units. It is nil for one with
// products. It spares fractions with long denominators, as from Python's floats, nearly all tests.
type estimate []float64

func (s *Store) newEstimate(e *fdr.Expression) estimate {
	if len(e.Products) > 0 {
		return nil
	}
	floats := make(estimate, 0, len(e.Terms)+1)
	for _, t := range e.Terms {
		floats = append(floats, fixed.Exactly(t.Coefficient).Mul(s.units[t.Fluent]).Float())
	}
	floats = append(floats, fixed.Exactly(e.Constant).Float())
	for i, x := range floats {
		if !isRelative(x) && (i < len(e.Terms) || e.Constant.Sign() != 0) {
			return nil
		}
	}
	return floats
}

func isRelative(x float64) bool { return tiny < math.Abs(x) && math.Abs(x) < huge }

// guessSign is sure where the expression is further from 0 than rounding can have moved it.
func (s *Store) guessSign(floats estimate, e *fdr.Expression, vertex []uint64, listed []listed) (positive, sure bool) {
	if floats == nil {
		return false, false
	}
	sum := floats[len(e.Terms)]
	size := math.Abs(sum)
	for i, t := range e.Terms {
		field := &s.fields[t.Fluent]
		code := field.Get(vertex)
		units := float64(field.Base + int64(code))
		if code >= field.Limit {
			units = listed[code-field.Limit].nearest
			if !isRelative(units) {
				return false, false
			}
		}
		part := floats[i] * units
		sum += part
		size += math.Abs(part)
	}
	return sum > 0, math.Abs(sum) > size*errorPerTerm*float64(len(floats))
}
