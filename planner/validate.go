package planner

import (
	"context"
	"math"
	"math/big"
	"strings"
	"time"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costing"
)

// Validate replays a plan against the task, and returns it with its cost and
// its tightest bounds by the options' estimator. A plan that is invalid, also
// by a step that the estimator declares infeasible, is a *pddl.Error that names
// the first failing step. OnProgress hears of the start and of the end, which
// has the counts of calls and the times.
func Validate(ctx context.Context, task *Task, plan pddl.Source, options Options) (*Plan, error) {
	options = options.withDefaults()
	if err := options.checkAll(); err != nil {
		return nil, task.classify(err, options)
	}
	v := &validation{Options: options, parseTime: task.parseTime}
	v.announce()
	defer v.announce()
	replayed, err := task.replayPlan(ctx, plan)
	if err != nil {
		return nil, err
	}
	if options.Estimator != nil {
		options.external().WarnOfImpossible(task.lifted)
	}
	bounded, err := v.boundSteps(ctx, replayed)
	if err != nil {
		return nil, task.classify(err, options)
	}
	for i, step := range bounded.Steps {
		if math.IsInf(step.Lower, 1) {
			return nil, replayed.refuse(i, "the estimator declares it infeasible")
		}
	}
	bounded.UnitCost = task.lifted.Metric == nil
	return bounded, nil
}

// validation is the state of one call of Validate.
type validation struct {
	Options
	parseTime, waited time.Duration
	calls, cacheHits  []int64
}

func (v *validation) announce() {
	if v.OnProgress != nil {
		v.OnProgress(Progress{"validating", &Result{
			Status: Interrupted, Estimator: v.estimatorName(), Counters: v.callCounters(v.calls, v.cacheHits),
			Times: Times{Parse: v.parseTime, Estimate: v.waited},
		}})
	}
}

// boundSteps treats the plan as a small graph of its own, whose vertices are
// step numbers, so that no task has to be grounded.
func (v *validation) boundSteps(ctx context.Context, replayed *replayedPlan) (*Plan, error) {
	actions := costing.Actions{
		Scale: scaleFor(replayed.steps),
		Atoms: func(vertex []uint64) []string { return append([]string{}, replayed.steps[vertex[0]].state()...) },
	}
	type edgeKey struct {
		label int32
		state string
	}
	labels, edges := map[string]int32{}, map[edgeKey]ledger.Edge{}
	path := make(ledger.Path, len(replayed.steps))
	for i, step := range replayed.steps {
		down, up, err := actions.Scale.FromRat(step.cost)
		if err != nil {
			return nil, err
		}
		action := fdr.Action{Name: step.name, Args: step.args, Cost: down, Slack: up - down}
		name := action.String() + step.cost.String()
		if _, seen := labels[name]; !seen {
			labels[name], actions.List = int32(len(actions.List)), append(actions.List, action)
		}
		key := edgeKey{label: labels[name]}
		if v.seesStates() {
			key.state = strings.Join(step.state(), " ")
		}
		if _, seen := edges[key]; !seen {
			edges[key] = ledger.Edge{ID: uint32(i), From: uint32(i), Label: key.label}
		}
		path[i] = edges[key]
	}
	costs, scale, err := v.newLedger(actions, nil)
	if err != nil {
		return nil, err
	}
	defer costs.Release()
	costs.Vertex = func(id uint32) []uint64 { return []uint64{uint64(id)} }
	if err := costs.Reserve(len(path)); err != nil {
		return nil, err
	}
	err = costs.Tighten(ctx, path, ledger.Best, ledger.AllLevels)
	if v.calls, v.cacheHits, v.waited = costs.Calls, costs.CacheHits, costs.Waited; err != nil {
		return nil, err
	}
	return newPlan(actions.List, path, costs, scale, replayed.cost), nil
}

// scaleFor is the least scale that holds the steps' costs exactly, within the
// limits that grounding has too.
func scaleFor(steps []replayedStep) fixed.Scale {
	const finest, largest = 12, 1 << 50
	places, total := 0, new(big.Rat)
	for _, step := range steps {
		needed, exact := step.cost.FloatPrec()
		if !exact {
			needed = finest
		}
		places = min(max(places, needed), finest)
		total.Add(total, step.cost)
	}
	scale := fixed.Scale(places)
	for sum, _ := total.Float64(); scale > 0 && sum*float64(scale.One()) > largest; {
		scale--
	}
	return scale
}
