package cover

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// None is the number of no entry.
const None = math.MaxInt32

// Index is a tree of conditions that share their beginnings. A look-up follows
// only the branches that the state passes, so its cost depends on what the
// conditions test and not on how many there are. The zero value is empty, and
// goroutines may look up at once.
type Index struct {
	root *node
	// tables have the long conditions that test the same variables.
	tables []table
}

type node struct {
	// entry is the first whose condition ends here, and first the least at or below.
	entry, first int32
	variables    []variableBranch
	numbers      []numberBranch
}

type variableBranch struct {
	variable int32
	// equal is indexed by value.
	equal []*node
	other []exception
}

type exception struct {
	value int32
	child *node
}

// numberBranch has its spans in ascending order of least.
type numberBranch struct {
	number   int32
	children map[Range]*node
	spans    []span
}

type span struct {
	least, most float64
	// reach is the greatest most of this span and those before it.
	reach float64
	child *node
}

// Add files an entry under a condition. Entries must be added in ascending order.
func (x *Index) Add(condition Condition, entry int32) {
	if x.addToTable(condition, entry) {
		return
	}
	at := grow(&x.root, entry)
	for _, test := range condition.Tests {
		at = grow(at.after(test), entry)
	}
	for _, r := range condition.Ranges {
		at = at.within(r, entry)
	}
	at.entry = min(at.entry, entry)
}

func grow(place **node, entry int32) *node {
	if *place == nil {
		*place = &node{entry: None, first: entry}
	}
	return *place
}

func (n *node) after(test Test) **node {
	branch := findOrAdd(&n.variables, variableBranch{variable: test.Var}, func(b variableBranch) bool { return b.variable == test.Var })
	if test.Negated {
		return &findOrAdd(&branch.other, exception{value: test.Value}, func(e exception) bool { return e.value == test.Value }).child
	}
	if missing := int(test.Value) + 1 - len(branch.equal); missing > 0 {
		branch.equal = append(branch.equal, make([]*node, missing)...)
	}
	return &branch.equal[test.Value]
}

func (n *node) within(r Range, entry int32) *node {
	branch := findOrAdd(&n.numbers, numberBranch{number: r.Number, children: map[Range]*node{}}, func(b numberBranch) bool { return b.number == r.Number })
	child := branch.children[r]
	if child != nil {
		return child
	}
	branch.children[r] = grow(&child, entry)
	if !r.Outside {
		branch.insert(span{least: r.Least, most: r.Most, child: child})
		return child
	}
	if below := math.Inf(-1); r.Least > below {
		branch.insert(span{least: below, most: math.Nextafter(r.Least, below), child: child})
	}
	if above := math.Inf(1); r.Most < above {
		branch.insert(span{least: math.Nextafter(r.Most, above), most: above, child: child})
	}
	return child
}

func (b *numberBranch) insert(added span) {
	at, _ := slices.BinarySearchFunc(b.spans, added, func(x, y span) int { return cmp.Or(cmp.Compare(x.least, y.least), cmp.Compare(x.most, y.most)) })
	if added.reach = added.most; at > 0 {
		added.reach = max(added.most, b.spans[at-1].reach)
	}
	b.spans = slices.Insert(b.spans, at, added)
	for at++; at < len(b.spans) && b.spans[at].reach < added.most; at++ {
		b.spans[at].reach = added.most
	}
}

func findOrAdd[T variableBranch | numberBranch | exception](items *[]T, fresh T, wanted func(T) bool) *T {
	at := slices.IndexFunc(*items, wanted)
	if at < 0 {
		at, *items = len(*items), append(*items, fresh)
	}
	return &(*items)[at]
}

// IsEmpty reports whether nothing was added.
func (x *Index) IsEmpty() bool { return x.root == nil && x.tables == nil }

// Find returns the first entry whose condition holds in the state, or None.
// What it finds for a state therefore never changes.
func (x *Index) Find(state *State) int32 {
	first := int32(None)
	for i := range x.tables {
		first = min(first, x.tables[i].find(state))
	}
	return x.root.find(state, first)
}

func (n *node) find(state *State, best int32) int32 {
	if n == nil || n.first >= best {
		return best
	}
	best = min(best, n.entry)
	for i := range n.variables {
		branch := &n.variables[i]
		value := state.Values[branch.variable]
		if int(value) < len(branch.equal) {
			best = branch.equal[value].find(state, best)
		}
		for _, except := range branch.other {
			if except.value != value {
				best = except.child.find(state, best)
			}
		}
	}
	for i := range n.numbers {
		spans, x := n.numbers[i].spans, state.Numbers[n.numbers[i].number]
		for at := sort.Search(len(spans), func(at int) bool { return spans[at].least > x }) - 1; at >= 0 && spans[at].reach >= x; at-- {
			if spans[at].most >= x {
				best = spans[at].child.find(state, best)
			}
		}
	}
	return best
}
