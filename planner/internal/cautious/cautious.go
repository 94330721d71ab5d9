// Package cautious builds a plan one checked step at a time, by means-ends
// analysis: to make a fact true it takes an action that does so, and first clears
// whatever the task or an answer has put in that action's way.
//
// It needs no table that an answer would outdate, so it suits tasks too large to
// plan again after each. It is incomplete, and its plans are long.
package cautious

import (
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger/cover"
)

// World tells where actions are infeasible.
type World interface {
	// Recall returns the tests, all true in the state, under which an action is
	// known to be infeasible there. Blocked may come with none.
	Recall(state []int32, action int32) (reasons []cover.Test, blocked bool)
	// Check asks until it is known whether an action is feasible.
	Check(state []int32, action int32) (feasible bool, err error)
}

const (
	maxDepth = 6
	// triesPerFact bounds the actions considered for one fact, and triesPerGoal all those of a run.
	triesPerFact, triesPerGoal = 30, 1000
	// Undoing a goal, and a detour of the variable that is wanted, count as so many unmet conditions.
	undoPenalty, detourPenalty = 0.5, 3
)

// Walker is for one task, which must be one that it Supports.
type Walker struct {
	task   *fdr.Task
	world  World
	random *rand.Rand
	// writers lists the operators that set each variable to each value.
	writers [][][]int32
	// goal has each variable's goal value, or -1.
	goal []int32
	// Work is about the nanoseconds spent.
	Work int64

	state, steps []int32
	// kept are the conditions of the actions being prepared, which must stay true.
	kept  []cover.Test
	tries int
	err   error
}

// Supports reports whether a task has only facts that actions set.
func Supports(task *fdr.Task) bool {
	return len(task.Fluents) == 0 && !slices.ContainsFunc(task.Variables, func(v fdr.Variable) bool { return v.Derived })
}

// New indexes the task.
func New(task *fdr.Task, world World) *Walker {
	w := &Walker{task: task, world: world, random: rand.New(rand.NewPCG(1, 2)), Work: 60 * int64(len(task.Operators))}
	for _, variable := range task.Variables {
		w.writers, w.goal = append(w.writers, make([][]int32, len(variable.Atoms))), append(w.goal, -1)
	}
	for _, fact := range task.Goal {
		w.goal[fact.Var] = fact.Value
	}
	for i := range task.Operators {
		for _, fact := range task.Operators[i].Effects {
			w.writers[fact.Var][fact.Value] = append(w.writers[fact.Var][fact.Value], int32(i))
		}
	}
	return w
}

// Run returns a plan whose steps are all checked, or nil. Each run takes other turns.
func (w *Walker) Run() ([]int32, error) {
	w.state, w.steps, w.tries, w.err = slices.Clone(w.task.Init), []int32{}, triesPerGoal*len(w.task.Goal), nil
	for !fdr.Holds(w.task.Goal, w.state) {
		if w.tries <= 0 || w.err != nil {
			return nil, w.err
		}
		for _, i := range w.random.Perm(len(w.task.Goal)) {
			w.achieve(testOf(w.task.Goal[i]), 0)
		}
	}
	return w.steps, nil
}

func testOf(fact fdr.Fact) cover.Test { return cover.Test{Var: fact.Var, Value: fact.Value} }

func opposite(test cover.Test) cover.Test {
	test.Negated = !test.Negated
	return test
}

func (w *Walker) holds(test cover.Test) bool {
	return test.Passes(&cover.State{Values: w.state})
}

// achieve makes steps until a test holds. Those of a failed attempt stay.
func (w *Walker) achieve(wanted cover.Test, depth int) bool {
	outer := len(w.kept)
	defer func() { w.kept = w.kept[:outer] }()
	// What has blocked two ways to the same end is taken to block them all.
	var obstacles, needs []cover.Test
	var failed []int32
	for range triesPerFact {
		if w.holds(wanted) || w.tries <= 0 || w.err != nil {
			break
		}
		w.tries, w.kept = w.tries-1, w.kept[:outer]
		operator, found := w.choose(wanted, failed)
		if !found {
			break
		}
		action := w.task.Operators[operator].Action
		if !w.prepare(operator, needs, depth) {
			failed = append(failed, operator)
			continue
		}
		var feasible bool
		if feasible, w.err = w.world.Check(w.state, action); feasible && w.err == nil {
			w.apply(&w.task.Operators[operator])
		} else if reasons, _ := w.world.Recall(w.state, action); len(reasons) == 0 {
			failed = append(failed, operator)
		} else if slices.Contains(obstacles, reasons[0]) {
			needs = append(needs, opposite(reasons[0]))
		} else {
			obstacles = append(obstacles, reasons[0])
		}
	}
	return w.holds(wanted)
}

// prepare makes an operator's conditions true, and clears what is known to block it.
func (w *Walker) prepare(operator int32, needs []cover.Test, depth int) bool {
	conditions := slices.Clone(needs)
	for _, fact := range w.task.Operators[operator].Pre {
		conditions = append(conditions, testOf(fact))
	}
	for outer := len(w.kept); ; {
		w.kept = w.kept[:outer]
		unmet := -1
		for i, test := range conditions {
			if w.holds(test) {
				w.kept = append(w.kept, test)
			} else if unmet < 0 {
				unmet = i
			}
		}
		if w.tries--; unmet >= 0 {
			if depth == maxDepth || w.tries <= 0 || !w.achieve(conditions[unmet], depth+1) {
				return false
			}
			continue
		}
		reasons, blocked := w.world.Recall(w.state, w.task.Operators[operator].Action)
		at := slices.IndexFunc(reasons, func(reason cover.Test) bool { return !slices.Contains(w.kept, reason) })
		if at < 0 {
			return !blocked
		}
		conditions = append(conditions, opposite(reasons[at]))
	}
}

// choose returns the operator that makes a test true with the least in its way.
func (w *Walker) choose(wanted cover.Test, failed []int32) (best int32, found bool) {
	var least float64
	for value, operators := range w.writers[wanted.Var] {
		if (int32(value) == wanted.Value) == wanted.Negated {
			continue
		}
		w.Work += 40 * int64(len(operators))
		for _, i := range operators {
			operator, effort := &w.task.Operators[i], w.random.Float64()/4
			for _, fact := range operator.Pre {
				if w.state[fact.Var] == fact.Value {
					continue
				} else if effort++; fact.Var == wanted.Var {
					effort += detourPenalty
				}
			}
			if found && effort >= least || slices.Contains(failed, i) || w.spoils(operator) {
				continue
			}
			for _, fact := range operator.Effects {
				if w.state[fact.Var] == w.goal[fact.Var] && fact.Value != w.goal[fact.Var] {
					effort += undoPenalty
				}
			}
			if reasons, blocked := w.world.Recall(w.state, operator.Action); blocked && len(reasons) == 0 {
				continue
			} else if blocked {
				effort++
			}
			if !found || effort < least {
				best, least, found = i, effort, true
			}
		}
	}
	return best, found
}

// spoils reports whether an operator needs or sets a value that a kept condition forbids.
func (w *Walker) spoils(operator *fdr.Operator) bool {
	return slices.ContainsFunc(w.kept, func(test cover.Test) bool {
		contradicts := func(fact fdr.Fact) bool { return fact.Var == test.Var && (fact.Value == test.Value) == test.Negated }
		return slices.ContainsFunc(operator.Effects, contradicts) || slices.ContainsFunc(operator.Pre, contradicts)
	})
}

func (w *Walker) apply(operator *fdr.Operator) {
	next := slices.Clone(w.state)
	for _, fact := range operator.Effects {
		next[fact.Var] = fact.Value
	}
	for _, effect := range operator.Conditional {
		if fdr.Holds(effect.When, w.state) {
			next[effect.Set.Var] = effect.Set.Value
		}
	}
	if !slices.Equal(next, w.state) { // the graph has no edge that changes nothing
		w.state, w.steps = next, append(w.steps, operator.Action)
	}
}
