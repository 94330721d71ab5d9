package fixed_test

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
)

func TestRationalsAgreeWithBigFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	// Sizes gather where the small form ends.
	part := func() *big.Int {
		n := new(big.Int).Lsh(big.NewInt(1), []uint{0, 0, 2, 31, 61, 62, 63, 64, 100}[random.IntN(9)])
		return n.Add(n, big.NewInt(random.Int64N(3)-1))
	}
	number := func() *big.Rat {
		den := part()
		if den.Sign() == 0 || random.IntN(3) == 0 {
			den.SetInt64(1)
		}
		return new(big.Rat).SetFrac(part(), den.Mul(den, big.NewInt(1-2*random.Int64N(2))))
	}
	for range 20_000 {
		a, b := number(), number()
		x, y := fixed.Exactly(a), fixed.Exactly(b)
		check := func(want *big.Rat, got fixed.Rational) {
			if want.Cmp(got.Rat()) != 0 || !bytes.Equal(fixed.Exactly(want).AppendKey(nil), got.AppendKey(nil)) || want.IsInt() != got.IsInt() {
				t.Fatalf("%s and %s give %s, not %s", a, b, got.Rat(), want)
			}
		}
		check(new(big.Rat).Add(a, b), x.Add(y))
		check(new(big.Rat).Sub(a, b), x.Sub(y))
		check(new(big.Rat).Mul(a, b), x.Mul(y))
		check(new(big.Rat).SetInt(new(big.Int).Div(a.Num(), a.Denom())), x.Floor())
		require.Equal(t, a.Cmp(b), x.Cmp(y))
		require.Equal(t, a.Cmp(b) == 0, bytes.Equal(x.AppendKey(nil), y.AppendKey(nil)))
		if b.Sign() != 0 {
			check(new(big.Rat).Quo(a, b), x.Quo(y))
			require.InEpsilon(t, fixed.ToFloat(b), y.Float(), 1e-15)
			m, n := x.Quo(x.GCD(y)).Rat(), y.Quo(x.GCD(y)).Rat()
			require.True(t, m.IsInt() && n.IsInt() && new(big.Int).GCD(nil, nil, m.Num(), n.Num()).BitLen() == 1)
		}
	}
}
