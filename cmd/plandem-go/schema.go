package main

import (
	"encoding/json"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// object is what --json prints. Scripts rely on its keys: add, never rename.
type object struct {
	Event  string         `json:"event,omitempty"`
	Status planner.Status `json:"status"`
	Reason string         `json:"reason,omitempty"`
	Error  string         `json:"error,omitempty"`
	Plan   []string       `json:"plan"`
	// Path and Edges come with the plan of the path command.
	Path   []string `json:"path,omitzero"`
	Edges  []int    `json:"edges,omitzero"`
	Caveat string   `json:"caveat,omitempty"`
	// Conflict is null unless the task is unsolvable, and Forgone and Penalty are without a plan.
	Conflict []string     `json:"conflict"`
	Forgone  []string     `json:"forgone"`
	Penalty  *json.Number `json:"penalty"`
	figuresObject
	Steps []stepObject `json:"steps"`

	Algorithm planner.Algorithm `json:"algorithm"`
	Heuristic planner.Heuristic `json:"heuristic"`
	Strategy  string            `json:"strategy"`
	Estimator string            `json:"estimator"`

	Techniques  []techniqueObject  `json:"techniques"`
	Iterations  []iterationObject  `json:"iterations"`
	Warnings    []string           `json:"warnings"`
	Diagnostics []diagnosticObject `json:"diagnostics"`
	*probeObject
	*sessionObject
}

// figuresObject is the part of a result that a progress event has too.
type figuresObject struct {
	Optimal     bool         `json:"optimal"`
	Checked     *bool        `json:"checked"`
	PDDLCost    *json.Number `json:"pddl_cost"`
	Metric      *json.Number `json:"metric"`
	Makespan    *json.Number `json:"makespan,omitempty"`
	LowerBound  *json.Number `json:"lower_bound"`
	UpperBound  *json.Number `json:"upper_bound"`
	ProvenBound *json.Number `json:"proven_bound"`
	MetricBound *json.Number `json:"metric_bound"`
	Ratio       *json.Number `json:"ratio"`
	Gap         *json.Number `json:"gap"`

	effortObject
	CacheHits     []int64       `json:"cache_hits"`
	Reused        []int64       `json:"reused"`
	Volunteered   []int64       `json:"volunteered"`
	Waits         []int64       `json:"waits"`
	Spent         *json.Number  `json:"spent"`
	Saved         *json.Number  `json:"saved"`
	Conflicts     int64         `json:"conflicts"`
	States        int64         `json:"states"`
	Evaluated     int64         `json:"evaluated"`
	GroundActions int           `json:"ground_actions"`
	Seconds       secondsObject `json:"seconds"`
}

type stepObject struct {
	Action     string          `json:"action"`
	Start      *json.Number    `json:"start,omitempty"`
	Duration   *json.Number    `json:"duration,omitempty"`
	LowerBound *json.Number    `json:"lower_bound"`
	UpperBound *json.Number    `json:"upper_bound"`
	Level      int             `json:"level"`
	Checked    bool            `json:"checked"`
	Unknown    bool            `json:"unknown,omitempty"`
	Data       json.RawMessage `json:"data,omitempty"`
	// Values has a lower and an upper bound for each estimated value that the step reads.
	Values map[string][2]*json.Number `json:"values,omitzero"`
}

type techniqueObject struct {
	Name string `json:"name"`
	Used bool   `json:"used"`
	Why  string `json:"why,omitempty"`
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

// The lines of --json-lines, beside the objects of a plan and of the result.
type (
	progressEvent struct {
		Event string `json:"event"`
		Phase string `json:"phase"`
		figuresObject
	}
	warningEvent struct {
		Event string `json:"event"`
		Text  string `json:"text"`
		diagnosticObject
	}
	retractEvent struct {
		Event string `json:"event"`
	}
)
