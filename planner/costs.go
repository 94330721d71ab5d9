package planner

import (
	"errors"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costing"
)

func (o Options) checkAll() error {
	if o.Estimator != nil {
		if err := costing.CheckDescription(o.Estimator.Describe()); err != nil {
			return err
		}
	}
	return o.Check()
}

func (o Options) seesStates() bool {
	return o.Estimator != nil && slices.Contains(o.Estimator.Describe().Levels, estimators.PerEdge)
}

func (o Options) external() costing.External {
	return costing.External{Estimator: o.Estimator, Cache: o.Cache, Budget: o.MaxCalls, Warn: o.OnWarning, NeedsUpper: o.wantsGuarantee()}
}

func (o Options) newLedger(actions costing.Actions, onInfeasible func(label int32)) (*ledger.Ledger, fixed.Scale, error) {
	switch {
	case o.Estimator != nil:
		external := o.external()
		external.OnInfeasible = onInfeasible
		costs, scale := external.Ledger(actions)
		return costs, scale, nil
	case o.Hash != nil:
		costs, err := costing.Hash(actions, *o.Hash, o.MaxCalls)
		return costs, actions.Scale, err
	}
	return costing.PDDL(actions), actions.Scale, nil
}

func (r *run) openLedger() (err error) {
	task, walker := r.task, r.space.NewTaskWalker()
	state := make([]int32, len(task.Variables))
	values := func(vertex []uint64) []int32 {
		walker.Unpack(vertex, state)
		return state
	}
	atoms := func(vertex []uint64) []string {
		atoms := append(make([]string, 0, len(task.AlwaysTrue)+len(state)), task.AlwaysTrue...)
		for v, value := range values(vertex) {
			if atom := task.Variables[v].Atoms[value]; atom != "" {
				atoms = append(atoms, atom)
			}
		}
		slices.Sort(atoms)
		return atoms
	}
	actions := costing.Actions{List: task.Actions, Scale: fixed.Scale(task.Scale), Values: values, Atoms: atoms}
	r.costs, r.scale, err = r.newLedger(actions, func(label int32) {
		// The least name, so that the order of replies does not matter.
		if name := task.Actions[label].String(); r.infeasible == "" || name < r.infeasible {
			r.infeasible = name
		}
	})
	if r.Estimator != nil {
		r.external().WarnOfUnmatched(r.source.lifted, task.Irrelevant)
	}
	return err
}

func isEstimatorFailure(err error) bool {
	var contradiction *ledger.ContradictionError
	return errors.As(err, &costing.Failure{}) || errors.As(err, &contradiction)
}

// classify gives an error the type that says whose fault it is.
func (t *Task) classify(err error, options Options) error {
	overflow := errors.Is(err, fixed.ErrOverflow)
	switch {
	case isEstimatorFailure(err) || overflow && options.Estimator != nil:
		return &EstimatorError{err}
	case overflow:
		return &pddl.Error{Diagnostics: []pddl.Diagnostic{{Severity: pddl.Invalid, File: t.lifted.Goal.Pos.File, Message: err.Error()}}}
	}
	return err
}
