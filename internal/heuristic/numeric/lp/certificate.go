package lp

import (
	"math"
	"math/bits"

	"github.com/plandem-go/plandem/internal/heuristic"
)

const (
	// usualDenominator is divisible by every number up to 16, and by 1000.
	usualDenominator = 720720 * 100 * 16
	// maxSum keeps every sum far from overflow.
	maxSum = 1 << 61
)

// certificate is a combination y ≥ 0 of the rows, in whole numbers. If
// used = yA is at most denominator·c, no solution costs less than value = y·b
// over the denominator.
type certificate struct {
	multipliers        []multiplier
	used               []int64
	value, denominator int64
}

type multiplier struct {
	row    int
	weight float64
}

// collect takes the multipliers of the nonbasic rows from a row of the dictionary.
func (s *Solver) collect(weights []float64, factor float64) {
	s.proof.multipliers = s.proof.multipliers[:0]
	for j, variable := range s.nonbasic {
		if i := int(variable) - len(s.costs); i >= 0 && weights[j]*factor > tolerance*math.Abs(factor) {
			s.proof.multipliers = append(s.proof.multipliers, multiplier{i, weights[j] * factor / s.rowSizes[i]})
		}
	}
}

// certify returns what the reduced costs prove.
func (s *Solver) certify(b []int64, resolution int64) int64 {
	s.collect(s.reduced, s.costSize)
	if !s.check(b, s.fitsCosts) || s.proof.value <= 0 {
		clear(s.proof.used)
		s.proof.denominator = 1
		return 0
	}
	return multiplyDivide(s.proof.value, resolution, s.proof.denominator)
}

// refutes reports whether a row of the dictionary that nothing can raise
// proves that there is no solution.
func (s *Solver) refutes(i int, row []float64, b []int64) bool {
	s.collect(row, -1)
	if own := int(s.basic[i]) - len(s.costs); own >= 0 {
		s.proof.multipliers = append(s.proof.multipliers, multiplier{own, 1 / s.rowSizes[own]})
	}
	return s.check(b, func() bool {
		for _, used := range s.proof.used {
			if used > 0 {
				return false
			}
		}
		return s.proof.value > 0
	})
}

// check rounds the multipliers in a few ways, until one is accepted.
func (s *Solver) check(b []int64, accept func() bool) bool {
	return s.combine(b, usualDenominator) && accept() ||
		s.combine(b, s.proof.commonDenominator()) && accept() ||
		s.combine(b, 1<<12) && accept()
}

// combine sums the rows, and reports false if a sum grows too large.
func (s *Solver) combine(b []int64, denominator int64) bool {
	c := &s.proof
	clear(c.used)
	c.value, c.denominator = 0, denominator
	s.work += heuristic.Work(2 * len(c.used))
	for _, m := range c.multipliers {
		scaled := math.Round(m.weight * float64(denominator))
		if !(scaled >= 0 && scaled < maxSum) || !accumulate(&c.value, int64(scaled), b[m.row]) {
			return false
		}
		for _, entry := range s.rows[m.row] {
			if !accumulate(&c.used[entry.Column], int64(scaled), entry.Value) {
				return false
			}
		}
		s.work += heuristic.Work(10 + 3*len(s.rows[m.row]))
	}
	return true
}

// fitsCosts raises the denominator until no column is used beyond its cost,
// which cannot be done for a free one.
func (s *Solver) fitsCosts() bool {
	c := &s.proof
	for j, used := range c.used {
		if used <= 0 {
			continue
		}
		if s.costs[j] == 0 {
			return false
		}
		if high, low := bits.Mul64(uint64(s.costs[j]), uint64(c.denominator)); high == 0 && low < uint64(used) {
			c.denominator = (used-1)/s.costs[j] + 1
		}
	}
	return true
}

// Unused is the part of a column's cost, times resolution, that the last bound
// does not rest on. A bound under those costs may be added to it.
func (s *Solver) Unused(column int32, resolution int64) int64 {
	whole, used := s.costs[column]*resolution, s.proof.used[column]
	if used <= 0 {
		return whole + multiplyDivide(-used, resolution, s.proof.denominator)
	}
	high, low := bits.Mul64(uint64(used), uint64(resolution))
	share, rest := bits.Div64(high, low, uint64(s.proof.denominator))
	return whole - int64(share+min(rest, 1))
}

// commonDenominator guesses the fractions that the multipliers stand for.
func (c *certificate) commonDenominator() int64 {
	common := 1.0
	for _, m := range c.multipliers {
		if common *= denominatorOf(m.weight * common); common > 1<<40 {
			return 1
		}
	}
	return int64(common)
}

// denominatorOf expands x as a continued fraction until what is left is noise.
func denominatorOf(x float64) float64 {
	previous, denominator := 0.0, 1.0
	for rest := x; denominator < 1<<30; {
		multiple := float64(x * denominator)
		if math.Abs(multiple-math.Round(multiple)) <= 1e-10*multiple {
			break
		}
		if rest = 1 / (rest - math.Floor(rest)); !(rest < 1<<30) {
			break
		}
		previous, denominator = denominator, float64(math.Floor(rest)*denominator)+previous
	}
	return denominator
}

func accumulate(sum *int64, a, b int64) bool {
	if math.Abs(float64(a)*float64(b)) >= maxSum {
		return false
	}
	*sum += a * b
	return -maxSum < *sum && *sum < maxSum
}

// multiplyDivide is a·b/c for numbers that are not negative, rounded down and cut to maxSum.
func multiplyDivide(a, b, c int64) int64 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high >= uint64(c) {
		return maxSum
	}
	quotient, _ := bits.Div64(high, low, uint64(c))
	return int64(min(quotient, maxSum))
}
