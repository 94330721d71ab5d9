package successor

import (
	"slices"

	"github.com/plandem-go/plandem/internal/packed"
)

// Walker is the working memory with which one goroutine uses a Generator.
type Walker struct {
	*Generator
	deriver
	operators, conditions *packed.Matcher
	taken                 []bool // by action; all false between calls
}

// NewWalker returns a Walker that shares no writable memory with any other.
func (g *Generator) NewWalker() *Walker {
	var indexes []*packed.Index
	for _, c := range g.effects.conditional {
		if c != nil && c.index != nil {
			indexes = append(indexes, c.index)
		}
	}
	w := &Walker{
		Generator: g, deriver: newDeriver(g),
		operators: packed.NewMatcher(g.preconditions), conditions: packed.NewMatcher(indexes...),
	}
	if g.shared {
		w.taken = packed.Scratch[bool](int(slices.Max(g.actions)) + 1)
	}
	return w
}

// IsGoal reports whether the goal holds.
func (w *Walker) IsGoal(vertex []uint64) bool {
	return packed.Holds(w.basicGoal, vertex) &&
		(w.derivedGoal == nil || packed.Holds(w.derivedGoal, w.derive(w.forGoal, vertex)))
}

// Unpack reads all variables, the derived ones too.
func (w *Walker) Unpack(vertex []uint64, values []int32) {
	w.Layout.Unpack(w.derive(w.forAll, vertex), values)
}

// Successors appends the action and the target of each edge that leaves the
// vertex, but for self-loops.
func (w *Walker) Successors(vertex []uint64, labels []int32, targets []uint64) ([]int32, []uint64) {
	full := w.derive(w.forOperators, vertex)
	operators := w.operators.Match(w.preconditions, full)
	if w.shared {
		operators = w.onePerAction(operators)
	}
	words := w.Layout.Words
	labels, targets = slices.Grow(labels, len(operators)), slices.Grow(targets, len(operators)*words)
	newLabels, newTargets := labels[len(labels):cap(labels)], targets[len(targets):cap(targets)]
	var count int
	switch {
	case w.effects.conditional == nil && words == 1:
		count = w.applyOneWord(operators, full[0], newLabels, newTargets)
	case w.effects.conditional == nil && words == 2:
		count = w.applyTwoWords(operators, full[0], full[1], newLabels, newTargets)
	default:
		count = w.apply(operators, full, newLabels, newTargets)
	}
	return labels[:len(labels)+count], targets[:len(targets)+count*words]
}

func (w *Walker) onePerAction(operators []int32) []int32 {
	count := 0
	for _, operator := range operators {
		taken := &w.taken[w.actions[operator]]
		operators[count] = operator
		count += packed.Count(!*taken)
		*taken = true
	}
	for _, operator := range operators[:count] {
		w.taken[w.actions[operator]] = false
	}
	return operators[:count]
}

func (g *Generator) applyOneWord(operators []int32, word uint64, labels []int32, targets []uint64) (count int) {
	dense, actions := g.effects.dense, g.actions
	for _, operator := range operators {
		target := word&dense[operator].keep | dense[operator].set
		labels[count], targets[count] = actions[operator], target
		count += packed.Count(target != word)
	}
	return count
}

func (g *Generator) applyTwoWords(operators []int32, low, high uint64, labels []int32, targets []uint64) (count int) {
	dense, actions := g.effects.dense, g.actions
	for _, operator := range operators {
		first, second := &dense[2*operator], &dense[2*operator+1]
		newLow, newHigh := low&first.keep|first.set, high&second.keep|second.set
		labels[count], targets[2*count], targets[2*count+1] = actions[operator], newLow, newHigh
		count += packed.Count((newLow^low)|(newHigh^high) != 0)
	}
	return count
}

func (w *Walker) apply(operators []int32, full []uint64, labels []int32, targets []uint64) (count int) {
	e, vertex := &w.effects, full[:w.Layout.Words]
	for _, operator := range operators {
		target := targets[count*len(vertex):][:len(vertex)]
		if e.starts == nil {
			for i, o := range e.dense[int(operator)*len(vertex):][:len(vertex)] {
				target[i] = vertex[i]&o.keep | o.set
			}
		} else {
			copy(target, vertex)
			for _, write := range e.sparse[e.starts[operator]:e.starts[operator+1]] {
				write.Write(target)
			}
		}
		if e.conditional != nil && e.conditional[operator] != nil {
			e.conditional[operator].apply(w.conditions, full, target)
		}
		var changed uint64
		for i, word := range vertex {
			changed |= word ^ target[i]
		}
		labels[count] = w.actions[operator]
		count += packed.Count(changed != 0)
	}
	return count
}
