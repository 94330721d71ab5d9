// Package conflict narrows the goal of a task that has no plan to a few goals
// that cannot hold together. A goal is dropped only on a proof that the rest
// still have no plan, so the answer is true however early the work runs out.
package conflict

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/meter"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
)

const (
	// leastWork is allowed beside the run's own, about a second, so that a quick run gets a full answer.
	leastWork heuristic.Work = 1e9
	// A test may take one part in so many of the work that is left, so that a hard one does not starve the rest.
	proofParts, surveyParts = 4, 3
	// perEdge and perComparison are the work of following an edge, and of comparing two sets of goals.
	perEdge, perComparison heuristic.Work = 100, 10
)

// Run is what has shown that a task has no plan.
type Run struct {
	Task *ast.Task
	// Goals, unless nil, stand for the task's own.
	Goals []Goal
	// Reason may name goals, which are then tried first.
	Reason string
	// Work is about what the run took.
	Work heuristic.Work
	// Removals is nil without an estimator.
	Removals *Removals
	// Refute reports whether the planner's own searches show, within some work, that a
	// ground task has no plan. It may change the task's costs.
	Refute func(work *meter.Context, task *fdr.Task) bool
}

// Goal is a conjunct of the task's goal, or an instance of a quantified one.
type Goal struct {
	Condition *ast.Condition
	Text      string
}

// Find returns goals that clash, as PDDL and in the task's order. It returns nil
// only if the context ends before they are listed.
func Find(ctx context.Context, run Run) (texts []string) {
	goals, err := ListGoals(ctx, run.Task)
	if err != nil {
		return nil
	}
	if run.Goals != nil {
		goals = run.Goals
	}
	f := &finder{task: softgoals.WithoutCosts(run.Task), removals: run.Removals, refute: run.Refute, work: meter.New(ctx, leastWork+run.Work)}
	for _, goal := range f.narrow(goals, run.Reason) {
		texts = append(texts, goal.Text)
	}
	return texts
}

// ListGoals takes a goal apart. The error is that of the context.
func ListGoals(ctx context.Context, task *ast.Task) (goals []Goal, err error) {
	expander, seen := softgoals.NewExpander(task), map[string]bool{}
	var add func(c *ast.Condition)
	add = func(c *ast.Condition) {
		switch c.Kind {
		case ast.And:
			for _, part := range c.Parts {
				add(part)
			}
		case ast.ForAll:
			stopped := expander.Instances(ctx, c.Variables, c.Parts[0], add)
			err = cmp.Or(err, stopped)
		default:
			if text := (ast.Printer{Task: task}).Condition(c); !seen[text] {
				seen[text], goals = true, append(goals, Goal{c, text})
			}
		}
	}
	add(task.Goal)
	return goals, err
}

type finder struct {
	task     *ast.Task
	removals *Removals
	refute   func(*meter.Context, *fdr.Task) bool
	work     *meter.Context
}

// narrow goes from cheap proofs to expensive ones.
func (f *finder) narrow(goals []Goal, reason string) []Goal {
	if len(goals) <= 1 {
		return goals
	}
	named := slices.DeleteFunc(slices.Clone(goals), func(g Goal) bool { return !strings.Contains(reason, g.Text) })
	if len(named) > 0 && len(named) < len(goals) && f.clashPlainly(named) {
		goals = shrink(named, f.clashPlainly)
	} else if f.clashPlainly(goals) {
		goals = shrink(goals, f.clashPlainly)
	}
	if len(goals) == 1 {
		return goals
	}
	if reached, isComplete := f.survey(goals); isComplete {
		return f.fewestApart(goals, reached)
	}
	return shrink(goals, f.clashInSearch)
}

// shrink drops blocks of goals, and then ever smaller ones, while the rest are shown to clash.
func shrink[T any](goals []T, clash func([]T) bool) []T {
	for size := (len(goals) + 1) / 2; ; size = (size + 1) / 2 {
		for end := len(goals); end > 0; end -= size {
			rest := slices.Concat(goals[:max(end-size, 0)], goals[end:])
			if len(rest) > 0 && clash(rest) {
				goals = rest
			}
		}
		if size == 1 {
			return goals
		}
	}
}

// clashPlainly asks grounding and h².
func (f *finder) clashPlainly(goals []Goal) bool {
	task := f.ground(f.withGoals(goals), grounding.Options{})
	if task == nil || task.Unsolvable != "" {
		return task != nil
	}
	pruned, spent, err := h2.Prune(f.work.Context, task.WithoutNumbers(), f.work.Left()/proofParts)
	_ = f.work.Spend(spent) // the next test finds that nothing is left
	return err == nil && pruned.Unsolvable != ""
}

// clashInSearch has to visit every state where steps are infeasible in some states only.
func (f *finder) clashInSearch(goals []Goal) bool {
	task := f.ground(f.withGoals(goals), grounding.Options{KeepState: f.removals.needsStates()})
	if task == nil || task.Unsolvable != "" {
		return task != nil
	}
	if f.removals.needsStates() {
		return f.explore(task, f.work.Left()/proofParts, func([]int32) {})
	}
	share := meter.New(f.work.Context, f.work.Left()/proofParts)
	isRefuted := f.refute(share, task)
	_ = f.work.Spend(share.Spent()) // the next test finds that nothing is left
	return isRefuted
}

func (f *finder) withGoals(goals []Goal) *ast.Task {
	task := *f.task
	task.Goal = &ast.Condition{Kind: ast.And, Pos: task.Goal.Pos}
	for _, goal := range goals {
		task.Goal.Parts = append(task.Goal.Parts, goal.Condition)
	}
	return &task
}

// ground leaves out the actions that the estimator has ruled out. It returns nil if it cannot finish.
func (f *finder) ground(task *ast.Task, options grounding.Options) *fdr.Task {
	if f.work.Err() != nil {
		return nil
	}
	grounded, _, err := grounding.Ground(f.work, task, options)
	if err != nil {
		return nil
	}
	f.removals.dropOperators(grounded)
	return grounded
}
