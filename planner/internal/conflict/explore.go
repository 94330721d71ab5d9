package conflict

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
	"github.com/plandem-go/plandem/statespace"
)

// explore reports whether it has visited every state of a task and met no goal.
// It follows no internal action, but hands visit those that apply in each state.
func (f *finder) explore(task *fdr.Task, budget heuristic.Work, visit func(internal []int32)) bool {
	space := statespace.New(task)
	walker, vertex := space.NewWalker(), slices.Clone(space.Start())
	width := len(vertex)
	states := registry.New(width)
	defer states.Release()
	if _, _, err := states.Intern(vertex); err != nil {
		return false
	}
	isInternal := make([]bool, len(task.Actions))
	for label, action := range task.Actions {
		isInternal[label] = softgoals.IsInternal(action.Name)
	}
	twins, end := f.removals.twinsOf(task), f.work.Spent()+budget
	var edges statespace.Edges
	var internal []int32
	for id := 0; id < states.Len(); id++ {
		copy(vertex, states.Vertex(uint32(id)))
		edges.Labels, edges.Targets, internal = edges.Labels[:0], edges.Targets[:0], internal[:0]
		walker.Successors(vertex, &edges)
		if walker.IsGoal(vertex) || f.work.Spend(perEdge*heuristic.Work((1+len(edges.Labels))*width)) != nil || f.work.Spent() > end {
			return false
		}
		twins.moveTo(id)
		for i, label := range edges.Labels {
			if isInternal[label] {
				internal = append(internal, label)
				continue
			}
			if twins.isRuledOut(label) {
				continue
			}
			_, isNew, err := states.Intern(edges.Targets[i*width : (i+1)*width])
			if err != nil {
				return false
			}
			if isNew {
				twins.follow(label)
			}
		}
		visit(internal)
	}
	return space.Err() == nil
}
