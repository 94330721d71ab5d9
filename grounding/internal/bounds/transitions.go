package bounds

import (
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// transition is how some operators change one fluent: by one assignment, or by all their additions.
type transition struct {
	pre     []literal
	updates []propositional.Update
	reads   []int32
	// applied is the time at which it was last applied.
	applied int
}

// listTransitions lists those of the operators, each once.
func (a *analysis) listTransitions() {
	a.transitions = slices.Grow(a.transitions[:0], len(a.task.Operators))
	seen := make(map[string]bool, len(a.task.Operators))
	var key []byte
	var reads []int32
	var pool lists.Pool[int32]
	for _, op := range a.task.Operators {
		pre := a.comparisonsIn(op.Pre)
		for updates := a.task.UpdatesOf(op.Action); len(updates) > 0; {
			count := 1
			for count < len(updates) && updates[count].Fluent == updates[0].Fluent && !updates[0].Assigns && !updates[count].Assigns {
				count++
			}
			t := transition{pre: pre, updates: updates[:count]}
			key = a.appendKey(key[:0], &t)
			if !seen[string(key)] {
				seen[string(key)] = true
				reads = a.appendReads(reads[:0], &t)
				t.reads = pool.Clone(reads)
				a.transitions = append(a.transitions, t)
			}
			updates = updates[count:]
		}
	}
}

func (a *analysis) appendKey(key []byte, t *transition) []byte {
	a.poll.Step(8 * len(t.updates))
	key = appendLiterals(binary.AppendUvarint(key, uint64(t.updates[0].Fluent)), t.pre)
	for _, update := range t.updates {
		kind := byte('+')
		if update.Assigns {
			kind = '='
		}
		key = algebra.AppendKey(appendLiterals(append(key, kind), update.When), update.Value)
	}
	return key
}

func appendLiterals(key []byte, literals []literal) []byte {
	for _, l := range literals {
		key = binary.AppendUvarint(key, uint64(l)+1)
	}
	return append(key, 0)
}

func (a *analysis) appendReads(reads []int32, t *transition) []int32 {
	reads = append(reads, t.updates[0].Fluent)
	test := func(comparisons []literal) {
		for _, l := range comparisons {
			reads = algebra.Reads(reads, a.task.ComparisonOf(l.Atom()).Value)
		}
	}
	test(t.pre)
	for _, update := range t.updates {
		reads = algebra.Reads(reads, update.Value)
		test(a.comparisonsIn(update.When))
	}
	return reads
}

// untilStable applies the transitions, sweep by sweep, until none changes its
// fluent. It skips those that read nothing new.
func (a *analysis) untilStable(apply func(t *transition, sweep int) (changed bool)) {
	changedAt, now := slices.Repeat([]int{1}, len(a.task.Fluents)), 1
	for i := range a.transitions {
		a.transitions[i].applied = 0
	}
	for sweep, last := 1, 0; last < now; sweep++ {
		last = now
		for i := range a.transitions {
			t := &a.transitions[i]
			a.poll.Step(len(t.reads))
			if !slices.ContainsFunc(t.reads, func(fluent int32) bool { return changedAt[fluent] > t.applied }) {
				continue
			}
			t.applied = now
			if apply(t, sweep) {
				now++
				changedAt[t.updates[0].Fluent] = now
			}
		}
	}
}
