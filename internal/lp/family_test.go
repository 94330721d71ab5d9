package lp

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

const resolution = 1 << 12

func randomProgram(random *rand.Rand, height, width int) *Family {
	rows, costs := make([]Row, height), make([]int64, width)
	for j := range costs {
		costs[j] = random.Int64N(4)
		for i := range rows {
			if value := random.Int64N(41) - 17; random.IntN(3) > 0 {
				rows[i].Add(int32(j), value)
			}
		}
	}
	return NewFamily(rows, costs)
}

func (p *program) satisfies(x []float64, b []int64) bool {
	for i, row := range p.rows {
		if row.Sum(x) < float64(b[i])-1e-4 {
			return false
		}
	}
	return true
}

// A bound is sound if no whole point beats it, also with the unused costs added,
// and tight if a point that satisfies the rows costs no more.
func TestBoundsAreSoundAndTight(t *testing.T) {
	const height, width, side = 4, 4, 5
	random := rand.New(rand.NewPCG(1, 1))
	var refuted, solved, loose int
	for range 300 {
		p := randomProgram(random, height, width)
		solver, start, x := p.NewMember(), p.Origin(), make([]float64, width)
		for range 4 {
			b := make([]int64, height)
			for i := range b {
				b[i] = random.Int64N(60) - 30
			}
			bound, feasible := solver.Solve(start, b, resolution)
			for point := range side * side * side * side {
				var used int64
				for j := range x {
					x[j] = float64(point % side)
					if feasible {
						used += int64(point%side) * (p.costs[j]*resolution - solver.Unused(int32(j), resolution))
					}
					point /= side
				}
				require.True(t, !p.satisfies(x, b) || feasible && bound <= used)
			}
			if !feasible {
				refuted++
				continue
			}
			solver.Solution(x)
			cost := 0.0
			for j, count := range x {
				cost += count * float64(p.costs[j]*resolution)
				require.GreaterOrEqual(t, solver.Unused(int32(j), resolution), int64(0))
			}
			if solved++; !p.satisfies(x, b) || cost > float64(bound)+2+cost/1e6 {
				loose++
			}
			start = solver.Basis()
		}
	}
	require.Greater(t, refuted, 50)
	require.Greater(t, solved, 500)
	require.Less(t, loose, solved/100)
}
