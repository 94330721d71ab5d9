package windows

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

// none stands for no fluent, no place and no atom.
const none = -1

// graph is the task as one fluent sees it. Each place has two nodes: 2*place
// where its flag is false, and the next where it is true.
type graph struct {
	*analysis
	fluent int32
	// flags has, by place, an atom that records work there, such as that its customer is served.
	flags []int32
	// operators are those that matter, in order. The arcs follow them.
	operators []int32

	start          int32
	initial, whole span
	// values is by node.
	values []span
}

type arc struct {
	piece
	from, to, operator int32
}

// newGraph returns nil for a fluent with no unit or no places, or if the budget is spent.
func (a *analysis) newGraph(f int32) *graph {
	fluent := &a.task.Fluents[f]
	if a.budget < 0 || !hasUnit(fluent) {
		return nil
	}
	group := a.groupFor(f)
	first := int32(slices.IndexFunc(group, func(atom int32) bool { return a.task.Atoms[atom].Initial }))
	if first == none {
		return nil
	}
	g := &graph{analysis: a, fluent: f, flags: slices.Repeat([]int32{none}, len(group))}
	g.initial = spanOf(algebra.Point(fluent.Init), fluent.Unit)
	g.whole = spanOf(fluent.Range, fluent.Unit)
	for place, atom := range group {
		a.placeOf[atom] = int32(place)
	}
	defer func() {
		for _, atom := range group {
			a.placeOf[atom] = none
		}
	}()
	g.chooseFlags()
	g.start = 2 * first
	if flag := g.flags[first]; flag != none && a.task.Atoms[flag].Initial {
		g.start++
	}
	g.listOperators(slices.Concat(group, g.flags))
	for _, o := range g.operators {
		if !g.addArcs(o) {
			return nil
		}
	}
	return g
}

// groupFor returns the group to which the fluent's users add most atoms.
func (a *analysis) groupFor(f int32) (best []int32) {
	counts, most := map[int32]int{}, 0
	for _, o := range a.users.At(f) {
		a.poll.Step(1)
		for _, effect := range a.task.Operators[o].Effects {
			if effect.Set.Negated() {
				continue
			}
			for _, group := range a.groupsOf.At(effect.Set.Atom()) {
				counts[group]++
				if counts[group] > most {
					best, most = a.task.Groups[group], counts[group]
				}
			}
		}
	}
	return best
}

// moveOf says where an operator starts and ends. Either may be none: anywhere,
// and where it started. It is not clear if the group may be left empty.
func (g *graph) moveOf(op *operator) (from, to int32, isClear bool) {
	from, to = none, none
	for _, l := range op.Pre {
		if place := g.placeOf[l.Atom()]; place != none && !l.Negated() {
			from = place
		}
	}
	leaves := false
	for _, effect := range op.Effects {
		switch place := g.placeOf[effect.Set.Atom()]; {
		case place == none:
		case effect.Set.Negated() || len(effect.When) > 0:
			leaves = true
		default:
			to = place
		}
	}
	return from, to, to != none || !leaves
}

// chooseFlags takes the first atom that a user of the fluent sets while it stays at a place, if a way out tests that.
func (g *graph) chooseFlags() {
	candidates := slices.Clone(g.flags)
	for _, o := range g.users.At(g.fluent) {
		op := &g.task.Operators[o]
		if from, to, _ := g.moveOf(op); from != none && to == none && candidates[from] == none && len(op.Effects) > 0 {
			candidates[from] = op.Effects[0].Set.Atom()
		}
	}
	for _, o := range g.users.At(g.fluent) {
		op := &g.task.Operators[o]
		from, to, _ := g.moveOf(op)
		if from != none && to != none && slices.ContainsFunc(op.Pre, func(l literal) bool { return l.Atom() == candidates[from] }) {
			g.flags[from] = candidates[from]
		}
	}
}

func (g *graph) listOperators(atoms []int32) {
	g.operators = slices.Clone(g.users.At(g.fluent))
	for _, atom := range atoms {
		if atom != none {
			g.operators = append(g.operators, g.writers.At(atom)...)
		}
	}
	g.poll.Step(len(g.operators))
	slices.Sort(g.operators)
	g.operators = slices.Compact(g.operators)
	g.budget -= len(g.operators)
	g.arcs = g.arcs[:0]
}

// addArcs reports whether the operator's move is clear, and the budget lasts.
func (g *graph) addArcs(o int32) bool {
	op := &g.task.Operators[o]
	from, to, isClear := g.moveOf(op)
	first, last := 2*from, 2*from+1
	if from == none {
		first, last = 0, int32(2*len(g.flags)-1)
	}
	g.pieces = g.piecesOf(op, g.fluent)
	for node := first; node <= last; node++ {
		g.poll.Step(2)
		if !allows(op.Pre, g.flags[node/2], node%2) {
			continue
		}
		place := to
		if to == none {
			place = node / 2
		}
		for value := range int32(2) {
			if !g.mayLeave(op, node, 2*place+value) {
				continue
			}
			for _, p := range g.pieces {
				g.arcs = append(g.arcs, arc{p, node, 2*place + value, o})
			}
			g.budget -= len(g.pieces)
		}
	}
	return isClear && g.budget >= 0
}

// allows reports whether a flag may have a value where a condition holds. No flag is always false.
func allows(condition []literal, flag, value int32) bool {
	if flag == none {
		return value == 0
	}
	return !slices.Contains(condition, literalOf(flag, value).Not())
}

func literalOf(flag, value int32) literal { return propositional.Positive(flag) + literal(1-value) }

// mayLeave reports whether the operator may leave the flag as the target node has it.
func (g *graph) mayLeave(op *operator, from, to int32) bool {
	flag := g.flags[to/2]
	if flag == none {
		return to%2 == 0
	}
	mayStay := from == to || from/2 != to/2 && allows(op.Pre, flag, to%2)
	for _, effect := range op.Effects {
		if effect.Set == literalOf(flag, to%2) {
			return true
		}
		if effect.Set.Atom() == flag && len(effect.When) == 0 {
			mayStay = false
		}
	}
	return mayStay
}
