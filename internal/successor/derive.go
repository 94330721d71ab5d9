package successor

import "github.com/plandem-go/plandem/internal/packed"

// deriver evaluates axioms for one goroutine.
type deriver struct {
	matcher *packed.Matcher
	words   int
	full    []uint64
	// An axiom whose recursive part is not yet true waits for one variable in
	// it: waiting[variable] starts a list, linked by next, of axioms plus one.
	waiting, next []int32
	ready         []int32
}

func newDeriver(g *Generator) deriver {
	var indexes []*packed.Index
	axioms := 0
	for _, stages := range [][]stage{g.forGoal, g.forOperators, g.forAll} {
		for _, s := range stages {
			indexes, axioms = append(indexes, s.bodies), max(axioms, len(s.recursive))
		}
	}
	return deriver{
		matcher: packed.NewMatcher(indexes...),
		words:   g.Layout.Words,
		full:    packed.Scratch[uint64](g.Layout.FullWords),
		waiting: packed.Scratch[int32](len(g.Layout.Fields) - g.Layout.Basic),
		next:    packed.Scratch[int32](axioms),
		ready:   packed.Scratch[int32](axioms),
	}
}

// derive returns the vertex followed by the variables that the stages compute.
// The result is valid until the next call.
func (d *deriver) derive(stages []stage, vertex []uint64) []uint64 {
	if len(stages) == 0 {
		return vertex
	}
	copy(d.full, vertex[:d.words])
	derived := d.full[d.words:]
	clear(derived)
	for i := range stages {
		s := &stages[i]
		enabled := d.matcher.Match(s.bodies, d.full)
		if s.recursive != nil {
			d.saturate(s, enabled, derived)
			continue
		}
		for _, axiom := range enabled {
			head := s.heads[axiom]
			derived[head>>6] |= 1 << (head & 63)
		}
	}
	return d.full
}

// saturate applies the enabled axioms until nothing changes.
func (d *deriver) saturate(s *stage, enabled []int32, derived []uint64) {
	ready := append(d.ready[:0], enabled...)
nextAxiom:
	for len(ready) > 0 {
		axiom := ready[len(ready)-1]
		ready = ready[:len(ready)-1]
		for _, needed := range s.recursive[axiom] {
			if derived[needed>>6]>>(needed&63)&1 == 0 {
				d.next[axiom], d.waiting[needed] = d.waiting[needed], axiom+1
				continue nextAxiom
			}
		}
		head := s.heads[axiom]
		derived[head>>6] |= 1 << (head & 63)
		for link := d.waiting[head]; link != 0; link = d.next[link-1] {
			ready = append(ready, link-1)
		}
		d.waiting[head] = 0
	}
	for _, axiom := range enabled {
		for _, needed := range s.recursive[axiom] {
			d.waiting[needed] = 0
		}
	}
}
