package lp

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Solver follows one program while rows come and go and costs change, and starts
// each solve from the last basis. Lazy columns join only when they would lower the optimum.
type Solver struct {
	// Unit is about the size of a column's value, and 1 at first. Solution counts in it.
	Unit float64

	program
	entries int
	// simplex is nil after a change. The standings then have its basis.
	simplex                       *simplex
	rowStandings, columnStandings []standing
	isLazy                        []bool

	status Status
	y      []float64
}

// standing is what outlasts a simplex of one variable.
type standing struct {
	isBasic bool
	weight  float64
}

// NewSolver returns a program with one cost per column and no rows. isLazy may be nil.
func NewSolver(costs []int64, isLazy []bool) *Solver {
	s := &Solver{Unit: 1, columnStandings: slices.Repeat([]standing{{weight: 1}}, len(costs)), isLazy: make([]bool, len(costs))}
	copy(s.isLazy, isLazy)
	s.setCosts(costs)
	return s
}

// Entries counts those of all rows.
func (s *Solver) Entries() int { return s.entries }

// AddRow appends a row.
func (s *Solver) AddRow(row Row) {
	s.putAside()
	s.addRow(row)
	s.entries += len(row.Columns)
	s.rowStandings = append(s.rowStandings, standing{isBasic: true, weight: 1})
}

// KeepRows drops the rows that are not marked. The others keep their order.
func (s *Solver) KeepRows(isKept []bool) {
	s.putAside()
	kept := 0
	for i, row := range s.rows {
		if !isKept[i] {
			s.entries -= len(row.Columns)
			continue
		}
		s.rows[kept], s.rowSizes[kept] = row, s.rowSizes[i]
		s.rowStandings[kept] = s.rowStandings[i]
		kept++
	}
	clear(s.rows[kept:])
	s.rows, s.rowSizes = s.rows[:kept], s.rowSizes[:kept]
	s.rowStandings = s.rowStandings[:kept]
}

// SetCosts replaces the costs.
func (s *Solver) SetCosts(costs []int64) {
	s.putAside()
	s.setCosts(costs)
}

// SetLeast replaces a row's right-hand side.
func (s *Solver) SetLeast(row int, least int64) {
	s.putAside()
	s.rows[row].Least = least
}

// Basis tells which columns, and the surpluses of which rows, are basic.
func (s *Solver) Basis() (columns, rows []bool) {
	s.putAside()
	for _, standing := range s.columnStandings {
		columns = append(columns, standing.isBasic)
	}
	for _, standing := range s.rowStandings {
		rows = append(rows, standing.isBasic)
	}
	return columns, rows
}

// SetBasis has the next solve start from a guess at Basis, which may be any.
func (s *Solver) SetBasis(columns, rows []bool) {
	s.putAside()
	for j, isBasic := range columns {
		s.columnStandings[j].isBasic = isBasic
		s.isLazy[j] = s.isLazy[j] && !isBasic
	}
	for i, isBasic := range rows {
		s.rowStandings[i].isBasic = isBasic
	}
}

func (s *Solver) standingOf(variable int) *standing {
	if variable < s.simplex.height {
		return &s.rowStandings[variable]
	}
	return &s.columnStandings[s.simplex.columns[variable-s.simplex.height]]
}

func (s *Solver) putAside() {
	if s.simplex == nil {
		return
	}
	for variable, isBasic := range s.simplex.isBasic {
		*s.standingOf(variable) = standing{isBasic, s.simplex.weights[variable]}
	}
	s.simplex = nil
}

func (s *Solver) resume() {
	var columns, candidates []int32
	for j, cost := range s.costs {
		if cost != Forbidden && !s.isLazy[j] {
			columns = append(columns, int32(j))
		}
	}
	matrix, work := s.matrixOf(columns)
	s.simplex = newSimplex(matrix)
	s.simplex.work = work
	for variable := range matrix.costs {
		standing := s.standingOf(variable)
		s.simplex.weights[variable] = standing.weight
		if standing.isBasic {
			candidates = append(candidates, int32(variable))
		}
	}
	for i, row := range s.rows {
		s.simplex.least[i] = float64(row.Least) / s.rowSizes[i] / s.Unit
	}
	s.simplex.refactorize(candidates)
}

// Solve pivots to the end. After an error of spend, it may be called again to go on.
func (s *Solver) Solve(spend Spend) (Status, error) {
	for {
		if s.simplex == nil {
			s.resume()
		}
		s.status = s.simplex.step()
		work := s.simplex.takeWork()
		if s.status == Optimal || s.status == Infeasible {
			s.y = make([]float64, len(s.rows))
			s.simplex.weigh(&s.program, s.status, s.y)
			work += s.admitColumns()
		}
		if err := spend(work); err != nil {
			return unfinished, err
		}
		if s.status != unfinished {
			return s.status, nil
		}
	}
}

// admitColumns takes in the lazy columns that the multipliers use most beyond their costs.
func (s *Solver) admitColumns() heuristic.Work {
	if !slices.Contains(s.isLazy, true) {
		return 0
	}
	used, work := make([]float64, len(s.costs)), 4*len(s.costs)
	for i, weight := range s.y {
		if row := &s.rows[i]; weight > 0 {
			for k, column := range row.Columns {
				used[column] += float64(weight * float64(row.Value(k)))
			}
			work += 2 * len(row.Columns)
		}
	}
	var wanted []entry
	for j, cost := range s.costs {
		switch {
		case !s.isLazy[j] || cost == Forbidden:
		case s.status == Infeasible && used[j] > leastPivot:
			wanted = append(wanted, entry{int32(j), float64(cost) / used[j]})
		case s.status == Optimal && used[j]-float64(cost) > drift*s.costSize:
			wanted = append(wanted, entry{int32(j), float64(cost) / used[j]})
		}
	}
	slices.SortFunc(wanted, func(a, b entry) int { return cmp.Or(cmp.Compare(a.value, b.value), int(a.index-b.index)) })
	for _, column := range wanted[:min(len(wanted), max(leastJoining, len(s.rows)))] {
		s.putAside()
		s.isLazy[column.index] = false
		s.status = unfinished
	}
	return heuristic.Work(work + 150*len(wanted))
}

// Solution returns about the point at which Solve has just ended.
func (s *Solver) Solution() []float64 {
	x := make([]float64, len(s.costs))
	s.simplex.solution(x)
	return x
}

// Multipliers returns those at which Solve has just ended, unchecked.
func (s *Solver) Multipliers() []float64 { return s.y }

// Certify returns what the solve that has just ended proves, or nil. After
// Infeasible, a certificate shows that there is no solution.
func (s *Solver) Certify() (*Certificate, heuristic.Work) {
	if s.status != Optimal && s.status != Infeasible {
		return nil, 0
	}
	least := make([]int64, len(s.rows))
	for i, row := range s.rows {
		least[i] = row.Least
	}
	c := checker{program: &s.program}
	if !c.check(s.y, least, s.status == Infeasible) {
		return nil, c.work
	}
	return &c.Certificate, c.work
}
