package planner

import (
	"context"
	"time"

	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/pddl"
)

// Ground grounds a task without searching, and returns the number of actions
// and the warnings that Solve would give about their costs.
func Ground(ctx context.Context, task *Task) (actions int, warnings []pddl.Diagnostic, err error) {
	grounded, warnings, err := grounding.Ground(ctx, task.lifted, grounding.Options{})
	if err != nil {
		return 0, warnings, err
	}
	return len(grounded.Actions), warnings, nil
}

func (r *run) ground(ctx context.Context) error {
	// Calls to the hash are compared with published counts, so it gets their graph.
	published := r.Hash != nil
	task, warnings, err := grounding.Ground(ctx, r.source.lifted, grounding.Options{KeepState: r.seesStates(), KeepValues: published})
	r.grounded = time.Now()
	for _, warning := range warnings {
		r.OnWarning(warning)
	}
	if err != nil {
		return err
	}
	r.task, task.KeepLoops = task, published && r.isFromThePaper()
	return nil
}
