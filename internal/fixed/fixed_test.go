package fixed

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFromFloatRoundsOutwardsOnlyWhereItMust(t *testing.T) {
	for x, want := range map[float64][2]Cost{
		0: {0, 0}, 0.1: {100_000, 100_000}, 1.0 / 3: {333_333, 333_334}, 1e-9: {0, 1},
		4e9: {4e15, 4e15}, 12345678901.25: {12345678901_250000, 12345678901_250000}, math.Inf(1): {Infinite, Infinite},
	} {
		down, up, err := Scale(6).FromFloat(x)
		require.NoError(t, err)
		require.Equal(t, want, [2]Cost{down, up}, x)
	}
	_, _, err := Scale(6).FromFloat(1e12)
	require.ErrorIs(t, err, ErrOverflow)
}

func TestFromFloatAgreesWithFractionsNextToWholeUnits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		scale := Scale(random.IntN(9))
		x := float64(random.Int64N(1<<random.IntN(50))) / float64(scale.One())
		x = math.Float64frombits(math.Float64bits(x) + random.Uint64N(1<<random.IntN(12)) - min(math.Float64bits(x), 8))
		down, up, err := scale.FromFloat(x)
		require.NoError(t, err)
		wantDown, wantUp, _ := scale.FromRat(Decimal(x))
		require.Equal(t, [2]Cost{wantDown, wantUp}, [2]Cost{down, up}, x)
	}
}

func TestFormatAndFloat(t *testing.T) {
	require.Equal(t, "0.03", Scale(6).Format(30_000))
	require.Equal(t, "12", Scale(2).Format(1200))
	require.Equal(t, 0.3, Scale(1).Float(3))
	require.True(t, math.IsInf(Scale(0).Float(Infinite), 1))
}

func TestFactorIsExact(t *testing.T) {
	require.EqualValues(t, 115, NewFactor(1.15).Times(100)) // 114.99999999999999 as floats
	require.EqualValues(t, 100, NewFactor(1.15).Divide(115))
	require.EqualValues(t, 101, NewFactor(1.15).Divide(116))
	require.Equal(t, MaxPath, NewFactor(1e300).Times(2))
}
