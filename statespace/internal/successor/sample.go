package successor

import (
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

const (
	sampleStates = 256
	// maxSampleTests bounds the operators and variables that sampling looks at.
	maxSampleTests = 200_000
)

// sample guesses how likely facts are, from a seeded random walk that is taken
// when the first guess is needed. It takes derived variables to be as wanted.
type sample struct {
	task   *fdr.Task
	layout *packed.Layout
	counts []int32 // by fact
	states int
}

func (s *sample) chance(fact fdr.Fact) float64 {
	if int(fact.Var) >= s.layout.Basic {
		return 0.5
	}
	if s.counts == nil {
		s.walk()
	}
	// A short walk sees few values, so the count is mixed with an even chance.
	seen := float64(s.counts[s.layout.Number(fact)]) / float64(s.states)
	size := len(s.task.Variables[fact.Var].Atoms)
	if size == 2 {
		return (float64(15*seen) + 0.5) / 16
	}
	return (seen + 3/float64(size)) / 4
}

func (s *sample) walk() {
	random := rand.New(rand.NewPCG(1, 1))
	operators, state := s.task.Operators, slices.Clone(s.task.Init)
	s.counts = make([]int32, s.layout.Facts())
	holds := func(facts []fdr.Fact) bool {
		return !slices.ContainsFunc(facts, func(f fdr.Fact) bool { return state[f.Var] != f.Value && int(f.Var) < s.layout.Basic })
	}
	for tests := 0; s.states < sampleStates && tests < maxSampleTests; s.states++ {
		for v, value := range state {
			s.counts[s.layout.Number(fdr.Fact{Var: int32(v), Value: value})]++
		}
		offset, tried := random.IntN(len(operators)+1), 0
		for tried < len(operators) && !holds(operators[(offset+tried)%len(operators)].Pre) {
			tried++
		}
		tests += tried + len(state)
		if tried == len(operators) {
			copy(state, s.task.Init)
			continue
		}
		operator := &operators[(offset+tried)%len(operators)]
		writes := slices.Clone(operator.Effects)
		for _, effect := range operator.Conditional {
			tests++
			if holds(effect.When) {
				writes = append(writes, effect.Set)
			}
		}
		for _, fact := range writes {
			state[fact.Var] = fact.Value
		}
	}
}
