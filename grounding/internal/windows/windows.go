// Package windows drops the operators that the numbers rule out where they start,
// such as a drive that must miss a time window or that no charge is enough for.
//
// For each fluent it takes the mutex group that moves with it, such as a van's
// place, and finds the values that the fluent can have at each place. That is
// abstract interpretation over intervals, with the places for program points.
package windows

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
)

const (
	// All fluents together may have so many arcs for each operator, plus spareArcs.
	arcsPerOperator, spareArcs = 12, 100_000
	// patience is in how many sweeps a bound may move before it is taken to go on to the fluent's own.
	patience = 4
	// maxSweeps gives up a fluent whose places form a long chain in an unlucky order.
	maxSweeps = 64
	// shrinkingSweeps win back some of what impatience has lost.
	shrinkingSweeps = 2
)

type (
	literal  = propositional.Literal
	operator = propositional.Operator
)

type analysis struct {
	task     *propositional.Task
	poll     *interrupt.Poll
	groupsOf lists.Index[int32]
	// writers has the operators by the atoms that they set, and users by the fluents that they test or change.
	writers, users lists.Index[int32]
	// thresholds has, by comparison, where it holds.
	thresholds []threshold
	budget     int

	// The graphs use these in turn. PlaceOf numbers the atoms of the group.
	placeOf []int32
	arcs    []arc
	pieces  []piece
}

// Prune reports whether it dropped an operator. It needs the fluents' ranges and units.
func Prune(task *propositional.Task, poll *interrupt.Poll) bool {
	if len(task.Fluents) == 0 || len(task.Groups) == 0 {
		return false
	}
	a := newAnalysis(task, poll)
	ruledOut := make([]bool, len(task.Operators))
	for f := range int32(len(task.Fluents)) {
		if g := a.newGraph(f); g != nil && g.findValues() {
			g.markRuledOut(ruledOut)
		}
	}
	kept := task.Operators[:0]
	for i, op := range task.Operators {
		task.Actions[op.Action].Reached = true
		// A wait that no state needs still shows that being early does no harm.
		if !ruledOut[i] || len(op.Effects) == 0 {
			kept = append(kept, op)
		}
	}
	task.Operators = kept
	return len(kept) < len(ruledOut)
}

func newAnalysis(task *propositional.Task, poll *interrupt.Poll) *analysis {
	a := &analysis{task: task, poll: poll, groupsOf: task.GroupsByAtom(), budget: arcsPerOperator*len(task.Operators) + spareArcs}
	a.placeOf = slices.Repeat([]int32{none}, len(task.Atoms))
	for i := range task.Comparisons {
		poll.Step(4)
		a.thresholds = append(a.thresholds, newThreshold(task, &task.Comparisons[i]))
	}
	a.writers = lists.NewIndex(len(task.Atoms), func(add func(int32, int32)) {
		for o := range task.Operators {
			poll.Step(1)
			for _, effect := range task.Operators[o].Effects {
				add(effect.Set.Atom(), int32(o))
			}
		}
	})
	a.users = lists.NewIndex(len(task.Fluents), func(add func(int32, int32)) {
		for o := range task.Operators {
			poll.Step(1)
			for _, l := range task.Operators[o].Pre {
				if t := a.thresholdOf(l); t.fluent != none {
					add(t.fluent, int32(o))
				}
			}
			for _, update := range task.UpdatesOf(task.Operators[o].Action) {
				add(update.Fluent, int32(o))
			}
		}
	})
	return a
}

// findValues grows the nodes' spans until no arc leaves them, and reports whether it got that far.
func (g *graph) findValues() bool {
	g.values = g.initialValues()
	// moves counts, by node, the sweeps that moved each bound.
	moves := make([][2]int, len(g.values))
	for range maxSweeps {
		before := slices.Clone(g.values)
		g.sweep(g.values)
		if slices.Equal(before, g.values) {
			g.shrink()
			return true
		}
		for node := range g.values {
			values := &g.values[node]
			if values.least < before[node].least {
				moves[node][0]++
			}
			if values.most > before[node].most {
				moves[node][1]++
			}
			if moves[node][0] > patience {
				values.least = g.whole.least
			}
			if moves[node][1] > patience {
				values.most = g.whole.most
			}
		}
	}
	return false
}

func (g *graph) initialValues() []span {
	values := slices.Repeat([]span{nothing}, 2*len(g.flags))
	values[g.start] = g.initial
	return values
}

// sweep adds to reached what each arc leads to.
func (g *graph) sweep(reached []span) {
	g.poll.Step(len(g.arcs) / 4)
	for i := range g.arcs {
		arc := &g.arcs[i]
		reached[arc.to] = reached[arc.to].hull(arc.apply(g.values[arc.from]).meet(g.whole))
	}
}

func (g *graph) shrink() {
	for range shrinkingSweeps {
		reached := g.initialValues()
		g.sweep(reached)
		g.values = reached
	}
}

func (g *graph) markRuledOut(ruledOut []bool) {
	arcs := g.arcs
	for _, o := range g.operators {
		applies := false
		for ; len(arcs) > 0 && arcs[0].operator == o; arcs = arcs[1:] {
			applies = applies || !arcs[0].guard.meet(g.values[arcs[0].from]).isEmpty()
		}
		ruledOut[o] = ruledOut[o] || !applies
	}
}
