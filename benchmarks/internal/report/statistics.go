package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// absent stands in a table for a figure that does not exist.
const absent = "–"

const mebibyte = 1 << 20

// sample is a list of finite measurements. Its statistics are NaN when it is empty.
type sample []float64

// measure leaves out the items whose value is undefined, such as a share of 0 calls.
func measure[T any](items []T, value func(T) float64) sample {
	var values sample
	for _, item := range items {
		if v := value(item); finite(v) {
			values = append(values, v)
		}
	}
	return values
}

func where[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// highest returns the item with the largest value. There must be one.
func highest[T any](items []T, value func(T) float64) T {
	return slices.MaxFunc(items, func(a, b T) int { return cmp.Compare(value(a), value(b)) })
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

func orNaN(value *float64) float64 {
	if value == nil {
		return math.NaN()
	}
	return *value
}

func (s sample) sum() (total float64) {
	for _, value := range s {
		total += value
	}
	return total
}

func (s sample) mean() float64 { return s.sum() / float64(len(s)) }

func (s sample) geometricMean() float64 { return math.Exp(measure(s, math.Log).mean()) }

// deviation is the sample standard deviation, as in the paper.
func (s sample) deviation() float64 {
	mean := s.mean()
	squares := measure(s, func(value float64) float64 { return (value - mean) * (value - mean) })
	return math.Sqrt(squares.sum() / float64(max(len(s)-1, min(len(s), 1))))
}

func (s sample) least() float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return slices.Min(s)
}

func (s sample) most() float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return slices.Max(s)
}

// spread reads "mean ± deviation".
func (s sample) spread() string {
	if len(s) == 0 {
		return absent
	}
	return fmt.Sprintf("%.1f ± %.1f", s.mean(), s.deviation())
}

func fixed(value float64, decimals int) string {
	if !finite(value) {
		return absent
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}

// figure gives three significant digits, or all before the point.
func figure(value float64) string {
	if value == 0 || !finite(value) {
		return fixed(value, 0)
	}
	return fixed(value, max(0, 2-int(math.Floor(math.Log10(math.Abs(value))))))
}

func count[T any](items []T) string { return strconv.Itoa(len(items)) }
