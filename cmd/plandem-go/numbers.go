package main

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/planner"
)

// known tells a bound from the +Inf that stands for none.
func known(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }

// decimal spells a number without an exponent.
func decimal(x float64) string {
	if !known(x) {
		return "unknown"
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// exactRatio divides two finite bounds as the decimals that they print as, so
// that 1.1 over 1 is 10% more and not a hair above. 0 over 0 is 1, and negative
// costs are gains, of which the bound is the larger.
func exactRatio(upper, lower float64) *big.Rat {
	if upper == 0 {
		return big.NewRat(1, 1)
	}
	if upper < 0 {
		upper, lower = lower, upper
	}
	dividend, _ := new(big.Rat).SetString(decimal(upper))
	divisor, _ := new(big.Rat).SetString(decimal(lower))
	return dividend.Quo(dividend, divisor)
}

// roundUp spells x with at most that many decimals, never below its value: a
// guarantee must not read better than it is.
func roundUp(x *big.Rat, places int) string {
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
	units, rest := new(big.Int).DivMod(new(big.Int).Mul(x.Num(), scale), x.Denom(), new(big.Int))
	units.Add(units, big.NewInt(int64(rest.Sign())))
	text := new(big.Rat).SetFrac(units, scale).FloatString(places + 1)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

func byLevel(counts []int64) string {
	texts := make([]string, len(counts))
	for i, count := range counts {
		texts[i] = strconv.FormatInt(count, 10)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// gap is the most by which the plan's true cost can exceed the true optimum, as
// a fraction of that optimum. It is +Inf where there is no such guarantee.
func gap(result *planner.Result) float64 {
	if !known(result.Ratio()) || !known(result.ProvenBound) || result.Algorithm == "" {
		return math.Inf(1)
	}
	excess, _ := excessOf(exactRatio(result.Plan.Upper, result.ProvenBound)).Float64()
	return max(excess, 0)
}

// gapPercent is empty where there is no guarantee.
func gapPercent(result *planner.Result) string {
	if !known(gap(result)) {
		return ""
	}
	return percentAbove(exactRatio(result.Plan.Upper, result.ProvenBound))
}

func excessOf(ratio *big.Rat) *big.Rat { return new(big.Rat).Sub(ratio, big.NewRat(1, 1)) }

// percentAbove spells a ratio of 1.25 as 25%.
func percentAbove(ratio *big.Rat) string {
	excess := excessOf(ratio)
	return roundUp(excess.Mul(excess, big.NewRat(100, 1)), 1) + "%"
}

// money drops the noise of adding prices in floating point.
func money(amount float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(amount, 'g', 12, 64), 64)
	return rounded
}
