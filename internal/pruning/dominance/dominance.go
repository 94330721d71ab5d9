// Package dominance tells a table of states which of a task's numbers make one
// state at least as good as another.
package dominance

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/internal/monotone"
)

// hasNumbers also counts those that have become variables.
func hasNumbers(task *fdr.Task) bool {
	return len(task.Fluents) > 0 || slices.ContainsFunc(task.Variables, monotone.MayBeNumber)
}

// Find returns the order of the vertices of statespace.New(task), or nil if no
// number has a better direction. The error is that of the context.
func Find(ctx context.Context, task *fdr.Task, costs monotone.Costs) (*registry.Order, error) {
	if !hasNumbers(task) {
		return nil, nil
	}
	analysis, err := monotone.Analyze(ctx, task, costs)
	if err != nil {
		return nil, err
	}
	variables, err := monotone.OfVariables(ctx, task)
	if err != nil {
		return nil, err
	}
	var resources []registry.Resource
	layout := packed.NewTaskLayout(task)
	for variable, field := range layout.Fields {
		if better := variables[variable]; better != monotone.Neither {
			mask := uint64(field.Mask)
			resources = append(resources, registry.Resource{Word: field.Word, Shift: field.Shift, Mask: mask, Limit: mask + 1, IsLessBetter: better == monotone.Less})
		}
	}
	for fluent, field := range layout.Numbers {
		if better := analysis.Better[fluent]; better != monotone.Neither && field.Mask != 0 {
			resources = append(resources, registry.Resource{
				Word: field.Word, Shift: field.Shift, Mask: field.Mask, Limit: field.Limit,
				IsLessBetter: better == monotone.Less, Apart: codesOf(analysis.Waits[fluent], field),
			})
		}
	}
	if len(resources) == 0 {
		return nil, nil
	}
	return registry.NewOrder(resources), nil
}

// codesOf leaves out the numbers whose codes are not below the field's Limit. Those are kept apart anyway.
func codesOf(numbers []*big.Rat, field packed.NumberField) (codes []uint64) {
	for _, number := range numbers {
		units := new(big.Rat).Quo(number, field.Unit)
		if !units.IsInt() || !units.Num().IsInt64() {
			continue
		}
		if code := uint64(units.Num().Int64() - field.Base); code < field.Limit {
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	return codes
}
