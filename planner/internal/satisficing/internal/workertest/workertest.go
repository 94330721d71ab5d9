// Package workertest gives the tests of searches their tasks: random ones with the
// truth by brute force, and small jobs in several models.
package workertest

import (
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Case is a worker on a task whose actions cost from 1 to 4.
type Case struct {
	*worker.Worker
	Truth *oracle.Space
	// Distances is by state of Truth.
	Distances []fixed.Cost
}

// New returns a case with no plan yet.
func New(task *fdr.Task) Case {
	problem, _ := worker.NewProblem(task)
	costs := make([]int32, len(task.Actions))
	for action := range costs {
		costs[action] = int32(1 + action%4)
	}
	problem.SetCosts(costs, nil)
	w, truth := worker.New(problem, worker.NewBestPlan(), 1), oracle.Explore(task)
	w.MaxBytes = 1 << 20
	return Case{w, truth, truth.Distances(func(edge oracle.Edge) fixed.Cost { return fixed.Cost(costs[edge.Action]) })}
}

// Cases yields random ones by seed, every other one with numbers.
func Cases(count uint64) iter.Seq2[uint64, Case] {
	return func(yield func(uint64, Case) bool) {
		for seed := range count {
			if !yield(seed, New([]func(uint64) *fdr.Task{oracle.RandomTask, oracle.RandomNumericTask}[seed%2](seed/2))) {
				return
			}
		}
	}
}

// Do runs a search to its end.
func (c Case) Do(t *testing.T, search func()) {
	t.Helper()
	c.Begin(func(*worker.Worker) { search() })
	for ended := false; !ended; {
		_, ended = c.Resume(math.MaxInt32)
	}
	require.NoError(t, c.Err)
}

// Wander returns the plan that a random walk makes, if it reaches the goal.
func (c Case) Wander() worker.Plan {
	vertex, steps := slices.Clone(c.Start), []int32{}
	for tries := 0; tries < 400 && !c.IsGoal(vertex); tries++ {
		if action := c.Random.Int32N(int32(len(c.Costs))); c.Step(vertex, action) < fixed.Infinite {
			steps = append(steps, action)
		}
	}
	return c.Price(steps)
}
