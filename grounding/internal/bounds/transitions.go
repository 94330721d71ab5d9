package bounds

import (
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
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
	a.transitions = nil
	seen := map[string]bool{}
	for _, op := range a.task.Operators {
		pre := a.comparisonsIn(op.Pre)
		for updates := a.task.UpdatesOf(op.Action); len(updates) > 0; {
			count := 1
			for count < len(updates) && updates[count].Fluent == updates[0].Fluent && !updates[0].Assigns && !updates[count].Assigns {
				count++
			}
			t := transition{pre: pre, updates: updates[:count]}
			if key := a.keyOf(&t); !seen[string(key)] {
				seen[string(key)], t.reads = true, a.readsOf(&t)
				a.transitions = append(a.transitions, t)
			}
			updates = updates[count:]
		}
	}
}

func (a *analysis) keyOf(t *transition) []byte {
	a.poll.Step(8 * len(t.updates))
	key := appendLiterals(binary.AppendUvarint(make([]byte, 0, 64), uint64(t.updates[0].Fluent)), t.pre)
	for _, update := range t.updates {
		if key = algebra.AppendKey(appendLiterals(key, update.When), update.Value); update.Assigns {
			key = append(key, '=')
		}
	}
	return key
}

func appendLiterals(key []byte, literals []literal) []byte {
	for _, l := range literals {
		key = binary.AppendUvarint(key, uint64(l)+1)
	}
	return append(key, 0)
}

func (a *analysis) readsOf(t *transition) []int32 {
	reads, tested := []int32{t.updates[0].Fluent}, slices.Clone(t.pre)
	for _, update := range t.updates {
		reads, tested = algebra.Reads(reads, update.Value), append(tested, a.comparisonsIn(update.When)...)
	}
	for _, l := range tested {
		reads = algebra.Reads(reads, a.task.ComparisonOf(l.Atom()).Value)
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
			if a.poll.Step(len(t.reads)); slices.ContainsFunc(t.reads, func(fluent int32) bool { return changedAt[fluent] > t.applied }) {
				if t.applied = now; apply(t, sweep) {
					now++
					changedAt[t.updates[0].Fluent] = now
				}
			}
		}
	}
}
