package satisficing

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// withEndlessRepair returns a search whose repair takes all the work it gets, and finds nothing.
func withEndlessRepair(model Model) *Search {
	search := New(model, 1)
	search.Offer(nil)
	search.catchUp()
	search.portfolio.repairs[0].run = func(w *worker.Worker) {
		for {
			w.Spend(minTurn)
		}
	}
	return search
}

func TestAFailingRepairLeavesTheFindersTheirPlan(t *testing.T) {
	model, _ := ringRoad(41)
	plain, repairing := New(model, 1), withEndlessRepair(model)
	defer plain.Release()
	defer repairing.Release()
	want, err := plain.Run(t.Context(), math.MaxInt64)
	require.NoError(t, err)
	got, err := repairing.Run(t.Context(), 2*repairHeadStart)
	require.NoError(t, err)
	require.NotEmpty(t, want)
	require.Equal(t, want, got)
}

func TestALongRepairLeavesTheFindersMostOfTheWork(t *testing.T) {
	model, _ := ringRoad(5)
	search := withEndlessRepair(model)
	defer search.Release()
	p := search.portfolio
	p.switchTactics()
	for p.work < 20e9 {
		next := p.next()
		next.spent = next.length
		p.settle(&next, false)
	}
	require.Less(t, p.repairs[0].work, 0.15*float64(p.work))
}
