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

// object is what --json prints. Scripts rely on its keys: add, never rename.
type object struct {
	Status      planner.Status `json:"status"`
	Reason      string         `json:"reason,omitempty"`
	Error       string         `json:"error,omitempty"`
	Plan        []string       `json:"plan"`
	Optimal     bool           `json:"optimal"`
	Checked     *bool          `json:"checked"`
	Caveat      string         `json:"caveat,omitempty"`
	PDDLCost    *json.Number   `json:"pddl_cost"`
	Metric      *json.Number   `json:"metric"`
	LowerBound  *json.Number   `json:"lower_bound"`
	UpperBound  *json.Number   `json:"upper_bound"`
	ProvenBound *json.Number   `json:"proven_bound"`
	Ratio       *json.Number   `json:"ratio"`
	Gap         *json.Number   `json:"gap"`
	Steps       []stepObject   `json:"steps"`

	Algorithm planner.Algorithm `json:"algorithm"`
	Heuristic planner.Heuristic `json:"heuristic"`
	Strategy  string            `json:"strategy"`
	Estimator string            `json:"estimator"`

	effortObject
	CacheHits     []int64           `json:"cache_hits"`
	Reused        []int64           `json:"reused"`
	Waits         []int64           `json:"waits"`
	Spent         *json.Number      `json:"spent"`
	Saved         *json.Number      `json:"saved"`
	Conflicts     int64             `json:"conflicts"`
	States        int64             `json:"states"`
	Evaluated     int64             `json:"evaluated"`
	GroundActions int               `json:"ground_actions"`
	Iterations    []iterationObject `json:"iterations"`
	Seconds       secondsObject     `json:"seconds"`

	Warnings    []string           `json:"warnings"`
	Diagnostics []diagnosticObject `json:"diagnostics"`
}

type stepObject struct {
	Action     string       `json:"action"`
	LowerBound *json.Number `json:"lower_bound"`
	UpperBound *json.Number `json:"upper_bound"`
	Level      int          `json:"level"`
	Checked    bool         `json:"checked"`
}

type effortObject struct {
	Calls     []int64 `json:"estimator_calls"`
	Expanded  int64   `json:"expanded"`
	Generated int64   `json:"generated"`
	Pruned    int64   `json:"pruned"`
	Queued    int64   `json:"queued"`
}

type iterationObject struct {
	ProvenBound *json.Number `json:"proven_bound"`
	BestBound   *json.Number `json:"best_bound"`
	PlanBound   *json.Number `json:"plan_bound"`
	UpperBound  *json.Number `json:"upper_bound"`
	Plan        []string     `json:"plan"`
	effortObject
}

type secondsObject struct {
	Parse    *json.Number `json:"parse"`
	Ground   *json.Number `json:"ground"`
	Search   *json.Number `json:"search"`
	Estimate *json.Number `json:"estimate"`
	Total    *json.Number `json:"total"`
}

type diagnosticObject struct {
	Severity pddl.Severity `json:"severity"`
	File     string        `json:"file"`
	Line     int           `json:"line"`
	Column   int           `json:"column"`
	Message  string        `json:"message"`
}

func (r *run) object(result *planner.Result, failure error) object {
	times := result.Times
	o := object{
		Status: result.Status, Reason: result.Reason, Optimal: result.Optimal, Caveat: result.Caveat,
		Algorithm: result.Algorithm, Heuristic: result.Heuristic, Strategy: result.Strategy, Estimator: result.Estimator,
		effortObject: effortOf(result.Counters), CacheHits: list(result.CacheHits),
		Reused: list(result.Reused), Waits: list(result.Waits), Conflicts: result.Conflicts,
		Spent: number(money(result.Spent)), Saved: number(money(result.Saved)),
		States: result.States, Evaluated: result.Evaluated, GroundActions: result.GroundActions,
		Seconds: secondsObject{
			Parse: seconds(times.Parse), Ground: seconds(times.Ground), Search: seconds(times.Search),
			Estimate: seconds(times.Estimate), Total: seconds(time.Since(r.started)),
		},
		Iterations: []iterationObject{}, Warnings: []string{}, Diagnostics: []diagnosticObject{},
	}
	if result.Algorithm != "" {
		o.ProvenBound, o.Ratio, o.Gap = number(result.ProvenBound), number(result.Ratio()), number(gap(result))
	}
	if plan := result.Plan; plan != nil {
		o.PDDLCost, o.LowerBound, o.UpperBound = new(json.Number(plan.Cost)), number(plan.Lower), number(plan.Upper)
		o.Plan, o.Steps, o.Checked = actionsOf(plan), []stepObject{}, &plan.Checked
		if plan.Metric != "" {
			o.Metric = new(json.Number(plan.Metric))
		}
		for _, step := range plan.Steps {
			o.Steps = append(o.Steps, stepObject{step.Action, number(step.Lower), number(step.Upper), step.Level, step.Checked})
		}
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
		o.Diagnostics = append(o.Diagnostics, diagnosticObject{d.Severity, d.File, d.Line, d.Column, d.Message})
	}
	return o
}

func (o object) encode() ([]byte, error) {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(o)
	return line.Bytes(), err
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
