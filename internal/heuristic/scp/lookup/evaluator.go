package lookup

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Evaluator implements heuristic.Evaluator. The states of a search come in
// families that differ in a few variables, so it keeps the last state's rows
// and looks up only those that may have changed.
type Evaluator struct {
	*Tables
	// last has the basic variables of the state that ranks and offsets are for.
	last  []int32
	ranks []int32
	// offsets has a row for each dense projection, then for each sparse one,
	// then for each tree whose box holds the state.
	offsets []uint32
	paths   []path
	spent   heuristic.Work
}

// path is the last walk down a tree.
type path struct {
	row uint32
	// tested has bit v%64 for each variable v on the way. It is 0 if the row
	// has to be looked up again.
	tested uint64
}

// Evaluator returns an evaluator for one goroutine.
func (t *Tables) Evaluator() *Evaluator {
	e := &Evaluator{
		Tables: t, last: make([]int32, len(t.terms)), ranks: slices.Clone(t.origins),
		offsets: make([]uint32, len(t.origins)+len(t.sparse)+len(t.roots)), paths: make([]path, len(t.roots)),
	}
	for i, rank := range e.ranks {
		e.offsets[i] = t.rowAt[rank]
	}
	return e
}

// Estimate implements heuristic.Evaluator.
func (e *Evaluator) Estimate(state []int32) int32 {
	e.spent += e.work
	changed := e.updateRanks(state)
	offsets := e.offsets[:len(e.ranks)]
	for i := range e.sparse {
		offsets = append(offsets, e.sparse[i].rowOf[e.sparse[i].mapping.Locate(state)])
	}
	if sum := e.rows.maxSum(e.appendTreeRows(offsets, state, changed)); sum < e.rows.ceiling() {
		return sum
	}
	// The other abstractions may have had costs that this one claimed to spare.
	if slices.Contains(offsets, unreachedRow) {
		return 0
	}
	return heuristic.DeadEnd
}

// Work implements heuristic.Evaluator.
func (e *Evaluator) Work() heuristic.Work { return e.spent }

// updateRanks returns bit v%64 for each variable v that has changed.
func (e *Evaluator) updateRanks(state []int32) (changed uint64) {
	last, ranks, rowAt := e.last, e.ranks, e.rowAt
	offsets := e.offsets[:len(ranks)]
	for v, value := range state[:len(last)] {
		delta := value - last[v]
		if delta == 0 {
			continue
		}
		last[v] = value
		changed |= 1 << (v & 63)
		for _, term := range e.terms[v] {
			rank := ranks[term.projection] + delta*term.weight
			ranks[term.projection], offsets[term.projection] = rank, rowAt[rank]
		}
	}
	return changed
}

func (e *Evaluator) appendTreeRows(offsets []uint32, state []int32, changed uint64) []uint32 {
	for word := range e.treeWords {
		paths := e.paths[64*word : min(64*word+64, len(e.paths))]
		for i := range paths {
			if paths[i].tested&changed != 0 {
				paths[i].tested = 0
			}
		}
		left, leaves := uint64(0), e.leaves[word*e.task.Facts():]
		for v, first := range e.task.FirstFact[:len(e.last)] {
			left |= leaves[first+state[v]]
		}
		for inside := ^left & (1<<len(paths) - 1); inside != 0; inside &= inside - 1 {
			i := bits.TrailingZeros64(inside)
			if paths[i].tested == 0 {
				paths[i] = e.walk(e.roots[64*word+i], state)
			}
			offsets = append(offsets, paths[i].row)
		}
	}
	return offsets
}

func (t *Tables) walk(link int32, state []int32) path {
	trees, tested := t.trees, uint64(0)
	for link >= 0 {
		v := trees[link]
		tested |= 1 << (v & 63)
		link = trees[link+1+state[v]]
	}
	return path{uint32(^link), tested}
}

// estimateWork is the cost of a typical call of Estimate.
func (t *Tables) estimateWork() heuristic.Work {
	const changedVariables = 4
	terms := 0
	for _, own := range t.terms {
		terms += len(own)
	}
	rows := len(t.origins) + len(t.sparse) + len(t.roots)/2
	return heuristic.Work(30 + len(t.terms)*(1+t.treeWords) + 2*terms*changedVariables/(len(t.terms)+changedVariables) +
		30*len(t.sparse) + 12*len(t.roots) + rows*t.rows.stride/blockBytes)
}
