package arithmetic

import (
	"math"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// form is an expression times a positive whole number that clears its fractions,
// as a function of the multiples of their units that the fluents are.
type form struct {
	constant int64
	terms    []term
	products []product
	// A safe form is linear and cannot overflow. A slow one has no use for the
	// fields above: it divides, or its numbers are too large.
	safe, slow bool
}

type term struct {
	mask              uint64
	base, coefficient int64
	word              uint32
	shift             uint8
}

func (t *term) multiple(vertex []uint64) int64 {
	return int64(vertex[t.word]>>(t.shift&63)&t.mask) + t.base
}

type product struct {
	left, right form
	coefficient int64
}

// compile returns the form of factor times an expression, and what to divide it by.
func (s *Store) compile(e *fdr.Expression, factor fixed.Rational) (form, fixed.Rational) {
	var f form
	coefficients := append(make([]fixed.Rational, 0, 4), fixed.Exactly(e.Constant).Mul(factor))
	for _, t := range e.Terms {
		coefficients = append(coefficients, fixed.Exactly(t.Coefficient).Mul(s.units[t.Fluent]).Mul(factor))
	}
	for _, p := range e.Products {
		left, leftDivisor := s.compile(p.Left, one)
		right, rightDivisor := s.compile(p.Right, one)
		f.products = append(f.products, product{left: left, right: right})
		f.slow = f.slow || p.Divides || left.slow || right.slow
		coefficients = append(coefficients, factor.Quo(leftDivisor.Mul(rightDivisor)))
	}
	unit := one
	for _, coefficient := range coefficients {
		unit = unit.GCD(coefficient)
	}
	whole := func(x fixed.Rational) int64 {
		multiple, fits := x.Quo(unit).Int64()
		f.slow = f.slow || !fits
		return multiple
	}
	whole(one)
	f.constant = whole(coefficients[0])
	largest := math.Abs(float64(f.constant))
	for i, t := range e.Terms {
		field, coefficient := &s.fields[t.Fluent], whole(coefficients[1+i])
		f.terms = append(f.terms, term{field.Mask, field.Base, coefficient, field.Word, field.Shift})
		largest += math.Abs(float64(coefficient)) * (math.Abs(float64(field.Base)) + float64(field.Limit))
	}
	for i := range f.products {
		f.products[i].coefficient = whole(coefficients[1+len(e.Terms)+i])
	}
	f.safe = !f.slow && f.products == nil && largest < roomy
	return f, one.Quo(unit)
}

var one = fixed.Whole(1)

// roomy bounds the size of whole numbers, so that two add up without overflow.
const roomy = 1 << 62

// evaluate reads a plain vertex. It fails rather than give a value as large as roomy.
func (f *form) evaluate(vertex []uint64) (value int64, ok bool) {
	if !f.safe {
		return f.evaluateWithCare(vertex)
	}
	return f.constant + sumOf(f.terms, vertex), true
}

func sumOf(terms []term, vertex []uint64) (sum int64) {
	for i := range terms {
		sum += terms[i].coefficient * terms[i].multiple(vertex)
	}
	return sum
}

func (f *form) evaluateWithCare(vertex []uint64) (sum int64, ok bool) {
	sum = f.constant
	ok = !f.slow
	for i := 0; ok && i < len(f.terms); i++ {
		sum, ok = addProduct(sum, f.terms[i].coefficient, f.terms[i].multiple(vertex))
	}
	for i := 0; ok && i < len(f.products); i++ {
		p := &f.products[i]
		left, leftOK := p.left.evaluate(vertex)
		right, rightOK := p.right.evaluate(vertex)
		both, bothOK := addProduct(0, left, right)
		sum, ok = addProduct(sum, p.coefficient, both)
		ok = ok && leftOK && rightOK && bothOK
	}
	return sum, ok
}

// addProduct returns sum+a*b, unless that or the product reaches roomy.
func addProduct(sum, a, b int64) (int64, bool) {
	product, fits := fixed.Product(a, b)
	sum += product
	return sum, fits && -roomy < sum && sum < roomy
}

// exactly evaluates an expression with fractions, and reads only the fluents that it needs.
func (s *Store) exactly(e *fdr.Expression, vertex []uint64, numbers []*big.Rat) *big.Rat {
	s.load(e, vertex, numbers)
	return e.Evaluate(numbers)
}

func (s *Store) load(e *fdr.Expression, vertex []uint64, numbers []*big.Rat) {
	for _, t := range e.Terms {
		numbers[t.Fluent] = s.Number(vertex, t.Fluent)
	}
	for _, p := range e.Products {
		s.load(p.Left, vertex, numbers)
		s.load(p.Right, vertex, numbers)
	}
}
