package cover

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func randomCondition(random *rand.Rand) (condition Condition) {
	for range random.IntN(4) {
		condition.Tests = append(condition.Tests, Test{random.Int32N(4), random.Int32N(3), random.IntN(3) == 0})
	}
	for range 1 + random.IntN(2) {
		ends := []float64{math.Inf(-1), 0, 1, 2, 3, 4, math.Inf(1)}
		least := random.IntN(len(ends) - 1)
		most := max(1, least+random.IntN(len(ends)-least))
		condition.Ranges = append(condition.Ranges, Range{random.Int32N(2), ends[least], ends[most], random.IntN(4) == 0})
	}
	return condition
}

func TestTheIndexFindsTheFirstConditionThatHolds(t *testing.T) {
	found := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		var index Index
		var conditions []Condition
		for entry := range int32(30) {
			conditions = append(conditions, randomCondition(random))
			if normal, possible := conditions[entry].Normal(); possible {
				index.Add(normal, entry)
			}
			number := func() float64 { return []float64{math.NaN(), -1, 0, 0.5, 1, 2, 3, 4, 9}[random.IntN(9)] }
			state := State{[]int32{random.Int32N(3), random.Int32N(3), random.Int32N(3), random.Int32N(4)}, []float64{number(), number()}}
			want := int32(slices.IndexFunc(conditions, func(c Condition) bool { return c.Holds(state) }))
			if want < 0 {
				want = None
			} else {
				found++
			}
			require.Equal(t, want, index.Find(&state), "seed %d", seed)
		}
	}
	require.Greater(t, found, 1000)
}

func TestLongConditionsAreFoundInTheirOrderAmongShortOnes(t *testing.T) {
	const variables = leastTabled + mostTables
	found := 0
	for seed := range uint64(50) {
		random := rand.New(rand.NewPCG(seed, 2))
		randomState := func() State {
			state := State{Values: make([]int32, variables)}
			for range 2 {
				state.Values[random.IntN(variables)] = 200 * random.Int32N(2)
			}
			return state
		}
		var index Index
		var conditions []Condition
		for entry := range int32(40) {
			var condition Condition
			for variable, value := range randomState().Values[:leastTabled-1+random.IntN(mostTables+2)] {
				condition.Tests = append(condition.Tests, Test{Var: int32(variable), Value: value})
			}
			conditions = append(conditions, condition)
			index.Add(condition, entry)
			state := randomState()
			if want := slices.IndexFunc(conditions, func(c Condition) bool { return c.Holds(state) }); want >= 0 {
				require.EqualValues(t, want, index.Find(&state), "seed %d", seed)
				found++
			} else {
				require.EqualValues(t, None, index.Find(&state), "seed %d", seed)
			}
		}
		require.Len(t, index.tables, mostTables)
	}
	require.Greater(t, found, 500)
}

func BenchmarkFind(b *testing.B) {
	for name, entries := range map[string]int32{"1,000 answers": 1000, "100,000 answers": 100_000} {
		var index Index
		for entry := range entries {
			index.Add(Condition{Tests: []Test{{0, entry % 50, false}, {1, entry / 50 % 50, false}, {2, entry / 2500, false}}}, entry)
		}
		b.Run(name, func(b *testing.B) {
			for state := (State{Values: make([]int32, 3)}); b.Loop(); index.Find(&state) {
				state.Values[0] = (state.Values[0] + 1) % 50
			}
		})
	}
}
