package structure

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Way is the transitions that do one thing with one vehicle in one place. They
// differ in details, such as the load or where the vehicle comes from.
type Way struct {
	// Site is the vehicle, with its value afterwards. Both are None if there is none.
	Site fdr.Fact
	// Moves says that the transitions themselves bring the vehicle there.
	Moves bool
	// Transitions have as From the vehicle's value before, and are sorted by it.
	Transitions []Transition
	// Refills is what the way replenishes, if that is its purpose.
	Refills Resources
	// Approaches is the numeric goal that a refill brings nearer. Its variable is None if there is none.
	Approaches fdr.Fact
}

// From returns the transitions that start where the vehicle is, or else all.
func (way *Way) From(value int32) []Transition {
	if direct := startingAt(way.Transitions, value); len(direct) > 0 {
		return direct
	}
	return way.Transitions
}

// Ways groups the transitions that lead from a value to a fact, given by its number.
func (x *Index) Ways(from, fact int32) (ways []Way) {
	for _, t := range slices.Concat(x.Between(from, fact), x.Between(None, fact)) {
		site, moves := x.SiteOf(&x.task.Operators[t.Operator])
		at := slices.IndexFunc(ways, func(way Way) bool { return way.Site == site && way.Moves == moves })
		if at < 0 {
			at = len(ways)
			ways = append(ways, Way{Site: site, Moves: moves})
		}
		x.addTo(&ways[at], t)
	}
	sortTransitions(ways)
	return ways
}

func (x *Index) addTo(way *Way, t Transition) {
	t.From = ValueIn(x.task.Operators[t.Operator].Pre, way.Site.Var)
	way.Transitions = append(way.Transitions, t)
}

func sortTransitions(ways []Way) {
	for _, way := range ways {
		slices.SortStableFunc(way.Transitions, func(a, b Transition) int { return cmp.Compare(a.From, b.From) })
	}
}
