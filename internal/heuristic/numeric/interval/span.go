package interval

import (
	"math"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// span holds some real numbers. Its ends are rounded outwards, and only where
// a result is not exact. Low is never +Inf, and high never -Inf.
type span struct{ low, high float64 }

var anything = span{math.Inf(-1), math.Inf(1)}

func spanOf(x *big.Rat) span {
	nearest, exact := x.Float64()
	return around(nearest, exact)
}

func around(x float64, exact bool) span {
	if exact {
		return span{x, x}
	}
	return span{math.Nextafter(x, anything.low), math.Nextafter(x, anything.high)}
}

func (a span) hull(b span) span { return span{min(a.low, b.low), max(a.high, b.high)} }

func (a span) within(b span) span { return span{max(a.low, b.low), min(a.high, b.high)} }

func (a span) plus(b span) span { return span{sum(a.low, b.low).low, sum(a.high, b.high).high} }

// sum tells an exact result by Knuth's two-sum.
func sum(a, b float64) span {
	s := a + b
	part := s - a
	return around(s, (a-(s-part))+(b-part) == 0)
}

func (a span) times(b span) span {
	return product(a.low, b.low).hull(product(a.low, b.high)).hull(product(a.high, b.low)).hull(product(a.high, b.high))
}

func product(a, b float64) span {
	if a == 0 || b == 0 {
		return span{}
	}
	p := float64(a * b)
	return around(p, math.Abs(p) > 1e-200 && math.FMA(a, b, -p) == 0)
}

// inverse ignores 0 itself, where a division is undefined.
func (a span) inverse() span {
	reciprocal := func(x float64) span { return around(1/x, math.IsInf(x, 0) || math.FMA(1/x, x, -1) == 0) }
	switch {
	case a.low > 0 || a.high < 0:
		return reciprocal(a.low).hull(reciprocal(a.high))
	case a.low == 0 && a.high > 0:
		return span{reciprocal(a.high).low, anything.high}
	case a.high == 0 && a.low < 0:
		return span{anything.low, reciprocal(a.low).high}
	}
	return anything
}

// formula is an expression with spans for numbers.
type formula struct {
	constant span
	terms    []term
	products []factors
	// size is the number of steps that it takes to evaluate.
	size int
	// divides says that it may be undefined.
	divides bool
}

type term struct {
	fluent      int32
	coefficient span
}

type factors struct {
	left, right *formula
	divides     bool
}

func compile(e *fdr.Expression) *formula {
	f := &formula{constant: spanOf(e.Constant), size: 1 + len(e.Terms)}
	for _, t := range e.Terms {
		f.terms = append(f.terms, term{t.Fluent, spanOf(t.Coefficient)})
	}
	for _, p := range e.Products {
		left, right := compile(p.Left), compile(p.Right)
		f.products, f.size = append(f.products, factors{left, right, p.Divides}), f.size+1+left.size+right.size
		f.divides = f.divides || p.Divides || left.divides || right.divides
	}
	return f
}

func (f *formula) over(box []span) span {
	total := f.constant
	for _, t := range f.terms {
		total = total.plus(t.coefficient.times(box[t.fluent]))
	}
	for _, p := range f.products {
		right := p.right.over(box)
		if p.divides {
			right = right.inverse()
		}
		total = total.plus(p.left.over(box).times(right))
	}
	return total
}
