package replay

import (
	"context"
	"errors"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// ReadStep reads one step, with its start and its duration where the text has them.
func ReadStep(ctx context.Context, task *ast.Task, text string) (TimedStep, error) {
	if !strings.Contains(text, "(") {
		text = "(" + text + ")"
	}
	file, err := readPlan(ctx, task, pddl.Source{Data: []byte(text + "\n")}, reading{})
	if faults, ok := errors.AsType[*pddl.Error](err); ok {
		return TimedStep{}, &Failure{faults.Diagnostics[0].Message}
	}
	if err != nil {
		return TimedStep{}, err
	}
	if len(file.steps) != 1 {
		return TimedStep{}, &Failure{"expected one step, such as (name a b)"}
	}
	return file.timedSteps()[0], nil
}

// Restate returns a copy of a task that starts in a state. The task has the Machine's
// names. What never changes keeps its place, and tallies keep their initial values.
func (m *Machine) Restate(task *ast.Task, state State) *ast.Task {
	next := *task
	next.Init = slices.Clone(m.known.Atoms[:m.staticCount])
	for i, atom := range m.known.Atoms[m.staticCount:] {
		if state.has(i) && !task.Predicates[atom.Predicate].Derived {
			next.Init = append(next.Init, atom)
		}
	}
	next.Functions = slices.Clone(task.Functions)
	for i := range next.Functions {
		if next.Functions[i].Changes {
			next.Functions[i].Values = nil
		}
	}
	for index, key := range m.valueKeys.Atoms {
		function := &next.Functions[key.Predicate]
		if value := m.valueAt(state, index); value != nil && function.Changes {
			function.Values = append(function.Values, ast.FunctionValue{Args: objectsOf(key), Value: value, Pos: task.Goal.Pos})
		}
	}
	next.InitialCost = initialCost(&next)
	return &next
}

func objectsOf(atom ast.Atom) []int32 {
	objects := make([]int32, len(atom.Args))
	for i, arg := range atom.Args {
		objects[i] = int32(arg)
	}
	return objects
}

// initialCost follows total-cost where that is part of the state.
func initialCost(task *ast.Task) *big.Rat {
	metric := task.Metric
	if metric == nil || metric.Maximize || metric.NoOptimum != "" || metric.Value.Kind != ast.Call {
		return task.InitialCost
	}
	function := &task.Functions[metric.Value.Function]
	if function.Name != "total-cost" || len(function.Values) == 0 || function.Values[0].Value.Sign() < 0 {
		return new(big.Rat)
	}
	return function.Values[0].Value
}
