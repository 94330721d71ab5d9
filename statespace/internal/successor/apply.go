package successor

import "github.com/plandem-go/plandem/internal/memory/packed"

// In these functions, the i-th applicable operator leads from the vertex that
// its tag numbers to the i-th target.

// applyPlain makes the targets from the unconditional effects.
func (e *effects) applyPlain(applicable []packed.Match, vertices []uint64, words int, targets []uint64) {
	dense := e.dense
	switch {
	case words == 1:
		targets = targets[:len(applicable)]
		for i, operator := range applicable {
			targets[i] = dense[operator.Place].apply(vertices[operator.Tag])
		}
	case words == 2:
		for i, operator := range applicable {
			masks, from := dense[2*int(operator.Place):][:2], vertices[2*int(operator.Tag):][:2]
			targets[2*i] = masks[0].apply(from[0])
			targets[2*i+1] = masks[1].apply(from[1])
		}
	case words <= maxDenseWords:
		for i, operator := range applicable {
			from, target := vertices[words*int(operator.Tag):][:words], targets[words*i:][:words]
			for word, masks := range dense[words*int(operator.Place):][:words] {
				target[word] = masks.apply(from[word])
			}
		}
	default:
		for i, operator := range applicable {
			target := targets[words*i:][:words]
			copy(target, vertices[words*int(operator.Tag):])
			for _, write := range e.sparse[e.starts[operator.Place]:e.starts[operator.Place+1]] {
				write.Write(target)
			}
		}
	}
}

func (o overwrite) apply(word uint64) uint64 { return word&o.keep | o.set }

// applyConditional adds the effects whose conditions hold in the full states.
func (w *Walker) applyConditional(applicable []packed.Match, states []uint64, width int, targets []uint64) {
	e, words := &w.effects, int32(w.Layout.Words)
	queries, count := packed.Sized(&w.queries, len(applicable)), 0
	for i, operator := range applicable {
		node := e.lists[operator.Place]
		queries[count] = packed.Query{Node: node, Offset: operator.Tag * int32(width), Tag: int32(i) * words}
		count += packed.Count(node >= 0)
	}
	for _, effect := range w.conditions.Scan(e.conditions, queries[:count], states) {
		write := &e.writes[effect.Place]
		word := &targets[effect.Tag+int32(write.Word)]
		*word = *word&^write.Mask | write.Value
	}
}

// dropLoops removes the operators that change nothing, and their targets.
func dropLoops(applicable []packed.Match, vertices []uint64, words int, targets []uint64) []packed.Match {
	count := 0
	for i, operator := range applicable {
		from, kept := vertices[words*int(operator.Tag):][:words], targets[words*count:][:words]
		var changed uint64
		for word, value := range targets[words*i:][:words] {
			kept[word] = value
			changed |= value ^ from[word]
		}
		applicable[count] = operator
		count += packed.Count(changed != 0)
	}
	return applicable[:count]
}
