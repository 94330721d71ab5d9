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
	// left has, per 64 trees and group of variables, the trees whose box the
	// group's values are not in; inside has the trees that are in none of them.
	left   [][]uint64
	inside []uint64
	spent  heuristic.Work
}

// groupSize is how many variables are tested for a change at once.
const groupSize = 8

// path is the last walk down a tree.
type path struct {
	row uint32
	// tested has bit v%64 for each variable v on the way.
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
	e.inside = make([]uint64, len(t.leaves))
	for range t.leaves {
		e.left = append(e.left, make([]uint64, len(e.last)/groupSize+1))
	}
	for _, start := range t.groups {
		e.updateLeft(start, min(start+groupSize, len(e.last)))
	}
	return e
}

// Estimate implements heuristic.Evaluator.
func (e *Evaluator) Estimate(state []int32) int32 {
	e.spent += e.work
	changed := e.update(state)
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

// update returns bit v%64 for each variable v that has changed.
func (e *Evaluator) update(state []int32) (changed uint64) {
	for _, start := range e.groups {
		end := start + groupSize
		if end > len(e.last) {
			end = len(e.last)
		} else if *(*[4]int32)(state[start:]) == *(*[4]int32)(e.last[start:]) && *(*[4]int32)(state[start+4:]) == *(*[4]int32)(e.last[start+4:]) {
			continue
		}
		changed |= e.updateRanks(state[:end], start)
		e.updateLeft(start, end)
	}
	return changed
}

func (e *Evaluator) updateRanks(state []int32, start int) (changed uint64) {
	last := e.last[:len(state)]
	ranks := e.ranks
	rowAt := e.rowAt
	offsets := e.offsets[:len(ranks)]
	for v := start; v < len(state); v++ {
		delta := state[v] - last[v]
		if delta == 0 {
			continue
		}
		last[v] = state[v]
		changed |= 1 << (v & 63)
		for _, term := range e.terms[v] {
			rank := ranks[term.projection] + delta*term.weight
			ranks[term.projection], offsets[term.projection] = rank, rowAt[rank]
		}
	}
	return changed
}

func (e *Evaluator) updateLeft(start, end int) {
	values, firsts := e.last[start:end], e.task.FirstFact[start:end]
	for word, leaves := range e.leaves {
		left := uint64(0)
		for i, value := range values {
			left |= leaves[firsts[i]+value]
		}
		e.left[word][start/groupSize] = left
	}
}

func (e *Evaluator) appendTreeRows(offsets []uint32, state []int32, changed uint64) []uint32 {
	for word, groups := range e.left {
		paths, left := e.paths[64*word:min(64*word+64, len(e.paths))], uint64(0)
		for _, group := range groups {
			left |= group
		}
		inside := ^left & (1<<len(paths) - 1)
		// A path was not kept up to date while the state was outside the box.
		entered := inside &^ e.inside[word]
		for e.inside[word] = inside; inside != 0; inside &= inside - 1 {
			i := bits.TrailingZeros64(inside)
			if paths[i].tested&changed|entered>>i&1 != 0 {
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
	return heuristic.Work(40 + len(t.groups)*(3+len(t.leaves)) + 20*min(len(t.groups), changedVariables) + 2*terms*changedVariables/(len(t.terms)+changedVariables) +
		30*len(t.sparse) + 12*len(t.roots) + rows*t.rows.stride/blockBytes)
}
