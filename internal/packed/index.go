package packed

import "math/bits"

// Index finds, among many conjunctions, those that hold in a state.
//
// It is a shallow decision tree in flat arrays. A node has forks, which each
// read a variable and lead to at most one child, and blocks of up to 64
// conjunctions. A block cuts the bits that its conjunctions test into short
// runs. For each run, a table gives the set of conjunctions that agree with
// each value of the run, and the sets are intersected. No branch depends on a
// single conjunction, so few are mispredicted.
type Index struct {
	nodes    []node   // the root is node 0
	forks    []lookup // into children
	children []int32  // 0 for no child
	blocks   []block
	runs     []lookup // into sets
	sets     []uint64
	members  []int32
}

// span is a range of one of the Index's arrays.
type span struct{ from, to uint32 }

type node struct{ forks, blocks span }

// block stands for members[first:], one for each bit of all.
type block struct {
	all   uint64
	runs  span
	first uint32
}

// lookup picks an entry of the table that starts at first.
type lookup struct {
	word, mask, first uint32
	shift             uint8
}

func (l *lookup) entry(state []uint64) uint32 {
	return l.first + uint32(state[l.word]>>(l.shift&63))&l.mask
}

// Matcher is the working memory with which one goroutine queries indexes.
type Matcher struct {
	queue   []int32
	hits    []hit
	matches []int32
}

// hit is the members of a block that hold.
type hit struct {
	set   uint64
	first uint32
}

// NewMatcher returns a Matcher that is large enough for each of the indexes.
func NewMatcher(indexes ...*Index) *Matcher {
	var nodes, blocks, members int
	for _, x := range indexes {
		nodes, blocks, members = max(nodes, len(x.nodes)), max(blocks, len(x.blocks)), max(members, len(x.members))
	}
	return &Matcher{Scratch[int32](nodes + 1), Scratch[hit](blocks + 1), Scratch[int32](members)}
}

// Match returns the numbers of the conjunctions that hold, in an order that
// depends on the state alone. The list is valid until the next call.
func (m *Matcher) Match(x *Index, state []uint64) []int32 {
	queue, hits := m.queue, m.hits
	queue[0] = 0
	found := 0
	for next, queued := 0, 1; next < queued; next++ {
		n := &x.nodes[queue[next]]
		for i := n.forks.from; i < n.forks.to; i++ {
			child := x.children[x.forks[i].entry(state)]
			queue[queued] = child
			queued += Count(child != 0)
		}
		for i := n.blocks.from; i < n.blocks.to; i++ {
			b := &x.blocks[i]
			set := intersect(b.all, x.runs[b.runs.from:b.runs.to], x.sets, state)
			hits[found] = hit{set, b.first}
			found += Count(set != 0)
		}
	}
	return list(hits[:found], x.members, m.matches)
}

func intersect(set uint64, runs []lookup, sets, state []uint64) uint64 {
	for i := range runs {
		set &= sets[runs[i].entry(state)]
	}
	return set
}

// list is a single loop, as a loop per hit would be mispredicted once per hit.
func list(hits []hit, members, matches []int32) []int32 {
	count := 0
	for i := 0; i < len(hits); count++ {
		h := &hits[i]
		matches[count] = members[int(h.first)+bits.TrailingZeros64(h.set)]
		h.set &= h.set - 1
		i += Count(h.set == 0)
	}
	return matches[:count]
}
