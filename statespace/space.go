package statespace

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/statespace/internal/successor"
)

// Space is the Graph of a task's states. A vertex holds the basic variables and
// the fluents. If there are no fluents, it is packed in a way that depends on the
// task's variables alone; otherwise it means nothing to another Space. A label is an
// index into the task's actions. Self-loops are left out, unless the task keeps them.
type Space struct {
	task      *fdr.Task
	generator *successor.Generator
	start     []uint64
}

// New compiles the task.
func New(task *fdr.Task) *Space {
	generator := successor.New(task)
	s := &Space{task: task, generator: generator, start: make([]uint64, generator.Layout.Words)}
	s.Pack(task.Init, s.start)
	for i, fluent := range task.Fluents {
		if err := generator.Store.Write(s.start, int32(i), fluent.Init); err != nil {
			generator.Store.Fail(err)
		}
	}
	return s
}

// Start returns the initial state.
func (s *Space) Start() []uint64 { return slices.Clone(s.start) }

// Pack stores a state, given as one value per variable, in the vertex. It leaves the numbers there as they are.
func (s *Space) Pack(values []int32, vertex []uint64) { s.generator.Layout.Pack(values, vertex) }

// NewWalker returns a Walker for use by one goroutine.
func (s *Space) NewWalker() Walker { return s.NewTaskWalker() }

// NewTaskWalker returns a TaskWalker for use by one goroutine.
func (s *Space) NewTaskWalker() *TaskWalker { return &TaskWalker{s.task, s.generator.NewWalker()} }

// TaskWalker is a Walker that can also read the state in a vertex.
type TaskWalker struct {
	task   *fdr.Task
	walker *successor.Walker
}

// IsGoal reports whether the task's goal holds at the vertex.
func (w *TaskWalker) IsGoal(vertex []uint64) bool { return w.walker.IsGoal(vertex) }

// Successors appends one edge for each action that applies.
func (w *TaskWalker) Successors(vertex []uint64, edges *Edges) {
	w.walker.Successors(vertex, (*successor.Edges)(edges))
}

func (w *TaskWalker) successorsOfAll(vertices []uint64, edges *Edges, ends []int32) []int32 {
	return w.walker.SuccessorsOfAll(vertices, (*successor.Edges)(edges), ends)
}

// Unpack sets one value per variable, derived variables included.
func (w *TaskWalker) Unpack(vertex []uint64, values []int32) { w.walker.Unpack(vertex, values) }
