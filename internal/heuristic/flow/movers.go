package flow

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
)

const none = -1

// mover is a variable that is read as a token on places, such as where a van
// is. It owns the operators that change it, and those that only need it
// somewhere, unless another mover does.
type mover struct {
	variable int32
	fleet    *fleet
	// gauges are what only its operators change, such as its load or its clock.
	gauges []gauge
}

// fleet is the movers that have the same places and kinds of gauges. They are
// not told apart, which keeps the program's size from growing with their number.
type fleet struct {
	movers []*mover
	// Its places are the facts from first to end-1.
	first, end int32
	// rooms has the most that each gauge can show in any mover, or linear.Unbounded.
	rooms []int64
	// merged is the gauge whose levels may be merged with the places, or none. If it
	// isExact, each value is a level, and else a level stands for all from it on.
	merged  int
	isExact bool
	// moves lists the steps that change the place.
	moves []int32
}

func (f *fleet) isDense() bool { return len(f.moves) > denseMoves*int(f.end-f.first) }

// usage says which operators touch each basic variable.
type usage struct {
	testers, changers [][]int32
	// isConditional marks those with a conditional effect, and isIrregular also those that are set from any value.
	isConditional, isIrregular []bool
}

func usageOf(task *fdr.Task) *usage {
	count := len(task.Variables)
	u := &usage{make([][]int32, count), make([][]int32, count), make([]bool, count), make([]bool, count)}
	for i := range task.Operators {
		operator := &task.Operators[i]
		for _, fact := range operator.Pre {
			if !task.Variables[fact.Var].Derived {
				u.testers[fact.Var] = append(u.testers[fact.Var], int32(i))
			}
		}
		for _, fact := range operator.Effects {
			u.changers[fact.Var] = append(u.changers[fact.Var], int32(i))
			u.isIrregular[fact.Var] = u.isIrregular[fact.Var] || valueIn(operator.Pre, fact.Var) == none
		}
		for _, effect := range operator.Conditional {
			u.isConditional[effect.Set.Var], u.isIrregular[effect.Set.Var] = true, true
		}
	}
	return u
}

func valueIn(facts []fdr.Fact, variable int32) int32 {
	for _, fact := range facts {
		if fact.Var == variable {
			return fact.Value
		}
	}
	return none
}

// findMovers prefers the variables that most operators depend on.
func (m *model) findMovers() {
	var candidates []int32
	for v, variable := range m.task.Variables {
		if len(variable.Atoms) >= leastPlaces && !m.isIrregular[v] && len(m.changers[v]) > 0 {
			candidates = append(candidates, int32(v))
		}
	}
	slices.SortStableFunc(candidates, func(a, b int32) int {
		return cmp.Or(len(m.testers[b])-len(m.testers[a]), len(m.changers[b])-len(m.changers[a]))
	})
	m.ownerOf = make([]*mover, len(m.task.Operators))
	for _, v := range candidates {
		if slices.ContainsFunc(m.changers[v], func(operator int32) bool { return m.ownerOf[operator] != nil }) {
			continue
		}
		owner := &mover{variable: v}
		m.movers = append(m.movers, owner)
		for _, operator := range m.testers[v] {
			if m.ownerOf[operator] == nil {
				m.ownerOf[operator] = owner
			}
		}
	}
}

// formFleets numbers the places, which come before all other facts.
func (m *model) formFleets() {
	known := map[string]*fleet{}
	for _, member := range m.movers {
		names := placeNames(m.task.Variables[member.variable].Atoms)
		sorted := slices.Sorted(slices.Values(names))
		key := strings.Join(sorted, "\n")
		for _, g := range member.gauges {
			key += fmt.Sprint(" ", g.amounts == nil)
		}
		f := known[key]
		if f == nil {
			f = &fleet{first: m.facts, end: m.facts + int32(len(names)), rooms: make([]int64, len(member.gauges))}
			known[key], m.facts = f, f.end
			m.fleets = append(m.fleets, f)
		}
		member.fleet, f.movers = f, append(f.movers, member)
		for k, g := range member.gauges {
			f.rooms[k] = max(f.rooms[k], g.room)
		}
		for _, name := range names {
			rank, _ := slices.BinarySearch(sorted, name)
			m.factOf[member.variable] = append(m.factOf[member.variable], f.first+int32(rank))
		}
	}
	m.places = m.facts
}

// placeNames leaves out of each atom the first object that all of them mention, which
// is taken for the mover itself. Any match of names is sound.
func placeNames(atoms []string) []string {
	words := make([][]string, len(atoms))
	var shared []string
	isFirst := true
	for i, atom := range atoms {
		words[i] = strings.Fields(strings.Trim(atom, "()"))
		switch {
		case len(words[i]) == 0:
		case isFirst:
			shared, isFirst = slices.Clone(words[i][1:]), false
		default:
			shared = slices.DeleteFunc(shared, func(word string) bool { return !slices.Contains(words[i][1:], word) })
		}
	}
	names, seen := make([]string, len(atoms)), map[string]int{}
	for i := range atoms {
		if len(shared) > 0 && len(words[i]) > 0 {
			words[i][1+slices.Index(words[i][1:], shared[0])] = "_"
		}
		name := strings.Join(words[i], " ")
		names[i] = fmt.Sprint(name, "#", seen[name])
		seen[name]++
	}
	return names
}
