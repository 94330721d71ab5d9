package probe_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/check/probe"
)

func TestLevelsThatContradictEachOtherAreFoundWithinTheBudget(t *testing.T) {
	lifted, _, err := pddl.Parse(t.Context(),
		pddl.Source{Data: []byte("(define (domain d) (:predicates (done ?x)) (:action do :parameters (?x) :effect (done ?x)))")},
		pddl.Source{Data: []byte("(define (problem p) (:domain d) (:objects a b) (:goal (and (done a) (done b))))")})
	require.NoError(t, err)
	task, _, err := grounding.Ground(t.Context(), lifted, grounding.Options{KeepState: true})
	require.NoError(t, err)
	const budget = 20
	findings := func(second float64) (kinds []string) {
		description := estimators.Description{Levels: []estimators.Scope{estimators.PerAction, estimators.PerAction}}
		estimator := estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
			lower := []float64{1, second}[request.Level-1]
			return estimators.Answer{Lower: lower, Upper: lower + 2, HasUpper: true}, nil
		})
		report, err := probe.Run(t.Context(), probe.Config{
			Lifted: lifted, Task: task, Estimator: estimator, Questions: 100, Budget: func(int) int64 { return budget }, Warn: func(string) {},
		})
		require.NoError(t, err)
		assert.Positive(t, report.Trials[probe.Contradiction])
		assert.LessOrEqual(t, report.Levels[1].Calls, int64(budget))
		for _, finding := range report.Findings {
			kinds = append(kinds, finding.Kind)
		}
		return kinds
	}
	assert.Empty(t, findings(2))
	assert.Contains(t, findings(9), probe.Contradiction)
}
