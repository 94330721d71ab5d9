package symbolic

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

// invariants returns sets that each hold every reachable state. Without them a
// backward search fills up with states that break a mutex, and with bits that
// spell no value.
func (e *encoding) invariants(mostNodes int) []bdd.Set {
	groups := make([][][]fdr.Fact, len(e.variables))
	for _, mutex := range e.task.Mutexes {
		facts := slices.DeleteFunc(slices.Clone(mutex), func(fact fdr.Fact) bool { return e.width(fact.Var) == 0 })
		slices.SortFunc(facts, e.lastFirst)
		if len(facts) > 1 {
			top := facts[len(facts)-1].Var
			groups[top] = append(groups[top], facts)
		}
	}
	var parts []bdd.Set
	for _, variable := range e.variables {
		valid := bdd.None
		for _, states := range e.facts[variable] {
			valid = e.Or(valid, states)
		}
		parts = append(parts, valid)
		for _, facts := range groups[variable] {
			parts = append(parts, e.atMostOne(facts))
		}
	}
	return joinPairwise(parts, func(a, b bdd.Set) (bdd.Set, bool) {
		both, ok := e.AndWithin(a, b, 4*mostNodes)
		return both, ok && e.IsWithin(both, mostNodes)
	})
}

func (e *encoding) atMostOne(facts []fdr.Fact) bdd.Set {
	none, one := bdd.All, bdd.All
	for _, fact := range facts {
		holds := e.facts[fact.Var][fact.Value]
		none, one = e.And(holds.Not(), none), e.If(holds, none, one)
	}
	return one
}
