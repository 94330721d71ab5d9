package flow

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/lp"
)

// landmarks finds sets of steps without which not even a plan that deletes nothing reaches the goal.
type landmarks struct {
	*model
	start *view
	// relaxed has a variable for each fact, and an action for each step.
	relaxed *fdr.Task
	// needing lists the steps by their preconditions, and mentions counts those and the effects.
	needing  [][]int32
	mentions int
}

func (m *model) newLandmarks(start *view) *landmarks {
	l := &landmarks{model: m, start: start, needing: make([][]int32, m.facts)}
	l.relaxed = &fdr.Task{Init: make([]int32, m.facts), Actions: make([]fdr.Action, len(m.steps))}
	values := make([]string, 2)
	for fact := range m.facts {
		l.relaxed.Variables = append(l.relaxed.Variables, fdr.Variable{Atoms: values})
		if start.holds.has(fact) {
			l.relaxed.Init[fact] = 1
		}
		if m.goals[fact] > 0 {
			l.relaxed.Goal = append(l.relaxed.Goal, fdr.Fact{Var: fact, Value: 1})
		}
	}
	truths := func(facts []int32) []fdr.Fact {
		list := make([]fdr.Fact, len(facts))
		for i, fact := range facts {
			list[i] = fdr.Fact{Var: fact, Value: 1}
		}
		return list
	}
	for i := range int32(len(m.steps)) {
		s := &m.steps[i]
		l.relaxed.Operators = append(l.relaxed.Operators, fdr.Operator{Action: i, Pre: truths(s.pre), Effects: truths(s.adds)})
		l.mentions += len(s.pre) + len(s.adds)
		for _, fact := range s.pre {
			l.needing[fact] = append(l.needing[fact], i)
		}
	}
	return l
}

// cuts runs LM-cut. The steps of a solution x, unless that is nil, are free, so that no landmark has one.
func (l *landmarks) cuts(costs []int64, x []float64, spend lp.Spend) (cuts []*constraint, err error) {
	small := make([]int32, len(costs))
	for i, cost := range costs {
		switch {
		case cost == lp.Forbidden:
			small[i] = heuristic.Unusable
		case x == nil:
			small[i] = int32(cost)
		case x[i] < tiny:
			small[i] = int32(max(cost, 1))
		}
	}
	var found, total heuristic.Work
	closureWork := heuristic.Work(3*l.mentions + 4*len(l.steps))
	if err := spend(10 * closureWork); err != nil {
		return nil, err
	}
	relax.New(l.relaxed, small).Cuts(l.relaxed.Init, func(steps []int32, spent heuristic.Work) bool {
		if cut := l.cutOf(steps, costs); cut != nil {
			cuts = append(cuts, cut)
		}
		work := spent - found + closureWork
		found, total = spent, total+work
		err = spend(work)
		return err == nil && total < landmarkBudget
	})
	return cuts, err
}

// cutOf finds the facts that can be reached without some steps. The landmark holds in every state that has no others.
func (l *landmarks) cutOf(steps []int32, costs []int64) *constraint {
	isBarred, lacking := make([]bool, len(l.steps)), make([]int32, len(l.steps))
	for _, index := range steps {
		isBarred[index] = true
	}
	reached, cut := l.newFactSet(), &constraint{}
	var queue []int32
	reach := func(fact int32) {
		if !reached.has(fact) {
			reached.add(fact)
			queue = append(queue, fact)
		}
	}
	apply := func(index int32) {
		if isBarred[index] {
			cut.steps.Add(index, 1)
		} else if costs[index] != lp.Forbidden {
			for _, fact := range l.steps[index].adds {
				reach(fact)
			}
		}
	}
	for fact := range l.facts {
		if l.start.holds.has(fact) {
			reach(fact)
		}
	}
	for i := range lacking {
		lacking[i] = int32(len(l.steps[i].pre))
		if lacking[i] == 0 {
			apply(int32(i))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, index := range l.needing[queue[0]] {
			lacking[index]--
			if lacking[index] == 0 {
				apply(index)
			}
		}
	}
	for _, goal := range l.relaxed.Goal {
		if !reached.has(goal.Var) {
			cut.work = len(reached)
			cut.least = func(v *view) int64 {
				if reached.includes(v.holds) {
					return 1
				}
				return 0
			}
			return cut
		}
	}
	return nil
}
