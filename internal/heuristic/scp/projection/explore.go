package projection

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
)

// maxOutcomes bounds the successors of one label in one abstract state. A
// pattern with more leaves too many conditions hidden to be of use.
const maxOutcomes = 256

// explorer enumerates abstract states forwards from the roots.
type explorer struct {
	transitions []abstraction.Transition
	goals       []int32
	// allowed has, per pattern fact, the set of labels that may apply where it
	// holds. The labels of a state are the intersection over its facts.
	allowed    []uint64
	applicable []uint64
	outcomes   []uint64
	conflicts  []uint64
}

func (b *builder) explore(maxSize int) bool {
	b.indexLabels()
	index := &b.mapping.Index
	index.Reset()
	for _, root := range b.roots {
		index.Add(b.mapping.key(root))
	}
	b.meter.Add(len(b.roots) * (4 + len(b.mapping.Fields)))
	b.transitions, b.goals = b.transitions[:0], b.goals[:0]
	goal := b.project(b.task.Goal.Basic...)
	derivedGoal := b.relevantDerived(b.task.Goal.Derived)
	notGoal := make([]uint64, b.words)
	b.exclude(notGoal, b.task.Goal.Basic)
	for state := int32(1); int(state) < len(index.Keys); state++ {
		key, before := index.Keys[state], len(b.transitions)
		b.boundAxioms(key)
		if goal.holds(key) && !b.holdsAny(key, notGoal) && b.axioms.judge(derivedGoal) != never {
			b.goals = append(b.goals, state)
		}
		if !b.expand(state, key) {
			return false
		}
		// Beyond the cache, finding a successor's number takes longer.
		b.meter.Add(30 + len(b.mapping.Fields)*(3+len(b.applicable)) + (len(b.transitions)-before)*max(12, 3*bits.Len(uint(len(index.Keys)))-30))
		if len(b.transitions)+4*len(index.Keys) > maxSize || b.meter.Exhausted() {
			return false
		}
	}
	return true
}

// indexLabels fills allowed by transposing the labels' forbidden facts.
func (b *builder) indexLabels() {
	labelWords := (len(b.labels) + 63) / 64
	b.allowed = abstraction.Resize(b.allowed, 64*b.words*labelWords)
	b.applicable = abstraction.Resize(b.applicable, labelWords)
	for group := range labelWords {
		for word := range b.words {
			var block [64]uint64
			for i := range min(64, len(b.labels)-64*group) {
				block[i] = ^b.signatures.At(64*group + i)[word]
			}
			transpose(&block)
			for i, labels := range block {
				b.allowed[(64*word+i)*labelWords+group] = labels
			}
		}
	}
	b.meter.Add(500 * labelWords * b.words)
}

// transpose mirrors a square of bits by swapping ever smaller blocks.
func transpose(square *[64]uint64) {
	for size, low := 32, uint64(1<<32-1); size > 0; size, low = size/2, low^low<<(size/2) {
		for row := 0; row < 64; row = (row + size + 1) &^ size {
			swapped := (square[row]>>size ^ square[row+size]) & low
			square[row] ^= swapped << size
			square[row+size] ^= swapped
		}
	}
}

func (b *builder) expand(state int32, key uint64) bool {
	applicable := b.applicable
	for i := range applicable {
		applicable[i] = ^uint64(0)
	}
	for i := range b.mapping.Fields {
		field := &b.mapping.Fields[i]
		for word, labels := range b.allowed[(field.firstFact+int(field.Value(key)))*len(applicable):][:len(applicable)] {
			applicable[word] &= labels
		}
	}
	for word, labels := range applicable {
		b.meter.Add(3 * bits.OnesCount64(labels))
		for ; labels != 0; labels &= labels - 1 {
			label := int32(64*word + bits.TrailingZeros64(labels))
			r := &b.rules[label]
			switch {
			case len(r.derived) > 0 && b.axioms.judge(r.derived) == never:
			case len(r.conditional) == 0:
				b.connect(state, label, key, r.effect.applyTo(key))
			case !b.connectOutcomes(state, label, key):
				return false
			}
		}
	}
	return true
}

func (b *builder) connect(state, label int32, key, next uint64) {
	if next == key {
		b.labels[label].Loops = true
		return
	}
	b.transitions = append(b.transitions, abstraction.Transition{From: state, To: b.mapping.Index.Add(next), Label: label})
}

// connectOutcomes follows every way in which the conditional effects may turn
// out, and reports whether there were few enough.
func (b *builder) connectOutcomes(state, label int32, key uint64) bool {
	r := &b.rules[label]
	outcomes := append(b.outcomes[:0], r.effect.applyTo(key))
	for i := range r.conditional {
		write := &r.conditional[i]
		if !write.when.holds(key) {
			continue
		}
		fires := b.axioms.judge(write.derived)
		if fires == never {
			continue
		}
		for j, outcome := range outcomes {
			if next := write.set.applyTo(outcome); fires == always && !write.hidden {
				outcomes[j] = next
			} else if !slices.Contains(outcomes, next) {
				outcomes = append(outcomes, next)
			}
		}
		b.meter.Add(4 + len(outcomes)*len(outcomes)/2)
		if len(outcomes) > maxOutcomes {
			return false
		}
	}
	b.outcomes = outcomes
	b.meter.Add(10 + 2*len(r.conditional) + 8*len(outcomes))
	for i, next := range outcomes {
		if !slices.Contains(outcomes[:i], next) && (next == key || b.mapping.Index.Find(next) != Unreached || b.keepsMutexes(next)) {
			b.connect(state, label, key, next)
		}
	}
	return true
}

func (b *builder) keepsMutexes(key uint64) bool {
	b.conflicts = abstraction.Resize(b.conflicts, b.words)
	clear(b.conflicts)
	for i := range b.mapping.Fields {
		field := &b.mapping.Fields[i]
		b.exclude(b.conflicts, []fdr.Fact{{Var: field.Var, Value: field.Value(key)}})
	}
	b.meter.Add(10 * len(b.mapping.Fields))
	return !b.holdsAny(key, b.conflicts)
}

// holdsAny reports whether the abstract state has a fact of the set.
func (b *builder) holdsAny(key uint64, set []uint64) bool {
	for i := range b.mapping.Fields {
		field := &b.mapping.Fields[i]
		if fact := field.firstFact + int(field.Value(key)); set[fact/64]>>(fact%64)&1 != 0 {
			return true
		}
	}
	return false
}
