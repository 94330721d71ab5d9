package successor

import (
	"slices"

	"github.com/plandem-go/plandem/internal/ground"
	"github.com/plandem-go/plandem/internal/packed"
)

const (
	// maxDenseWords is the widest vertex for which each operator has a mask for every word.
	maxDenseWords = 4
	// minIndexed is the least number of conditional effects that get an index.
	minIndexed = 8
)

// effects is what the operators write.
type effects struct {
	// dense has one entry for each operator and word, if vertices are narrow.
	dense []overwrite
	// Otherwise, operator i writes sparse[starts[i]:starts[i+1]].
	sparse []packed.Bits
	starts []int32
	// conditional has an entry for each operator, unless all would be nil.
	conditional []*conditional
}

// overwrite turns a word into word&keep | set.
type overwrite struct{ keep, set uint64 }

// conditional is the conditional effects of one operator.
type conditional struct {
	writes []packed.Bits
	// Few conditions are tested one by one, and many through an index.
	tests [][]packed.Bits
	index *packed.Index
	// ordered is set if two effects write different values to one variable.
	ordered bool
}

func compileEffects(operators []ground.Operator, layout *packed.Layout, builder *packed.Builder) effects {
	var e effects
	if layout.Words <= maxDenseWords {
		e.dense = slices.Repeat([]overwrite{{keep: ^uint64(0)}}, len(operators)*layout.Words)
	} else {
		e.starts = make([]int32, len(operators)+1)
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
		if len(operator.Conditional) > 0 {
			if e.conditional == nil {
				e.conditional = make([]*conditional, len(operators))
			}
			e.conditional[i] = compileConditional(operator.Conditional, layout, builder)
		}
	}
	return e
}

func compileConditional(list []ground.ConditionalEffect, layout *packed.Layout, builder *packed.Builder) *conditional {
	c := &conditional{}
	conditions := make([][]ground.Fact, len(list))
	written := map[int32]int32{}
	for i, effect := range list {
		conditions[i] = effect.When
		c.writes = layout.AppendBits(c.writes, effect.Set)
		if value, twice := written[effect.Set.Var]; twice && value != effect.Set.Value {
			c.ordered = true
		}
		written[effect.Set.Var] = effect.Set.Value
	}
	if len(list) >= minIndexed {
		c.index = builder.Build(conditions)
		return c
	}
	for _, condition := range conditions {
		c.tests = append(c.tests, layout.AppendBits(nil, condition...))
	}
	return c
}

// apply writes to target the effects whose conditions hold in the full state.
func (c *conditional) apply(matcher *packed.Matcher, full, target []uint64) {
	if c.index == nil {
		for i, test := range c.tests {
			if packed.Holds(test, full) {
				c.writes[i].Write(target)
			}
		}
		return
	}
	firing := matcher.Match(c.index, full)
	if c.ordered {
		slices.Sort(firing)
	}
	for _, i := range firing {
		c.writes[i].Write(target)
	}
}
