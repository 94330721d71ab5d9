package forecast_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/forecast"
	"github.com/plandem-go/plandem/statespace"
)

func TestGuessesAreCorrectedByHowFarOffTheyHaveBeen(t *testing.T) {
	guesses, truths := map[string]float64{"a": 10, "b": 20, "c": 7}, map[string]float64{"a": 20, "b": 160}
	description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
	estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		if request.Level == 1 {
			return estimators.Answer{Guess: guesses[request.Action], HasGuess: true}, nil
		}
		return estimators.Answer{Lower: truths[request.Action]}, nil
	})
	lifted := &ast.Task{Actions: []ast.Action{{Name: "a"}, {Name: "b"}, {Name: "c"}}}
	task := &fdr.Task{Actions: []fdr.Action{{Name: "a"}, {Name: "b"}, {Name: "c"}}}
	costs, err := costing.External{Task: lifted, Estimator: estimator}.Costs(t.Context(), costing.ActionsOf(task, statespace.New(task)))
	require.NoError(t, err)
	guessOfC := func() float64 { return costs.Scale.Float(forecast.New(costs).Cost(2, costs.Everywhere(2))) }

	require.NoError(t, costs.Asker.ReadFloors(t.Context()))
	require.InDelta(t, 7, guessOfC(), 1e-3)
	require.NoError(t, costs.Asker.Refine(t.Context(), costs.Unfinished()[:2], ledger.Next))
	require.InDelta(t, 28, guessOfC(), 1e-3, "the answers were 2 and 8 times their guesses")
	require.Zero(t, costs.Floor(2))
}
