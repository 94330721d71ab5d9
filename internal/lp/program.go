// Package lp bounds linear programs from below: minimize c·x with Ax ≥ b and
// x ≥ 0, where c ≥ 0. A Solver follows one program that grows, and a Family
// solves one for many right-hand sides.
//
// The dual simplex method runs in floating point, but nothing rests on it. Its
// multipliers are rounded and then checked in whole numbers, so a rounding
// error can weaken a bound and never make it wrong.
//
// Products are converted to float64 before they are added. That forbids a fused
// multiply-add, which would make results differ between processors.
package lp

import (
	"math"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Forbidden is the cost of a column that must stay at 0.
const Forbidden = math.MaxInt64

// Spend hears of the work as it is done. It may pause, or stop the work with an error.
type Spend func(heuristic.Work) error

// Row says that a weighted sum of columns, none of them twice, is at least Least.
type Row struct {
	Columns []int32
	// Values is nil if all are 1.
	Values []int64
	Least  int64
}

// Add appends a column, unless its value is 0.
func (r *Row) Add(column int32, value int64) {
	if value == 0 {
		return
	}
	if value != 1 || r.Values != nil {
		for len(r.Values) < len(r.Columns) {
			r.Values = append(r.Values, 1)
		}
		r.Values = append(r.Values, value)
	}
	r.Columns = append(r.Columns, column)
}

// Value is that of the row's k-th column.
func (r *Row) Value(k int) int64 {
	if r.Values == nil {
		return 1
	}
	return r.Values[k]
}

// Sum is the row's left side at a point.
func (r *Row) Sum(x []float64) (sum float64) {
	for k, column := range r.Columns {
		sum += float64(float64(r.Value(k)) * x[column])
	}
	return sum
}

// program is A and c, with b in the rows.
type program struct {
	rows  []Row
	costs []int64
	// Rows and costs are divided by these, so that one tolerance suits all.
	rowSizes []float64
	costSize float64
}

func (p *program) addRow(row Row) {
	size := 1.0
	for _, value := range row.Values {
		size = max(size, math.Abs(float64(value)))
	}
	p.rows = append(p.rows, row)
	p.rowSizes = append(p.rowSizes, size)
}

func (p *program) setCosts(costs []int64) {
	var sum, count float64
	p.costs = costs
	for _, cost := range costs {
		if cost > 0 && cost != Forbidden {
			sum += float64(cost)
			count++
		}
	}
	p.costSize = max(sum/max(count, 1), 1)
}

// entry is a number of a sparse vector.
type entry struct {
	index int32
	value float64
}

// lists holds many sparse vectors in one array.
type lists struct {
	ends    []int32
	entries []entry
}

func (l *lists) at(i int) []entry {
	if i == 0 {
		return l.entries[:l.ends[0]]
	}
	return l.entries[l.ends[i-1]:l.ends[i]]
}

// close ends the vector whose entries were appended last.
func (l *lists) close() { l.ends = append(l.ends, int32(len(l.entries))) }

func (l *lists) reset() { l.ends, l.entries = l.ends[:0], l.entries[:0] }

// transposed takes the number of different indices.
func (l *lists) transposed(count int) lists {
	t := lists{ends: make([]int32, count), entries: make([]entry, len(l.entries))}
	for _, e := range l.entries {
		t.ends[e.index]++
	}
	var start int32
	for i, length := range t.ends {
		t.ends[i] = start
		start += length
	}
	for i := range l.ends {
		for _, e := range l.at(i) {
			t.entries[t.ends[e.index]] = entry{int32(i), e.value}
			t.ends[e.index]++
		}
	}
	return t
}

// matrix is a program, or some of its columns, as equations in floating point.
// Its variables are first the rows' surpluses and then the columns. It never changes.
type matrix struct {
	height          int
	byRow, byColumn lists
	// columns has the program's number of each.
	columns []int32
	// The perturbed costs have no ties, which would make the method cycle.
	costs, perturbed []float64
}

func (p *program) matrixOf(columns []int32) (*matrix, heuristic.Work) {
	m := &matrix{height: len(p.rows), columns: columns}
	m.costs, m.perturbed = make([]float64, m.height+len(columns)), make([]float64, m.height+len(columns))
	variableOf := make([]int32, len(p.costs))
	for k, column := range columns {
		variable := m.height + k
		variableOf[column] = int32(variable)
		m.costs[variable] = float64(p.costs[column]) / p.costSize
		m.perturbed[variable] = m.costs[variable] + float64(perturbation*scatter(column))
	}
	work := len(p.costs)
	for i := range p.rows {
		row := &p.rows[i]
		m.byRow.entries = append(m.byRow.entries, entry{int32(i), -1})
		for k, column := range row.Columns {
			if variable := variableOf[column]; variable > 0 {
				m.byRow.entries = append(m.byRow.entries, entry{variable, float64(row.Value(k)) / p.rowSizes[i]})
			}
		}
		m.byRow.close()
		work += len(row.Columns)
	}
	m.byColumn = m.byRow.transposed(len(m.costs))
	return m, heuristic.Work(2*work + 30*len(m.byRow.entries))
}

// scatter spreads whole numbers evenly from 1 to 2.
func scatter(n int32) float64 {
	const goldenRatio = 0x9e3779b9
	return 1 + float64(uint32(n)*goldenRatio)/(1<<32)
}
