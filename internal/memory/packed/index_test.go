package packed

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
)

func variablesOfSizes(sizes ...int) []fdr.Variable {
	variables := make([]fdr.Variable, len(sizes))
	for v, size := range sizes {
		variables[v].Atoms = make([]string, size)
	}
	return variables
}

func TestLayoutFillsWordsWithoutSplittingVariables(t *testing.T) {
	// 14 variables of 9 bits leave one bit in each of two words.
	sizes := slices.Concat([]int{2, 1, 2}, slices.Repeat([]int{512}, 14))
	assert.Equal(t, 2, NewLayout(variablesOfSizes(sizes...)).Words)
	assert.Equal(t, 3, NewLayout(variablesOfSizes(append(sizes, 2)...)).Words)
}

// problem is random conjunctions and states.
type problem struct {
	layout       *Layout
	conjunctions [][]fdr.Fact
	values       [][]int32
	states       []uint64
}

func newProblem(random *rand.Rand, count int) problem {
	sizes := make([]int, 1+random.IntN(120))
	for v := range sizes {
		sizes[v] = []int{1, 2, 2, 2, 3, 7, 300}[random.IntN(7)]
	}
	p := problem{layout: NewLayout(variablesOfSizes(sizes...)), conjunctions: make([][]fdr.Fact, count)}
	for i := range p.conjunctions {
		for _, v := range random.Perm(len(sizes))[:min(random.IntN(5), len(sizes))] {
			p.conjunctions[i] = append(p.conjunctions[i], fdr.Fact{Var: int32(v), Value: random.Int32N(int32(sizes[v]))})
		}
	}
	for range 10 {
		values, vertex := make([]int32, len(sizes)), make([]uint64, p.layout.Words)
		for v, size := range sizes {
			values[v] = random.Int32N(int32(size))
		}
		p.layout.Pack(values, vertex)
		p.values, p.states = append(p.values, values), append(p.states, vertex...)
	}
	return p
}

func TestMatchAllFindsWhatHoldsWhateverTheChances(t *testing.T) {
	var matcher Matcher
	trees := 0
	for seed, count := range []int{0, 1, 63, 64, 65, 256, 257, 1000, 3000, 5000, 9000, 20_000} {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		p := newProblem(random, count)
		x := NewBuilder(p.layout, func(fdr.Fact) float64 { return 0.001 + random.Float64()/8 }, count).Build(p.conjunctions)
		trees += Count(len(x.nodes) > 1)
		var want []Match
		for state, values := range p.values {
			for place, i := range x.Order {
				if fdr.Holds(p.conjunctions[i], values) {
					want = append(want, Match{int32(place), int32(state)})
				}
			}
		}
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(x.Order))), count)
		got := append([]Match(nil), matcher.MatchAll(x, p.states, p.layout.Words)...)
		require.True(t, slices.IsSortedFunc(got, func(a, b Match) int { return int(a.Tag - b.Tag) }))
		slices.SortFunc(got, func(a, b Match) int { return int(a.Tag-b.Tag)*count + int(a.Place-b.Place) })
		require.Equal(t, want, got)
	}
	assert.GreaterOrEqual(t, trees, 3)
}

func TestAStateTestsFewBlocksAmongVeryManyPlaces(t *testing.T) {
	const places = 20_000
	layout := NewLayout(variablesOfSizes(3, places))
	var conjunctions [][]fdr.Fact
	for i := range int32(3 * places) {
		conjunctions = append(conjunctions, []fdr.Fact{{Var: 0, Value: i % 3}, {Var: 1, Value: i / 3}})
	}
	chance := func(fact fdr.Fact) float64 { return []float64{1.0 / 3, 1.0 / places}[fact.Var] }
	x := NewBuilder(layout, chance, len(conjunctions)).Build(conjunctions)
	for _, node := range x.nodes {
		require.LessOrEqual(t, node.to-node.from, uint32(2))
	}
	var matcher Matcher
	vertex := make([]uint64, layout.Words)
	for i := range int32(len(conjunctions)) {
		layout.Pack([]int32{i % 3, i / 3}, vertex)
		if matches := matcher.MatchAll(x, vertex, layout.Words); len(matches) != 1 || x.Order[matches[0].Place] != i {
			t.Fatalf("conjunction %d: %v", i, matches)
		}
	}
}

func TestScanAgreesWithItsPortableTwin(t *testing.T) {
	var matcher Matcher
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 2))
		p := newProblem(random, 900)
		cut := 1 + random.IntN(300)
		x := NewBuilder(p.layout, nil, 900).BuildLists([][][]fdr.Fact{p.conjunctions[:cut], nil, p.conjunctions[cut:]})
		var queries []Query
		for state := range int32(len(p.values)) {
			queries = append(queries, Query{state % 3, state * int32(p.layout.Words), random.Int32()})
		}
		hits := make([]hit, blockWords*len(x.blocks)*len(queries))
		found, count := findHitsPortable(x, queries, p.states, hits)
		want := make([]Match, count+listStep)
		listHitsPortable(hits[:found], want)
		require.Positive(t, count)
		require.Equal(t, want[:count], matcher.Scan(x, queries, p.states))
	}
}
