package successor

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace/internal/arithmetic"
)

// derivation computes some derived variables: comparisons, if not nil, and then axioms.
type derivation struct {
	comparisons *arithmetic.Comparisons
	stages      []stage
}

// deriver evaluates axioms for one goroutine.
type deriver struct {
	layout  *packed.Layout
	matcher packed.Matcher
	full    []uint64
	numbers []*big.Rat // scratch, by fluent
	// An axiom whose recursive part is not yet true waits for one variable in
	// it: waiting[variable] starts a list, linked by next, of axioms plus one.
	waiting, next []int32
	ready         []int32
}

// derive returns each vertex followed by the variables that are asked for,
// and the words that each then has. The result is valid until the next call.
func (d *deriver) derive(asked derivation, vertices []uint64) (states []uint64, width int) {
	words, width := d.layout.Words, d.layout.FullWords
	stages := asked.stages
	if len(stages) == 0 && asked.comparisons == nil {
		return vertices, words
	}
	states = packed.Sized(&d.full, len(vertices)/words*width)
	clear(states)
	for i := 0; i*words < len(vertices); i++ {
		copy(states[i*width:], vertices[i*words:][:words])
		if asked.comparisons != nil {
			asked.comparisons.Decide(states[i*width:][:width], d.numbers)
		}
	}
	for i := range stages {
		s := &stages[i]
		enabled := d.matcher.MatchAll(s.bodies, states, width)
		if s.recursive == nil {
			for _, axiom := range enabled {
				head := s.heads[axiom.Place]
				states[int(axiom.Tag)*width+words+int(head>>6)] |= 1 << (head & 63)
			}
			continue
		}
		for len(enabled) > 0 {
			state, count := enabled[0].Tag, 1
			for count < len(enabled) && enabled[count].Tag == state {
				count++
			}
			d.saturate(s, enabled[:count], states[int(state)*width:][words:width])
			enabled = enabled[count:]
		}
	}
	return states, width
}

// saturate applies one state's enabled axioms until nothing changes.
func (d *deriver) saturate(s *stage, enabled []packed.Match, derived []uint64) {
	waiting := packed.Sized(&d.waiting, 64*len(derived))
	next := packed.Sized(&d.next, len(s.heads))
	ready := packed.Sized(&d.ready, len(enabled))
	for i, axiom := range enabled {
		ready[i] = axiom.Place
	}
nextAxiom:
	for len(ready) > 0 {
		axiom := ready[len(ready)-1]
		ready = ready[:len(ready)-1]
		for _, needed := range s.recursive[axiom] {
			if derived[needed>>6]>>(needed&63)&1 == 0 {
				next[axiom], waiting[needed] = waiting[needed], axiom+1
				continue nextAxiom
			}
		}
		head := s.heads[axiom]
		derived[head>>6] |= 1 << (head & 63)
		for link := waiting[head]; link != 0; link = next[link-1] {
			ready = append(ready, link-1)
		}
		waiting[head] = 0
	}
	clear(waiting)
}
