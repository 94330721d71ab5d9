package successor

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// stage is a set of axioms whose bodies need only earlier stages, but for
// their recursive parts. Derived variables are numbered from 0 here.
type stage struct {
	bodies *packed.Index // without the recursive parts
	heads  []int32
	// recursive lists, by axiom, the variables of this stage that its body
	// needs. It is nil if no axiom has any.
	recursive [][]int32
}

// rules is a task's axioms by head, with the stage of each head.
type rules struct {
	variables []fdr.Variable
	basic     int32
	bodies    [][][]fdr.Fact
	level     []int
}

func newRules(task *fdr.Task, basic int) *rules {
	derived := len(task.Variables) - basic
	r := &rules{variables: task.Variables, basic: int32(basic), bodies: make([][][]fdr.Fact, derived), level: make([]int, derived)}
	for _, axiom := range task.Axioms {
		r.bodies[axiom.Head-r.basic] = append(r.bodies[axiom.Head-r.basic], axiom.Body)
	}
	r.assignLevels()
	return r
}

// needs lists the derived variables in the bodies of a head.
func (r *rules) needs(head int32) []int32 {
	var needed []int32
	for _, body := range r.bodies[head] {
		needed = r.appendDerived(needed, body)
	}
	return needed
}

func (r *rules) appendDerived(list []int32, facts []fdr.Fact) []int32 {
	for _, fact := range facts {
		if fact.Var >= r.basic {
			list = append(list, fact.Var-r.basic)
		}
	}
	return list
}

// assignLevels puts each strongly connected component of the dependencies, as
// Tarjan's algorithm finds them, one level above all that it needs.
func (r *rules) assignLevels() {
	position := make([]int, len(r.level)) // on the stack, from 1; -1 once done
	var stack []int32
	var visit func(head int32) (low int)
	visit = func(head int32) int {
		stack = append(stack, head)
		position[head] = len(stack)
		low := len(stack)
		for _, needed := range r.needs(head) {
			if position[needed] == 0 {
				low = min(low, visit(needed))
			}
			if position[needed] > 0 {
				low = min(low, position[needed])
			} else {
				r.level[head] = max(r.level[head], r.level[needed]+1)
			}
		}
		if low == position[head] {
			component, level := stack[low-1:], 0
			for _, member := range component {
				level = max(level, r.level[member])
			}
			for _, member := range component {
				r.level[member], position[member] = level, -1
			}
			stack = stack[:low-1]
		}
		return low
	}
	for head := range r.level {
		if position[head] == 0 {
			visit(int32(head))
		}
	}
}

// compile returns the stages that compute the wanted variables, and the
// comparisons that they start from, by their numbers in the task.
func (r *rules) compile(builder *packed.Builder, wanted []int32) (stages []stage, compared []int32) {
	included := make([]bool, len(r.level))
	var levels [][]int32
	for i := 0; i < len(wanted); i++ {
		if head := wanted[i]; !included[head] {
			included[head] = true
			if r.variables[r.basic+head].Comparison != nil {
				compared = append(compared, r.basic+head)
				continue
			}
			wanted = append(wanted, r.needs(head)...)
			for len(levels) <= r.level[head] {
				levels = append(levels, nil)
			}
			levels[r.level[head]] = append(levels[r.level[head]], head)
		}
	}
	for _, heads := range levels {
		slices.Sort(heads)
		if heads != nil {
			stages = append(stages, r.compileStage(builder, heads))
		}
	}
	return stages, compared
}

func (r *rules) compileStage(builder *packed.Builder, heads []int32) stage {
	var s stage
	var bodies [][]fdr.Fact
	for _, head := range heads {
		for _, body := range r.bodies[head] {
			var earlier []fdr.Fact
			var recursive []int32
			for _, fact := range body {
				if fact.Var >= r.basic && r.level[fact.Var-r.basic] == r.level[head] {
					recursive = append(recursive, fact.Var-r.basic)
				} else {
					earlier = append(earlier, fact)
				}
			}
			bodies = append(bodies, earlier)
			s.heads = append(s.heads, head)
			s.recursive = append(s.recursive, recursive)
		}
	}
	s.bodies = builder.Build(bodies)
	s.heads = byPlace(s.bodies, s.heads)
	s.recursive = byPlace(s.bodies, s.recursive)
	if !slices.ContainsFunc(s.recursive, func(needed []int32) bool { return needed != nil }) {
		s.recursive = nil
	}
	return s
}

// byPlace reorders a list that has one item for each conjunction of the index.
func byPlace[T any](index *packed.Index, list []T) []T {
	ordered := make([]T, len(list))
	for place, i := range index.Order {
		ordered[place] = list[i]
	}
	return ordered
}
