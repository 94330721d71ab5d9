package ast_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/pddl/ast"
)

func TestEachRelationHoldsForItsSigns(t *testing.T) {
	signs := map[string][]int{}
	for relation := range ast.Relation(5) {
		for sign := -1; sign <= 1; sign++ {
			if relation.Holds(sign) {
				signs[relation.String()] = append(signs[relation.String()], sign)
			}
		}
	}
	assert.Equal(t, map[string][]int{"<": {-1}, "<=": {-1, 0}, "=": {0}, ">=": {0, 1}, ">": {1}}, signs)
}

func TestNoVariableIsTakenForAnObject(t *testing.T) {
	for slot := range 3 {
		assert.True(t, ast.VariableTerm(slot).IsVariable())
		assert.Equal(t, slot, ast.VariableTerm(slot).Slot())
		assert.False(t, ast.Term(slot).IsVariable())
	}
}
