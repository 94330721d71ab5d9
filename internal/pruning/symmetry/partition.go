package symmetry

import (
	"cmp"
	"math/bits"
	"slices"
)

// partition is an ordered partition of a structure's vertices. A cell is a
// range of order and is named by where it starts. All steps depend on colours
// and positions of cells alone, so an automorphism that maps the choices made in
// one partition to those in another also maps cell to cell.
type partition struct {
	*refiner
	order    []int32
	position []int32 // by vertex
	cell     []int32 // by vertex
	size     []int32 // by cell
	splits   []int32 // the cells in order of creation, for undo
}

// refiner is working memory, which partitions share.
type refiner struct {
	*structure
	*meter
	weights [roles]uint64
	key     []uint64 // by vertex: the summed weights of its arcs into the splitter
	touched []int32  // by cell: how many of its vertices, at its end, have a key
	cells   []int32  // those with any such vertex
	queue   []int32  // of splitters
	queued  []bool   // by cell
	trace   uint64   // a hash of the splits
}

// newPartition returns the coarsest equitable partition that respects the colours.
func newPartition(s *structure, m *meter) *partition {
	n := len(s.colours)
	r := &refiner{structure: s, meter: m, key: slices.Clone(s.colours), touched: make([]int32, n), queued: make([]bool, n)}
	// Odd numbers near 2^40: no sum of them is 0.
	for i := range r.weights {
		r.weights[i] = mix(uint64(i), 0)>>24 | 1
	}
	p := &partition{refiner: r, order: make([]int32, n), position: make([]int32, n), cell: make([]int32, n), size: make([]int32, n)}
	for v := range int32(n) {
		p.order[v], p.position[v] = v, v
		if v >= s.facts {
			p.cell[v] = s.facts
		}
	}
	// The facts keep the first positions.
	p.size[0], p.size[s.facts] = s.facts, int32(n)-s.facts
	for _, cell := range []int32{0, s.facts} {
		p.enqueue(cell)
		p.touched[cell] = p.size[cell]
		p.split(cell)
	}
	p.refine()
	return p
}

func (p *partition) clone() *partition {
	return &partition{p.refiner, slices.Clone(p.order), slices.Clone(p.position), slices.Clone(p.cell), slices.Clone(p.size), slices.Clone(p.splits)}
}

func (p *partition) members(cell int32) []int32 { return p.order[cell : cell+p.size[cell]] }

// individualise gives the vertex a cell of its own, refines, and returns a
// hash of what happened.
func (p *partition) individualise(vertex int32) uint64 {
	p.trace = 0
	p.touch(vertex, 1)
	p.splitTouched()
	p.refine()
	return p.trace
}

// undo merges cells until only count splits remain.
func (p *partition) undo(count int) {
	for _, cell := range slices.Backward(p.splits[count:]) {
		previous := p.cell[p.order[cell-1]]
		for _, vertex := range p.members(cell) {
			p.cell[vertex] = previous
		}
		p.size[previous] += p.size[cell]
	}
	p.splits = p.splits[:count]
}

// refine splits cells until the vertices of each have equally many arcs of
// each role into every cell, or the budget is spent.
func (p *partition) refine() {
	for next := 0; next < len(p.queue); next++ {
		splitter := p.queue[next]
		p.queued[splitter] = false
		if p.stopped() {
			continue
		}
		visited := 0
		for _, vertex := range p.members(splitter) {
			arcs := p.arcs[p.starts[vertex]:p.starts[vertex+1]]
			visited += 1 + len(arcs)
			for _, a := range arcs {
				p.touch(a.to, p.weights[a.role])
			}
		}
		p.spend(5 * visited)
		p.splitTouched()
	}
	p.queue = p.queue[:0]
}

func (p *partition) touch(vertex int32, weight uint64) {
	cell := p.cell[vertex]
	if p.size[cell] == 1 {
		return
	}
	if p.key[vertex] == 0 {
		if p.touched[cell] == 0 {
			p.cells = append(p.cells, cell)
		}
		p.touched[cell]++
		from, to := p.position[vertex], cell+p.size[cell]-p.touched[cell]
		other := p.order[to]
		p.order[from], p.order[to] = other, vertex
		p.position[other], p.position[vertex] = from, to
	}
	p.key[vertex] += weight
}

func (p *partition) splitTouched() {
	slices.Sort(p.cells)
	for _, cell := range p.cells {
		p.split(cell)
	}
	p.cells = p.cells[:0]
}

// split cuts a cell into its untouched vertices and one part for each key.
func (p *partition) split(cell int32) {
	end := cell + p.size[cell]
	from := end - p.touched[cell]
	p.touched[cell] = 0
	touched := p.order[from:end]
	p.spend(30 + 10*len(touched))
	if slices.ContainsFunc(touched, func(v int32) bool { return p.key[v] != p.key[touched[0]] }) {
		slices.SortFunc(touched, func(a, b int32) int { return cmp.Compare(p.key[a], p.key[b]) })
		p.spend(3 * len(touched) * bits.Len(uint(len(touched))))
	}
	created := len(p.splits)
	part, key := cell, uint64(0)
	for at := from; at < end; at++ {
		vertex := p.order[at]
		if at > cell && p.key[vertex] != key {
			p.size[part], p.size[at] = at-part, end-at
			part = at
			p.splits = append(p.splits, part)
			p.trace = mix(p.trace+uint64(part), p.key[vertex])
		}
		key, p.key[vertex] = p.key[vertex], 0
		p.position[vertex], p.cell[vertex] = at, part
	}
	p.enqueueParts(cell, p.splits[created:])
}

// enqueueParts leaves out the largest part where the others imply its splits.
func (p *partition) enqueueParts(cell int32, parts []int32) {
	skipped := cell
	if !p.queued[cell] {
		for _, part := range parts {
			if p.size[part] > p.size[skipped] {
				skipped = part
			}
		}
	}
	if skipped != cell {
		p.enqueue(cell)
	}
	for _, part := range parts {
		if part != skipped {
			p.enqueue(part)
		}
	}
}

func (p *partition) enqueue(cell int32) {
	p.queued[cell] = true
	p.queue = append(p.queue, cell)
}
