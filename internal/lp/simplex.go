package lp

import (
	"cmp"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Status is how a solve has ended.
type Status int

// The statuses. None is a proof before it is certified.
const (
	unfinished Status = iota
	Optimal
	Infeasible
	// Failed tells that floating point was too coarse for the program.
	Failed
)

// simplex is the revised dual simplex method, with steepest-edge pricing.
//
// A variable whose reduced cost is negative, as after a change of costs or
// columns, is held at a provisional upper bound. So any basis is a start, and
// there is no need for the primal method.
type simplex struct {
	*matrix
	inverse
	// least, basic and values are by row.
	least  []float64
	basic  []int32
	values []float64
	// These are by variable. A weight is the squared length of a basic variable's row of the inverse.
	isBasic                []bool
	reduced, weights, held []float64
	// holding lists the variables that are held, and some that no longer are.
	holding []int32

	// rho is the leaving row of the inverse, and rates that of the tableau, which is 0 outside of touched.
	rho, rates []float64
	touched    []int32
	// falling has the variables that the ratio test weighs, and released those that are no longer to be held.
	falling, released []int32
	column, spare     []float64
	eliminator        eliminator
}

func newSimplex(m *matrix) *simplex {
	byRow := func() []float64 { return make([]float64, m.height) }
	byVariable := func() []float64 { return make([]float64, len(m.costs)) }
	return &simplex{
		matrix: m, least: byRow(), basic: make([]int32, m.height), values: byRow(),
		isBasic: make([]bool, len(m.costs)), reduced: byVariable(), weights: slices.Repeat([]float64{1}, len(m.costs)), held: byVariable(),
		rho: byRow(), rates: byVariable(), column: byRow(), spare: byRow(),
	}
}

// takeWork returns the work since it was last called.
func (s *simplex) takeWork() heuristic.Work {
	work := s.work
	s.work = 0
	return work
}

// refactorize makes a basis of the candidates, and computes all else afresh.
func (s *simplex) refactorize(candidates []int32) {
	factors, work := s.eliminator.factorize(s.matrix, candidates, s.basic)
	s.reset(factors)
	clear(s.isBasic)
	for _, variable := range s.basic {
		s.isBasic[variable] = true
	}
	s.multipliers(s.perturbed, s.spare)
	s.holding = s.holding[:0]
	for j := range s.reduced {
		reduced := s.perturbed[j] - dot(s.byColumn.at(j), s.spare)
		switch {
		case s.isBasic[j]:
			reduced, s.held[j] = 0, 0
		case reduced > -drift:
			reduced, s.held[j] = max(reduced, 0), 0
		case s.held[j] == 0:
			s.held[j] = firstHold * scatter(int32(j))
		}
		s.reduced[j] = reduced
		if s.held[j] > 0 {
			s.holding = append(s.holding, int32(j))
		}
	}
	s.work += work + heuristic.Work(len(s.byColumn.entries)+8*len(s.reduced))
	s.computeValues()
}

// multipliers sets y to those of the basis under some costs.
func (s *simplex) multipliers(costs, y []float64) {
	for i, variable := range s.basic {
		y[i] = costs[variable]
	}
	s.solveTransposed(y)
}

func (s *simplex) computeValues() {
	copy(s.values, s.least)
	for _, j := range s.holding {
		s.subtract(s.values, s.held[j], s.byColumn.at(int(j)))
	}
	s.solve(s.values)
}

// step makes at most one pivot. After Infeasible, -rho combines the rows into one that nothing satisfies.
func (s *simplex) step() Status {
	if len(s.updated) >= maxUpdates {
		s.refactorize(s.basic)
	}
	leaving := s.chooseLeaving()
	if leaving < 0 {
		return s.raiseHeld(Optimal, func(j int32) bool { return s.reduced[j] < -dualTolerance })
	}
	s.computeRates(leaving)
	entering := s.chooseEntering(-s.values[leaving])
	if entering < 0 {
		return s.raiseHeld(Infeasible, func(j int32) bool { return s.rates[j] < -leastPivot })
	}
	clear(s.column)
	s.subtract(s.column, -1, s.byColumn.at(int(entering)))
	s.solve(s.column)
	if rate := s.rates[entering]; !(math.Abs(s.column[leaving]-rate) <= pivotMismatch*math.Abs(rate)) {
		if len(s.updated) == 0 {
			return Failed
		}
		s.refactorize(s.basic)
		return unfinished
	}
	s.release()
	s.pivot(leaving, entering)
	return unfinished
}

// raiseHeld returns the status if no provisional bound is to blame for it.
func (s *simplex) raiseHeld(status Status, isToBlame func(variable int32) bool) Status {
	for _, j := range s.holding {
		if held := s.held[j]; held > 0 && isToBlame(j) {
			if held > lastHold {
				return Failed
			}
			s.held[j] *= holdGrowth
			status = unfinished
		}
	}
	if status == unfinished {
		s.computeValues()
	}
	return status
}

func (s *simplex) chooseLeaving() int {
	best, steepest := -1, 0.0
	for i, value := range s.values {
		if value < -primalTolerance && value*value > steepest*s.weights[s.basic[i]] {
			best, steepest = i, value*value/s.weights[s.basic[i]]
		}
	}
	s.work += heuristic.Work(len(s.values))
	return best
}

func (s *simplex) computeRates(leaving int) {
	for _, j := range s.touched {
		s.rates[j] = 0
	}
	clear(s.rho)
	s.rho[leaving] = 1
	s.solveTransposed(s.rho)
	rates, touched, work := s.rates, s.touched[:0], len(s.rho)
	for i, factor := range s.rho {
		if math.Abs(factor) < negligible {
			continue
		}
		row := s.byRow.at(i)
		for _, e := range row {
			rate := rates[e.index]
			if rate == 0 {
				touched = append(touched, e.index)
			}
			rate += float64(factor * e.value)
			if rate == 0 { // it must not be listed twice
				rate = negligible * negligible
			}
			rates[e.index] = rate
		}
		work += 2 * len(row)
	}
	s.touched = touched
	s.work += heuristic.Work(work + 8*len(touched))
}

// chooseEntering is Harris's ratio test, which prefers large pivots. It passes over
// the held variables whose release leaves some of the shortfall. It returns -1 if nothing makes that up.
func (s *simplex) chooseEntering(shortfall float64) int32 {
	limit := math.Inf(1)
	s.falling, s.released = s.falling[:0], s.released[:0]
	for _, j := range s.touched {
		switch rate := s.rates[j]; {
		case rate < -leastPivot && s.held[j] == 0 && !s.isBasic[j]:
			if s.reduced[j] <= limit*-rate {
				limit = min(limit, (s.reduced[j]+dualTolerance)/-rate)
				s.falling = append(s.falling, j)
			}
		case rate > leastPivot && s.held[j] > 0:
			s.released = append(s.released, j)
		}
	}
	best, step := int32(-1), limit
	for _, j := range s.falling {
		if s.ratio(j) <= limit && (best < 0 || s.rates[j] < s.rates[best]) {
			best, step = j, s.ratio(j)
		}
	}
	s.released = slices.DeleteFunc(s.released, func(j int32) bool { return s.ratio(j) > step })
	slices.SortFunc(s.released, func(a, b int32) int { return cmp.Or(cmp.Compare(s.ratio(a), s.ratio(b)), int(a-b)) })
	for k, j := range s.released {
		shortfall -= float64(s.rates[j] * s.held[j])
		if shortfall < primalTolerance {
			s.released = s.released[:k]
			return j
		}
	}
	return best
}

func (s *simplex) ratio(j int32) float64 { return s.reduced[j] / -s.rates[j] }

// release lets the variables that the ratio test passed over fall to 0.
func (s *simplex) release() {
	if len(s.released) == 0 {
		return
	}
	clear(s.spare)
	for _, j := range s.released {
		s.subtract(s.spare, -s.held[j], s.byColumn.at(int(j)))
		s.held[j] = 0
	}
	s.solve(s.spare)
	for i, change := range s.spare {
		s.values[i] += change
	}
}

func (s *simplex) pivot(leaving int, entering int32) {
	step := max(s.ratio(entering), 0)
	for _, j := range s.touched {
		reduced := s.reduced[j] + float64(step*s.rates[j])
		if reduced < 0 && s.held[j] == 0 {
			reduced = 0
		}
		s.reduced[j] = reduced
	}
	left := s.basic[leaving]
	s.reduced[left], s.reduced[entering] = step, 0

	weight := 0.0
	for _, value := range s.rho {
		weight += float64(value * value)
	}
	overlaps := s.rho
	s.solve(overlaps)
	element, excess := s.column[leaving], s.values[leaving]
	for i, value := range s.column {
		if value != 0 {
			factor, own := value/element, &s.weights[s.basic[i]]
			s.values[i] -= float64(factor * excess)
			*own = max(*own+float64(factor*(float64(factor*weight)-2*overlaps[i])), leastWeight)
		}
	}
	s.values[leaving] = excess/element + s.held[entering]
	s.weights[entering] = max(weight/(element*element), leastWeight)
	s.held[entering] = 0
	s.basic[leaving] = entering
	s.isBasic[left], s.isBasic[entering] = false, true
	s.update(leaving, s.column)
	s.work += heuristic.Work(60 + 4*len(s.column))
}

// solution sets x, which is by the program's columns.
func (s *simplex) solution(x []float64) {
	clear(x)
	for k, column := range s.columns {
		x[column] = s.held[s.height+k]
	}
	for i, variable := range s.basic {
		if k := int(variable) - s.height; k >= 0 && s.values[i] > primalTolerance {
			x[s.columns[k]] = s.values[i]
		}
	}
}

// weigh sets y to the multipliers of the program's own rows: for the costs, or else those that refute it.
func (s *simplex) weigh(p *program, status Status, y []float64) {
	factor := p.costSize
	if status == Infeasible {
		factor = -1
		copy(y, s.rho)
	} else {
		s.multipliers(s.costs, y)
	}
	for i, value := range y {
		y[i] = 0
		if value*factor > dualTolerance*math.Abs(factor) {
			y[i] = value * factor / p.rowSizes[i]
		}
	}
}
