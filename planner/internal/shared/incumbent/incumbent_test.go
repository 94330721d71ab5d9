package incumbent_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/statespace"
)

// choice is a task that any one action solves. Its metric is the action's index.
type choice struct {
	*incumbent.Incumbent
	t       *testing.T
	costs   *costing.Costs
	invalid int32
	changes int
}

func actionsOf(actions ...fdr.Action) costing.Actions {
	goal := []fdr.Fact{{Value: 1}}
	task := &fdr.Task{Variables: []fdr.Variable{{Atoms: []string{"", "(done)"}}}, Init: []int32{0}, Goal: goal, Actions: actions}
	for i := range actions {
		task.Operators = append(task.Operators, fdr.Operator{Action: int32(i), Effects: goal})
	}
	return costing.ActionsOf(task, statespace.New(task))
}

func newChoice(t *testing.T, objective problem.Objective, costs *costing.Costs) *choice {
	c := &choice{t: t, costs: costs, invalid: -1}
	t.Cleanup(costs.Asker.Release)
	c.Incumbent = incumbent.New(objective, costs, func(path ledger.Path) (incumbent.Replayed, error) {
		if path[0].Label == c.invalid {
			return incumbent.Replayed{}, incumbent.ErrInvalidPlan
		}
		return incumbent.Replayed{Metric: big.NewRat(int64(path[0].Label), 1)}, nil
	}, func() { c.changes++ })
	return c
}

// exact has the costs 10, 12 and 30.
func exact(t *testing.T, objective problem.Objective) *choice {
	return newChoice(t, objective, costing.PDDL(actionsOf(fdr.Action{Cost: 10}, fdr.Action{Cost: 12}, fdr.Action{Cost: 30})))
}

func (c *choice) path(action int32) ledger.Path { return ledger.Path{c.costs.EdgeAt(nil, action)} }

func (c *choice) offer(actions ...int32) {
	for _, action := range actions {
		require.NoError(c.t, c.Offer(c.path(action)))
	}
}

func (c *choice) best() int32 { return c.Plan().Path[0].Label }

func TestOnlyABetterPlanReplacesTheBest(t *testing.T) {
	c := exact(t, problem.Objective{})
	c.offer(1, 2, 1, 0, 1)
	assert.EqualValues(t, 0, c.best())
	assert.Equal(t, 2, c.changes)
	assert.EqualValues(t, 10, c.LeastTight())
}

func TestOptimalNeedsAPlanThatMeetsTheBound(t *testing.T) {
	c := exact(t, problem.Objective{})
	c.Prove(9)
	c.offer(0)
	assert.False(t, c.IsOptimal() || c.IsSettled())
	c.Prove(10)
	c.Prove(3)
	assert.True(t, c.IsOptimal() && c.IsSettled())
	assert.Equal(t, "10", c.Bound().RatString(), "a bound never falls")
}

func TestAPlanThatFailsItsReplayLeavesNoTrace(t *testing.T) {
	c := exact(t, problem.Objective{})
	c.invalid = 0
	c.offer(1)
	c.Prove(10)
	require.ErrorIs(t, c.Offer(c.path(0)), incumbent.ErrInvalidPlan)
	assert.EqualValues(t, 1, c.best())
	assert.EqualValues(t, 12, c.Enough())
	assert.False(t, c.IsOptimal())
}

func TestWhatMeetsEachRequest(t *testing.T) {
	for objective, want := range map[problem.Objective][2]bool{
		{}: {false, false}, {FirstPlan: true}: {true, true}, {Anytime: true}: {false, true},
		{Within: 1.2}: {true, true}, {Within: 1.19}: {false, false}, {Within: 1.19, Anytime: true}: {false, false},
	} {
		c := exact(t, objective)
		c.Prove(10)
		assert.False(t, c.IsMetAtALimit(), "without a plan")
		c.offer(1)
		assert.Equal(t, want, [2]bool{c.IsMet(), c.IsMetAtALimit()}, "%+v", objective)
		assert.False(t, c.IsOptimal())
	}
}

func TestUnsolvableSettlesARunWithoutMeetingIt(t *testing.T) {
	c := exact(t, problem.Objective{})
	c.ProveUnsolvable("no way")
	assert.True(t, c.IsSettled())
	assert.False(t, c.IsMet() || c.IsOptimal())
	assert.Nil(t, c.Bound())
}

func TestWithoutAClaimTheMetricDecidesAndNothingIsOptimal(t *testing.T) {
	c := exact(t, problem.Objective{NoClaim: true, Maximize: true})
	c.offer(0, 2, 1)
	c.Prove(30)
	assert.EqualValues(t, 2, c.best())
	assert.False(t, c.IsOptimal())
	assert.Zero(t, c.Bound().Sign())
}

func TestARoundedCostIsOptimalOnlyOnceTiesAreBroken(t *testing.T) {
	rounded := func(exact *big.Rat) fdr.Action { return fdr.Action{Cost: 10, Slack: 1, Exact: exact} }
	c := newChoice(t, problem.Objective{}, costing.PDDL(actionsOf(rounded(big.NewRat(32, 3)), rounded(big.NewRat(31, 3)))))
	c.offer(0)
	c.Prove(10)
	assert.False(t, c.IsOptimal())
	require.True(t, c.HasTies())
	require.NoError(t, c.BreakTies(c.path(1)))
	assert.True(t, c.IsOptimal())
	assert.Equal(t, "31/3", c.Bound().RatString())
}

func TestAPlanWithLevelsLeftIsNeitherCheckedNorOptimal(t *testing.T) {
	costs, err := costing.Hash(actionsOf(fdr.Action{Name: "a", Cost: 10}), estimators.Hash{Scope: estimators.PerAction}, costing.Rules{})
	require.NoError(t, err)
	c := newChoice(t, problem.Objective{}, costs)
	c.offer(0)
	c.Prove(c.Plan().Lower)
	assert.False(t, c.Plan().Checked || c.IsOptimal())
	assert.Equal(t, fixed.Infinite, c.LeastTight())

	require.NoError(t, costs.Asker.Tighten(t.Context(), c.path(0), ledger.Best, ledger.AllLevels))
	assert.False(t, c.IsOptimal(), "its bound has risen above the proof")
	c.Prove(c.Plan().Lower)
	assert.True(t, c.Plan().Checked && c.IsOptimal())
}

func TestNoProofCountsBetweenAnOverruledAnswerAndTheRetraction(t *testing.T) {
	c := exact(t, problem.Objective{})
	c.offer(0)
	c.Prove(10)
	c.costs.Retractions++
	assert.False(t, c.IsOptimal())
	c.Prove(10)
	assert.Zero(t, c.Proven())
	c.Retract()
	c.Prove(10)
	assert.True(t, c.IsOptimal())
}
