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

// Find returns the order of the vertices of statespace.New(task), or nil if no
// number has a better direction. The error is that of the context.
func Find(ctx context.Context, task *fdr.Task, costs monotone.Costs) (*registry.Order, error) {
	if len(task.Fluents) == 0 {
		return nil, nil
	}
	analysis, err := monotone.Analyze(ctx, task, costs)
	if err != nil {
		return nil, err
	}
	var resources []registry.Resource
	for fluent, field := range packed.NewTaskLayout(task).Numbers {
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
