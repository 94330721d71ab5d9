// Package lookup lays cost partitionings out for fast evaluation: the estimate
// of a state is the largest, over the orders, of the sum over the abstractions.
package lookup

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/cartesian"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
	"github.com/plandem-go/plandem/internal/heuristic/scp/projection"
)

// Source is one abstraction's distances under each order that uses it.
type Source struct {
	Mapping abstraction.Mapping
	// Columns is never empty.
	Columns []Column
}

// Column has one distance per abstract state.
type Column struct {
	Order     int
	Distances []int32
}

// Tables is the compiled heuristic. Each abstraction leads from a state to a
// row in one of three ways; equal rows are stored once.
type Tables struct {
	task *model.Task
	rows rows

	// A dense projection has its rows in rowAt, from its entry of origins on, by
	// the mixed-radix rank of the abstract state. terms has, per variable, its
	// weight in each rank that it is part of.
	origins []int32
	terms   [][]term
	rowAt   []uint32

	sparse []sparseProjection

	// trees holds the Cartesian abstractions' decision trees, with complements
	// of rows for leaves, and roots a link to each. leaves has, per 64 trees
	// and fact, the trees whose box does not hold the fact.
	trees, roots []int32
	leaves       [][]uint64

	// groups has the first variable of each group that some rank or tree reads.
	groups []int

	work heuristic.Work
}

type term struct{ projection, weight int32 }

// sparseProjection has too many ranks, so it finds its states by hashing.
type sparseProjection struct {
	mapping *projection.Mapping
	rowOf   []uint32
}

// unreachedRow is for the states that a projection knows nothing of. It reads
// as a dead end, like the row after it, and is told apart only when one is met.
const unreachedRow = 0

func (t *Tables) deadRow() uint32 { return uint32(t.rows.stride) }

// compiler holds what is needed only while Tables are made.
type compiler struct {
	*Tables
	meter *model.Meter
	// distinct numbers the rows by their words.
	distinct abstraction.Interner[uint64]
	// room is what each order's sum may still grow by without overflow.
	room []int32
	// read marks the variables that some rank or tree depends on.
	read []bool
}

// Compile lays out the sources, which have that many orders between them.
func Compile(task *model.Task, sources []Source, orders int, meter *model.Meter) *Tables {
	t := &Tables{task: task, terms: make([][]term, len(task.Domain))}
	c := compiler{Tables: t, read: make([]bool, len(task.Domain)), meter: meter, room: slices.Repeat([]int32{heuristic.MaxValue}, orders)}
	c.chooseLanes(sources)
	var trees []*cartesian.Mapping
	for _, source := range sources {
		rowOf := c.addRows(source)
		switch mapping := source.Mapping.(type) {
		case *projection.Mapping:
			c.addProjection(mapping, rowOf)
		case *cartesian.Mapping:
			c.addTree(mapping, rowOf)
			trees = append(trees, mapping)
		}
	}
	c.indexBoxes(trees)
	c.storeRows()
	for start := 0; start < len(c.read); start += groupSize {
		if slices.Contains(c.read[start:min(start+groupSize, len(c.read))], true) {
			t.groups = append(t.groups, start)
		}
	}
	t.work = t.estimateWork()
	return t
}

func (c *compiler) chooseLanes(sources []Source) {
	sums := make([]int64, len(c.room))
	for _, source := range sources {
		for _, column := range source.Columns {
			sums[column.Order] += int64(largestFinite(column.Distances))
			c.rows.wide = c.rows.wide || sums[column.Order] >= math.MaxUint16
		}
	}
	c.rows.stride = max(1, (len(sums)*c.rows.laneBytes()+blockBytes-1)/blockBytes) * blockBytes
	c.distinct.Reset()
	row := make([]byte, c.rows.stride)
	for lane := range c.rows.stride / c.rows.laneBytes() {
		c.rows.put(row, lane, c.rows.ceiling())
	}
	c.intern(row, nil)
	c.rows.put(row, 1, 0) // One full lane is enough.
	c.intern(row, nil)
}

func largestFinite(distances []int32) (largest int32) {
	for _, distance := range distances {
		if distance != abstraction.Infinite {
			largest = max(largest, distance)
		}
	}
	return largest
}

// addRows returns each abstract state's row.
func (c *compiler) addRows(source Source) []uint32 {
	limits := make([]int32, len(source.Columns))
	for i, column := range source.Columns {
		limits[i] = min(largestFinite(column.Distances), c.room[column.Order])
		c.room[column.Order] -= limits[i]
	}
	rowOf := make([]uint32, len(source.Columns[0].Distances))
	row, words := make([]byte, c.rows.stride), make([]uint64, 0, c.rows.stride/8)
	for state := 0; state < len(rowOf) && !c.meter.Cancelled(); state++ {
		dead := false
		for i, column := range source.Columns {
			dead = dead || column.Distances[state] == abstraction.Infinite
			c.rows.put(row, column.Order, min(column.Distances[state], limits[i]))
		}
		rowOf[state] = c.deadRow()
		if !dead {
			rowOf[state] = c.intern(row, words)
		}
		c.meter.Add(20 + 5*len(source.Columns) + len(row)/2)
	}
	return rowOf
}

func (c *compiler) intern(row []byte, words []uint64) uint32 {
	for at := 0; at < len(row); at += 8 {
		words = append(words, binary.LittleEndian.Uint64(row[at:]))
	}
	number, _ := c.distinct.Add(words)
	return uint32(number * len(row))
}

func (c *compiler) storeRows() {
	// Go aligns an allocation of a power of two, or of many pages, to a cache line.
	size := c.distinct.Len() * c.rows.stride
	c.rows.bytes = make([]byte, 0, max(size, min(1<<16, 1<<bits.Len(uint(size)))))
	for number := range c.distinct.Len() {
		for _, word := range c.distinct.At(number) {
			c.rows.bytes = binary.LittleEndian.AppendUint64(c.rows.bytes, word)
		}
	}
	c.meter.Add(size / 2)
}

func (c *compiler) addProjection(mapping *projection.Mapping, rowOf []uint32) {
	rowOf[projection.Unreached] = unreachedRow
	weights, ranks := make([]int32, len(mapping.Fields)), 1
	for i, field := range mapping.Fields {
		weights[i] = int32(ranks)
		ranks *= int(field.Domain)
		if ranks > 1<<12+8*len(rowOf) {
			c.sparse = append(c.sparse, sparseProjection{mapping, rowOf})
			return
		}
	}
	for i, field := range mapping.Fields {
		c.read[field.Var] = true
		c.terms[field.Var] = append(c.terms[field.Var], term{int32(len(c.origins)), weights[i]})
	}
	origin := int32(len(c.rowAt))
	c.origins = append(c.origins, origin)
	c.rowAt = append(c.rowAt, slices.Repeat([]uint32{unreachedRow}, ranks)...)
	for state := 1; state < len(rowOf); state++ {
		rank := origin
		for i := range mapping.Fields {
			rank += weights[i] * mapping.Fields[i].Value(mapping.Index.Keys[state])
		}
		c.rowAt[rank] = rowOf[state]
	}
	c.meter.Add(300 + 2*ranks + 2*len(rowOf)*len(weights))
}

func (c *compiler) addTree(mapping *cartesian.Mapping, rowOf []uint32) {
	c.roots = append(c.roots, c.copyTree(mapping.Tree, mapping.Tree[0], rowOf))
	c.meter.Add(300 + 10*len(mapping.Tree))
}

// copyTree returns the link to a subtree's copy, leaving out the tests that
// make no difference to the row.
func (c *compiler) copyTree(tree []int32, link int32, rowOf []uint32) int32 {
	if link < 0 {
		return ^int32(rowOf[^link])
	}
	old := tree[link+1:][:c.task.Domain[tree[link]]]
	links, same := make([]int32, len(old)), true
	for value, child := range old {
		if earlier := slices.Index(old[:value], child); earlier >= 0 {
			links[value] = links[earlier]
		} else {
			links[value] = c.copyTree(tree, child, rowOf)
		}
		same = same && links[value] == links[0]
	}
	if same {
		return links[0]
	}
	c.read[tree[link]] = true
	c.trees = append(append(c.trees, tree[link]), links...)
	return int32(len(c.trees) - len(links) - 1)
}

func (c *compiler) indexBoxes(trees []*cartesian.Mapping) {
	for i, tree := range trees {
		if i%64 == 0 {
			c.leaves = append(c.leaves, make([]uint64, c.task.Facts()))
		}
		for _, fact := range tree.Excluded {
			c.leaves[i/64][c.task.Number(fact)] |= 1 << (i % 64)
			c.read[fact.Var] = true
		}
		c.meter.Add(2 * len(tree.Excluded))
	}
}
