package ledger

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"
)

func askingWith(ask func() Answer) (*Ledger, []Edge) {
	l := New(Config{
		PerEdge: []bool{false}, Ladders: []Ladder{{Base: Unbounded, Levels: []int{1}}},
		Ask: func(context.Context, []Query) ([]Answer, error) { return []Answer{ask()}, nil },
	})
	return l, l.Unfinished()
}

func TestLaunchReturnsBeforeTheAnswersAndLandBringsThem(t *testing.T) {
	release := make(chan struct{})
	l, edges := askingWith(func() Answer {
		<-release
		return Answer{Interval: Exactly(7)}
	})
	land := l.Launch(t.Context(), edges, false)
	close(release)
	require.Zero(t, l.Floor(0))
	require.NoError(t, land())
	require.EqualValues(t, 7, l.Floor(0))

	require.NoError(t, l.Launch(t.Context(), edges, false)(), "nothing is left to ask")
	require.Equal(t, []int64{1}, l.Calls)
}

func TestAPanicInFlightReachesTheCallerOfLand(t *testing.T) {
	l, edges := askingWith(func() Answer { panic("no licence") })
	land := l.Launch(t.Context(), edges, false)
	defer func() { require.ErrorContains(t, recover().(error), "no licence") }()
	_ = land()
}
