package job

import (
	"errors"
	"math/bits"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace"
)

// maxLandmarkWork is where finding landmarks, which cannot pause, is given up.
const maxLandmarkWork heuristic.Work = 1_500_000_000

// Problem is a task with its costs, and the tables that jobs share. Each table
// is built when it is first needed, at the expense of the job that needs it.
type Problem struct {
	Task     *fdr.Task
	Costs    []int32
	EdgeCost func(vertex []uint64, action int32) int32
	// Revision counts the changes of costs.
	Revision int

	Layout *packed.Layout
	Start  []uint64
	// firstOperator is by action, and variableAt by bit of a vertex.
	firstOperator, variableAt []int32
	// size counts the operators, axioms and the facts that they mention.
	size int

	space      lazy[*statespace.Space]
	relaxation lazy[*relax.Relaxation]
	landmarks  lazy[*relax.Landmarks]
	graph      lazy[*relax.Graph]
	priced     lazy[*relax.Graph]
	corridors  lazy[bool]
}

type lazy[T any] struct {
	once  sync.Once
	value T
}

func (l *lazy[T]) get(build func() T) T {
	l.once.Do(func() { l.value = build() })
	return l.value
}

// NewProblem returns a problem that needs SetCosts, and the work that this took.
func NewProblem(task *fdr.Task) (*Problem, heuristic.Work) {
	layout := packed.NewLayout(task.Variables)
	p := &Problem{
		Task: task, Layout: layout, Start: make([]uint64, layout.Words), size: 4 * len(task.Axioms),
		firstOperator: make([]int32, len(task.Actions)+1), variableAt: make([]int32, 64*layout.Words),
	}
	layout.Pack(task.Init, p.Start)
	for i := range task.Operators {
		operator := &task.Operators[i]
		p.firstOperator[operator.Action+1]++
		p.size += 3 + len(operator.Pre) + len(operator.Effects) + 5*len(operator.Conditional)
	}
	for action := range task.Actions {
		p.firstOperator[action+1] += p.firstOperator[action]
	}
	for v, field := range layout.Fields[:layout.Basic] {
		for bit := range bits.Len32(field.Mask) {
			p.variableAt[64*int(field.Word)+int(field.Shift)+bit] = int32(v)
		}
	}
	return p, heuristic.Work(1000 + 10*len(task.Operators) + 30*len(task.Variables))
}

// Accepts reports whether the costs leave the same actions usable.
func (p *Problem) Accepts(costs []int32) bool {
	return slices.EqualFunc(p.Costs, costs, func(a, b int32) bool { return (a == heuristic.Unusable) == (b == heuristic.Unusable) })
}

// SetCosts changes the costs to ones that the problem accepts. No job may be running.
func (p *Problem) SetCosts(costs []int32, edgeCost func([]uint64, int32) int32) {
	p.Costs, p.EdgeCost, p.priced = append(p.Costs[:0], costs...), edgeCost, lazy[*relax.Graph]{}
	p.Revision++
}

// Operators lists the ways to apply an action.
func (p *Problem) Operators(action int32) []fdr.Operator {
	return p.Task.Operators[p.firstOperator[action]:p.firstOperator[action+1]]
}

// HasDerived reports whether the task has derived variables.
func (p *Problem) HasDerived() bool { return p.Layout.Basic < len(p.Layout.Fields) }

func (j *Job) newWalker() *statespace.TaskWalker {
	return j.space.get(func() *statespace.Space {
		j.Charge(60 * j.size)
		return statespace.New(j.Task)
	}).NewTaskWalker()
}

// Relaxation has a cost of 1 for each usable action.
func (j *Job) Relaxation() *relax.Relaxation {
	return j.relaxation.get(func() *relax.Relaxation {
		costs := slices.Clone(j.Costs)
		for action, cost := range costs {
			if cost != heuristic.Unusable {
				costs[action] = 1
			}
		}
		j.Charge(35 * j.size)
		return relax.New(j.Task, costs)
	})
}

// Graph is the Relaxation as a planning graph.
func (j *Job) Graph() *relax.Graph {
	return j.graph.get(func() *relax.Graph {
		relaxation := j.Relaxation()
		j.Charge(15 * j.size)
		return relaxation.Graph()
	})
}

// PricedGraph is Graph with the current costs.
func (j *Job) PricedGraph() *relax.Graph {
	return j.priced.get(func() *relax.Graph {
		j.Charge(j.size)
		return j.Graph().WithCosts(j.Costs)
	})
}

// Landmarks are those of the initial state.
func (j *Job) Landmarks() *relax.Landmarks {
	return j.landmarks.get(func() *relax.Landmarks {
		limit := j.work + maxLandmarkWork
		found, err := j.Relaxation().Landmarks(j.Unpack(j.Start), func(work heuristic.Work) error {
			if j.work += work; j.work > limit {
				return errors.ErrUnsupported
			}
			return nil
		})
		if err != nil {
			return &relax.Landmarks{}
		}
		return found
	})
}
