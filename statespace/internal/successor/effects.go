package successor

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace/internal/arithmetic"
)

// maxDenseWords is the widest vertex for which each operator has a mask for every word.
const maxDenseWords = 4

// effects is what the operators write.
type effects struct {
	// dense has one entry for each operator and word, if vertices are narrow.
	dense []overwrite
	// Otherwise, operator i writes sparse[starts[i]:starts[i+1]].
	sparse []packed.Bits
	starts []int32

	// The conditions of operator i's effects are node lists[i] of the index, or
	// there are none if that is negative. The index is nil if no operator has any.
	conditions *packed.Index
	lists      []int32
	writes     []packed.Bits // by place in conditions

	mayLoop bool // some operator may leave a state as it is
}

// overwrite turns a word into word&keep | set.
type overwrite struct{ keep, set uint64 }

func compileEffects(operators []*fdr.Operator, layout *packed.Layout, builder *packed.Builder) effects {
	var e effects
	if layout.Words <= maxDenseWords {
		e.dense = slices.Repeat([]overwrite{{keep: ^uint64(0)}}, len(operators)*layout.Words)
	} else {
		most := 0
		for _, operator := range operators {
			most += min(len(operator.Effects), layout.Words)
		}
		e.starts = make([]int32, len(operators)+1)
		e.sparse = make([]packed.Bits, 0, most)
	}
	var writes []packed.Bits
	for i, operator := range operators {
		writes = layout.AppendBits(writes[:0], operator.Effects...)
		if e.starts != nil {
			e.sparse = append(e.sparse, writes...)
			e.starts[i+1] = int32(len(e.sparse))
		} else {
			for _, write := range writes {
				e.dense[i*layout.Words+int(write.Word)] = overwrite{^write.Mask, write.Value}
			}
		}
		e.mayLoop = e.mayLoop || !alwaysChanges(operator)
	}
	e.compileConditional(operators, layout, builder)
	return e
}

func alwaysChanges(operator *fdr.Operator) bool {
	for i, update := range operator.Updates {
		value := update.Value
		addsConstant := !update.Assigns && len(update.When)+len(value.Terms)+len(value.Products) == 0
		if addsConstant && value.Constant.Sign() != 0 && arithmetic.IsAlone(operator.Updates, i) {
			return true
		}
	}
	return slices.ContainsFunc(operator.Effects, func(effect fdr.Fact) bool {
		return slices.ContainsFunc(operator.Pre, func(pre fdr.Fact) bool { return pre.Var == effect.Var && pre != effect }) &&
			!slices.ContainsFunc(operator.Conditional, func(c fdr.ConditionalEffect) bool { return c.Set.Var == effect.Var })
	})
}

func (e *effects) compileConditional(operators []*fdr.Operator, layout *packed.Layout, builder *packed.Builder) {
	var lists [][][]fdr.Fact
	nodes := slices.Repeat([]int32{-1}, len(operators))
	for i, operator := range operators {
		if len(operator.Conditional) == 0 {
			continue
		}
		conditions := make([][]fdr.Fact, len(operator.Conditional))
		for j, effect := range operator.Conditional {
			conditions[j] = effect.When
			e.writes = layout.AppendBits(e.writes, effect.Set)
		}
		nodes[i] = int32(len(lists))
		lists = append(lists, conditions)
	}
	if lists != nil {
		e.conditions = builder.BuildLists(lists)
		e.lists = nodes
	}
}
