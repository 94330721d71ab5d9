package planner_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func loadExample(t *testing.T, folder, problem string) *planner.Task {
	t.Helper()
	task, err := planner.Load(t.Context(), "../examples/"+folder+"/domain.pddl", "../examples/"+folder+"/"+problem+".pddl")
	require.NoError(t, err)
	return task
}

// parseTask takes the sections of a domain and of a problem.
func parseTask(t *testing.T, domain, problem string) *planner.Task {
	t.Helper()
	task, err := planner.Parse(t.Context(),
		pddl.Source{Data: []byte("(define (domain d)" + domain + ")")},
		pddl.Source{Data: []byte("(define (problem p) (:domain d)" + problem + ")")})
	require.NoError(t, err)
	return task
}

func between(lower, upper float64) estimators.Answer {
	return estimators.Answer{Lower: lower, Upper: upper, HasUpper: true}
}

// ladders answers by action and level. Actions that it does not name cost what the PDDL says.
func ladders(answers map[string][]estimators.Answer) estimators.Estimator {
	var description estimators.Description
	for action, ladder := range answers {
		description.Actions = append(description.Actions, action)
		description.Levels = slices.Repeat([]estimators.Scope{estimators.PerAction}, max(len(ladder), len(description.Levels)))
	}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		ladder := answers[request.Action]
		answer := ladder[request.Level-1]
		answer.Final = request.Level == len(ladder)
		return answer, nil
	})
}

// choices is a task that any one of the actions a0, a1, ... solves, at these costs.
func choices(t *testing.T, costs ...string) *planner.Task {
	t.Helper()
	var actions string
	for i, cost := range costs {
		actions += fmt.Sprintf("(:action a%d :effect (and (done) (increase (total-cost) %s)))", i, cost)
	}
	return parseTask(t, "(:predicates (done))"+actions, "(:goal (done)) (:metric minimize (total-cost))")
}
