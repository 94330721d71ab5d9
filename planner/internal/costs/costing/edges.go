package costing

import (
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/ledger"
)

// describe is the estimator's description as it holds for the actions. In a plain
// graph the stated costs are lower bounds, and an edge can be taken in only one state.
func (a Actions) describe(estimator estimators.Estimator) estimators.Description {
	description := estimator.Describe()
	if a.Plain != nil {
		description.Floor = true
		description.Levels = slices.Repeat([]estimators.Scope{estimators.PerAction}, len(description.Levels))
	}
	return description
}

// costInRequest does not depend on a plain graph's other edges, so that a cache finds it again.
func (a Actions) costInRequest(query ledger.Query) float64 {
	if a.Plain != nil {
		return a.Plain.Lower(query.Label)
	}
	return a.Scale.Float(a.variant(query.From, query.Label))
}

// edgesOf is labelsOf in a plain graph, whose names keep their case and may have spaces.
func (a *asker) edgesOf(question estimators.Request) []int32 {
	if a.edges == nil {
		a.edges = a.actions.Plain.NewIndex()
	}
	labels := a.edges.Labels(question.Args)
	if labels == nil && (a.PassedOver == "" || question.String() < a.PassedOver) {
		a.PassedOver = question.String()
	}
	return labels
}
