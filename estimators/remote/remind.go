package remote

import (
	"context"
	"fmt"
	"net/http"
	"time"
)

// reminderGrowth makes the last of a POST's rounds of reminders reach 1,024 replicas.
const reminderGrowth = 4

// remind answers a POST's latest refusal for want of the task, and returns the
// *setback that has it tried again.
//
// A balancer hands the task to a replica of its own choice. If task and requests
// simply took turns, a round robin could keep them apart for ever. So each refusal
// sends the task more often in a row, until a round has covered every replica.
func (s *Service) remind(ctx context.Context, refusals int, refusal error) error {
	if refusals == maxAttempts {
		return &setback{message: fmt.Sprintf("%v, although it was sent the task %d more times; it must keep each task by its id", refusal, s.reminders.Load())}
	}
	round := int64(1)
	for range refusals - 1 {
		round *= reminderGrowth
	}
	// The reminders that other POSTs send meanwhile count too.
	enough, start := s.reminders.Load()+round, time.Now()
	for {
		sent := s.reminders.Add(1)
		found, err := s.readProfile(ctx, http.MethodPost, s.task.line)
		switch {
		case err != nil:
			return err
		case !found.sameAnswers(s.profile):
			return errChanged
		case sent >= enough || time.Since(start) > s.options.Timeout:
			return &setback{message: refusal.Error()}
		}
	}
}
