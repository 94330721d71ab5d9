package meansends

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

// derive makes a derived variable pass a test.
func (a *Achiever) derive(p *Path, wanted cover.Test, depth int) bool {
	a.effort++
	fact := fdr.Fact{Var: wanted.Var, Value: wanted.Value}
	if wanted.Negated {
		fact.Value = 1 - fact.Value
	}
	switch {
	case a.Roles[fact.Var] == structure.Comparison:
		return a.adjustFor(p, []fdr.Fact{fact})
	case fact.Value == 1:
		return a.pursueAny(p, a.Bodies[fact.Var], depth+1)
	}
	for _, body := range a.Bodies[fact.Var] {
		if a.Holds(p.Vertex, body) && !slices.ContainsFunc(body, func(f fdr.Fact) bool { return a.pursue(p, opposite(testOf(f)), depth+1) }) {
			return false
		}
	}
	return a.passes(p, wanted)
}

// pursueAny goes through some conjunctions, from a random one of those that lack the fewest facts.
func (a *Achiever) pursueAny(p *Path, options [][]fdr.Fact, depth int) bool {
	first, fewest, ties := 0, 0, 0
	for i, option := range options {
		lacking := 0
		for _, fact := range option {
			if a.Value(p.Vertex, fact.Var) != fact.Value {
				lacking++
			}
		}
		a.Charge(5 + 3*len(option))
		if i == 0 || lacking < fewest {
			fewest, ties = lacking, 0
		}
		if lacking == fewest {
			ties++
			if ties == 1 || a.Random.IntN(ties) == 0 {
				first = i
			}
		}
	}
	var saved Path
	if len(options) > 1 {
		saved.CopyFrom(p)
	}
	for i := range options {
		if i > 0 {
			p.CopyFrom(&saved)
		}
		option := options[(first+i)%len(options)]
		if a.establish(p, [2][]fdr.Fact{option}, depth) && a.adjustFor(p, option) {
			return true
		}
	}
	return false
}
