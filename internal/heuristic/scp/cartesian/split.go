package cartesian

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// cut divides a cell in two by the values of one variable.
type cut struct {
	*refiner
	v, firstFact int32
	halves       [2]int32
	values       [2][]int32
}

// split moves the wanted values of v to a new cell.
func (r *refiner) split(old, v int32, wanted []int32) {
	fresh := int32(len(r.cells))
	was := r.cells[old]
	r.cells = append(r.cells, cell{facts: slices.Clone(was.facts), distance: was.distance, next: was.next})
	c := cut{refiner: r, v: v, firstFact: r.task.FirstFact[v], halves: [2]int32{old, fresh}}
	for _, value := range wanted {
		was.facts.remove(c.firstFact + value)
	}
	c.values = [2][]int32{r.values(&was, v), wanted}
	for _, value := range c.values[0] {
		r.cells[fresh].facts.remove(c.firstFact + value)
	}
	if !slices.Contains(r.splitVars, v) {
		r.splitVars = append(r.splitVars, v)
	}
	c.growTree()

	r.cells[old].in = nil
	r.cells[old].out = nil
	r.cells[old].loops = was.loops[:0]
	r.stored -= len(was.in) + len(was.out) + len(was.loops)
	c.detach(was.in, func(other *cell) *[]arc { return &other.out })
	c.detach(was.out, func(other *cell) *[]arc { return &other.in })
	c.rewireIn(was.in)
	c.rewireOut(was.out)
	c.rewireLoops(was.loops)
	r.meter.Add(600 + 2*len(was.facts) + 45*(len(was.in)+len(was.out)) + 20*len(was.loops))
	r.repairDistances(old, fresh)
}

// growTree gives the halves their links, in the parent node if it tests v too.
func (c *cut) growTree() {
	old, tree := c.halves[0], c.mapping.Tree
	node := c.cells[old].parent
	if node == 0 || tree[node] != c.v {
		links := tree[:1]
		if node != 0 {
			links = tree[node+1:][:c.task.Domain[tree[node]]]
		}
		node = int32(len(tree))
		for i, link := range links {
			if link == ^old {
				links[i] = node
			}
		}
		tree = append(tree, c.v)
		for range c.task.Domain[c.v] {
			tree = append(tree, ^old)
		}
	}
	for _, value := range c.values[1] {
		tree[node+1+value] = ^c.halves[1]
	}
	c.mapping.Tree = tree
	c.cells[old].parent = node
	c.cells[c.halves[1]].parent = node
}

// detach removes the other ends of the old cell's arcs.
func (c *cut) detach(arcs []arc, opposite func(*cell) *[]arc) {
	c.visit++
	for _, a := range arcs {
		if other := &c.cells[a.other]; other.visit != c.visit && a.other != Outside {
			other.visit = c.visit
			list := opposite(other)
			c.meter.Add(10 + 3*len(*list)/2)
			*list = slices.DeleteFunc(*list, func(back arc) bool { return back.other == c.halves[0] })
		}
	}
}

func (c *cut) rewireIn(arcs []arc) {
	for _, a := range arcs {
		source := &c.cells[a.other]
		_, after := c.mentions(a.step)
		for i, half := range c.halves {
			if after >= 0 && half == c.holder(after) || after < 0 && c.meets(source, i) {
				c.link(a.other, a.step, half)
				if source.next == (arc{a.step, c.halves[0]}) && i == 1 {
					source.next.other = half
				}
			}
		}
	}
}

func (c *cut) rewireOut(arcs []arc) {
	for _, a := range arcs {
		before, after := c.mentions(a.step)
		if before >= 0 {
			c.link(c.holder(before), a.step, a.other)
			continue
		}
		for i, half := range c.halves {
			if after >= 0 || a.other == Outside || c.meets(&c.cells[a.other], i) {
				c.link(half, a.step, a.other)
			}
		}
	}
}

func (c *cut) rewireLoops(loops []int32) {
	for _, loop := range loops {
		switch before, after := c.mentions(loop); {
		case before >= 0:
			c.link(c.holder(before), loop, c.holder(after))
		case after >= 0:
			c.link(c.halves[0], loop, c.holder(after))
			c.link(c.halves[1], loop, c.holder(after))
		default:
			c.link(c.halves[0], loop, c.halves[0])
			c.link(c.halves[1], loop, c.halves[1])
		}
	}
}

// mentions returns the value of v before and after a step, or -1 if it is open.
func (c *cut) mentions(step int32) (before, after int32) {
	s := &c.usable[step]
	before, after = model.ValueIn(s.pre, c.v), model.ValueIn(s.effects, c.v)
	if after < 0 {
		after = before
	}
	return before, after
}

func (c *cut) holder(value int32) int32 {
	if c.cells[c.halves[1]].facts.has(c.firstFact + value) {
		return c.halves[1]
	}
	return c.halves[0]
}

// meets reports whether a cell shares a value of v with a half.
func (c *cut) meets(other *cell, half int) bool {
	for _, value := range c.values[half] {
		if other.facts.has(c.firstFact + value) {
			return true
		}
	}
	return false
}

func (r *refiner) link(from, step, to int32) {
	r.stored++
	source := &r.cells[from]
	if from == to {
		source.loops = append(source.loops, step)
		return
	}
	source.out = append(source.out, arc{step, to})
	if to != Outside {
		r.cells[to].in = append(r.cells[to].in, arc{step, from})
	}
}
