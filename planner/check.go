package planner

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/lint"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/temporal"
)

// Check reports, without searching, what is wrong or suspicious in a domain
// and, unless problemPath is "", a problem. Beyond the warnings of Load it
// finds actions that can never apply, predicates that are never set and goals
// that are plainly out of reach. The error is only ever that of the context;
// it comes with what had been found by then.
func Check(ctx context.Context, domainPath, problemPath string) ([]pddl.Diagnostic, error) {
	return CheckWith(ctx, domainPath, problemPath, nil)
}

// CheckWith is Check for a run with an estimator, which may be nil: the functions
// that it supplies may have any values. It is shown the task, and asked nothing.
func CheckWith(ctx context.Context, domainPath, problemPath string, estimator estimators.Estimator) ([]pddl.Diagnostic, error) {
	c := checker{estimator: estimator}
	var err error
	if problemPath == "" {
		err = c.checkDomain(ctx, domainPath)
	} else {
		err = c.checkTask(ctx, domainPath, problemPath)
	}
	if faults, ok := errors.AsType[*pddl.Error](err); ok {
		c.found = append(c.found, faults.Diagnostics...)
		err = nil
	}
	order := []string{domainPath, problemPath}
	slices.SortStableFunc(c.found, func(a, b pddl.Diagnostic) int {
		return cmp.Or(slices.Index(order, a.File)-slices.Index(order, b.File), a.Line-b.Line, a.Column-b.Column)
	})
	return c.found, err
}

// maxExcerpts is how many diagnostics get an excerpt; finding one reads the file.
const maxExcerpts = 200

type checker struct {
	estimator estimators.Estimator
	task      *ast.Task
	found     []pddl.Diagnostic
}

func (c *checker) checkDomain(ctx context.Context, path string) error {
	sources, err := readSources(ctx, path)
	if err != nil {
		return err
	}
	if c.task, c.found, err = pddl.ParseDomain(ctx, sources[0]); err != nil {
		return err
	}
	findings, err := lint.Domain(ctx, c.task)
	c.warn(findings...)
	return err
}

func (c *checker) checkTask(ctx context.Context, domainPath, problemPath string) error {
	sources, err := readSources(ctx, domainPath, problemPath)
	if err != nil {
		return err
	}
	if c.task, c.found, err = pddl.Parse(ctx, sources[0], sources[1]); err != nil {
		return err
	}
	description := describeFor(ctx, c.task, c.estimator)
	findings, err := lint.Task(ctx, withSomeValues(c.task, description))
	c.warn(findings...)
	if err != nil {
		return err
	}
	if c.task.HasTime() && len(description.Functions) == 0 {
		return c.groundInTime(ctx)
	}
	lifted := c.task
	if len(description.Functions) > 0 {
		model, err := restate.NewModel(c.task, description)
		if faults, ok := errors.AsType[*pddl.Error](err); ok {
			return faults
		} else if err != nil { // Probe reports what is wrong with the description
			return nil
		}
		lifted = model.Sketch()
	}
	task, grounded, warnings, err := (&Task{lifted: lifted}).ground(ctx, grounding.Options{})
	c.found = append(c.found, warnings...)
	switch {
	case errors.Is(err, grounding.ErrNegativeCost):
		return task.refuseNegativeCost(err)
	case err != nil:
		return err
	case grounded.Unsolvable != "":
		c.warnOfNoPlan(withoutSketching(grounded.Unsolvable))
	default:
		c.warn(uninstantiated(c.task, grounded, findings)...)
	}
	return task.noOptimum()
}

func (c *checker) groundInTime(ctx context.Context) error {
	grounded, err := temporal.Ground(ctx, c.task, 0)
	if err == nil && grounded.Unsolvable != "" {
		c.warnOfNoPlan(withoutInternals(grounded.Unsolvable))
	}
	return err
}

func (c *checker) warnOfNoPlan(reason string) {
	c.warn(lint.Finding{Pos: c.task.Goal.Pos, Message: "the task has no plan: " + reason})
}

// uninstantiated finds the actions of which grounding kept no instance, apart
// from those that already have a finding.
func uninstantiated(task *ast.Task, grounded *fdr.Task, known []lint.Finding) []lint.Finding {
	type signature struct {
		name  string
		arity int
	}
	reached, explained := map[signature]bool{}, map[ast.Pos]bool{}
	for _, actions := range [][]fdr.Action{grounded.Actions, grounded.Irrelevant} {
		for _, action := range actions {
			reached[signature{action.Name, len(action.Args)}] = true
		}
	}
	for _, finding := range known {
		explained[finding.Pos] = true
	}
	var findings []lint.Finding
	for _, action := range task.Actions {
		if !reached[signature{action.Name, len(action.Parameters)}] && !explained[action.Pos] {
			findings = append(findings, lint.Finding{Pos: action.Pos,
				Message: "action " + action.Name + " can never apply: no reachable state of this problem allows it, with any arguments"})
		}
	}
	return findings
}

func (c *checker) warn(findings ...lint.Finding) { c.found = withFindings(c.found, c.task, findings) }

// withFindings appends them as warnings.
func withFindings(found []pddl.Diagnostic, task *ast.Task, findings []lint.Finding) []pddl.Diagnostic {
	for _, finding := range findings {
		at := finding.Pos
		warning := pddl.Diagnostic{Severity: pddl.Warning, File: at.File, Line: at.Line, Column: at.Column, Message: finding.Message}
		if len(found) < maxExcerpts {
			warning.Excerpt = task.Excerpt(at)
		}
		found = append(found, warning)
	}
	return found
}
