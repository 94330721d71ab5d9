package packed

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// The costs, in cycles, by which the shape of an index is chosen.
const (
	blockCost = 10.0
	runCost   = 2.5
	guardCost = 0.4
	nodeCost  = 50.0
	// maxFlatCost is the cost of blocks that is not worth a second scan.
	maxFlatCost = 200.0
)

// Builder makes indexes over one layout.
type Builder struct {
	layout *Layout
	chance func(fdr.Fact) float64
	tables *tabulator

	index        *Index
	conjunctions [][]fdr.Fact
	facts        [][]fdr.Fact // scratch
	decided      []bool       // by variable: a guard above tests it
	placed       []bool       // by conjunction: a child of the node has taken it
	slot         []int32      // by fact: its place among the node's groups, plus one
}

// NewBuilder returns a Builder for about total conjunctions in all its
// indexes, which decides how large their tables may be. Chance guesses in what
// share of the states, above 0, a fact holds; only speed depends on it.
func NewBuilder(layout *Layout, chance func(fdr.Fact) float64, total int) *Builder {
	tables := newTabulator(layout, total)
	return &Builder{
		layout: layout, chance: chance, tables: tables,
		decided: make([]bool, len(tables.fields)), slot: make([]int32, layout.Facts()),
	}
}

// Build indexes the conjunctions for MatchAll.
func (b *Builder) Build(conjunctions [][]fdr.Fact) *Index {
	b.index = &Index{nodes: make([]span, 1), words: 1, Order: make([]int32, 0, len(conjunctions))}
	b.conjunctions = conjunctions
	b.placed = make([]bool, len(conjunctions))
	all := make([]int32, len(conjunctions))
	for i := range all {
		all[i] = int32(i)
	}
	b.fillNode(0, all)
	b.index.sets = b.tables.finish()
	return b.index
}

// BuildLists indexes several lists for Scan. List i becomes node i, and the
// conjunctions have their places in the order given.
func (b *Builder) BuildLists(lists [][][]fdr.Fact) *Index {
	x, first := &Index{words: 1}, 0
	for _, conjunctions := range lists {
		from := len(x.blocks)
		b.tables.addBlocks(x, first, conjunctions, b.decided, b.tables.runWidth)
		x.nodes = append(x.nodes, span{uint32(from), uint32(len(x.blocks))})
		first = first + len(conjunctions)
	}
	x.sets = b.tables.finish()
	return x
}

func (b *Builder) fillNode(node int, members []int32) {
	children, rest := b.split(members)
	b.fillWith(node, b.bundle(children), rest)
}

func (b *Builder) fillWith(node int, children []group, rest []int32) {
	x := b.index
	from, firstChild := len(x.blocks), len(x.nodes)
	b.tables.addBlocks(x, len(x.Order), b.factsOf(rest), b.decided, b.tables.runWidth)
	x.Order = append(x.Order, rest...)

	guards := make([][]fdr.Fact, len(children))
	for i, child := range children {
		guards[i] = []fdr.Fact{child.fact}
	}
	b.tables.addBlocks(x, len(b.conjunctions)+firstChild, guards, b.decided, maxRunWidth)
	x.nodes[node] = span{uint32(from), uint32(len(x.blocks))}
	x.nodes = append(x.nodes, make([]span, len(children))...)
	for i, child := range children {
		if child.bundled != nil {
			b.fillWith(firstChild+i, child.bundled, nil)
			continue
		}
		b.decided[child.fact.Var] = true
		b.fillNode(firstChild+i, child.members)
		b.decided[child.fact.Var] = false
	}
}

// factsOf returns a list that is valid until the next call.
func (b *Builder) factsOf(members []int32) [][]fdr.Fact {
	b.facts = slices.Grow(b.facts[:0], len(members))
	for _, member := range members {
		b.facts = append(b.facts, b.conjunctions[member])
	}
	return b.facts
}

// group is the conjunctions of a node that have a fact.
type group struct {
	fact    fdr.Fact
	members []int32
	size    int
	chance  float64
	// bundled, unless nil, has groups in place of members.
	bundled []group
}

// merit is how many members the group's guard rules out for each time it holds.
func (g group) merit() float64 { return float64(g.size) * (1 - g.chance) / g.chance }

// split makes children of the groups that spare most work for each visit, and
// returns the members that are left for the node's own blocks.
func (b *Builder) split(members []int32) (children []group, rest []int32) {
	if len(members) <= blockSize {
		return nil, members
	}
	flatCost := 0.0
	for part := range slices.Chunk(members, blockSize) {
		flatCost += blockCost + float64(runCost*float64(len(b.tables.cutRuns(b.factsOf(part), b.decided, b.tables.runWidth))))
	}
	if flatCost <= maxFlatCost {
		return nil, members
	}
	groups := b.groupByFact(members)
	slices.SortStableFunc(groups, func(g, h group) int { return cmp.Compare(h.merit(), g.merit()) })
	counts := countByVariable(groups)
	isPlaced := func(member int32) bool { return b.placed[member] }
	for _, g := range groups {
		g.members = slices.DeleteFunc(g.members, isPlaced)
		// The conversion forbids a fused multiply-add, which rounds differently.
		spared := float64(len(g.members)) / float64(len(members)) * flatCost * (1 - g.chance)
		if spared > costOfGuard(counts[g.fact.Var])+float64(g.chance*nodeCost) {
			children = append(children, g)
			for _, member := range g.members {
				b.placed[member] = true
			}
		}
	}
	// In the order of their bits, guards need the fewest runs.
	slices.SortStableFunc(children, func(g, h group) int {
		return b.layout.Fields[g.fact.Var].Compare(b.layout.Fields[h.fact.Var])
	})
	return children, slices.DeleteFunc(members, isPlaced)
}

func (b *Builder) groupByFact(members []int32) []group {
	var groups []group
	total := 0
	for _, member := range members {
		b.placed[member] = false
		for _, fact := range b.conjunctions[member] {
			if b.decided[fact.Var] {
				continue
			}
			slot := &b.slot[b.layout.Number(fact)]
			if *slot == 0 {
				groups = append(groups, group{fact: fact, chance: b.chance(fact)})
				*slot = int32(len(groups))
			}
			groups[*slot-1].size++
			total++
		}
	}
	memory := make([]int32, total)
	for i, g := range groups {
		groups[i].members, memory = memory[:0:g.size], memory[g.size:]
	}
	for _, member := range members {
		for _, fact := range b.conjunctions[member] {
			if slot := b.slot[b.layout.Number(fact)]; slot != 0 {
				groups[slot-1].members = append(groups[slot-1].members, member)
			}
		}
	}
	for _, g := range groups {
		b.slot[b.layout.Number(g.fact)] = 0
	}
	return groups
}
