// Package lint finds what is legal in a task but probably not meant. It reads
// the lifted task alone, so it is quick and works without a problem.
package lint

import (
	"context"
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Finding is a remark about a place in a task.
type Finding struct {
	Pos     ast.Pos
	Message string
}

// Task lints a domain with its problem. Its error is that of the context.
func Task(ctx context.Context, task *ast.Task) ([]Finding, error) {
	l := &linter{ctx: ctx, task: task, usage: findUsage(task)}
	l.unsetPredicates()
	l.unsetFunctions()
	l.actions(l.findPossible())
	return l.findings, ctx.Err()
}

// Domain lints a domain alone, leaving out all that a problem could mend.
func Domain(ctx context.Context, domain *ast.Task) ([]Finding, error) {
	l := &linter{ctx: ctx, task: domain, usage: findUsage(domain)}
	for i, use := range l.usage {
		if predicate := domain.Predicates[i]; !use.read && !use.added && !use.dropped {
			l.reportf(predicate.Pos, "predicate %s is never set or used by an action", predicate.Name)
		}
	}
	l.actions(nil)
	return l.findings, ctx.Err()
}

type linter struct {
	ctx      context.Context
	task     *ast.Task
	usage    []usage
	findings []Finding
}

func (l *linter) reportf(pos ast.Pos, format string, args ...any) {
	l.findings = append(l.findings, Finding{pos, fmt.Sprintf(format, args...)})
}

// usage says where a predicate appears. A rule counts as adding its head.
type usage struct{ read, added, dropped, initial bool }

func findUsage(task *ast.Task) []usage {
	uses := make([]usage, len(task.Predicates))
	read := func(holds *ast.Condition, _ bool) { uses[holds.Atom.Predicate].read = true }
	for action := range task.Snaps() {
		action.Precondition.Literals(read)
		if action.Durative != nil {
			action.Durative.Invariant.Literals(read)
		}
		for _, effect := range action.Effects {
			effect.When.Literals(read)
			for _, atom := range effect.Add {
				uses[atom.Predicate].added = true
			}
			for _, atom := range effect.Drop {
				uses[atom.Predicate].dropped = true
			}
		}
		for _, update := range slices.Concat(action.Updates, action.Tallies) {
			update.When.Literals(read)
		}
	}
	for _, axiom := range task.Axioms {
		axiom.Body.Literals(read)
		uses[axiom.Predicate].added = true
	}
	task.Goal.Literals(read)
	for _, preference := range task.Preferences {
		preference.Condition.Literals(read)
	}
	for _, atom := range task.Init {
		uses[atom.Predicate].initial = true
	}
	return uses
}

func (l *linter) unsetPredicates() {
	for i, use := range l.usage {
		switch predicate := l.task.Predicates[i]; {
		case use.added || use.initial:
		case use.read || use.dropped:
			l.reportf(predicate.Pos, "predicate %s is never set: it is not in :init and no action adds it", predicate.Name)
		default:
			l.reportf(predicate.Pos, "predicate %s is never set and never used", predicate.Name)
		}
	}
}
