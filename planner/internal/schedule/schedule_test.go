package schedule

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// fake spends every budget in full, and tells of its progress.
type fake struct {
	spent, needs engine.Work
	onRun        func(spent engine.Work)
	err          error
	closed       bool
}

func (f *fake) Run(_ context.Context, budget engine.Work) (engine.Work, bool, error) {
	if f.spent += budget; f.onRun != nil {
		f.onRun(f.spent)
	}
	return budget, f.needs > 0 && f.spent >= f.needs, f.err
}

func (f *fake) Close() { f.closed = true }

func (f *fake) stage(name string, until engine.Work) Stage {
	stage := Stage{Name: name, Start: func() engine.Engine { return f }}
	if until > 0 {
		stage.IsOver = func(spent engine.Work) bool { return spent >= until }
	}
	return stage
}

func newSchedule(aim Aim, finder engine.Engine, now *Standing, started *[]string) *Schedule {
	return &Schedule{Aim: aim, Finder: finder, Look: func() Standing { return *now }, OnStage: func(name string) { *started = append(*started, name) }}
}

func TestAStageThatIsOverMakesWayAndOneThatIsDoneEndsTheRun(t *testing.T) {
	var started []string
	first, second, third := &fake{}, &fake{needs: 7 * proofTurn}, &fake{}
	stages := []Stage{first.stage("first", 5*proofTurn), second.stage("second", 50*proofTurn), third.stage("third", 0)}
	require.NoError(t, newSchedule(Prove, nil, &Standing{}, &started).Run(t.Context(), stages))
	require.Equal(t, []string{"first", "second"}, started)
	require.Equal(t, []engine.Work{5 * proofTurn, 7 * proofTurn}, []engine.Work{first.spent, second.spent})
	require.True(t, first.closed && second.closed)
}

func TestAFindersPlanCanSettleTheRunBeforeTheProofStarts(t *testing.T) {
	var started []string
	var now Standing
	finder := &fake{onRun: func(engine.Work) { now.Settled = true }}
	require.NoError(t, newSchedule(FindOne, finder, &now, &started).Run(t.Context(), []Stage{(&fake{}).stage("proof", 0)}))
	require.Empty(t, started)
}

func TestAnErrorOfEitherSideEndsTheRun(t *testing.T) {
	fault := errors.New("fault")
	for _, sides := range [][2]*fake{{{err: fault}, {}}, {{}, {err: fault}}} {
		err := newSchedule(Prove, sides[1], &Standing{}, new([]string)).Run(t.Context(), []Stage{sides[0].stage("proof", 0)})
		require.ErrorIs(t, err, fault)
		require.True(t, sides[0].closed)
	}
}

func TestAFinderThatIsDoneGetsNoMoreTurns(t *testing.T) {
	finder, proof := &fake{needs: 1}, &fake{needs: engine.Second}
	require.NoError(t, newSchedule(Improve, finder, &Standing{}, new([]string)).Run(t.Context(), []Stage{proof.stage("proof", 0)}))
	require.LessOrEqual(t, finder.spent, longestTurn)
}

func TestTheFindersShareFollowsTheAimAndTheProofsProgress(t *testing.T) {
	const bound = 100
	for name, c := range map[string]struct {
		aim                Aim
		hasPlan, improving bool
		// gain is what the bound rises by with each doubling of work, towards a plan that costs 100.
		gain, least, most float64
	}{
		"no plan yet":             {Prove, false, false, 6, 0.19, 0.21},
		"a proof in reach":        {Prove, true, false, 6, 0.01, 0.04},
		"out of reach, improving": {Prove, true, true, 0.5, 0.5, 0.6},
		"out of reach, stuck":     {Prove, true, false, 0.5, 0.1, 0.16},
		"anytime, in reach":       {Improve, true, false, 6, 0.69, 0.71},
		"anytime, out of reach":   {Improve, true, false, 0.5, 0.9, 0.94},
	} {
		now := Standing{HasPlan: c.hasPlan, Upper: bound}
		proof := &fake{needs: 10 * engine.Second, onRun: func(spent engine.Work) { now.Lower = 10 + c.gain*math.Log2(float64(spent/proofTurn)) }}
		finder := &fake{onRun: func(engine.Work) {
			if c.improving {
				now.Plans++
			}
		}}
		require.NoError(t, newSchedule(c.aim, finder, &now, new([]string)).Run(t.Context(), []Stage{proof.stage("proof", 0)}))
		share := float64(finder.spent) / float64(finder.spent+proof.spent)
		require.True(t, c.least <= share && share <= c.most, "%s: %v", name, share)
	}
}
