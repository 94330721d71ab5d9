package problem

import (
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

// withWear returns a task with a first fluent that every step raises by 1, and that must stay below a limit.
func withWear(task *fdr.Task, limit int64) *fdr.Task {
	var shift projection
	for v := range int32(len(task.Variables)) {
		shift.variables = append(shift.variables, v)
	}
	for f := range int32(len(task.Fluents)) {
		shift.fluents = append(shift.fluents, f+1)
	}
	worn := *task
	worn.Fluents = slices.Insert(slices.Clone(task.Fluents), 0, fdr.Fluent{Name: "(wear)", Init: new(big.Rat)})
	worn.Actions = mapped(task.Actions, shift.action)
	worn.Variables = mapped(task.Variables, func(v fdr.Variable) fdr.Variable {
		if v.Comparison != nil {
			v.Comparison = &fdr.Comparison{Value: shift.expression(v.Comparison.Value), Strict: v.Comparison.Strict}
		}
		return v
	})
	room := &fdr.Expression{Constant: big.NewRat(limit, 1), Terms: []fdr.Term{{Coefficient: big.NewRat(-1, 1)}}}
	worn.Variables = append(worn.Variables, fdr.Variable{Atoms: []string{"", ""}, Derived: true, Comparison: &fdr.Comparison{Value: room, Strict: true}})
	worn.Init = append(slices.Clone(task.Init), 0)
	worn.Operators = mapped(task.Operators, func(operator fdr.Operator) fdr.Operator {
		operator = shift.operator(operator)
		operator.Pre = append(operator.Pre, fdr.Fact{Var: int32(len(task.Variables)), Value: 1})
		operator.Updates = slices.Insert(operator.Updates, 0, fdr.Update{Value: &fdr.Expression{Constant: big.NewRat(1, 1)}})
		return operator
	})
	return &worn
}

func optimum(task *fdr.Task) fixed.Cost {
	space := oracle.Explore(task)
	return space.Distances(space.PDDLCost)[0]
}

func hasWear(task *fdr.Task) bool {
	return slices.ContainsFunc(task.Fluents, func(fluent fdr.Fluent) bool { return fluent.Name == "(wear)" })
}

func TestALooseLimitGoesAndTheOptimumDoesNotRise(t *testing.T) {
	for seed := range uint64(48) {
		task := oracle.RandomNumericTask(seed)
		relaxed := WithoutLooseLimits(withWear(task, 1000))
		require.NotNil(t, relaxed, seed)
		require.False(t, hasWear(relaxed), seed)
		require.Len(t, relaxed.Actions, len(task.Actions))
		if len(relaxed.Fluents) == len(task.Fluents) {
			require.Equal(t, optimum(task), optimum(relaxed), seed)
		} else {
			require.LessOrEqual(t, optimum(relaxed), optimum(task), seed)
		}
	}
}

func TestALimitThatIsNearStays(t *testing.T) {
	for seed := range uint64(16) {
		relaxed := WithoutLooseLimits(withWear(oracle.RandomNumericTask(seed), looseSteps))
		require.True(t, relaxed == nil || hasWear(relaxed), seed)
	}
}
