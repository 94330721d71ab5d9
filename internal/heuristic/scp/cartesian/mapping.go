// Package cartesian makes Cartesian abstractions by counterexample-guided
// refinement (Seipp and Helmert, JAIR 2018), one per goal and per landmark.
//
// Both kinds of subtask have one form here: there is a box, a set of values
// for each variable, that holds no goal state, and the subtask is to leave it.
package cartesian

import "github.com/plandem-go/plandem/grounding/fdr"

// Outside is the abstract state of all states that are not in the box, and
// the only abstract goal.
const Outside = 0

// Mapping finds a state's abstract state in a decision tree.
type Mapping struct {
	// Excluded lists the facts that are not in the box.
	Excluded []fdr.Fact
	// Tree holds nodes: a variable, then a link for each of its values. A link
	// is a node's position, or the complement of an abstract state. Tree[0] is
	// the link to the root.
	Tree []int32
}

// Locate implements abstraction.Mapping.
func (m *Mapping) Locate(state []int32) int32 {
	for _, fact := range m.Excluded {
		if state[fact.Var] == fact.Value {
			return Outside
		}
	}
	link := m.Tree[0]
	for link >= 0 {
		link = m.Tree[link+1+state[m.Tree[link]]]
	}
	return ^link
}

// factSet has one bit per fact number.
type factSet []uint64

func newFactSet(facts int) factSet { return make(factSet, facts/64+1) }

func (s factSet) has(fact int32) bool { return s[fact>>6]>>(fact&63)&1 != 0 }
func (s factSet) add(fact int32)      { s[fact>>6] |= 1 << (fact & 63) }
func (s factSet) remove(fact int32)   { s[fact>>6] &^= 1 << (fact & 63) }
