package finite_test

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/finite"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

// edgesOf names each state by its atoms and its numbers, however the task holds those.
func edgesOf(task *fdr.Task) (lines []string) {
	space := oracle.Explore(task)
	var names []string
	for i, state := range space.States {
		values := map[string]string{}
		for v, value := range state {
			if variable := task.Variables[v]; variable.Fluent != "" {
				values[variable.Fluent] = variable.Numbers[value].String()
			} else if variable.Atoms[value] != "" {
				values[variable.Atoms[value]] = ""
			}
		}
		for f, fluent := range task.Fluents {
			values[fluent.Name] = space.Numbers[i][f].String()
		}
		names = append(names, fmt.Sprint(values, fdr.Holds(task.Goal, state)))
	}
	for _, edge := range space.Edges {
		if edge.From != edge.To {
			lines = append(lines, fmt.Sprint(names[edge.From], task.Actions[edge.Action], space.PDDLCost(edge), names[edge.To]))
		}
	}
	slices.Sort(lines)
	return lines
}

// addTally adds a fluent that has to stay, since its update is conditional: it counts whether the first action is taken at the start.
func addTally(task *fdr.Task) {
	fresh := fdr.Fact{Var: 0, Value: 0}
	tally := fdr.Update{When: []fdr.Fact{fresh}, Fluent: int32(len(task.Fluents)), Value: &fdr.Expression{Constant: big.NewRat(1, 1)}}
	task.Fluents = append(task.Fluents, fdr.Fluent{Name: "(tally)", Init: new(big.Rat)})
	for i := range task.Operators {
		op := &task.Operators[i]
		op.Conditional = nil
		op.Effects = slices.DeleteFunc(op.Effects, func(fact fdr.Fact) bool { return fact.Var == 0 })
	}
	task.Operators[0].Updates = append(task.Operators[0].Updates, tally)
	task.Operators[0].Effects = slices.Insert(task.Operators[0].Effects, 0, fdr.Fact{Var: 0, Value: 1})
}

func TestConvertingAllOrSomeFluentsKeepsTheGraph(t *testing.T) {
	all, some := 0, 0
	for seed := range uint64(48) {
		// Tasks with products or numeric costs are seldom converted.
		task := oracle.RandomNumericTask(seed/4*16 + seed%4)
		if seed%8 < 4 {
			addTally(task)
		}
		if oracle.ExploreUpTo(task, 400) == nil {
			continue
		}
		poll := interrupt.NewPoll(t.Context())
		converted := finite.Convert(task, finite.Options{Named: true}, poll)
		switch {
		case converted == task:
			continue
		case len(converted.Fluents) == 0:
			all++
		default:
			some++
			require.Same(t, task, finite.Convert(task, finite.Options{AllOrNone: true}, poll))
		}
		oracle.RequireWellFormed(t, converted)
		require.Equal(t, edgesOf(task), edgesOf(converted), seed)
	}
	assert.Greater(t, all, 4)
	assert.Greater(t, some, 4)
}
