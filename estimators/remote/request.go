package remote

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/estimators"
)

type wireRequest struct {
	ID       int64              `json:"id"`
	Level    int                `json:"level"`
	Action   string             `json:"action,omitzero"`
	Function string             `json:"function,omitzero"`
	Args     []string           `json:"args"`
	Cost     float64            `json:"cost"`
	State    []string           `json:"state,omitzero"`
	Values   map[string]float64 `json:"values,omitzero"`
	Attempt  int                `json:"attempt,omitzero"`
}

// toWire spells empty lists as [], so that estimators need no special case.
func toWire(id int64, request estimators.Request, levels []estimators.Scope) wireRequest {
	wire := wireRequest{
		ID: id, Level: request.Level, Action: request.Action, Function: request.Function, Args: request.Args,
		Cost: request.Cost, State: request.State, Values: request.Values,
	}
	if request.Retry > 0 {
		wire.Attempt = request.Retry + 1
	}
	if wire.Args == nil {
		wire.Args = []string{}
	}
	if at := request.Level - 1; wire.State == nil && at >= 0 && at < len(levels) && levels[at] == estimators.PerEdge {
		wire.State = []string{}
	}
	return wire
}

// byLevel sorts requests, so that batches of one level are full.
func byLevel(requests []estimators.Request, deliver func(int, estimators.Answer)) ([]estimators.Request, func(int, estimators.Answer)) {
	order, sorted := make([]int, len(requests)), make([]estimators.Request, len(requests))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(requests[a].Level, requests[b].Level) })
	for i, original := range order {
		sorted[i] = requests[original]
	}
	return sorted, func(i int, answer estimators.Answer) { deliver(order[i], answer) }
}
