package relax

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// maxLabelWords keeps the table that finds landmarks within 32 MiB.
const maxLabelWords = 1 << 22

// Landmarks are facts that every relaxed plan makes true at some time.
// Counting those that a path still lacks measures progress, as in LAMA.
type Landmarks struct {
	marks []landmark
	links int
}

type landmark struct {
	variable, value int32
	goal            bool
	// enables lists the landmarks whose first achievers all need this one.
	enables []int32
}

// Landmarks finds the landmarks of a state, by Zhu and Givan's propagation of
// labels. It reports its work as it goes, and stops if spend returns an error.
func (r *Relaxation) Landmarks(state []int32, spend func(heuristic.Work) error) (*Landmarks, error) {
	ff := r.FF()
	if ff.Estimate(state) == heuristic.DeadEnd {
		return &Landmarks{}, nil
	}
	// Only the facts that one relaxed plan needs are candidates.
	candidates := slices.DeleteFunc(ff.subgoals, func(fact int32) bool { return r.variableOf(fact) < 0 })
	for _, fact := range r.preconditions(ff.achiever[goalFact]) {
		if r.variableOf(fact) >= 0 && !ff.wanted[fact] {
			candidates = append(candidates, fact)
		}
	}
	l := newLabels(r, candidates[:min(len(candidates), maxLabelWords/r.facts*64)])
	if err := l.propagate(state, spend); err != nil {
		return nil, err
	}
	return l.landmarks(state), spend(ff.Work() + heuristic.Work(4*len(r.mentions)))
}

// variableOf returns -1 for the relaxation's own facts.
func (r *Relaxation) variableOf(fact int32) int32 {
	if fact >= r.firstOwn {
		return -1
	}
	after, _ := slices.BinarySearch(r.offsets, fact+1)
	return int32(after - 1)
}

// landmarks reads the goal's label. Goals that hold already are included, since
// a path may undo them.
func (l *labels) landmarks(state []int32) *Landmarks {
	found, position := &Landmarks{}, map[int32]int32{}
	goals := l.preconditions(l.achievers.of(goalFact)[0])
	var facts []int32
	for i, fact := range l.candidates {
		if hasBit(l.of(goalFact), int32(i)) {
			v := l.variableOf(fact)
			position[fact], facts = int32(len(facts)), append(facts, fact)
			found.marks = append(found.marks, landmark{variable: v, value: fact - l.offsets[v], goal: slices.Contains(goals, fact)})
		}
	}
	for i, mark := range found.marks {
		if state[mark.variable] == mark.value {
			continue
		}
		for _, fact := range l.sharedPreconditions(facts[i]) {
			if earlier, ok := position[fact]; ok {
				found.marks[earlier].enables = append(found.marks[earlier].enables, int32(i))
				found.links++
			}
		}
	}
	return found
}

// Words is the length of a set of landmarks.
func (l *Landmarks) Words() int { return (len(l.marks) + 63) / 64 }

// Work is about what one call of Advance costs.
func (l *Landmarks) Work() heuristic.Work { return heuristic.Work(4*len(l.marks) + l.links) }

// Advance adds a state's landmarks to the set of those seen on the path to it.
// It returns how many are unseen, or false now and needed again.
func (l *Landmarks) Advance(seen []uint64, state []int32) int32 {
	for i := range l.marks {
		mark := &l.marks[i]
		seen[i/64] |= uint64(count(state[mark.variable] == mark.value)) << (i % 64)
	}
	missing := len(l.marks)
	for i, word := range seen {
		for ; word != 0; word &= word - 1 {
			mark := &l.marks[i*64+bits.TrailingZeros64(word)]
			missing -= count(state[mark.variable] == mark.value || !mark.neededAgain(seen))
		}
	}
	return int32(missing)
}

func (m *landmark) neededAgain(seen []uint64) bool {
	return m.goal || slices.ContainsFunc(m.enables, func(later int32) bool { return !hasBit(seen, later) })
}

func hasBit(set []uint64, i int32) bool { return set[i>>6]>>(i&63)&1 != 0 }
