package planner

import (
	"context"
	"time"

	"github.com/plandem-go/plandem/grounding"
)

// Ground grounds a task without searching, and returns the number of actions.
func Ground(ctx context.Context, task *Task) (actions int, err error) {
	grounded, _, err := grounding.Ground(ctx, task.lifted, grounding.Options{})
	if err != nil {
		return 0, err
	}
	return len(grounded.Actions), nil
}

func (r *run) ground(ctx context.Context) error {
	// Calls to the hash are compared with published counts, so it gets their graph.
	published := r.Hash != nil
	task, warnings, err := grounding.Ground(ctx, r.source.lifted, grounding.Options{KeepState: r.seesStates(), KeepValues: published})
	r.grounded = time.Now()
	for _, warning := range warnings {
		r.OnWarning(warning.String())
	}
	if err != nil {
		return err
	}
	r.task, task.KeepLoops = task, published && r.isFromThePaper()
	return nil
}
