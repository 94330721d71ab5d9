package search_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/search"
)

const (
	e01 int32 = iota
	e02
	e14
	e21
	e23
	e24
)

// example1 is the five-vertex graph of the paper's examples.
func example1() *graph {
	ladder := func(bounds ...int64) (levels []ledger.Interval) {
		for ; len(bounds) > 0; bounds = bounds[2:] {
			levels = append(levels, ledger.Interval{Lower: bounds[0], Upper: bounds[1]})
		}
		return levels
	}
	return &graph{size: 5, labels: 6, goals: []uint64{3, 4}, perEdge: []bool{true, true}, edges: []edge{
		{0, 1, e01, ladder(4, 4)},
		{0, 2, e02, ladder(2, 6, 3, 5)},
		{1, 4, e14, ladder(1, 10, 4, 6)},
		{2, 1, e21, ladder(2, 3, 3, 3)},
		{2, 3, e23, ladder(5, 9, 7, 8)},
		{2, 4, e24, ladder(4, 6)},
	}}
}

// applied spells the calls since the last time as "edge^level".
func (f *fixture) applied() (names []string) {
	for _, c := range f.calls {
		names = append(names, fmt.Sprintf("%s^%d", []string{"01", "02", "14", "21", "23", "24"}[c.label], c.level))
	}
	f.calls = nil
	return names
}

func TestExample1(t *testing.T) {
	f := newFixture(t, example1(), control.Controls{})
	result, err := f.EIUCS(t.Context())
	require.NoError(t, err)
	require.Equal(t, search.Result{Path: []int32{e02, e24}, Lower: 7, Upper: 11, Proven: 7, Optimal: true}, result)

	throughV3, err := f.controls.Follow([]int32{e02, e23})
	require.NoError(t, err)
	bounds, _ := f.costs.Sum(throughV3)
	require.EqualValues(t, 13, bounds.Upper)

	result, err = f.Beast(t.Context(), result.Upper)
	require.NoError(t, err)
	require.Equal(t, search.Result{Path: []int32{e01, e14}, Lower: 8, Upper: 10, Proven: 7, Optimal: true}, result)
}

func TestExample2(t *testing.T) {
	for _, concurrency := range []int{1, 16} {
		f := newFixture(t, example1(), control.Controls{Concurrency: concurrency})
		result, err := f.Beauty(t.Context(), infinite, infinite)
		require.NoError(t, err)
		require.Equal(t, search.Result{Path: []int32{e02, e24}, Lower: 7, Upper: 11, Proven: 7, Optimal: true}, result)
		want := []string{"01^1", "02^1", "02^2", "21^1", "23^1", "23^2", "24^1", "14^1", "14^2"}
		if concurrency == 1 {
			require.Equal(t, want, f.applied())
		} else {
			require.ElementsMatch(t, want, f.applied())
		}
	}
}

func TestExample3(t *testing.T) {
	type printed struct {
		path         []int32
		lower, upper int64
		applied      []string
	}
	var got []printed
	f := newFixture(t, example1(), control.Controls{})
	result, err := f.ABeauty(t.Context(), search.Anytime{Report: func(latest, best search.Result) {
		got = append(got, printed{latest.Path, latest.Proven, best.Lower, f.applied()})
	}})
	require.NoError(t, err)
	require.Equal(t, []printed{
		{[]int32{e01, e14}, 5, 8, []string{"01^1", "02^1", "21^1", "23^1", "24^1", "14^1", "14^2"}},
		{[]int32{e02, e24}, 7, 7, []string{"02^2"}},
	}, got)
	require.Equal(t, search.Result{Path: []int32{e02, e24}, Lower: 7, Upper: 11, Proven: 7, Optimal: true}, result)
}
