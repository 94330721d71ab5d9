package satisficing

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/statespace"
)

// mover generates successors, one state's at a time.
type mover struct {
	walker *statespace.TaskWalker
	start  []uint64
	width  int
	edges  statespace.Edges
	state  []int32

	workPerState, workPerEdge heuristic.Work
}

func newMover(task *fdr.Task) *mover {
	space := statespace.New(task)
	m := &mover{walker: space.NewTaskWalker(), start: space.Start(), state: make([]int32, len(task.Variables))}
	m.width = len(m.start)
	conditional := 0
	for i := range task.Operators {
		conditional += len(task.Operators[i].Conditional)
	}
	m.workPerState = heuristic.Work(50 + len(task.Variables) + 2*len(task.Axioms) + len(task.Operators)/100)
	m.workPerEdge = heuristic.Work(8 + 2*m.width + conditional/max(len(task.Operators), 1))
	return m
}

// expand sets edges to those that leave the vertex, and returns the work.
func (m *mover) expand(vertex []uint64) heuristic.Work {
	m.edges.Labels, m.edges.Targets = m.edges.Labels[:0], m.edges.Targets[:0]
	m.walker.Successors(vertex, &m.edges)
	return m.workPerState + m.workPerEdge*heuristic.Work(len(m.edges.Labels))
}

func (m *mover) target(edge int) []uint64 { return m.edges.Targets[edge*m.width:][:m.width] }

// step applies an action to the vertex in place, if it applies and changes it.
func (s *Search) step(vertex []uint64, action int32) (applied bool, err error) {
	work := s.expand(vertex)
	edge := slices.Index(s.edges.Labels, action)
	if edge >= 0 {
		copy(vertex, s.target(edge))
	}
	return edge >= 0, s.spend(work)
}

// arrival is the last step of the best known path to a state.
type arrival struct {
	parent uint32
	action int32
}

// trace returns the actions that lead from state 0 to a state.
func trace(arrivals []arrival, id uint32) []int32 {
	plan := []int32{}
	for ; id != 0; id = arrivals[id].parent {
		plan = append(plan, arrivals[id].action)
	}
	slices.Reverse(plan)
	return plan
}
