package arithmetic

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// Comparisons sets the bits of some comparison variables in a full state.
type Comparisons struct {
	store *Store
	// gauges decide the safe tests, which are the last of all.
	gauges []gauge
	all    []test
	unsafe int
}

type test struct {
	*fdr.Comparison
	form form
	word uint32
	bit  uint64
}

// gauge decides all tests of one sum that have their bits in one word.
type gauge struct {
	terms []term
	word  uint32
	// A sum that reaches just the first i marks, which ascend, sets bits[i].
	marks []int64
	bits  []uint64
}

// NewComparisons compiles the comparisons of some of the task's variables.
func (s *Store) NewComparisons(task *fdr.Task, layout *packed.Layout, variables []int32) *Comparisons {
	c := &Comparisons{store: s}
	var safe []test
	for _, v := range variables {
		field := layout.Fields[v]
		t := test{Comparison: task.Variables[v].Comparison, word: field.Word, bit: 1 << field.Shift}
		if t.form, _ = s.compile(t.Value, one); t.form.safe && len(t.form.terms) > 0 {
			safe = append(safe, t)
		} else {
			c.all = append(c.all, t)
		}
	}
	c.unsafe, c.all, c.gauges = len(c.all), append(c.all, safe...), newGauges(safe)
	return c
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
		key := fmt.Sprint(t.word, terms)
		place, known := places[key]
		if !known {
			place, places[key] = len(gauges), len(gauges)
			gauges, flips = append(gauges, gauge{terms: terms, word: t.word, bits: []uint64{0}}), append(flips, nil)
		}
		if flips[place] = append(flips[place], flip{mark, t.bit}); holdsBelow {
			gauges[place].bits[0] |= t.bit
		}
	}
	for place := range gauges {
		g := &gauges[place]
		slices.SortFunc(flips[place], func(a, b flip) int { return cmp.Compare(a.mark, b.mark) })
		for i, f := range flips[place] {
			g.marks, g.bits = append(g.marks, f.mark), append(g.bits, g.bits[i]^f.bit)
		}
	}
	return gauges
}

// threshold restates a safe test over coprime coefficients, the first of them
// positive: it holds either where their sum is below the mark, or where it is not.
func (t *test) threshold() (terms []term, mark int64, holdsBelow bool) {
	var common int64
	for _, term := range t.form.terms {
		for rest := max(term.coefficient, -term.coefficient); rest != 0; {
			common, rest = rest, common%rest
		}
	}
	least := int64(packed.Count(t.Strict)) - t.form.constant
	mark = least/common + int64(packed.Count(least%common > 0))
	if holdsBelow = t.form.terms[0].coefficient < 0; holdsBelow {
		common, mark = -common, 1-mark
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
		for i := range c.gauges {
			g := &c.gauges[i]
			state[g.word] |= g.bits[reached(g.marks, sumOf(g.terms, state))]
		}
	}
	for i := range tests {
		t := &tests[i]
		value, ok := t.form.evaluate(state)
		holds := value >= int64(packed.Count(t.Strict))
		if !ok || !plain {
			c.store.load(t.Value, state, scratch)
			holds = t.Holds(scratch)
		}
		if holds {
			state[t.word] |= t.bit
		}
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
