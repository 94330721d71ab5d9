package lp

import "github.com/plandem-go/plandem/internal/heuristic"

const (
	tolerance = 1e-9
	// leastPivot keeps rounding noise from being taken for a coefficient.
	leastPivot = 1e-7
	// maxPivots ends a solve early, with a bound that is weaker but as sound.
	maxPivots = 600
)

// Solver is for one goroutine. Its results depend on its arguments alone.
type Solver struct {
	*Program
	position
	start *Basis
	// pivots lead from start to the position. Only the row and the column that a
	// pivot needs are ever brought up to date, so start is neither copied nor changed.
	pivots []pivot
	// surplus is how far each basic variable lies above its lower bound.
	surplus []float64
	proof   certificate
	work    heuristic.Work
}

// pivot holds its row and column as they were before it.
type pivot struct {
	i, j        int
	row, column []float64
}

// NewSolver returns a solver for the program.
func (p *Program) NewSolver() *Solver {
	return &Solver{Program: p, surplus: make([]float64, len(p.rows)), proof: certificate{used: make([]int64, len(p.costs))}}
}

// Work is the total that this solver has spent.
func (s *Solver) Work() heuristic.Work { return s.work }

// Solve returns a lower bound on the optimum times resolution, or false if it
// has proven that there is no solution.
func (s *Solver) Solve(start *Basis, b []int64, resolution int64) (bound int64, feasible bool) {
	s.begin(start, b)
	for len(s.pivots) < maxPivots {
		i := s.mostViolated()
		if i < 0 {
			break
		}
		next := s.nextPivot()
		s.currentRow(i, next.row)
		j := s.entering(next.row)
		if j < 0 {
			if s.refutes(i, next.row, b) {
				return 0, false
			}
			break
		}
		s.currentColumn(j, next.column)
		next.i, next.j = i, j
		s.exchange(next)
	}
	return s.certify(b, resolution), true
}

// Basis returns the basis at which the last solve ended.
func (s *Solver) Basis() *Basis {
	b := s.emptyBasis()
	b.copyFrom(&s.position)
	for i, row := range b.byRow {
		s.currentRow(i, row)
	}
	b.transpose()
	s.work += heuristic.Work(6 * s.Size())
	return b
}

// Solution sets x to about the point at which the last solve ended.
func (s *Solver) Solution(x []float64) {
	clear(x)
	for i, variable := range s.basic {
		if int(variable) < len(x) && s.surplus[i] > leastPivot {
			x[variable] = s.surplus[i]
		}
	}
}

func (s *Solver) begin(start *Basis, b []int64) {
	s.start, s.pivots = start, s.pivots[:0]
	s.copyFrom(&start.position)
	for i, variable := range s.basic {
		s.surplus[i] = -s.lowerBound(variable, b)
	}
	for j, variable := range s.nonbasic {
		if value := s.lowerBound(variable, b); value != 0 {
			s.add(s.surplus, value, start.byColumn[j])
		}
	}
	s.work += heuristic.Work(60 + 3*(len(s.basic)+len(s.nonbasic)))
}

func (s *Solver) lowerBound(variable int32, b []int64) float64 {
	if i := int(variable) - len(s.costs); i >= 0 && b[i] != 0 {
		return float64(b[i]) / s.rowSizes[i]
	}
	return 0
}

func (s *Solver) mostViolated() int {
	worst, least := -1, -leastPivot
	for i, surplus := range s.surplus {
		if surplus < least {
			worst, least = i, surplus
		}
	}
	return worst
}

// nextPivot returns room for one more pivot, beyond the end of the list.
func (s *Solver) nextPivot() *pivot {
	n := len(s.pivots)
	if n == cap(s.pivots) {
		s.pivots = append(s.pivots, pivot{})[:n]
	}
	next := &s.pivots[:n+1][n]
	if next.column == nil {
		next.row, next.column = make([]float64, len(s.costs)), make([]float64, len(s.rows))
	}
	return next
}

// entering is the ratio test. It returns -1 if nothing raises the row.
func (s *Solver) entering(row []float64) int {
	best, least, leastSecond := -1, 0.0, 0.0
	for j, rate := range row {
		if rate <= leastPivot {
			continue
		}
		ratio, second := max(s.reduced[j], 0)/rate, s.second[j]/rate
		if best < 0 || ratio < least-tolerance || ratio < least+tolerance && second < leastSecond {
			best, least, leastSecond = j, ratio, second
		}
	}
	return best
}

func (s *Solver) exchange(p *pivot) {
	rate := p.row[p.j]
	step := -s.surplus[p.i] / rate
	s.add(s.surplus, step, p.column)
	s.surplus[p.i] = step
	for _, costs := range [...][]float64{s.reduced, s.second} {
		factor := costs[p.j] / rate
		s.add(costs, -factor, p.row)
		costs[p.j] = factor
	}
	s.basic[p.i], s.nonbasic[p.j] = s.nonbasic[p.j], s.basic[p.i]
	s.pivots = s.pivots[:len(s.pivots)+1]
	s.work += heuristic.Work(60 + 6*len(s.pivots) + 2*(len(p.row)+len(p.column)))
}

func (s *Solver) currentRow(i int, row []float64) {
	copy(row, s.start.byRow[i])
	for k := range s.pivots {
		p := &s.pivots[k]
		if p.i == i {
			clear(row)
			s.add(row, -1/p.row[p.j], p.row)
			row[p.j] = 1 / p.row[p.j]
		} else if p.column[i] != 0 {
			factor := p.column[i] / p.row[p.j]
			s.add(row, -factor, p.row)
			row[p.j] = factor
		}
	}
}

func (s *Solver) currentColumn(j int, column []float64) {
	copy(column, s.start.byColumn[j])
	for k := range s.pivots {
		p := &s.pivots[k]
		if p.j == j {
			clear(column)
			s.add(column, 1/p.row[p.j], p.column)
			column[p.i] = 1 / p.row[p.j]
		} else if p.row[j] != 0 {
			factor := -p.row[j] / p.row[p.j]
			s.add(column, factor, p.column)
			column[p.i] = factor
		}
	}
}

// add adds a multiple of a vector. The conversion forbids a fused multiply-add,
// which would make results differ between processors.
func (s *Solver) add(sum []float64, factor float64, vector []float64) {
	if factor < 1e-13 && factor > -1e-13 {
		return
	}
	sum = sum[:len(vector)]
	for i, value := range vector {
		sum[i] += float64(factor * value)
	}
	s.work += heuristic.Work(4 + 2*len(vector)/3)
}
