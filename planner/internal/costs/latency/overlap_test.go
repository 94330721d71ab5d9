package latency

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/internal/ledger"
)

func TestCallsThatQueueUpLeaveNoRoomInAWait(t *testing.T) {
	const call = 100 * time.Millisecond
	for name, c := range map[string]struct {
		stated time.Duration
		// took has the time of a wait of 4 calls, and then of one of 16.
		took [2]time.Duration
		room int
	}{
		"stated, in parallel":   {call, [2]time.Duration{call, 3 * call}, 16},
		"stated, in a queue":    {call, [2]time.Duration{4 * call, 16 * call}, 1},
		"only pretended":        {call, [2]time.Duration{call / 50, call / 10}, 16},
		"measured, in parallel": {Unknown, [2]time.Duration{3 * call, 4 * call}, 16},
		"measured, in a queue":  {Unknown, [2]time.Duration{4 * call, 16 * call}, 1},
		"too quick to tell":     {Unknown, [2]time.Duration{call / 4, call}, 16},
	} {
		book := &ledger.NewExact(0, nil).Book
		model := Model{Costs: book, Source: Program, Stated: []time.Duration{c.stated}, Measures: c.stated == Unknown, Width: 16}
		for i, calls := range []int64{4, 16} {
			book.Calls[0] += calls
			book.Waits[0]++
			book.WaitedAt[0] += c.took[i]
			model.Observe()
		}
		assert.Equal(t, c.room, model.Room(1), name)
		assert.Equal(t, c.room == 1, model.Wait(1, 16) > model.Wait(1, 1), name)
	}
}
