package potential

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// The tolerances of floating point.
const (
	// A smaller pivot would blow up the inverse, and tieSlack favours the larger of two that tie.
	leastPivot, tieSlack = 1e-5, 1e-10
	// negligible entries are dropped, which keeps rows sparse.
	negligible = 1e-11
	// leastNorm keeps a row's weight positive despite rounding.
	leastNorm = 1e-4
)

// column is an operator's net effect on the facts: what it may add and what it surely deletes.
type column struct {
	adds, deletes []int32
	cost          float64
}

func (c *column) dot(row []float64) (sum float64) {
	for _, fact := range c.adds {
		sum += row[fact]
	}
	for _, fact := range c.deletes {
		sum -= row[fact]
	}
	return sum
}

// simplex is the revised dual simplex method for the cheapest mix of columns
// that meets a demand for each fact exactly. Its prices are feasible after
// every pivot, so it can stop and go on at any time. Nothing rests on its arithmetic.
type simplex struct {
	columns []column
	entries int
	// basis has each row's column, and inverse is the inverse of those columns.
	basis   []int
	inverse [][]float64
	// amounts are those of the basis, and norms the squared lengths of the inverse's rows.
	amounts, norms []float64
	reduced, row   []float64
	used           []int32
}

// newSimplex takes columns of which the first discard one fact each.
func newSimplex(facts int, columns []column) *simplex {
	s := &simplex{columns: columns, amounts: make([]float64, facts), reduced: make([]float64, len(columns)), row: make([]float64, len(columns))}
	for fact := range facts {
		s.basis = append(s.basis, fact)
		s.norms = append(s.norms, 1)
		s.inverse = append(s.inverse, make([]float64, facts))
		s.inverse[fact][fact] = -1
	}
	random := rand.New(rand.NewPCG(1, 2))
	for j := facts; j < len(columns); j++ {
		s.reduced[j] = columns[j].cost + 1e-6*(1+random.Float64()) // ties would make it cycle
		s.entries += len(columns[j].adds) + len(columns[j].deletes)
	}
	return s
}

func (s *simplex) setDemand(demand []float64) heuristic.Work {
	for i, row := range s.inverse {
		s.amounts[i] = 0
		for fact, value := range row {
			s.amounts[i] += value * demand[fact]
		}
	}
	return heuristic.Work(len(demand) * len(demand))
}

const tolerance = 1e-7

// solve pivots until it is done or the budget is spent.
func (s *simplex) solve(ctx context.Context, budget heuristic.Work) (spent heuristic.Work, done bool) {
	for spent < budget && ctx.Err() == nil {
		leaving, steepest := -1, 0.0
		for i, amount := range s.amounts {
			if amount < -tolerance && amount*amount > steepest*s.norms[i] {
				leaving, steepest = i, amount*amount/s.norms[i]
			}
		}
		if leaving < 0 {
			return spent, true
		}
		entering := s.price(leaving)
		if entering < 0 {
			return spent, true
		}
		spent += heuristic.Work(s.entries+4*len(s.columns)) + s.pivot(leaving, entering)
	}
	return spent, false
}

// price returns the column that can enter a row while all reduced costs stay at least 0.
func (s *simplex) price(leaving int) (entering int) {
	entering, least := -1, math.Inf(1)
	for j := range s.columns {
		value := s.columns[j].dot(s.inverse[leaving])
		s.row[j] = value
		if value < -leastPivot && s.reduced[j]+tieSlack < least*-value {
			entering, least = j, (s.reduced[j]+tieSlack)/-value
		}
	}
	return entering
}

func (s *simplex) pivot(leaving, entering int) (work heuristic.Work) {
	element, top := s.row[entering], s.inverse[leaving]
	for j, step := 0, s.reduced[entering]/element; j < len(s.row); j++ {
		s.reduced[j] = max(s.reduced[j]-step*s.row[j], 0)
	}
	s.basis[leaving] = entering
	s.used = s.used[:0]
	s.norms[leaving] = 0
	for fact, value := range top {
		top[fact] = value / element
		if math.Abs(value) < negligible {
			top[fact] = 0
		} else {
			s.used = append(s.used, int32(fact))
			s.norms[leaving] = s.norms[leaving] + top[fact]*top[fact]
		}
	}
	s.amounts[leaving] /= element
	for i, row := range s.inverse {
		factor := s.columns[entering].dot(row)
		if i == leaving || math.Abs(factor) < negligible {
			continue
		}
		overlap := 0.0
		for _, fact := range s.used {
			overlap += row[fact] * top[fact]
			row[fact] -= factor * top[fact]
		}
		s.norms[i] = max(s.norms[i]-2*factor*overlap+factor*factor*s.norms[leaving], leastNorm)
		s.amounts[i] -= factor * s.amounts[leaving]
		work += heuristic.Work(2 * len(s.used))
	}
	return work + heuristic.Work(25*len(top))
}

// prices returns what a unit of each fact is worth, by the true costs.
func (s *simplex) prices() []float64 {
	prices := make([]float64, len(s.basis))
	for i, j := range s.basis {
		for fact, value := range s.inverse[i] {
			prices[fact] += s.columns[j].cost * value
		}
	}
	return prices
}
