package lp

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// factors are the triangular factors of a basis, in which each variable has the
// place of the row that it was pivoted on. They never change.
type factors struct {
	// order has the rows as they were pivoted on, and pivots is by row.
	order  []int32
	pivots []float64
	// lower has one column for each of lowerRows.
	lower     lists
	lowerRows []int32
	// Both forms of the upper factor are by row, and lack the pivots.
	upperByRow, upperByColumn lists
}

// inverse solves with a basis: its factors, and the pivots since.
type inverse struct {
	*factors
	// updates has, for each of updated, the entering column without its pivot.
	updates lists
	updated []entry
	work    heuristic.Work
}

func (b *inverse) reset(f *factors) {
	b.factors, b.updated = f, b.updated[:0]
	b.updates.reset()
}

// update takes the solution for the column that enters at a place.
func (b *inverse) update(place int, column []float64) {
	for i, value := range column {
		if i != place && math.Abs(value) > negligible {
			b.updates.entries = append(b.updates.entries, entry{int32(i), value})
		}
	}
	b.updates.close()
	b.updated = append(b.updated, entry{int32(place), column[place]})
}

// solve replaces v by B⁻¹v.
func (b *inverse) solve(v []float64) {
	for k, row := range b.lowerRows {
		if v[row] != 0 {
			b.subtract(v, v[row], b.lower.at(k))
		}
	}
	for k := len(b.order) - 1; k >= 0; k-- {
		if row := b.order[k]; v[row] != 0 {
			v[row] = unlessNegligible(v[row] / b.pivots[row])
			b.subtract(v, v[row], b.upperByColumn.at(int(row)))
		}
	}
	for k, pivot := range b.updated {
		if v[pivot.index] != 0 {
			v[pivot.index] = unlessNegligible(v[pivot.index] / pivot.value)
			b.subtract(v, v[pivot.index], b.updates.at(k))
		}
	}
	b.work += heuristic.Work(len(b.lowerRows) + len(v) + len(b.updated))
}

// solveTransposed replaces v by vB⁻¹.
func (b *inverse) solveTransposed(v []float64) {
	for k := len(b.updated) - 1; k >= 0; k-- {
		pivot := b.updated[k]
		v[pivot.index] = unlessNegligible((v[pivot.index] - dot(b.updates.at(k), v)) / pivot.value)
	}
	for _, row := range b.order {
		if v[row] != 0 {
			v[row] = unlessNegligible(v[row] / b.pivots[row])
			b.subtract(v, v[row], b.upperByRow.at(int(row)))
		}
	}
	for k := len(b.lowerRows) - 1; k >= 0; k-- {
		v[b.lowerRows[k]] -= dot(b.lower.at(k), v)
	}
	b.work += heuristic.Work(4*len(b.lowerRows) + len(b.lower.entries) + len(v) + len(b.updates.entries))
}

func (b *inverse) subtract(v []float64, factor float64, vector []entry) {
	if factor == 0 {
		return
	}
	for _, e := range vector {
		v[e.index] -= float64(factor * e.value)
	}
	b.work += heuristic.Work(4 + len(vector))
}

func dot(vector []entry, v []float64) (sum float64) {
	for _, e := range vector {
		sum += float64(e.value * v[e.index])
	}
	return sum
}

func unlessNegligible(value float64) float64 {
	if math.Abs(value) < negligible {
		return 0
	}
	return value
}

// eliminator is Gaussian elimination that keeps the factors sparse: it takes
// singletons first, and else the shortest column and its shortest row.
type eliminator struct {
	*factors
	// variables lists the candidates that are no surpluses. The next three are by their index.
	variables []int32
	// active has a column's entries in rows that are still to be pivoted on, and upper the others.
	active, upper [][]entry
	isDone        []bool
	// inRow may also list columns that are done, but rowCounts counts only the others.
	inRow     [][]int32
	rowCounts []int32

	// These may hold what is no longer single, or no longer waiting.
	singleColumns, singleRows, waiting []int32
	// placed has each row's column, or one of the constants below.
	placed []int32
	// slots is 0 but while a column is being changed.
	slots []int32
	work  heuristic.Work
}

const unplaced, surplus int32 = -1, -2

// factorize picks a basis from the candidates and overwrites basic with it. Dependent
// ones are left out, and surpluses fill the places that remain.
func (e *eliminator) factorize(m *matrix, candidates, basic []int32) (*factors, heuristic.Work) {
	e.begin(m, candidates)
	for {
		row, column := e.choose()
		if column < 0 {
			break
		}
		e.eliminate(row, column)
	}
	for row, column := range e.placed {
		basic[row] = int32(row)
		if column == unplaced {
			e.placeSurplus(int32(row))
		} else if column != surplus {
			basic[row] = e.variables[column]
			e.upperByColumn.entries = append(e.upperByColumn.entries, e.upper[column]...)
		}
		e.upperByColumn.close()
	}
	e.upperByRow = e.upperByColumn.transposed(m.height)
	return e.factors, e.work + heuristic.Work(100*m.height+25*len(e.upperByRow.entries))
}

func (e *eliminator) begin(m *matrix, candidates []int32) {
	e.factors = &factors{order: make([]int32, 0, m.height), pivots: make([]float64, m.height)}
	e.work, e.variables = 0, e.variables[:0]
	e.placed = slices.Repeat([]int32{unplaced}, m.height)
	e.rowCounts, e.slots = make([]int32, m.height), make([]int32, m.height)
	for _, variable := range candidates {
		if int(variable) < m.height {
			e.placeSurplus(variable)
		} else {
			e.variables = append(e.variables, variable)
		}
	}
	e.isDone = make([]bool, len(e.variables))
	e.active, e.upper = emptied(e.active, len(e.variables)), emptied(e.upper, len(e.variables))
	e.inRow = emptied(e.inRow, m.height)
	e.singleColumns, e.singleRows, e.waiting = e.singleColumns[:0], e.singleRows[:0], e.waiting[:0]
	for j, variable := range e.variables {
		for _, a := range m.byColumn.at(int(variable)) {
			if e.placed[a.index] == surplus {
				e.upper[j] = append(e.upper[j], a)
			} else {
				e.enter(int32(j), a)
			}
		}
		e.waiting = append(e.waiting, int32(j))
		e.singleColumns = append(e.singleColumns, int32(j))
	}
	for row := range int32(m.height) {
		e.singleRows = append(e.singleRows, row)
	}
}

// emptied returns so many empty lists, in the room of those that it is given.
func emptied[T entry | int32](all [][]T, count int) [][]T {
	all = slices.Grow(all[:0], count)[:count]
	for i := range all {
		all[i] = all[i][:0]
	}
	return all
}

func (e *eliminator) placeSurplus(row int32) {
	e.placed[row], e.pivots[row] = surplus, -1
	e.order = append(e.order, row)
}

func (e *eliminator) enter(column int32, a entry) {
	e.active[column] = append(e.active[column], a)
	e.inRow[a.index] = append(e.inRow[a.index], column)
	e.rowCounts[a.index]++
	e.work += 15
}

// choose returns the next pivot, or a negative column if there is none.
func (e *eliminator) choose() (row, column int32) {
	for len(e.singleColumns) > 0 {
		column = pop(&e.singleColumns)
		if entries := e.active[column]; !e.isDone[column] && len(entries) == 1 && math.Abs(entries[0].value) > leastPivot {
			return entries[0].index, column
		}
	}
	for len(e.singleRows) > 0 {
		row = pop(&e.singleRows)
		if e.placed[row] == unplaced && e.rowCounts[row] == 1 {
			column = e.inRow[row][slices.IndexFunc(e.inRow[row], func(j int32) bool { return !e.isDone[j] })]
			if best := e.bestRow(column); best >= 0 && e.rowCounts[best] == 1 {
				return best, column
			}
		}
	}
	for {
		column = e.shortestColumn()
		if column < 0 {
			return -1, -1
		}
		if row = e.bestRow(column); row >= 0 {
			return row, column
		}
		e.retire(column)
	}
}

func pop(stack *[]int32) int32 {
	last := len(*stack) - 1
	top := (*stack)[last]
	*stack = (*stack)[:last]
	return top
}

func (e *eliminator) shortestColumn() int32 {
	best := int32(-1)
	for k := len(e.waiting) - 1; k >= 0; k-- {
		column := e.waiting[k]
		e.work += 2
		switch {
		case e.isDone[column]:
			e.waiting[k] = e.waiting[len(e.waiting)-1]
			pop(&e.waiting)
		case len(e.active[column]) <= 2:
			return column
		case best < 0 || len(e.active[column]) < len(e.active[best]):
			best = column
		}
	}
	return best
}

// bestRow returns the shortest row in which a column has a safe pivot, or -1.
func (e *eliminator) bestRow(column int32) int32 {
	best, least := int32(-1), leastPivot
	for _, a := range e.active[column] {
		least = max(least, pivotThreshold*math.Abs(a.value))
	}
	for _, a := range e.active[column] {
		if math.Abs(a.value) >= least && (best < 0 || e.rowCounts[a.index] < e.rowCounts[best]) {
			best = a.index
		}
	}
	return best
}

func (e *eliminator) retire(column int32) {
	e.isDone[column] = true
	for _, a := range e.active[column] {
		e.rowCounts[a.index]--
		if e.rowCounts[a.index] == 1 {
			e.singleRows = append(e.singleRows, a.index)
		}
	}
}

func (e *eliminator) eliminate(row, column int32) {
	pivot := e.take(row, column)
	e.retire(column)
	e.placed[row], e.pivots[row] = column, pivot
	e.order = append(e.order, row)
	first := len(e.lower.entries)
	for _, a := range e.active[column] {
		if math.Abs(a.value) > negligible {
			e.lower.entries = append(e.lower.entries, entry{a.index, a.value / pivot})
		}
	}
	multiples := e.lower.entries[first:]
	if len(multiples) > 0 {
		e.lower.close()
		e.lowerRows = append(e.lowerRows, row)
	}
	for _, other := range e.inRow[row] {
		if e.isDone[other] {
			continue
		}
		if value := e.take(row, other); math.Abs(value) > negligible {
			e.upper[other] = append(e.upper[other], entry{row, value})
			e.subtractFrom(other, value, multiples)
		}
		if len(e.active[other]) == 1 {
			e.singleColumns = append(e.singleColumns, other)
		}
	}
}

// take removes a column's entry in a row, and returns its value.
func (e *eliminator) take(row, column int32) float64 {
	entries := e.active[column]
	at := slices.IndexFunc(entries, func(a entry) bool { return a.index == row })
	value := entries[at].value
	entries[at] = entries[len(entries)-1]
	e.active[column] = entries[:len(entries)-1]
	e.work += heuristic.Work(15 + at)
	return value
}

func (e *eliminator) subtractFrom(column int32, factor float64, multiples []entry) {
	if len(multiples) == 0 {
		return
	}
	for k, a := range e.active[column] {
		e.slots[a.index] = int32(k + 1)
	}
	for _, multiple := range multiples {
		change := -float64(factor * multiple.value)
		if slot := e.slots[multiple.index]; slot > 0 {
			e.active[column][slot-1].value += change
		} else {
			e.enter(column, entry{multiple.index, change})
		}
	}
	for _, a := range e.active[column] {
		e.slots[a.index] = 0
	}
	e.work += heuristic.Work(2*len(e.active[column]) + 3*len(multiples))
}
