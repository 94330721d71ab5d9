package algebra_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func randomNumber(random *rand.Rand) *big.Rat {
	return big.NewRat(random.Int64N(9)-4, 1+random.Int64N(2))
}

func TestExpressionsHaveTheValuesOfTheirArithmetic(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	numbers := []*big.Rat{big.NewRat(3, 2), big.NewRat(-5, 1), big.NewRat(7, 3)}
	var build func(depth int) (*algebra.Expression, *big.Rat)
	build = func(depth int) (*algebra.Expression, *big.Rat) {
		if f := random.IntN(4); depth == 0 && f < len(numbers) {
			return algebra.Fluent(int32(f)), numbers[f]
		} else if depth == 0 {
			x := randomNumber(random)
			return algebra.Number(x), x
		}
		a, x := build(depth - 1)
		b, y := build(random.IntN(depth))
		switch kind := random.IntN(5); {
		case kind == 0:
			return algebra.Product(a, b), new(big.Rat).Mul(x, y)
		case kind == 1 && y.Sign() != 0:
			return algebra.Quotient(a, b), new(big.Rat).Quo(x, y)
		case kind == 2:
			return algebra.Difference(a, b), new(big.Rat).Sub(x, y)
		}
		return algebra.Sum(a, b), new(big.Rat).Add(x, y)
	}
	for range 2000 {
		e, want := build(3)
		require.Zero(t, want.Cmp(oracle.Value(e, numbers)))
		require.Zero(t, want.Cmp(algebra.Substitute(e, func(f int32) *algebra.Expression { return algebra.Number(numbers[f]) }).Constant))
		for i, term := range e.Terms {
			require.True(t, term.Coefficient.Sign() != 0 && (i == 0 || e.Terms[i-1].Fluent < term.Fluent), "the terms are not in normal form")
		}
		if unit := algebra.UnitOf(e, func(int32) *big.Rat { return big.NewRat(1, 6) }); unit != nil && want.Sign() != 0 {
			require.True(t, new(big.Rat).Quo(want, unit).IsInt())
		}
		other, value := build(1)
		require.True(t, !algebra.Equal(e, other) || value.Cmp(want) == 0)
	}
}

func TestIntervalsEncloseTheResultsForTheirMembers(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 1))
	around := func(x *big.Rat) algebra.Interval {
		ends := []algebra.Bound{algebra.Top, algebra.Bottom, algebra.At(randomNumber(random)), algebra.At(randomNumber(random))}
		i, j := ends[random.IntN(4)], ends[random.IntN(4)]
		return algebra.Point(x).Hull(algebra.Interval{Lower: i, Upper: j})
	}
	for range 5000 {
		x, y := randomNumber(random), randomNumber(random)
		i, j := around(x), around(y)
		require.True(t, i.Plus(j).Covers(algebra.Point(new(big.Rat).Add(x, y))))
		require.True(t, i.Times(j).Covers(algebra.Point(new(big.Rat).Mul(x, y))))
		require.True(t, i.Scaled(y).Covers(algebra.Point(new(big.Rat).Mul(x, y))))
		require.True(t, x.Sign() == 0 || i.Inverse().Covers(algebra.Point(new(big.Rat).Inv(x))))
		require.Equal(t, x.IsInt(), !algebra.Point(x).Rounded(algebra.One).IsEmpty())
	}
}
