package conflict

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

// survey lists the sets of goals that hold together in some state, each as bits.
// That one search answers for every subset, where it ends.
func (f *finder) survey(goals []Goal) (reached []*big.Int, isComplete bool) {
	// Whole variables are kept, since a step that the whole goal cannot use may serve a part of it.
	options := grounding.Options{KeepValues: true, KeepState: f.removals.needsStates()}
	task := f.ground(f.withWitnesses(goals), options)
	if task == nil || task.Unsolvable != "" {
		return nil, false
	}
	goalOf := make([]int, len(task.Actions))
	for label, action := range task.Actions {
		if softgoals.IsInternal(action.Name) {
			goalOf[label], _ = strconv.Atoi(action.Name[len(softgoals.Mark):])
		}
	}
	seen, holding := map[string]bool{}, make([]byte, (len(goals)+7)/8)
	isComplete = f.explore(task, f.work.Left()/surveyParts, func(witnesses []int32) {
		clear(holding)
		for _, label := range witnesses {
			holding[len(holding)-1-goalOf[label]/8] |= 1 << (goalOf[label] % 8)
		}
		if !seen[string(holding)] {
			seen[string(holding)], reached = true, append(reached, new(big.Int).SetBytes(holding))
		}
	})
	return reached, isComplete
}

// withWitnesses adds for each goal an internal action, named by its index, that applies where the goal holds.
func (f *finder) withWitnesses(goals []Goal) *ast.Task {
	task := f.withGoals(nil)
	task.Actions, task.Predicates = slices.Clone(task.Actions), slices.Clone(task.Predicates)
	for i, goal := range goals {
		name, pos := softgoals.Mark+strconv.Itoa(i), goal.Condition.Pos
		seen := ast.Atom{Predicate: len(task.Predicates)}
		task.Predicates = append(task.Predicates, ast.Predicate{Name: name, Pos: pos})
		task.Actions = append(task.Actions, ast.Action{
			Name: name, Slots: task.GoalSlots, Precondition: goal.Condition, Effects: []ast.Effect{{Add: []ast.Atom{seen}}}, Pos: pos,
		})
		task.Goal.Parts = append(task.Goal.Parts, &ast.Condition{Kind: ast.Holds, Atom: seen, Pos: pos})
	}
	return task
}

// fewestApart returns goals that lie in none of the sets reached: the fewest, if the work allows.
func (f *finder) fewestApart(goals []Goal, reached []*big.Int) []Goal {
	indices := make([]int, len(goals))
	for i := range indices {
		indices[i] = i
	}
	// Later sets tend to be fuller, and so leave fewer goals to choose from.
	slices.Reverse(reached)
	best := shrink(indices, func(chosen []int) bool { return !slices.ContainsFunc(reached, holdsAll(chosen)) })
	for size := 1; size < len(best); size++ {
		if fewer := f.extend(nil, size, len(goals), reached); fewer != nil {
			best = fewer
		}
	}
	slices.Sort(best)
	var clashing []Goal
	for _, i := range best {
		clashing = append(clashing, goals[i])
	}
	return clashing
}

func holdsAll(chosen []int) func(*big.Int) bool {
	return func(set *big.Int) bool {
		return !slices.ContainsFunc(chosen, func(i int) bool { return set.Bit(i) == 0 })
	}
}

// extend adds up to so many goals to those chosen, until no set holds them all. It returns nil if it cannot.
func (f *finder) extend(chosen []int, more, goals int, reached []*big.Int) []int {
	at := slices.IndexFunc(reached, holdsAll(chosen))
	if at < 0 {
		return chosen
	}
	if f.work.Spend(perComparison*heuristic.Work(at+goals)) != nil || more == 0 {
		return nil
	}
	for i := range goals {
		if reached[at].Bit(i) == 0 {
			if found := f.extend(append(slices.Clip(chosen), i), more-1, goals, reached[at+1:]); found != nil {
				return found
			}
		}
	}
	return nil
}
