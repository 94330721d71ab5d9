// Package lp bounds from below a family of linear programs that differ only in
// their right-hand sides: minimize c·x with Ax ≥ b and x ≥ 0, where c ≥ 0.
//
// The dual simplex method runs in floating point, but nothing rests on it. Its
// multipliers are rounded and then checked in whole numbers, so a rounding
// error can weaken a bound and never make it wrong.
package lp

import "slices"

// Entry is a coefficient of a row.
type Entry struct {
	Column int32
	Value  int64
}

// Program is A and c. It never changes, so solvers may share it.
type Program struct {
	rows  [][]Entry
	costs []int64
	// Rows and costs are divided by these, so that one tolerance suits all.
	rowSizes []float64
	costSize float64
}

// New returns the program with one cost per column.
func New(rows [][]Entry, costs []int64) *Program {
	p := &Program{rows: rows, costs: costs, rowSizes: make([]float64, len(rows)), costSize: 1}
	for i, row := range rows {
		p.rowSizes[i] = 1
		for _, entry := range row {
			p.rowSizes[i] = max(p.rowSizes[i], float64(entry.Value), -float64(entry.Value))
		}
	}
	for _, cost := range costs {
		p.costSize = max(p.costSize, float64(cost))
	}
	return p
}

// Size is the number of cells in a Basis.
func (p *Program) Size() int { return len(p.rows) * len(p.costs) }

// Basis is a dual feasible dictionary from which solvers start: the nearer to
// a solution, the fewer pivots they need. It never changes.
type Basis struct {
	position
	// byRow[i][j] and byColumn[j][i] are how basic[i] grows with nonbasic[j].
	byRow, byColumn [][]float64
}

// position names variables by number: first the columns, then the rows' sums.
type position struct {
	basic, nonbasic []int32
	// reduced has the reduced costs. Where they tie, those of a second, generic
	// objective decide, which keeps the method from cycling.
	reduced, second []float64
}

func (p *position) copyFrom(other *position) {
	p.basic, p.nonbasic = append(p.basic[:0], other.basic...), append(p.nonbasic[:0], other.nonbasic...)
	p.reduced, p.second = append(p.reduced[:0], other.reduced...), append(p.second[:0], other.second...)
}

// Origin returns the basis at x = 0.
func (p *Program) Origin() *Basis {
	b := p.emptyBasis()
	for j, cost := range p.costs {
		b.nonbasic, b.reduced = append(b.nonbasic, int32(j)), append(b.reduced, float64(cost)/p.costSize)
		b.second = append(b.second, 1+float64(j*7919%1009)/8192)
	}
	for i, row := range p.rows {
		b.basic = append(b.basic, int32(len(p.costs)+i))
		for _, entry := range row {
			b.byRow[i][entry.Column] = float64(entry.Value) / p.rowSizes[i]
		}
	}
	b.transpose()
	return b
}

func (p *Program) emptyBasis() *Basis {
	return &Basis{byRow: matrix(len(p.rows), len(p.costs)), byColumn: matrix(len(p.costs), len(p.rows))}
}

func (b *Basis) transpose() {
	for i, row := range b.byRow {
		for j, value := range row {
			b.byColumn[j][i] = value
		}
	}
}

func matrix(rows, columns int) [][]float64 {
	if columns == 0 {
		return make([][]float64, rows)
	}
	return slices.Collect(slices.Chunk(make([]float64, rows*columns), columns))
}

// Promise is about the bound that the basis gives for b before any pivot.
func (p *Program) Promise(basis *Basis, b []int64) (bound float64) {
	for j, variable := range basis.nonbasic {
		if i := int(variable) - len(p.costs); i >= 0 {
			bound += float64(basis.reduced[j] * float64(b[i]) / p.rowSizes[i])
		}
	}
	return bound * p.costSize
}
