package lp

import (
	"math"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Certificate is a combination of the rows in whole numbers, which uses no column
// beyond its cost. So any solution costs at least Value over the Denominator.
type Certificate struct {
	// Multipliers is by row, and never negative. Used is by column.
	Multipliers, Used  []int64
	Value, Denominator int64
}

// Bound is the least whole number that a solution may cost.
func (c *Certificate) Bound() int64 { return (max(c.Value, 0) + c.Denominator - 1) / c.Denominator }

// Unused is the part of a column's cost, times a resolution and rounded down, that
// the certificate does not rest on. A bound under those costs may be added to its own.
func (c *Certificate) Unused(column int32, cost, resolution int64) int64 {
	whole, used := cost*resolution, c.Used[column]
	if used <= 0 {
		return whole + MultiplyDivide(-used, resolution, c.Denominator)
	}
	high, low := bits.Mul64(uint64(used), uint64(resolution))
	share, rest := bits.Div64(high, low, uint64(c.Denominator))
	return whole - int64(share+min(rest, 1))
}

// MultiplyDivide is a·b/c for numbers that are not negative, rounded down and cut to 2⁶⁰.
func MultiplyDivide(a, b, c int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high >= uint64(c) {
		return maxSum
	}
	quotient, _ := bits.Div64(high, low, uint64(c))
	return int64(min(quotient, maxSum))
}

// checker turns multipliers in floating point into a Certificate.
type checker struct {
	*program
	Certificate
	// isRefuting takes every column for free. A positive Value then shows that there is no solution.
	isRefuting bool
	work       heuristic.Work
}

// check reports whether the multipliers prove something. If not, the certificate is that of the bound 0.
func (c *checker) check(y []float64, least []int64, isRefuting bool) bool {
	c.isRefuting = isRefuting
	c.Multipliers = slices.Grow(c.Multipliers[:0], len(y))[:len(y)]
	c.Used = slices.Grow(c.Used[:0], len(c.costs))[:len(c.costs)]
	// No sum is larger than this times the denominator, but for rounding, which at most doubles a multiplier.
	size, promised := 1.0, 0.0
	for i, weight := range y {
		if weight != 0 {
			promised += float64(weight * float64(least[i]))
			size += float64(weight * max(c.rowSizes[i], math.Abs(float64(least[i]))))
		}
	}
	room := maxSum / size
	try := func(denominator float64) (proven float64) {
		if denominator >= 1 && denominator <= room && c.combine(y, least, denominator) {
			return float64(c.Value) / float64(c.Denominator)
		}
		return -1
	}
	usual := min(usualDenominator, math.Floor(room))
	proven := try(usual)
	if proven >= 0 && (isRefuting || proven >= promised*(1-tolerableLoss)) {
		return true
	}
	if try(commonDenominator(y)) > proven || try(usual) >= 0 {
		return true
	}
	clear(c.Multipliers)
	clear(c.Used)
	c.Value, c.Denominator = 0, 1
	return false
}

func (c *checker) combine(y []float64, least []int64, denominator float64) bool {
	clear(c.Multipliers)
	clear(c.Used)
	c.Value, c.Denominator = 0, int64(denominator)
	for i, weight := range y {
		if weight > 0 {
			c.raise(i, int64(math.Round(weight*denominator)), least[i])
		}
	}
	for range maxRepairs {
		if c.fitCosts() {
			return c.Value > 0 || c.Value == 0 && !c.isRefuting
		}
		c.repair(least)
	}
	return false
}

func (c *checker) raise(i int, amount, least int64) {
	c.Multipliers[i] += amount
	c.Value += amount * least
	row := &c.rows[i]
	for k, column := range row.Columns {
		c.Used[column] += amount * row.Value(k)
	}
	c.work += heuristic.Work(10 + 2*len(row.Columns))
}

func (c *checker) isFree(column int32) bool {
	return c.costs[column] == 0 || c.isRefuting && c.costs[column] != Forbidden
}

// fitCosts raises the denominator until no column is used beyond its cost,
// which cannot be done for a free one.
func (c *checker) fitCosts() bool {
	c.work += heuristic.Work(len(c.Used))
	denominator := c.Denominator
	for j, used := range c.Used {
		if used <= 0 {
			continue
		}
		if c.isFree(int32(j)) {
			return false
		}
		if high, low := bits.Mul64(uint64(c.costs[j]), uint64(denominator)); high == 0 && low < uint64(used) {
			denominator = (used-1)/c.costs[j] + 1
		}
	}
	c.Denominator = denominator
	return true
}

// repair lowers the multipliers of the rows that use a free column. That may use others.
func (c *checker) repair(least []int64) {
	for i, multiplier := range c.Multipliers {
		if multiplier == 0 {
			continue
		}
		row, excess := &c.rows[i], int64(0)
		for k, column := range row.Columns {
			if used := c.Used[column]; used > 0 && c.isFree(column) && row.Value(k) > 0 {
				excess = max(excess, (used-1)/row.Value(k)+1)
			}
		}
		c.work += heuristic.Work(3 * len(row.Columns))
		if excess > 0 {
			c.raise(i, -min(excess, multiplier), least[i])
		}
	}
}

// commonDenominator guesses the fractions that the multipliers stand for, or returns 0.
func commonDenominator(y []float64) float64 {
	common := 1.0
	for _, weight := range y {
		common *= denominatorOf(weight * common)
		if common > 1<<40 {
			return 0
		}
	}
	return common
}

// denominatorOf expands x as a continued fraction until what is left is noise.
func denominatorOf(x float64) float64 {
	previous, denominator := 0.0, 1.0
	for rest := x; denominator < 1<<30; {
		multiple := float64(x * denominator)
		if math.Abs(multiple-math.Round(multiple)) <= 1e-10*multiple {
			break
		}
		rest = 1 / (rest - math.Floor(rest))
		if !(rest < 1<<30) {
			break
		}
		previous, denominator = denominator, float64(math.Floor(rest)*denominator)+previous
	}
	return denominator
}
