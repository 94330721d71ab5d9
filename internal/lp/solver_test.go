package lp

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/heuristic"
)

func randomRow(random *rand.Rand, width int) (row Row) {
	for j := range int32(width) {
		if random.IntN(width) < 6 {
			row.Add(j, []int64{1, 1, 1, -1, 2, -3, 7}[random.IntN(7)])
		}
	}
	row.Least = random.Int64N(7) - 3
	return row
}

func randomCosts(random *rand.Rand, width int) []int64 {
	costs := make([]int64, width)
	for j := range costs {
		costs[j] = []int64{0, 1, 1, 2, 5, 9, 300, Forbidden}[random.IntN(8)]
	}
	return costs
}

// requireValid sums the rows again, in numbers that cannot overflow.
func requireValid(t *testing.T, s *Solver, c *Certificate, refutes bool) {
	t.Helper()
	value, used := new(big.Int), make([]big.Int, len(s.costs))
	times := func(a, b int64) *big.Int { return new(big.Int).Mul(big.NewInt(a), big.NewInt(b)) }
	for i, row := range s.rows {
		require.GreaterOrEqual(t, c.Multipliers[i], int64(0))
		value.Add(value, times(c.Multipliers[i], row.Least))
		for k, column := range row.Columns {
			used[column].Add(&used[column], times(c.Multipliers[i], row.Value(k)))
		}
	}
	require.Zero(t, value.Cmp(big.NewInt(c.Value)))
	require.True(t, !refutes || c.Value > 0)
	for j, cost := range s.costs {
		if refutes && cost != Forbidden {
			cost = 0
		}
		require.True(t, cost == Forbidden || used[j].Cmp(times(cost, c.Denominator)) <= 0)
	}
}

// A certificate and a point of the same cost prove each other optimal.
func TestASolverStaysOptimalWhileItsProgramChanges(t *testing.T) {
	errPaused := errors.New("paused")
	var solved, refuted, unproven int
	for seed := range uint64(120) {
		random := rand.New(rand.NewPCG(seed, 2))
		width := 5 + random.IntN(4+2*int(seed))
		isLazy := make([]bool, width)
		for j := range isLazy {
			isLazy[j] = seed%2 == 0 && random.IntN(3) > 0
		}
		s := NewSolver(randomCosts(random, width), isLazy)
		for round := range 6 {
			for range 1 + width/6 {
				s.AddRow(randomRow(random, width))
			}
			switch round {
			case 2:
				s.SetCosts(randomCosts(random, width))
			case 3:
				isKept := slices.Repeat([]bool{true}, len(s.rows))
				isKept[random.IntN(len(isKept))] = false
				s.KeepRows(isKept)
			case 4:
				s.SetLeast(0, 2)
			case 5:
				columns, rows := s.Basis()
				slices.Reverse(columns)
				s.SetBasis(columns, rows)
			}
			status, err := unfinished, errPaused
			for err != nil {
				status, err = s.Solve(func(heuristic.Work) error { return []error{nil, nil, errPaused}[random.IntN(3)] })
			}
			certificate, _ := s.Certify()
			if certificate == nil {
				unproven++
				continue
			}
			requireValid(t, s, certificate, status == Infeasible)
			if status == Infeasible {
				refuted++
				continue
			}
			x, cost := s.Solution(), 0.0
			for j, count := range x {
				cost += count * float64(s.costs[j])
			}
			for _, row := range s.rows {
				require.GreaterOrEqual(t, row.Sum(x), float64(row.Least)-1e-4, "seed %d", seed)
			}
			require.InDelta(t, cost, float64(certificate.Value)/float64(certificate.Denominator), 1e-3*(1+cost), "seed %d", seed)
			solved++
		}
	}
	require.Greater(t, solved, 300)
	require.Greater(t, refuted, 50)
	require.Less(t, unproven, 15)
}

func TestHugeNumbersWeakenABoundButDoNotOverflow(t *testing.T) {
	for _, size := range []int64{1 << 20, 1 << 40, 1 << 58} {
		s := NewSolver([]int64{1 << 22, 3}, nil)
		s.AddRow(Row{Columns: []int32{0, 1}, Values: []int64{3, -size}, Least: size})
		_, err := s.Solve(func(heuristic.Work) error { return nil })
		require.NoError(t, err)
		if certificate, _ := s.Certify(); certificate != nil {
			requireValid(t, s, certificate, s.status == Infeasible)
		} else {
			require.Greater(t, size, int64(1<<20))
		}
	}
}
