package lp

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Family is the programs that differ only in their right-hand sides. It never
// changes, so goroutines may share it.
type Family struct {
	program
	matrix *matrix
}

// NewFamily takes one cost per column, none of them Forbidden, and ignores the rows' Least.
func NewFamily(rows []Row, costs []int64) *Family {
	f := &Family{}
	f.setCosts(costs)
	for _, row := range rows {
		f.addRow(row)
	}
	columns := make([]int32, len(costs))
	for j := range columns {
		columns[j] = int32(j)
	}
	f.matrix, _ = f.matrixOf(columns)
	return f
}

// Size is the number of entries.
func (f *Family) Size() int { return len(f.matrix.byRow.entries) }

// Basis is where solves start: the nearer to a solution, the fewer pivots they need. It never changes.
type Basis struct {
	factors                *factors
	basic, holding         []int32
	isBasic                []bool
	reduced, weights, held []float64
	// multipliers has those that are not 0.
	multipliers []entry
}

// Origin returns the basis at x = 0.
func (f *Family) Origin() *Basis { return f.NewMember().basisOf(nil) }

// Promise is about the bound that the basis gives for b before any pivot.
func (b *Basis) Promise(least []int64) (bound float64) {
	for _, multiplier := range b.multipliers {
		bound += float64(multiplier.value * float64(least[multiplier.index]))
	}
	return bound
}

// Member solves one program of a Family after another, on one goroutine. Its results depend on its arguments alone.
type Member struct {
	simplex *simplex
	checker checker
	y       []float64
}

// NewMember returns one that has solved nothing yet.
func (f *Family) NewMember() *Member {
	return &Member{simplex: newSimplex(f.matrix), checker: checker{program: &f.program}, y: make([]float64, len(f.rows))}
}

// Work is the total that it has spent.
func (m *Member) Work() heuristic.Work { return m.simplex.work + m.checker.work }

// Solve returns a lower bound on the optimum times resolution, or false if it
// has proven that there is no solution.
func (m *Member) Solve(start *Basis, least []int64, resolution int64) (bound int64, feasible bool) {
	s, c := m.simplex, &m.checker
	m.begin(start, least)
	status := unfinished
	for pivots := 0; status == unfinished && pivots < maxFamilyPivots; pivots++ {
		status = s.step()
	}
	if status == Infeasible {
		s.weigh(c.program, Infeasible, m.y)
		if c.check(m.y, least, true) {
			return 0, false
		}
	}
	s.weigh(c.program, Optimal, m.y)
	c.check(m.y, least, false)
	return MultiplyDivide(c.Value, resolution, c.Denominator), true
}

func (m *Member) begin(start *Basis, least []int64) {
	s := m.simplex
	s.reset(start.factors)
	copy(s.basic, start.basic)
	copy(s.isBasic, start.isBasic)
	copy(s.reduced, start.reduced)
	copy(s.weights, start.weights)
	copy(s.held, start.held)
	s.holding = append(s.holding[:0], start.holding...)
	for i, value := range least {
		s.least[i] = float64(value) / m.checker.rowSizes[i]
	}
	s.computeValues()
	s.work += heuristic.Work(60 + 2*len(least) + len(s.held)/2)
}

// Basis returns the basis at which the last solve ended.
func (m *Member) Basis() *Basis { return m.basisOf(m.simplex.basic) }

func (m *Member) basisOf(candidates []int32) *Basis {
	s := m.simplex
	s.refactorize(candidates)
	b := &Basis{
		factors: s.factors, basic: slices.Clone(s.basic), isBasic: slices.Clone(s.isBasic),
		reduced: slices.Clone(s.reduced), weights: slices.Clone(s.weights), held: slices.Clone(s.held), holding: slices.Clone(s.holding),
	}
	s.weigh(m.checker.program, Optimal, m.y)
	for i, weight := range m.y {
		if weight > 0 {
			b.multipliers = append(b.multipliers, entry{int32(i), weight})
		}
	}
	return b
}

// Solution sets x to about the point at which the last solve ended.
func (m *Member) Solution(x []float64) { m.simplex.solution(x) }

// Unused is Certificate.Unused for the last bound.
func (m *Member) Unused(column int32, resolution int64) int64 {
	return m.checker.Unused(column, m.checker.costs[column], resolution)
}
