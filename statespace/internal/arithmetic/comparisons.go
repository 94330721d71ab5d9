package arithmetic

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// Comparisons sets the bits of some comparison variables in a full state.
type Comparisons struct {
	store *Store
	// The safe tests are the last of all. Tables decide them where they read one
	// narrow field, checks where few read the same sum, and gauges otherwise.
	tables []table
	checks []check
	gauges []gauge
	all    []test
	unsafe int
}

type test struct {
	*fdr.Comparison
	form     form
	estimate estimate
	word     uint32
	bit      uint64
}

// gauge decides all tests of one sum that have their bits in one word.
type gauge struct {
	terms []term
	word  uint32
	// A sum that reaches just the first i marks, which ascend, sets bits[i].
	marks []int64
	bits  []uint64
}

// table is a gauge of one field, with the bits for each of its codes.
type table struct {
	bits     []uint64
	from, to uint32
	shift    uint8
}

// check is a gauge of one or two fields with at most two marks, which a loop can take without a branch.
type check struct {
	first, second term
	marks         [2]int64
	bits          [3]uint64
	word          uint32
}

// maxTableMask keeps tables in the first-level cache.
const maxTableMask = 1<<6 - 1

// NewComparisons compiles the comparisons of some of the task's variables.
func (s *Store) NewComparisons(task *fdr.Task, layout *packed.Layout, variables []int32) *Comparisons {
	c := &Comparisons{store: s}
	safe := make([]test, 0, len(variables))
	for _, v := range variables {
		field := layout.Fields[v]
		t := test{Comparison: task.Variables[v].Comparison, word: field.Word, bit: 1 << field.Shift}
		t.form, _ = s.compile(t.Value, one)
		t.estimate = s.newEstimate(t.Value)
		if t.form.safe && len(t.form.terms) > 0 {
			safe = append(safe, t)
		} else {
			c.all = append(c.all, t)
		}
	}
	c.unsafe = len(c.all)
	c.all = append(c.all, safe...)
	for _, g := range newGauges(safe) {
		c.addGauge(g)
	}
	return c
}

func (c *Comparisons) addGauge(g gauge) {
	switch first := g.terms[0]; {
	case len(g.terms) == 1 && first.mask <= maxTableMask:
		t := table{from: first.word, to: g.word, shift: first.shift}
		for code := range int64(first.mask + 1) {
			t.bits = append(t.bits, g.bits[reached(g.marks, first.base+code)])
		}
		c.tables = append(c.tables, t)
	case len(g.terms) <= 2 && len(g.marks) <= 2:
		k := check{first: first, marks: [2]int64{math.MaxInt64, math.MaxInt64}, word: g.word}
		if len(g.terms) == 2 {
			k.second = g.terms[1]
		}
		copy(k.marks[:], g.marks)
		copy(k.bits[:], g.bits)
		c.checks = append(c.checks, k)
	default:
		c.gauges = append(c.gauges, g)
	}
}

// flip is where, as a sum grows, a test changes its answer.
type flip struct {
	mark int64
	bit  uint64
}

func newGauges(tests []test) (gauges []gauge) {
	var flips [][]flip
	places := map[string]int{}
	for _, t := range tests {
		terms, mark, holdsBelow := t.threshold()
		key := binary.AppendUvarint(make([]byte, 0, 64), uint64(t.word))
		for i, term := range terms {
			key = binary.AppendVarint(binary.AppendUvarint(key, uint64(t.Value.Terms[i].Fluent)), term.coefficient)
		}
		place, known := places[string(key)]
		if !known {
			place = len(gauges)
			places[string(key)] = place
			gauges = append(gauges, gauge{terms: terms, word: t.word, bits: []uint64{0}})
			flips = append(flips, nil)
		}
		flips[place] = append(flips[place], flip{mark, t.bit})
		if holdsBelow {
			gauges[place].bits[0] |= t.bit
		}
	}
	for place := range gauges {
		g := &gauges[place]
		slices.SortFunc(flips[place], func(a, b flip) int { return cmp.Compare(a.mark, b.mark) })
		for i, f := range flips[place] {
			g.marks = append(g.marks, f.mark)
			g.bits = append(g.bits, g.bits[i]^f.bit)
		}
	}
	return gauges
}

// threshold restates a safe test over coprime coefficients, the first of them
// positive: it holds either where their sum is below the mark, or where it is not.
func (t *test) threshold() (terms []term, mark int64, holdsBelow bool) {
	var common int64
	for _, term := range t.form.terms {
		common = fixed.GCD(common, term.coefficient)
	}
	least := int64(packed.Count(t.Strict)) - t.form.constant
	mark = least/common + int64(packed.Count(least%common > 0))
	holdsBelow = t.form.terms[0].coefficient < 0
	if holdsBelow {
		common = -common
		mark = 1 - mark
	}
	terms = slices.Clone(t.form.terms)
	for i := range terms {
		terms[i].coefficient /= common
	}
	return terms, mark, holdsBelow
}

// Decide sets the bit of each comparison that holds. Scratch has room for a number per fluent.
func (c *Comparisons) Decide(state []uint64, scratch []*big.Rat) {
	tests, plain := c.all, c.store.isPlain(state)
	if plain {
		tests = tests[:c.unsafe]
		c.decideSafe(state)
	}
	var listed []listed
	if !plain {
		listed = c.store.allListed()
	}
	for i := range tests {
		if t := &tests[i]; c.holds(t, state, listed, scratch) {
			state[t.word] |= t.bit
		}
	}
}

// holds tries whole numbers, then floats, and last fractions. Listed is nil for a plain state.
func (c *Comparisons) holds(t *test, state []uint64, listed []listed, scratch []*big.Rat) bool {
	if listed == nil {
		if value, ok := t.form.evaluate(state); ok {
			return value >= int64(packed.Count(t.Strict))
		}
	}
	if positive, sure := c.store.guessSign(t.estimate, t.Value, state, listed); sure {
		return positive
	}
	c.store.load(t.Value, state, scratch)
	return t.Holds(scratch)
}

func (c *Comparisons) decideSafe(state []uint64) {
	for i := range c.tables {
		t := &c.tables[i]
		state[t.to] |= t.bits[state[t.from]>>(t.shift&63)&uint64(len(t.bits)-1)]
	}
	for i := range c.checks {
		k := &c.checks[i]
		sum := k.first.coefficient*k.first.multiple(state) + k.second.coefficient*k.second.multiple(state)
		state[k.word] |= k.bits[packed.Count(sum >= k.marks[0])+packed.Count(sum >= k.marks[1])]
	}
	for i := range c.gauges {
		g := &c.gauges[i]
		state[g.word] |= g.bits[reached(g.marks, sumOf(g.terms, state))]
	}
}

// reached counts the marks up to the sum. None of its branches depends on the sum.
func reached(marks []int64, sum int64) int {
	count := 0
	for size := len(marks); size > 1; size -= size / 2 {
		count += size / 2 & -packed.Count(marks[count+size/2-1] <= sum)
	}
	return count + packed.Count(marks[count] <= sum)
}
