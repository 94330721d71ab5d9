package worker

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/internal/monotone"
	"github.com/plandem-go/plandem/internal/pruning/dominance"
	"github.com/plandem-go/plandem/statespace"
)

// maxLandmarkWork is where finding landmarks, which cannot pause, is given up.
const maxLandmarkWork heuristic.Work = 1_500_000_000

// Problem is a task with its costs, and the tables that workers share. Each table
// is built when it is first needed, at the expense of the worker that needs it.
type Problem struct {
	Task     *fdr.Task
	Costs    []int32
	EdgeCost func(vertex []uint64, action int32) int32
	// CostSpace is the space whose vertices EdgeCost reads, if the task has numbers.
	CostSpace *statespace.Space
	// NewTimeline is set if plans are judged by their schedules.
	NewTimeline func() Timeline
	// Revision counts the changes of costs.
	Revision int

	Layout *packed.Layout
	Start  []uint64
	// firstOperator is by action, and variableAt by bit of a vertex.
	firstOperator, variableAt []int32
	// variableBits has, by word of a vertex, the bits that are no number's.
	variableBits []uint64
	// plainNumbers holds where no number has a code that only its space knows.
	plainNumbers []packed.Bits
	// size counts the operators, axioms and the facts that they mention.
	size int

	space      lazy[*statespace.Space]
	linear     lazy[*linear.Task]
	relaxation lazy[*relax.Relaxation]
	landmarks  lazy[*relax.Landmarks]
	graph      lazy[*relax.Graph]
	priced     lazy[*relax.Graph]
	numeric    lazy[*relax.Numeric]
	resources  lazy[[]*Resource]
	corridors  lazy[bool]
	order      lazy[*registry.Order]

	someResourceBinds, someScheduleFailed atomic.Bool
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
	layout := packed.NewTaskLayout(task)
	p := &Problem{
		Task: task, Layout: layout, Start: make([]uint64, layout.Words), size: 4 * len(task.Axioms),
		firstOperator: make([]int32, len(task.Actions)+1), variableAt: make([]int32, 64*layout.Words),
		variableBits: make([]uint64, layout.Words),
	}
	layout.Pack(task.Init, p.Start)
	for i := range task.Operators {
		operator := &task.Operators[i]
		p.firstOperator[operator.Action+1]++
		p.size += 3 + len(operator.Pre) + len(operator.Effects) + 5*len(operator.Conditional) + 3*len(operator.Updates)
	}
	for action := range task.Actions {
		p.firstOperator[action+1] += p.firstOperator[action]
	}
	for v, field := range layout.Fields[:layout.Basic] {
		p.variableBits[field.Word] |= uint64(field.Mask) << field.Shift
		for bit := range bits.Len32(field.Mask) {
			p.variableAt[64*int(field.Word)+int(field.Shift)+bit] = int32(v)
		}
	}
	for _, field := range layout.Numbers {
		if field.Open {
			p.plainNumbers = append(p.plainNumbers, packed.Bits{Mask: field.Limit << field.Shift, Word: field.Word})
		}
	}
	work := 1000 + 10*len(task.Operators) + 30*len(task.Variables)
	if p.HasNumbers() {
		p.Start = p.space.get(func() *statespace.Space { return statespace.New(task) }).Start()
		work += workToCompile * p.size
	}
	return p, heuristic.Work(work)
}

// Accepts reports whether the costs leave the same actions usable.
func (p *Problem) Accepts(costs []int32) bool {
	return slices.EqualFunc(p.Costs, costs, func(a, b int32) bool { return (a == heuristic.Unusable) == (b == heuristic.Unusable) })
}

// SetCosts changes the costs to ones that the problem accepts. No worker may be running.
func (p *Problem) SetCosts(costs []int32, edgeCost func([]uint64, int32) int32) {
	if !slices.EqualFunc(p.Costs, costs, func(a, b int32) bool { return (a == 0) == (b == 0) }) {
		p.order = lazy[*registry.Order]{} // only a free action is a wait
	}
	p.Costs = append(p.Costs[:0], costs...)
	p.EdgeCost = edgeCost
	p.priced = lazy[*relax.Graph]{}
	p.Revision++
}

// Operators lists the ways to apply an action.
func (p *Problem) Operators(action int32) []fdr.Operator {
	return p.Task.Operators[p.firstOperator[action]:p.firstOperator[action+1]]
}

// HasDerived reports whether the task has derived variables.
func (p *Problem) HasDerived() bool { return p.Layout.Basic < len(p.Layout.Fields) }

// Space is the task's graph. It is the problem's own, since a space notes the numbers that it meets.
func (w *Worker) Space() *statespace.Space {
	return w.space.get(func() *statespace.Space {
		w.Charge(workToCompile * w.size)
		return statespace.New(w.Task)
	})
}

// Order is that by which one state surely dominates another, or nil. It is nil where costs depend on the state.
func (w *Worker) Order() *registry.Order {
	if w.EdgeCost != nil || !w.HasNumbers() {
		return nil
	}
	return w.order.get(func() *registry.Order {
		w.Charge(100 * w.size)
		costs := monotone.Costs{IsFree: func(action int32) bool { return w.Costs[action] == 0 }, IsEstimated: func(int32) bool { return false }}
		order, _ := dominance.Find(context.Background(), w.Task, costs) // only a context can fail
		return order
	})
}

// Relaxation has a cost of 1 for each usable action.
func (w *Worker) Relaxation() *relax.Relaxation {
	return w.relaxation.get(func() *relax.Relaxation {
		costs := slices.Clone(w.Costs)
		for action, cost := range costs {
			if cost != heuristic.Unusable {
				costs[action] = 1
			}
		}
		w.Charge(35 * w.size)
		if w.HasNumbers() {
			return relax.New(relax.ComparisonsAsFacts(w.Linear()), costs)
		}
		return relax.New(w.Task, costs)
	})
}

// NumericRelaxation also knows how often a step must be repeated.
func (w *Worker) NumericRelaxation() *relax.Numeric {
	return w.numeric.get(func() *relax.Numeric {
		w.Charge(70 * w.size)
		return relax.NewNumeric(w.Linear(), w.Costs)
	})
}

// Graph is the Relaxation as a planning graph.
func (w *Worker) Graph() *relax.Graph {
	return w.graph.get(func() *relax.Graph {
		relaxation := w.Relaxation()
		w.Charge(15 * w.size)
		return relaxation.Graph()
	})
}

// PricedGraph is Graph with the current costs.
func (w *Worker) PricedGraph() *relax.Graph {
	return w.priced.get(func() *relax.Graph {
		w.Charge(w.size)
		return w.Graph().WithCosts(w.Costs)
	})
}

// Landmarks are those of the initial state.
func (w *Worker) Landmarks() *relax.Landmarks {
	return w.landmarks.get(func() *relax.Landmarks {
		limit := w.work + maxLandmarkWork
		found, err := w.Relaxation().Landmarks(w.Unpack(w.Start), func(work heuristic.Work) error {
			w.work += work
			if w.work > limit {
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
