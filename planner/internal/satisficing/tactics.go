package satisficing

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// tactic is one way to find or improve a plan.
type tactic struct {
	name string
	run  func(*worker.Worker)
	// share is its part of the work, before gains are counted.
	share float64
	// memory is its part of the memory, beyond the one part that each has.
	memory int
	// parallel says that it draws random numbers, so that threads can each run it.
	parallel bool
	// fades says that it succeeds soon or not at all.
	fades bool
	// leads says that it needs so few tables that it can be done before the others have built theirs.
	leads bool
	// numeric says that it has nothing to add unless numbers bind.
	numeric bool
	// refuses, if set, says why it cannot take a task, or returns "".
	refuses func(*fdr.Task) string

	account
}

// finders look for a first plan. Each is at its best on other tasks.
func (p *portfolio) finders() []*tactic {
	lama := bestfirst.Config{Landmarks: true, Explores: true}
	repeats := bestfirst.Config{Lookahead: true, Explores: true}
	return []*tactic{
		{name: "goal insertion", share: 1, parallel: true, fades: true, leads: true, run: p.insertGoals},
		{name: "lookahead", share: 2, parallel: true, run: restarting(ff, bestfirst.Config{Landmarks: true, Lookahead: true})},
		{name: "greedy", share: 2, memory: 3, run: persistent(ff, lama)},
		{name: "batched greedy", share: 2, memory: 3, run: persistent(batched, lama)},
		{name: "width", share: 2.5, memory: 5, parallel: true, run: searchByWidth},
		{name: "greedy beam", share: 1, parallel: true, run: greedyBeams(batched)},
		{name: "goal-count beam", share: 1, parallel: true, fades: true, run: greedyBeams(unguided)},
		{name: "goal agenda", share: 1, parallel: true, refuses: needsSeveralGoals, run: followAgendas},
		{name: "numeric greedy", share: 6, memory: 3, numeric: true, run: persistent(repeating, repeats)},
		{name: "operator-count greedy", share: 6, memory: 3, numeric: true, run: persistent(counting, repeats)},
		{name: "numeric restarts", share: 4, parallel: true, numeric: true, run: restarting(repeating, repeats)},
	}
}

// improvers look for a cheaper plan than the best one.
func (p *portfolio) improvers() []*tactic {
	return []*tactic{
		{name: "elimination", share: 2, run: eliminate},
		{name: "neighbourhood", share: 1, memory: 1, run: searchNeighbourhoods},
		{name: "reinsertion", share: 2, parallel: true, run: p.reinsertGoals(false)},
		{name: "detailed reinsertion", share: 0.5, parallel: true, run: p.reinsertGoals(true)},
		{name: "windows", share: 1.5, parallel: true, run: replanWindows(batched)},
		{name: "beam", share: 2.5, parallel: true, run: widenBeams(batched)},
		{name: "priced goal-count beam", share: 1, parallel: true, run: widenBeams(unguided)},
		{name: "bounded width", share: 1, parallel: true, run: boundWidth},
		{name: "fresh starts", share: 1, parallel: true, run: startAfresh},
		{name: "weighted", share: 1.5, parallel: true, run: restartWeighted(eitherFF, bestfirst.Config{Landmarks: true})},
		{name: "numeric weighted", share: 2, parallel: true, numeric: true, run: restartWeighted(repeating, bestfirst.Config{Lookahead: true})},
		{name: "operator-count weighted", share: 2, parallel: true, numeric: true, run: restartWeighted(counting, bestfirst.Config{Lookahead: true})},
		{name: "numeric windows", share: 2, parallel: true, numeric: true, run: replanWindows(repeating)},
		{name: "numeric beam", share: 1.5, parallel: true, numeric: true, run: widenBeams(repeating)},
		{name: "ruin and recreate", share: 2, parallel: true, numeric: true, run: ruinAndRecreate},
	}
}

// timedImprovers join the others where plans are judged by their schedules.
func timedImprovers(hasTime bool) []*tactic {
	if !hasTime {
		return nil
	}
	return []*tactic{{name: "rescheduling", share: 2, parallel: true, run: reschedule}}
}

func needsSeveralGoals(task *fdr.Task) string {
	if len(task.Goal) < 2 {
		return "the goal has only one part"
	}
	return ""
}

// whyNot is "" if the tactic takes the task.
func (t *tactic) whyNot(task *fdr.Task) string {
	switch {
	case t.numeric && len(task.Fluents) == 0:
		return "the task has no numbers"
	case t.refuses != nil:
		return t.refuses(task)
	}
	return ""
}

// Tactic is one way to find or improve a plan.
type Tactic struct {
	Name string
	// WhyNot says why it cannot take the task, or is "". Idle says why it may go unused all the same.
	WhyNot, Idle string
}

// Tactics lists all that a Search has, as they stand to a task.
func Tactics(task *fdr.Task, hasTime bool) (tactics []Tactic) {
	var p portfolio
	finders := p.finders()
	for i, t := range slices.Concat(finders, p.improvers(), timedImprovers(hasTime)) {
		idle := "a first plan or the end of the run came before its turn"
		if i >= len(finders) {
			idle = "the run ended before its turn to improve a plan"
		}
		if t.numeric {
			idle += ", or no number binds"
		}
		tactics = append(tactics, Tactic{Name: t.name, WhyNot: t.whyNot(task), Idle: idle})
	}
	return tactics
}
