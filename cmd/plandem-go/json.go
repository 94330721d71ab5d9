package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"time"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func figuresOf(result *planner.Result, elapsed time.Duration) figuresObject {
	times := result.Times
	o := figuresObject{
		Optimal: result.Optimal, effortObject: effortOf(result.Counters), CacheHits: list(result.CacheHits),
		Reused: list(result.Reused), Volunteered: list(result.Volunteered), Waits: list(result.Waits), Conflicts: result.Conflicts,
		Spent: number(money(result.Spent)), Saved: number(money(result.Saved)),
		States: result.States, Evaluated: result.Evaluated, GroundActions: result.GroundActions,
		Seconds: secondsObject{
			Parse: seconds(times.Parse), Ground: seconds(times.Ground), Search: seconds(times.Search),
			Estimate: seconds(times.Estimate), Total: seconds(elapsed),
		},
	}
	if result.Algorithm != "" {
		o.ProvenBound, o.Ratio, o.Gap = number(result.ProvenBound), number(result.Ratio()), number(gap(result))
	}
	if result.MetricBound != "" {
		o.MetricBound = new(json.Number(result.MetricBound))
	}
	if plan := result.Plan; plan != nil {
		o.PDDLCost, o.LowerBound, o.UpperBound = new(json.Number(plan.Cost)), number(plan.Lower), number(plan.Upper)
		o.Checked = &plan.Checked
		if plan.Schedule != nil {
			o.Makespan = number(plan.Makespan)
		}
		if plan.Metric != "" {
			o.Metric = new(json.Number(plan.Metric))
		}
	}
	return o
}

func (r *run) object(result *planner.Result, failure error) object {
	o := object{
		Status: result.Status, Reason: result.Reason, Caveat: result.Caveat, Conflict: result.Conflict,
		figuresObject: figuresOf(result, time.Since(r.started)),
		Algorithm:     result.Algorithm, Heuristic: result.Heuristic, Strategy: result.Strategy, Estimator: result.Estimator,
		Techniques: []techniqueObject{}, Iterations: []iterationObject{}, Warnings: []string{}, Diagnostics: []diagnosticObject{}, probeObject: probeObjectOf(r.probed),
	}
	if plan := result.Plan; plan != nil {
		o.Plan, o.Steps = actionsOf(plan), []stepObject{}
		o.Path, o.Edges = plan.Nodes, plan.Edges
		o.Forgone, o.Penalty = list(plan.Forgone), number(plan.Penalty)
		for i, step := range plan.Steps {
			o.Steps = append(o.Steps, stepObject{
				Action: step.Action, LowerBound: number(step.Lower), UpperBound: number(step.Upper),
				Level: plan.Checks[i].Level, Checked: plan.Checks[i].Checked, Unknown: plan.Checks[i].Unknown, Data: json.RawMessage(plan.Checks[i].Data),
				Values: valuesOf(plan, i),
			})
		}
		for i, place := range plan.Schedule {
			o.Steps[i].Start, o.Steps[i].Duration = number(place.Start), number(place.Duration)
		}
	}
	for _, technique := range result.Techniques {
		o.Techniques = append(o.Techniques, techniqueObject(technique))
	}
	for _, it := range result.Iterations {
		o.Iterations = append(o.Iterations, iterationOf(it))
	}
	var diagnostics []pddl.Diagnostic
	for _, warning := range r.warnings {
		o.Warnings = append(o.Warnings, warning.String())
		if warning.File != "" {
			diagnostics = append(diagnostics, warning)
		}
	}
	if failure != nil {
		o.Status, o.Error = planner.Failed, message(failure)
		if input, ok := errors.AsType[*pddl.Error](failure); ok {
			diagnostics = append(diagnostics, input.Diagnostics...)
		}
	}
	for _, d := range diagnostics {
		o.Diagnostics = append(o.Diagnostics, diagnosticOf(d))
	}
	return o
}

func jsonLine[T object | progressEvent | warningEvent | retractEvent](o T) ([]byte, error) {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(o)
	return line.Bytes(), err
}

func diagnosticOf(d pddl.Diagnostic) diagnosticObject {
	return diagnosticObject{d.Severity, d.File, d.Line, d.Column, d.Message}
}

func iterationOf(it planner.Iteration) iterationObject {
	o := iterationObject{
		ProvenBound: number(it.ProvenBound), BestBound: number(it.BestBound), PlanBound: number(it.PlanBound),
		effortObject: effortOf(it.Counters),
	}
	if it.Plan != nil {
		o.UpperBound, o.Plan = number(it.Plan.Upper), actionsOf(it.Plan)
	}
	return o
}

func actionsOf(plan *planner.Plan) []string {
	actions := make([]string, len(plan.Steps))
	for i, step := range plan.Steps {
		actions[i] = step.Action
	}
	return actions
}

// valuesOf is nil unless some function is estimated.
func valuesOf(plan *planner.Plan, step int) map[string][2]*json.Number {
	if plan.Values == nil {
		return nil
	}
	values := map[string][2]*json.Number{}
	for name, bounds := range plan.Values[step] {
		values[name] = [2]*json.Number{number(bounds.Lower), number(bounds.Upper)}
	}
	return values
}

func effortOf(c planner.Counters) effortObject {
	return effortObject{list(c.Calls), c.Expanded, c.Generated, c.Pruned, c.Queued}
}

// number is a plain decimal, or null when unknown.
func number(x float64) *json.Number {
	if !known(x) {
		return nil
	}
	return new(json.Number(decimal(x)))
}

func seconds(d time.Duration) *json.Number { return number(math.Round(d.Seconds()*1e6) / 1e6) }

// list makes an empty slice print as [] rather than null.
func list[T any](items []T) []T { return append([]T{}, items...) }
