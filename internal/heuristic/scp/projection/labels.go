package projection

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// rule is what the operators of one label do to a key.
type rule struct {
	effect assignment
	// derived has the derived preconditions that the pattern bears on.
	derived     []fdr.Fact
	conditional []conditionalWrite
}

// conditionalWrite is a conditional effect on a pattern variable.
type conditionalWrite struct {
	when, set assignment
	derived   []fdr.Fact
	// hidden says that part of the condition lies outside the pattern.
	hidden bool
}

// cachedSet points into excluded for as long as its round lasts.
type cachedSet struct {
	round uint32
	start int32
}

// labeller groups the operators that the pattern cannot tell apart.
type labeller struct {
	labels []abstraction.Label
	rules  []rule
	// signatures has, per label, the set of pattern facts in which it does not
	// apply, followed by its rule spelt as words.
	signatures abstraction.Interner[uint64]
	signature  []uint64

	// round counts the patterns; labelled has the last that saw each operator.
	round      uint32
	labelled   []uint32
	exclusions []cachedSet
	excluded   []uint64
	derived    []fdr.Fact
	writes     []conditionalWrite
}

// label reports whether the meter lasted.
func (b *builder) label() bool {
	b.round++
	b.signatures.Reset()
	b.labels = b.labels[:0]
	b.rules = b.rules[:0]
	b.excluded = b.excluded[:0]
	b.derived, b.writes = b.derived[:0], b.writes[:0]
	for _, field := range b.mapping.Fields {
		for _, operator := range b.task.Writers[field.Var] {
			if b.labelled[operator] == b.round {
				continue
			}
			b.labelled[operator] = b.round
			b.labelOperator(operator)
			if b.meter.Exhausted() {
				return false
			}
		}
	}
	return true
}

func (b *builder) labelOperator(id int32) {
	operator := &b.task.Operators[id]
	derived, writes := len(b.derived), len(b.writes)
	r := rule{b.project(operator.Effects...), b.relevantDerived(operator.Pre.Derived), b.projectConditional(operator)}
	b.forbid(operator, r)
	b.signature = r.spell(b.signature)
	label, added := b.signatures.Add(b.signature)
	if added {
		b.rules = append(b.rules, r)
		if label < cap(b.labels) {
			b.labels = b.labels[:label+1]
			b.labels[label] = abstraction.Label{Operators: b.labels[label].Operators[:0]}
		} else {
			b.labels = append(b.labels, abstraction.Label{})
		}
	} else {
		b.derived, b.writes = b.derived[:derived], b.writes[:writes]
	}
	b.labels[label].Operators = append(b.labels[label].Operators, id)
	b.meter.Add(40 + (3+b.words)*(len(operator.Pre.Basic)+len(operator.Effects)) + 2*len(operator.Conditional) + 3*len(b.signature))
}

// forbid starts the signature with the facts that cannot hold before the
// operator: those that exclude a precondition, and those that would outlast
// the operator but exclude an effect.
func (b *builder) forbid(operator *model.Operator, r rule) {
	b.signature = abstraction.Resize(b.signature, b.words)
	clear(b.signature)
	b.exclude(b.signature, operator.Certain)
	written := r.effect.mask
	for i := range r.conditional {
		written |= r.conditional[i].set.mask
	}
	for i := range b.mapping.Fields {
		if field := &b.mapping.Fields[i]; field.Mask&written != 0 {
			clearRange(b.signature, field.firstFact, field.firstFact+int(field.Domain))
		}
	}
	b.exclude(b.signature, operator.Pre.Basic)
}

func clearRange(set []uint64, from, to int) {
	for ; from < to; from = from&^63 + 64 {
		set[from/64] &^= (1<<min(64, to-from) - 1) << (from % 64)
	}
}

// exclude adds to a set the pattern facts that cannot hold along with the facts.
func (b *builder) exclude(set []uint64, facts []fdr.Fact) {
	for _, fact := range facts {
		cached := &b.exclusions[b.task.Number(fact)]
		if cached.round != b.round {
			*cached = cachedSet{b.round, int32(len(b.excluded))}
			b.appendExcluded(fact)
		}
		for i, word := range b.excluded[cached.start:][:len(set)] {
			set[i] |= word
		}
	}
}

func (b *builder) appendExcluded(fact fdr.Fact) {
	start := len(b.excluded)
	b.excluded = append(b.excluded, make([]uint64, b.words+1)...)
	set := b.excluded[start:]
	for i := range b.mapping.Fields {
		field := &b.mapping.Fields[i]
		for from := int32(0); from < field.Domain; from += 64 {
			values, at := b.task.Excluded(fact, field.Var, from), field.firstFact+int(from)
			set[at/64] |= values << (at % 64)
			set[at/64+1] |= values >> (64 - at%64)
		}
	}
	b.meter.Add(10 + 7*(len(b.mapping.Fields)+b.words))
}

func (b *builder) relevantDerived(facts []fdr.Fact) []fdr.Fact {
	start := len(b.derived)
	for _, fact := range facts {
		if b.axioms.relevant[fact.Var] {
			b.derived = append(b.derived, fact)
		}
	}
	return b.derived[start:]
}

func (b *builder) projectConditional(operator *model.Operator) []conditionalWrite {
	start := len(b.writes)
	for i := range operator.Conditional {
		effect := &operator.Conditional[i]
		if b.fieldOf[effect.Set.Var] == nil {
			continue
		}
		write := conditionalWrite{when: b.project(effect.When...), set: b.project(effect.Set), derived: b.relevantDerived(effect.When)}
		for _, fact := range effect.When {
			write.hidden = write.hidden || b.fieldOf[fact.Var] == nil && !b.axioms.relevant[fact.Var]
		}
		b.writes = append(b.writes, write)
	}
	return b.writes[start:]
}

// spell appends words that differ for different rules.
func (r *rule) spell(words []uint64) []uint64 {
	words = spellFacts(append(words, r.effect.mask, r.effect.values), r.derived)
	for i := range r.conditional {
		write, hidden := &r.conditional[i], uint64(0)
		if write.hidden {
			hidden = 1
		}
		words = spellFacts(append(words, write.when.mask, write.when.values, write.set.mask, write.set.values, hidden), write.derived)
	}
	return words
}

func spellFacts(words []uint64, facts []fdr.Fact) []uint64 {
	words = append(words, uint64(len(facts)))
	for _, fact := range facts {
		words = append(words, uint64(fact.Var)<<32|uint64(fact.Value))
	}
	return words
}
