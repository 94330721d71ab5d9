package packed

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/ground"
)

const (
	blockSize = 64
	// minForkGain is how many conjunctions a fork must be expected to rule out.
	minForkGain = 48
)

// Builder makes indexes over one layout.
type Builder struct {
	layout  *Layout
	typical []int32
	runBits int

	index        *Index
	conjunctions [][]ground.Fact
	decided      []bool    // by variable: a fork above has read it
	users        [][]int32 // by variable: the node's conjunctions that test it
	placed       []bool    // by conjunction: a fork of the node has taken it
	tested       []uint64  // by word: the bits that the block tests
	refuses      [][2]uint64
}

// NewBuilder returns a Builder for about total conjunctions in all its
// indexes, which decides how large their tables may be. Values of the typical
// state are taken to be the likelier ones.
func NewBuilder(layout *Layout, typical []int32, total int) *Builder {
	b := &Builder{
		layout: layout, typical: typical, runBits: 8,
		decided: make([]bool, len(layout.Fields)),
		users:   make([][]int32, len(layout.Fields)),
		tested:  make([]uint64, layout.FullWords),
		refuses: make([][2]uint64, 64*layout.FullWords),
	}
	for size := 2048; total > size && b.runBits > 4; size *= 3 {
		b.runBits--
	}
	return b
}

// Build indexes the conjunctions.
func (b *Builder) Build(conjunctions [][]ground.Fact) *Index {
	b.index, b.conjunctions = &Index{}, conjunctions
	b.placed = make([]bool, len(conjunctions))
	all := make([]int32, len(conjunctions))
	for i := range all {
		all[i] = int32(i)
	}
	b.addNode(all)
	return b.index
}

// branch is a fork to be built.
type branch struct {
	variable int32
	members  []int32
}

func (b *Builder) addNode(members []int32) int32 {
	x := b.index
	branches, rest := b.split(members)
	n := node{forks: span{from: uint32(len(x.forks))}, blocks: span{from: uint32(len(x.blocks))}}
	for part := range slices.Chunk(rest, blockSize) {
		b.addBlock(part)
	}
	for _, br := range branches {
		field := b.layout.Fields[br.variable]
		x.forks = append(x.forks, lookup{field.Word, field.Mask, uint32(len(x.children)), field.Shift})
		x.children = append(x.children, make([]int32, b.layout.sizes[br.variable])...)
	}
	n.forks.to, n.blocks.to = uint32(len(x.forks)), uint32(len(x.blocks))
	id := int32(len(x.nodes))
	x.nodes = append(x.nodes, n)
	for i, br := range branches {
		b.addChildren(br, x.forks[int(n.forks.from)+i].first)
	}
	return id
}

func (b *Builder) addChildren(br branch, first uint32) {
	byValue := make([][]int32, b.layout.sizes[br.variable])
	for _, member := range br.members {
		value := b.valueIn(member, br.variable)
		byValue[value] = append(byValue[value], member)
	}
	b.decided[br.variable] = true
	for value, members := range byValue {
		if len(members) > 0 {
			child := b.addNode(members)
			b.index.children[int(first)+value] = child
		}
	}
	b.decided[br.variable] = false
}

func (b *Builder) valueIn(member, variable int32) int32 {
	facts := b.conjunctions[member]
	return facts[slices.IndexFunc(facts, func(f ground.Fact) bool { return f.Var == variable })].Value
}

// split hands the members to the forks that rule out most, and returns those
// that are left for the node's own blocks.
func (b *Builder) split(members []int32) (branches []branch, rest []int32) {
	if len(members) <= blockSize {
		return nil, members
	}
	var variables []int32
	for _, member := range members {
		b.placed[member] = false
		for _, fact := range b.conjunctions[member] {
			if !b.decided[fact.Var] {
				if len(b.users[fact.Var]) == 0 {
					variables = append(variables, fact.Var)
				}
				b.users[fact.Var] = append(b.users[fact.Var], member)
			}
		}
	}
	type candidate struct {
		variable int32
		gain     int
	}
	candidates := make([]candidate, len(variables))
	for i, v := range variables {
		candidates[i] = candidate{v, b.gain(v, b.users[v])}
	}
	slices.SortStableFunc(candidates, func(p, q candidate) int { return cmp.Compare(q.gain, p.gain) })
	isPlaced := func(member int32) bool { return b.placed[member] }
	for _, c := range candidates {
		users := slices.DeleteFunc(b.users[c.variable], isPlaced)
		b.users[c.variable] = users[:0]
		if b.gain(c.variable, users) >= minForkGain {
			branches = append(branches, branch{c.variable, slices.Clone(users)})
			for _, member := range users {
				b.placed[member] = true
			}
		}
	}
	return branches, slices.DeleteFunc(members, isPlaced)
}

// gain guesses how many of the members a fork on the variable rules out.
func (b *Builder) gain(variable int32, members []int32) int {
	size := int(b.layout.sizes[variable])
	if len(members) < max(minForkGain, size/8) {
		return 0
	}
	untypical := 0
	for _, member := range members {
		untypical += Count(b.valueIn(member, variable) != b.typical[variable])
	}
	// The variable has its typical value half of the time, and any value otherwise.
	return (untypical + len(members) - len(members)/size) / 2
}

func (b *Builder) addBlock(members []int32) {
	x := b.index
	var words []uint32
	for i, member := range members {
		for _, fact := range b.conjunctions[member] {
			field := b.layout.Fields[fact.Var]
			if b.decided[fact.Var] || field.Mask == 0 {
				continue
			}
			if b.tested[field.Word] == 0 {
				words = append(words, field.Word)
			}
			b.tested[field.Word] |= uint64(field.Mask) << field.Shift
			refuses := b.refuses[64*field.Word+uint32(field.Shift):]
			for bit := range bits.Len32(field.Mask) {
				refuses[bit][^fact.Value>>bit&1] |= 1 << i
			}
		}
	}
	from := uint32(len(x.runs))
	for _, word := range words {
		for b.tested[word] != 0 {
			shift := bits.TrailingZeros64(b.tested[word])
			width := bits.Len64(b.tested[word] >> shift & (1<<b.runBits - 1))
			b.tested[word] &^= (1<<width - 1) << shift
			x.runs = append(x.runs, lookup{word, 1<<width - 1, uint32(len(x.sets)), uint8(shift)})
			b.addTable(b.refuses[64*int(word)+shift:][:width])
		}
	}
	x.blocks = append(x.blocks, block{1<<len(members) - 1, span{from, uint32(len(x.runs))}, uint32(len(x.members))})
	x.members = append(x.members, members...)
}

// addTable appends the table of a run, given for each value of each of its
// bits the members that refuse it, and clears that argument.
func (b *Builder) addTable(refuses [][2]uint64) {
	sets, size := b.index.sets, 1<<len(refuses)
	if cap(sets)-len(sets) < size {
		sets = slices.Grow(sets, max(size, len(sets)))
	}
	b.index.sets = sets[:len(sets)+size]
	table := b.index.sets[len(sets):]
	table[0] = ^uint64(0)
	for bit, refusing := range refuses {
		for i, set := range table[:1<<bit] {
			table[i], table[1<<bit+i] = set&^refusing[0], set&^refusing[1]
		}
	}
	clear(refuses)
}
