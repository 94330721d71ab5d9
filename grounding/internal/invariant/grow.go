package invariant

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// maxRetreats bounds the backtracking of one attempt to extend a group.
const maxRetreats = 12

// grower builds groups atom by atom, for the tasks whose structure lies in
// their constants and not their predicates, such as Petri nets.
type grower struct {
	*prover
	// successors has the atoms that an operator adds as it consumes a given one.
	successors lists.Index[int32]
	covered    []bool
	group      []int32
	retreats   int
}

// growGroups finds groups for the atoms that are in none yet.
func (f *finder) growGroups() {
	g := grower{prover: f.prover, covered: make([]bool, len(f.task.Atoms))}
	for _, group := range f.groups {
		g.cover(group)
	}
	var moves [][2]int32
	for atom := range int32(len(f.task.Atoms)) {
		// One adder is enough: a group that has the atom balances them all.
		if adders := g.adders.At(atom); !g.covered[atom] && len(adders) > 0 && f.work > 0 {
			g.eachConsumed(adders[0], func(old int32) { moves = append(moves, [2]int32{old, atom}) })
		}
	}
	g.successors = lists.NewIndex(len(f.task.Atoms), func(add func(int32, int32)) {
		for _, move := range moves {
			add(move[0], move[1])
		}
	})
	slices.SortStableFunc(moves, func(a, b [2]int32) int { return g.byArity(a[1], b[1]) })
	for _, move := range moves {
		if seed := move[1]; !g.covered[seed] && f.work > 0 {
			if group := g.grow(seed); group != nil {
				f.groups = append(f.groups, group)
				g.cover(group)
			}
			g.covered[seed] = true
		}
	}
}

// byArity puts the atoms with fewer arguments first: they tend to balance more adders.
func (g *grower) byArity(a, b int32) int {
	g.poll.Step(1)
	return len(g.task.Atoms[a].Args) - len(g.task.Atoms[b].Args)
}

func (g *grower) cover(group []int32) {
	for _, atom := range group {
		g.covered[atom] = true
	}
}

// grow returns a proven group that has the seed, or nil.
func (g *grower) grow(seed int32) []int32 {
	g.begin()
	g.group = nil
	g.extend(seed)
	for i := 0; i < len(g.group); i++ {
		for _, next := range g.successors.At(g.group[i]) {
			if !g.covered[next] && !g.has(propositional.Positive(next)) {
				g.extend(next)
			}
		}
	}
	if verdict, _ := g.prove(g.group); verdict > clearing || len(g.group) < 2 {
		return nil
	}
	return g.group
}

// extend adds an atom along with those that it needs, if it can.
func (g *grower) extend(atom int32) {
	g.retreats = 0
	g.try(atom, len(g.group), 0)
}

// try adds an atom and then balances all adders from the given one of the given member on.
func (g *grower) try(atom int32, member, adder int) bool {
	g.include(atom)
	g.group = append(g.group, atom)
	if g.initial <= 1 && g.balance(member, adder) {
		return true
	}
	g.exclude(atom)
	g.group = g.group[:len(g.group)-1]
	g.retreats++
	return false
}

func (g *grower) balance(member, first int) bool {
	for ; member < len(g.group); member, first = member+1, 0 {
		adders := g.adders.At(g.group[member])
		for i := first; i < len(adders); i++ {
			verdict := g.judge(adders[i])
			if verdict == balanced {
				continue
			}
			if verdict == heavy || verdict == doubtful || g.work <= 0 {
				return false
			}
			var options []int32
			g.eachConsumed(adders[i], func(old int32) { options = append(options, old) })
			slices.SortStableFunc(options, g.byArity)
			return slices.ContainsFunc(options, func(old int32) bool {
				return g.retreats < maxRetreats && !g.has(propositional.Positive(old)) && g.try(old, member, i)
			})
		}
	}
	return true
}

func (p *prover) exclude(atom int32) {
	p.member[propositional.Positive(atom)] = 0
	p.size--
	if p.task.Atoms[atom].Initial {
		p.initial--
	}
}
