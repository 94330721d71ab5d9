package planner

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/internal/ground"
	"github.com/plandem-go/plandem/internal/lifted"
	"github.com/plandem-go/plandem/pddl"
)

// Ground grounds a task without searching, and returns the number of actions.
func Ground(ctx context.Context, task *Task) (actions int, err error) {
	grounded, _, err := task.ground(ctx, grounding.Options{})
	if err != nil {
		return 0, err
	}
	return len(grounded.Actions), nil
}

// ground adds the source lines to what grounding reports.
func (t *Task) ground(ctx context.Context, options grounding.Options) (*ground.Task, []pddl.Diagnostic, error) {
	grounded, warnings, err := grounding.Ground(ctx, t.lifted, options)
	t.addExcerpts(warnings)
	if invalid := (*pddl.Error)(nil); errors.As(err, &invalid) {
		t.addExcerpts(invalid.Diagnostics)
	}
	return grounded, warnings, err
}

func (t *Task) addExcerpts(diagnostics []pddl.Diagnostic) {
	for i, d := range diagnostics[:min(len(diagnostics), maxExcerpts)] {
		diagnostics[i].Excerpt = t.lifted.Excerpt(lifted.Pos{File: d.File, Line: d.Line, Column: d.Column})
	}
}
