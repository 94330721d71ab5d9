package schedule

import (
	"errors"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

var errNoMemory = errors.New("no memory")

// track is a Race of fakes whose bounds gain a fixed amount with each doubling of work.
type track struct {
	Race
	favourite, rival fake
	events           []string
	crowded          bool
}

func newTrack(favouriteRate, rivalRate float64) *track {
	k := &track{}
	runner := func(name string, f *fake, start, rate float64) Runner {
		return Runner{
			Start: func() engine.Engine { k.events, f.spent = append(k.events, "start "+name), 0; return f },
			Bound: func() float64 { return start + rate*math.Log2(1+float64(f.spent/engine.Millisecond)) },
			Free:  func() { k.events = append(k.events, "free "+name) },
		}
	}
	k.Race = Race{
		Favourite: runner("favourite", &k.favourite, 50, favouriteRate), Rival: runner("rival", &k.rival, 0, rivalRate),
		IsRivalDue: func() bool { return true }, Upper: func() float64 { return 1000 }, OutOfMemory: errNoMemory,
		IsCrowded: func() bool { return k.crowded }, MakeRoom: func() { k.events = append(k.events, "make room") },
	}
	return k
}

func (k *track) run(t *testing.T, work engine.Work) (done bool, err error) {
	for ; work > 0 && !done && err == nil; work -= proofTurn {
		_, done, err = k.Run(t.Context(), proofTurn)
	}
	return done, err
}

func TestTheRunnerThatPromisesToEndFirstGetsMostOfTheWork(t *testing.T) {
	slow, fast := newTrack(3, 1), newTrack(0.5, 6)
	for _, k := range []*track{slow, fast} {
		done, err := k.run(t, 20*engine.Second)
		require.True(t, !done && err == nil)
	}
	require.Greater(t, slow.favourite.spent, 25*slow.rival.spent)
	require.Greater(t, slow.rival.spent, trial)
	require.Greater(t, fast.rival.spent, 6*fast.favourite.spent)
}

func TestOnlyTheFavouriteEndsARace(t *testing.T) {
	k := newTrack(1, 1)
	k.rival.needs, k.favourite.needs = 5*proofTurn, 50*proofTurn
	done, err := k.run(t, engine.Second)
	require.True(t, done && err == nil && k.rival.closed)
	require.Equal(t, k.favourite.needs, k.favourite.spent)
}

func TestShortMemoryCostsTheLoserFirstAndTheRunLast(t *testing.T) {
	for loser, k := range map[string]*track{"rival": newTrack(3, 1), "favourite": newTrack(0.5, 6)} {
		winner := map[string]string{"rival": "favourite", "favourite": "rival"}[loser]
		_, err := k.run(t, 5*engine.Second)
		require.NoError(t, err)
		k.events, k.crowded = nil, true
		done, err := k.run(t, engine.Second)
		require.True(t, !done && err == nil)
		require.Equal(t, []string{"make room", "free " + loser, "free " + winner, "start " + loser}, k.events)

		k.favourite.err, k.rival.err = errNoMemory, errNoMemory
		_, err = k.run(t, engine.Second)
		require.ErrorIs(t, err, errNoMemory)
	}
}
