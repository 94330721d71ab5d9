package values

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

const (
	// mostSplits is how many regions may stand for the outside of a rule. Plain
	// conjunctions serve heuristics better, but one for each of many literals would not.
	mostSplits = 3
	// mostRegions ends the splitting by rules of earlier levels, which may all overlap.
	mostRegions = 64
)

// Region is the states where all of When holds, and none of Unless in full.
type Region struct {
	When   []Literal
	Unless [][]Literal
}

// IsEverywhere reports whether the region tests nothing.
func (r Region) IsEverywhere() bool { return len(r.When)+len(r.Unless) == 0 }

// Case is what is known of a value throughout a region.
type Case struct {
	Region
	Known
	// rules are those that hold there.
	rules []ledger.Rule
}

// Cases divides the states by what is known of a value in them.
func (b *Book) Cases(label int32) []Case {
	cases := []Case{{Known: b.under(label, nil)}}
	rules := b.RulesOf(label)
	isRemoval := func(rule ledger.Rule) fixed.Cost { return rule.Lower / fixed.Infinite }
	slices.SortStableFunc(rules, func(x, y ledger.Rule) int {
		return cmp.Or(cmp.Compare(isRemoval(y), isRemoval(x)), cmp.Compare(x.Level(), y.Level()))
	})
	for _, rule := range rules {
		if len(cases) > mostRegions && !b.under(label, []ledger.Rule{rule}).IsFinal() {
			continue
		}
		for _, when := range b.states.alternatives(rule.When) {
			cases = b.split(cases, label, rule, when)
		}
	}
	var alone []Case
	for _, state := range b.particular[label] {
		known := b.at(b.EdgeAt([]uint64{uint64(state)}, label))
		when := b.states.literalsOf(state)
		alone = append(alone, Case{Region: Region{When: when}, Known: known})
		cases = without(cases, when)
	}
	return append(cases, alone...)
}

func (b *Book) split(cases []Case, label int32, rule ledger.Rule, when conjunction) (split []Case) {
	for _, c := range cases {
		open, overlaps := remainder(c.When, when)
		if !overlaps || c.IsFinal() {
			split = append(split, c)
			continue
		}
		inside := Case{Region: c.within(open...), rules: append(slices.Clip(c.rules), rule)}
		inside.Known = b.under(label, inside.rules)
		split = append(split, inside)
		if len(open) > mostSplits {
			c.Unless = append(slices.Clip(c.Unless), open)
			split = append(split, c)
			continue
		}
		for i, literal := range open {
			outside := c
			outside.Region = c.within(open[:i]...).within(literal.Not())
			split = append(split, outside)
		}
	}
	return split
}

func (r Region) within(added ...Literal) Region {
	narrower := Region{When: narrowed(r.When, added...)}
	for _, excluded := range r.Unless {
		if _, overlaps := remainder(narrower.When, excluded); overlaps {
			narrower.Unless = append(narrower.Unless, excluded)
		}
	}
	return narrower
}

// without takes a single state out of the cases.
func without(cases []Case, state conjunction) (rest []Case) {
	for _, c := range cases {
		open, overlaps := remainder(c.When, state)
		if overlaps && len(open) == 0 {
			continue
		}
		if overlaps {
			c.Unless = append(slices.Clip(c.Unless), open)
		}
		rest = append(rest, c)
	}
	return rest
}
