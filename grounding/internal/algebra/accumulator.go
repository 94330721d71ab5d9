package algebra

import (
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// Accumulator builds a sum in place, so that one that is known already
// allocates nothing. The zero Accumulator is 0.
type Accumulator struct {
	constant fixed.Rational
	terms    []fdr.Term
	products []fdr.Product
	// untidy terms may be out of order, or repeat a fluent.
	untidy bool
}

// Reset makes the sum 0, and keeps its memory.
func (a *Accumulator) Reset() { *a = Accumulator{terms: a.terms[:0], products: a.products[:0]} }

// AddNumber adds k times x.
func (a *Accumulator) AddNumber(x, k *big.Rat) {
	a.constant = a.constant.Add(fixed.Exactly(k).Mul(fixed.Exactly(x)))
}

// AddTerm adds k times a fluent. K is not 0.
func (a *Accumulator) AddTerm(fluent int32, k *big.Rat) {
	a.untidy = a.untidy || len(a.terms) > 0 && a.terms[len(a.terms)-1].Fluent >= fluent
	a.terms = append(a.terms, fdr.Term{Fluent: fluent, Coefficient: k})
}

// Add adds k times e.
func (a *Accumulator) Add(e *Expression, k *big.Rat) {
	if k.Sign() == 0 {
		return
	}
	a.AddNumber(e.Constant, k)
	for _, term := range e.Terms {
		a.AddTerm(term.Fluent, Times(term.Coefficient, k))
	}
	for _, product := range e.Products {
		if k != One {
			product.Left = Scaled(product.Left, k)
		}
		a.products = append(a.products, product)
	}
}

// Negate changes the sign of the sum.
func (a *Accumulator) Negate() {
	a.constant = a.constant.Neg()
	for i, term := range a.terms {
		a.terms[i].Coefficient = Times(term.Coefficient, MinusOne)
	}
	for i, product := range a.products {
		a.products[i].Left = Scaled(product.Left, MinusOne)
	}
}

func (a *Accumulator) tidy() {
	if !a.untidy {
		return
	}
	terms := a.terms
	slices.SortFunc(terms, func(s, t fdr.Term) int { return int(s.Fluent - t.Fluent) })
	a.terms, a.untidy = terms[:0], false
	for i, term := range terms {
		if i+1 < len(terms) && terms[i+1].Fluent == term.Fluent {
			terms[i+1].Coefficient = Plus(term.Coefficient, terms[i+1].Coefficient)
		} else if term.Coefficient.Sign() != 0 {
			a.terms = append(a.terms, term)
		}
	}
}

// Sign is that of the sum, if it reads no fluent.
func (a *Accumulator) Sign() (sign int, isNumber bool) {
	a.tidy()
	return a.constant.Sign(), len(a.terms)+len(a.products) == 0
}

// Expression returns a copy of the sum.
func (a *Accumulator) Expression() *Expression {
	a.tidy()
	return &Expression{Constant: toRat(a.constant), Terms: append([]fdr.Term(nil), a.terms...), Products: append([]fdr.Product(nil), a.products...)}
}

// AppendKey is the function of that name for the sum.
func (a *Accumulator) AppendKey(key []byte) []byte {
	a.tidy()
	key = binary.AppendUvarint(a.constant.AppendKey(key), uint64(len(a.terms)))
	for _, term := range a.terms {
		key = fixed.Exactly(term.Coefficient).AppendKey(binary.AppendUvarint(key, uint64(term.Fluent)))
	}
	for _, product := range a.products {
		operator := byte('*')
		if product.Divides {
			operator = '/'
		}
		key = AppendKey(AppendKey(append(key, operator), product.Left), product.Right)
	}
	return append(key, ';')
}
