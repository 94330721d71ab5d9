package costing

import (
	"maps"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/softgoals"
	"github.com/plandem-go/plandem/statespace"
)

// States reads vertices. Goroutines may share it.
type States interface {
	// Layout has the variables and fluents in whose order Read fills a state.
	Layout() *fdr.Task
	Read(vertex []uint64, into *cover.State)
	// Atoms, in sorted order, and Values are the state as an estimator sees it.
	Atoms(vertex []uint64) []string
	Values(vertex []uint64) map[string]*big.Rat
}

// surcharger gives the cost of an action that has surcharges.
type surcharger interface {
	Cost(vertex []uint64, label int32) fixed.Cost
	ExactCost(vertex []uint64, label int32) *big.Rat
}

// ActionsOf returns the actions of a task, whose vertices are those of its space.
func ActionsOf(task *fdr.Task, space *statespace.Space) Actions {
	states := &taskStates{task: task}
	states.scratch.New = func() any {
		return &scratch{space.NewTaskWalker(), make([]int64, len(task.Fluents))}
	}
	return Actions{List: task.Actions, Scale: fixed.Scale(task.Scale), States: states, surcharges: states}
}

type taskStates struct {
	task    *fdr.Task
	scratch sync.Pool
}

type scratch struct {
	*statespace.TaskWalker
	multiples []int64
}

func (t *taskStates) borrow() *scratch { return t.scratch.Get().(*scratch) }

func (t *taskStates) Layout() *fdr.Task { return t.task }

func (t *taskStates) Read(vertex []uint64, into *cover.State) {
	s := t.borrow()
	defer t.scratch.Put(s)
	if into.Values == nil {
		into.Values, into.Numbers = make([]int32, len(t.task.Variables)), make([]float64, len(t.task.Fluents))
	}
	if s.Unpack(vertex, into.Values); len(into.Numbers) == 0 {
		return
	}
	if !s.Multiples(vertex, s.multiples) || !t.scaleMultiples(s.multiples, into.Numbers) {
		for i, number := range s.Numbers(vertex) {
			into.Numbers[i] = fixed.ToFloat(number)
		}
	}
	for i, fluent := range t.task.Fluents {
		if !fdr.Holds(fluent.Defined, into.Values) {
			into.Numbers[i] = math.NaN()
		}
	}
}

// scaleMultiples fails unless one division gives the very floats that an estimator is sent.
func (t *taskStates) scaleMultiples(multiples []int64, numbers []float64) bool {
	const exactBits = 53
	for i, fluent := range t.task.Fluents {
		if fluent.Unit.Num().BitLen() > exactBits || fluent.Unit.Denom().BitLen() > exactBits {
			return false
		}
		top := float64(multiples[i]) * float64(fluent.Unit.Num().Int64())
		if numbers[i] = top / float64(fluent.Unit.Denom().Int64()); math.Abs(top) >= 1<<exactBits {
			return false
		}
	}
	return true
}

func (t *taskStates) Atoms(vertex []uint64) []string {
	var state cover.State
	t.Read(vertex, &state)
	atoms := append(make([]string, 0, len(t.task.AlwaysTrue)+len(state.Values)), t.task.AlwaysTrue...)
	for v, value := range state.Values {
		if atom := t.task.Variables[v].Atoms[value]; atom != "" {
			atoms = append(atoms, atom)
		}
	}
	atoms = slices.DeleteFunc(atoms, softgoals.IsInternal)
	slices.Sort(atoms)
	return atoms
}

func (t *taskStates) Values(vertex []uint64) map[string]*big.Rat {
	s := t.borrow()
	defer t.scratch.Put(s)
	values := s.Values(vertex)
	maps.DeleteFunc(values, func(name string, _ *big.Rat) bool { return softgoals.IsInternal(name) })
	return values
}

func (t *taskStates) Cost(vertex []uint64, label int32) fixed.Cost {
	s := t.borrow()
	defer t.scratch.Put(s)
	return s.Cost(vertex, label)
}

func (t *taskStates) ExactCost(vertex []uint64, label int32) *big.Rat {
	s := t.borrow()
	defer t.scratch.Put(s)
	return s.ExactCost(vertex, label)
}
