package beam

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

type state struct {
	rank, cost fixed.Cost
	tie, hash  uint64
	from       worker.Arrival
	// id is the state's place among the arrivals, once it is kept.
	id                       uint32
	steps, unmet             int32
	firstWord, endWord       int32
	firstHelpful, endHelpful int32
}

// layer is a list of states, with their vertices and helpful actions.
type layer struct {
	states  []state
	words   []uint64
	helpful []int32
}

func (l *layer) clear() { l.states, l.words, l.helpful = l.states[:0], l.words[:0], l.helpful[:0] }

func (l *layer) vertex(n *state) []uint64 { return l.words[n.firstWord:n.endWord] }

func (l *layer) add(n state, vertex []uint64) {
	n.firstWord, n.endWord = int32(len(l.words)), int32(len(l.words)+len(vertex))
	l.states, l.words = append(l.states, n), append(l.words, vertex...)
}

// keepBest replaces another layer by this one's best states, in order.
func (l *layer) keepBest(w *worker.Worker, width int, best *layer) {
	type ranked struct {
		rank  fixed.Cost
		tie   uint64
		index int
	}
	order := make([]ranked, len(l.states))
	for i, n := range l.states {
		order[i] = ranked{n.rank, n.tie, i}
	}
	slices.SortFunc(order, func(a, b ranked) int {
		if a.rank != b.rank {
			return cmp.Compare(a.rank, b.rank)
		}
		return cmp.Compare(a.tie, b.tie)
	})
	best.clear()
	for _, r := range order[:min(width, len(order))] {
		n := l.states[r.index]
		helpful := l.helpful[n.firstHelpful:n.endHelpful]
		n.firstHelpful, n.endHelpful = int32(len(best.helpful)), int32(len(best.helpful)+len(helpful))
		best.helpful = append(best.helpful, helpful...)
		best.add(n, l.vertex(&n))
	}
	w.Charge(200 + len(order)*(40+10*bits.Len(uint(len(order)))))
}

// table has the least cost seen for each hash, until another takes its slot.
type table []slot

type slot struct {
	hash uint64
	cost fixed.Cost
}

// reset empties the table and makes it about as large as wanted.
func (t *table) reset(w *worker.Worker, wanted int) {
	size := 1 << bits.Len(uint(min(wanted, w.MaxBytes/256)))
	*t = slices.Grow((*t)[:0], size)[:size]
	clear(*t)
	w.Charge(4 * size)
}

func (t table) has(hash uint64, cost fixed.Cost) bool {
	s := t[hash&uint64(len(t)-1)]
	return s.hash == hash && s.cost <= cost
}

func (t table) improves(hash uint64, cost fixed.Cost) bool {
	if t.has(hash, cost) {
		return false
	}
	t[hash&uint64(len(t)-1)] = slot{hash, cost}
	return true
}

func hash(vertex []uint64) uint64 {
	h := uint64(0x243f6a8885a308d3)
	for _, word := range vertex {
		high, low := bits.Mul64(h^word, 0x9e3779b97f4a7c15)
		h = high ^ low
	}
	high, low := bits.Mul64(h, 0xd6e8feb86659fd93)
	return high ^ low
}
