package h2

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// numbering gives consecutive numbers to the values of each basic variable.
type numbering struct {
	count    int
	spans    []span
	variable []int32
}

// span is the facts from first to end-1.
type span struct{ first, end int32 }

func numberFacts(task *fdr.Task) (n numbering) {
	for v, variable := range task.Variables {
		if variable.Derived {
			break
		}
		n.spans = append(n.spans, span{int32(n.count), int32(n.count + len(variable.Atoms))})
		for range variable.Atoms {
			n.variable = append(n.variable, int32(v))
		}
		n.count = len(n.variable)
	}
	return n
}

// number leaves out the facts of derived variables.
func (n *numbering) number(facts []fdr.Fact) []int32 {
	numbers := make([]int32, 0, len(facts))
	for _, fact := range facts {
		if int(fact.Var) < len(n.spans) {
			numbers = append(numbers, n.spans[fact.Var].first+fact.Value)
		}
	}
	return numbers
}

func (n *numbering) fact(number int32) fdr.Fact {
	v := n.variable[number]
	return fdr.Fact{Var: v, Value: number - n.spans[v].first}
}

// set has a bit for each fact.
type set []uint64

func newSet(facts int) set { return make(set, (facts+63)/64) }

func (s set) has(fact int32) bool { return s[fact>>6]>>(fact&63)&1 != 0 }
func (s set) add(fact int32)      { s[fact>>6] |= 1 << (fact & 63) }

func (s set) hasAll(facts []int32) bool {
	for _, fact := range facts {
		if !s.has(fact) {
			return false
		}
	}
	return true
}

func (s set) assign(facts []int32) {
	clear(s)
	for _, fact := range facts {
		s.add(fact)
	}
}

func (s set) intersect(other set) {
	for i, word := range other[:len(s)] {
		s[i] &= word
	}
}

func (s set) subtract(other set) {
	for i, word := range other[:len(s)] {
		s[i] &^= word
	}
}

func (s set) within(other set) bool {
	for i, word := range other[:len(s)] {
		if s[i]&^word != 0 {
			return false
		}
	}
	return true
}

func (s set) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// mask is the span's part of a word that it touches.
func (s span) mask(word int32) uint64 {
	return ^uint64(0) << max(s.first-word*64, 0) & (^uint64(0) >> max(word*64+64-s.end, 0))
}

func (s set) addSpan(facts span) {
	for i := facts.first >> 6; i<<6 < facts.end; i++ {
		s[i] |= facts.mask(i)
	}
}

func (s set) removeSpan(facts span) {
	for i := facts.first >> 6; i<<6 < facts.end; i++ {
		s[i] &^= facts.mask(i)
	}
}

// census counts the members in a span, and returns one if there is any.
func (s set) census(facts span) (members int, one int32) {
	for i := facts.first >> 6; i<<6 < facts.end; i++ {
		if word := s[i] & facts.mask(i); word != 0 {
			members, one = members+bits.OnesCount64(word), i<<6+int32(bits.TrailingZeros64(word))
		}
	}
	return members, one
}

// pairs is a symmetric table with one set per fact.
type pairs struct {
	words int
	bits  set
}

func newPairs(facts int) *pairs {
	words := (facts + 63) / 64
	return &pairs{words, make(set, facts*words)}
}

func (p *pairs) row(fact int32) set      { return p.bits[int(fact)*p.words:][:p.words] }
func (p *pairs) clone() *pairs           { return &pairs{p.words, slices.Clone(p.bits)} }
func (p *pairs) equal(other *pairs) bool { return slices.Equal(p.bits, other.bits) }

func (p *pairs) hasAll(facts []int32) bool {
	return !slices.ContainsFunc(facts, func(fact int32) bool { return !p.row(fact).hasAll(facts) })
}

// restrict keeps in a set the facts that are paired with all the given ones.
func (p *pairs) restrict(s set, facts []int32) {
	for _, fact := range facts {
		s.intersect(p.row(fact))
	}
}
