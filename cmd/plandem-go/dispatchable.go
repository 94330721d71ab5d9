package main

import (
	"context"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// recheckLimit fits between popfTimeLimit and ROSPlan's 10 s.
const recheckLimit = time.Second

// dispatchable returns the schedule that an executor is given. PDDL lets a step start at the very
// end of the one that it needs over all, but executors find the order by adding times in 32 bits.
// So such starts are delayed, as POPF's are, provided that the plan stays valid.
func (r *run) dispatchable(plan *planner.Plan) []planner.StepTime {
	delayed := *plan
	delayed.Schedule = withoutTies(plan.Schedule)
	if slices.Equal(delayed.Schedule, plan.Schedule) {
		return plan.Schedule
	}
	var text strings.Builder
	for i := range plan.Steps {
		text.WriteString(stepLine(&delayed, i) + "\n")
	}
	ctx, cancel := context.WithTimeout(context.Background(), recheckLimit)
	defer cancel()
	if err := r.recheck(ctx, plan, pddl.Source{Data: []byte(text.String())}); err != nil {
		r.note(pddl.Diagnostic{Severity: pddl.Warning, Message: "some steps start just as others end, " +
			"and could not be delayed safely: an executor may take them in the wrong order"})
		return plan.Schedule
	}
	return delayed.Schedule
}

// withoutTies delays each start that meets the end of an earlier step, and all later starts with it.
func withoutTies(schedule []planner.StepTime) []planner.StepTime {
	spread, ends, delay := slices.Clone(schedule), map[float64]bool{}, 0.0
	for i, place := range schedule {
		if ends[place.Start] {
			delete(ends, place.Start)
			delay += popfInstant
		}
		if place.Duration > 0 {
			ends[sum(place.Start, place.Duration)] = true
		}
		spread[i].Start = sum(place.Start, delay)
	}
	return spread
}

// sum adds two decimals without the noise of floating point.
func sum(a, b float64) float64 {
	exact, _ := strconv.ParseFloat(strconv.FormatFloat(a+b, 'g', 14, 64), 64)
	return exact
}

// offerRecheck lets dispatchable validate a plan as the run would, once the run is over.
func (r *run) offerRecheck(task *planner.Task, options planner.Options) {
	validation := planner.Options{Epsilon: options.Epsilon, Estimator: options.Estimator, Cache: options.Cache, Concurrency: options.Concurrency}
	r.update(func() {
		r.recheck = func(ctx context.Context, found *planner.Plan, delayed pddl.Source) error {
			plan, err := planner.Validate(ctx, task, delayed, withValuesOf(found, validation))
			if err == nil && found.Checked && !plan.Checked {
				return errors.New("the delayed plan is not valid for every value")
			}
			return err
		}
	})
}

// withValuesOf spares the estimator's calls, unless its answers depend on states that a delay may change.
func withValuesOf(plan *planner.Plan, options planner.Options) planner.Options {
	if plan.Values == nil || slices.Contains(options.Estimator.Describe().Levels, estimators.PerEdge) {
		return options
	}
	known := map[string]planner.Interval{}
	for _, values := range plan.Values {
		maps.Copy(known, values)
	}
	description := estimators.Description{Name: "the plan's values", Functions: options.Estimator.Describe().Functions, Levels: []estimators.Scope{estimators.PerAction}}
	recall := func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		bounds, isKnown := known["("+strings.Join(append([]string{request.Function}, request.Args...), " ")+")"]
		return estimators.Answer{Lower: bounds.Lower, Upper: bounds.Upper, HasUpper: !math.IsInf(bounds.Upper, 1), Infeasible: !isKnown}, nil
	}
	return planner.Options{Epsilon: options.Epsilon, Estimator: estimators.Func(description, 1, recall)}
}
