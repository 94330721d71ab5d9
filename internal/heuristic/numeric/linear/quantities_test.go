package linear_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

func TestShiftsGrowNoFasterThanPairwiseComparisons(t *testing.T) {
	const fluents = 100
	one, minusOne := big.NewRat(1, 1), big.NewRat(-1, 1)
	task := &fdr.Task{Actions: []fdr.Action{{Name: "pour"}}}
	for a := range int32(fluents) {
		task.Fluents = append(task.Fluents, fdr.Fluent{Init: one, Unit: one})
		for b := range a {
			difference := &fdr.Expression{Constant: one, Terms: []fdr.Term{{Fluent: b, Coefficient: one}, {Fluent: a, Coefficient: minusOne}}}
			task.Operators = append(task.Operators, fdr.Operator{
				Pre:     []fdr.Fact{{Var: int32(len(task.Variables)), Value: 1}},
				Updates: []fdr.Update{{Fluent: b, Value: &fdr.Expression{Constant: minusOne}}, {Fluent: a, Value: &fdr.Expression{Constant: one}}},
			})
			task.Variables = append(task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Comparison: &fdr.Comparison{Value: difference}})
		}
	}
	first, last := task.Operators[0].Pre[0], task.Operators[len(task.Operators)-1].Pre[0]
	numbers, err := linear.New(t.Context(), task)
	require.NoError(t, err)
	shifts := 0
	for _, list := range numbers.Shifts {
		shifts += len(list)
	}
	assert.Less(t, shifts, 300_000, "all would be a million")
	assert.False(t, numbers.IsIgnored(first))
	assert.True(t, numbers.IsIgnored(last), "no operator is said to gain on it, so no heuristic may wait for it")
}
