package oracle_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

func TestDistancesOfATaskWorkedOutOnPaper(t *testing.T) {
	at := func(place int32) []fdr.Fact { return []fdr.Fact{{Value: place}} }
	task := &fdr.Task{Variables: []fdr.Variable{{Atoms: make([]string, 5)}}, Init: []int32{0}, Goal: at(2)}
	for i, road := range [][3]int32{{0, 1, 2}, {0, 2, 9}, {0, 3, 1}, {1, 2, 3}, {4, 2, 1}} {
		task.Actions = append(task.Actions, fdr.Action{Cost: int64(road[2])})
		task.Operators = append(task.Operators, fdr.Operator{Action: int32(i), Pre: at(road[0]), Effects: at(road[1])})
	}
	task.Actions[3].Surcharges = []fdr.Surcharge{{When: at(1), Amount: 1}, {When: at(0), Amount: 100}}
	space := oracle.Explore(task)
	assert.Equal(t, []fixed.Cost{6, 4, 0, fixed.Infinite}, space.Distances(space.PDDLCost))
	assert.Nil(t, oracle.ExploreUpTo(task, 3))
}
