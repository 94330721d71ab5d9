package symmetry_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/pruning/stubborn"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
	"github.com/plandem-go/plandem/internal/testutil/spacetest"
	"github.com/plandem-go/plandem/statespace"
)

// smallTwins returns a numeric task beside a copy, which is changed first.
func smallTwins(seed uint64, change func(*fdr.Task)) *fdr.Task {
	const most = 24
	left, right := oracle.RandomNumericTask(seed), oracle.RandomNumericTask(seed)
	if change(right); oracle.ExploreUpTo(left, most) == nil {
		return nil
	}
	return spacetest.SideBySide(left, right)
}

func TestSwappingFluentsKeepsTheOptimum(t *testing.T) {
	var states, orbits int
	for seed := range uint64(100) {
		task := smallTwins(seed, func(*fdr.Task) {})
		if task == nil {
			continue
		}
		space, truth, group := statespace.New(task), oracle.Explore(task), find(t, task, nil)
		if !assert.NotNil(t, group, "seed %d", seed) {
			continue
		}
		optimum := truth.Distances(truth.PDDLCost)[0]
		states, orbits = states+len(truth.States), orbits+len(requireOptimal(t, task, group, space, optimum))
		if pruned, supported := stubborn.New(task, space); supported {
			requireOptimal(t, task, group, pruned, optimum)
		}
	}
	assert.Greater(t, states, 3000)
	assert.Less(t, orbits, states*6/10)
}

func TestWhatTellsFluentsApart(t *testing.T) {
	third := big.NewRat(1, 3)
	lastComparison := func(task *fdr.Task) *fdr.Comparison { return task.Variables[len(task.Variables)-1].Comparison }
	seed := uint64(0)
	for task := smallTwins(seed, func(*fdr.Task) {}); task == nil || find(t, oracle.RandomNumericTask(seed), nil) != nil; {
		seed += 16
		task = smallTwins(seed, func(*fdr.Task) {})
	}
	for name, change := range map[string]func(*fdr.Task){
		"start": func(task *fdr.Task) {
			task.Fluents[0].Init = task.Fluents[0].Init.Add(task.Fluents[0].Init, big.NewRat(1, 1))
		},
		"bound":       func(task *fdr.Task) { task.Fluents[0].Upper = big.NewRat(99, 1) },
		"amount":      func(task *fdr.Task) { task.Operators[0].Updates[0].Value.Constant = big.NewRat(7, 1) },
		"assignment":  func(task *fdr.Task) { task.Operators[0].Updates[0].Assigns = true },
		"condition":   func(task *fdr.Task) { task.Operators[0].Updates[0].When = task.Goal },
		"strictness":  func(task *fdr.Task) { lastComparison(task).Strict = !lastComparison(task).Strict },
		"coefficient": func(task *fdr.Task) { lastComparison(task).Value.Terms[0].Coefficient = third },
	} {
		assert.Nil(t, find(t, smallTwins(seed, change), nil), name)
	}
}
