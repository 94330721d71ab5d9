package relax

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// labels gives each fact the set of candidates that every relaxed plan for the
// fact needs: what all its achievers need, and the fact itself.
type labels struct {
	*Relaxation
	candidates []int32
	// position is each fact's index in candidates, or -1.
	position []int32
	words    int
	sets     []uint64
	reached  []bool
	scratch  []uint64
}

func newLabels(r *Relaxation, candidates []int32) *labels {
	words := (len(candidates) + 63) / 64
	l := &labels{
		Relaxation: r, candidates: candidates, position: slices.Repeat([]int32{-1}, r.facts), words: words,
		sets: make([]uint64, words*r.facts), reached: make([]bool, r.facts), scratch: make([]uint64, words),
	}
	for i, fact := range candidates {
		l.position[fact] = int32(i)
	}
	return l
}

func (l *labels) of(fact int32) []uint64 { return l.sets[int(fact)*l.words:][:l.words] }

func (l *labels) propagate(state []int32, spend func(heuristic.Work) error) error {
	open, queued := []int32{alwaysFact}, make([]bool, l.facts)
	for v, offset := range l.offsets {
		open = append(open, offset+state[v])
	}
	for _, fact := range open {
		l.meet(fact)
	}
	for ; len(open) > 0; open = open[1:] {
		queued[open[0]] = false
		for _, id := range l.consumers.of(open[0]) {
			rule, work := l.rules[id], 8
			if l.gather(id) {
				work += int(rule.end-rule.pre) * (4 + l.words)
				for _, fact := range l.effects(id) {
					if l.meet(fact) && !queued[fact] {
						queued[fact], open = true, append(open, fact)
					}
				}
			}
			if err := spend(heuristic.Work(work)); err != nil {
				return err
			}
		}
	}
	return nil
}

// gather sets scratch to what a rule needs, or reports that it is unreached.
func (l *labels) gather(id int32) bool {
	pre := l.preconditions(id)
	if slices.ContainsFunc(pre, func(fact int32) bool { return !l.reached[fact] }) {
		return false
	}
	clear(l.scratch)
	for _, fact := range pre {
		for i, word := range l.of(fact) {
			l.scratch[i] |= word
		}
	}
	return true
}

// meet narrows a fact's label to scratch and itself, and reports any change.
func (l *labels) meet(fact int32) (changed bool) {
	label, self := l.of(fact), l.position[fact]
	for i, word := range l.scratch {
		if self >= 0 && int(self>>6) == i {
			word |= 1 << (self & 63)
		}
		if l.reached[fact] {
			word &= label[i]
		}
		changed, label[i] = changed || word != label[i], word
	}
	changed, l.reached[fact] = changed || !l.reached[fact], true
	return changed
}

// sharedPreconditions returns those of all the rules that can be the first to
// achieve a candidate.
func (l *labels) sharedPreconditions(fact int32) (shared []int32) {
	for _, id := range l.achievers.of(fact) {
		if !l.gather(id) || hasBit(l.scratch, l.position[fact]) {
			continue
		}
		pre := l.preconditions(id)
		if shared == nil {
			shared = slices.Clone(pre)
		}
		shared = slices.DeleteFunc(shared, func(p int32) bool { return !slices.Contains(pre, p) })
	}
	return shared
}
