package portfolio

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/portfolio/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// rising is a bound that gains a fixed amount with each doubling of work.
func rising(start, gain float64, spent engine.Work) float64 {
	return start + gain*math.Log2(1+float64(spent/engine.Millisecond))
}

func TestTheFindersShareFollowsTheAimAndTheProofsProgress(t *testing.T) {
	for name, c := range map[string]struct {
		aim                aim
		hasPlan, improving bool
		// gain is towards a plan that costs 100.
		gain, least, most float64
	}{
		"no plan yet":             {prove, false, false, 6, 0.19, 0.21},
		"a proof in reach":        {prove, true, false, 6, 0.01, 0.04},
		"out of reach, improving": {prove, true, true, 0.5, 0.5, 0.6},
		"out of reach, stuck":     {prove, true, false, 0.5, 0.1, 0.16},
		"anytime, in reach":       {improve, true, false, 6, 0.69, 0.71},
		"anytime, out of reach":   {improve, true, false, 0.5, 0.9, 0.94},
	} {
		pace := newFinderPace(c.aim, 0)
		for now := (schedule.Standing{HasPlan: c.hasPlan, Upper: 100}); now.Proof < 10*engine.Second; {
			budget, isDue := pace.Next(now)
			if !isDue {
				now.Proof += schedule.LeadTurn
				now.Lower = rising(10, c.gain, now.Proof)
				continue
			}
			before := now
			if c.improving {
				now.Plans++
			}
			pace.Pay(budget, before, now)
		}
		share := float64(pace.spent) / float64(pace.spent+10*engine.Second)
		require.True(t, c.least <= share && share <= c.most, "%s: %v", name, share)
	}
}

func TestTheRunnerThatPromisesToEndFirstGetsMostOfTheWork(t *testing.T) {
	race := func(leadGain, rivalGain float64) (lead, rival engine.Work) {
		pace := &rivalPace{
			lead:    runner{bound: func() float64 { return rising(50, leadGain, lead) }},
			rival:   runner{bound: func() float64 { return rising(0, rivalGain, rival) }},
			mayJoin: func() bool { return true }, upper: func() float64 { return 1000 },
		}
		for lead+rival < 20*engine.Second {
			if budget, isDue := pace.Next(schedule.Standing{Lead: lead}); isDue {
				rival += budget
				pace.Pay(budget, schedule.Standing{}, schedule.Standing{})
			} else {
				lead += schedule.LeadTurn
			}
		}
		return lead, rival
	}
	lead, rival := race(3, 1)
	require.Greater(t, lead, 25*rival)
	require.Greater(t, rival, trial)
	lead, rival = race(0.5, 6)
	require.Greater(t, rival, 6*lead)
}
