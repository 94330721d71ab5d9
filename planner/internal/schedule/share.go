package schedule

import (
	"math"

	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Aim is what a run puts first.
type Aim int

// The aims.
const (
	// Prove wants the optimum, and a good plan in case that is out of reach.
	Prove Aim = iota
	// Approximate wants a plan within a factor, so a better plan is half the proof.
	Approximate
	// Improve wants the best plan that the time allows.
	Improve
	// FindOne wants any plan.
	FindOne
)

// The finder's share of the work, in percent.
const (
	// Without a plan, a run that is cut short would have nothing to show.
	shareForAFallBack = 20
	// A proof that is in reach gains little from better plans.
	shareBesideAProof, shareWhileItPays = 2, 8
	// One that is out of reach still raises the bound, and the guess may be wrong.
	shareWhenStuck, shareOutOfReach = 15, 60
	shareToApproximate              = 75
	// Checking may rule out plan after plan.
	shareToCheck = 85
	// Where plans come first, the proof runs on so that an easy task ends.
	shareToImprove, shareToImproveAlone, shareToFindOne = 70, 93, 95
)

// headStart is the work that the finder gets before the proof begins.
func (a Aim) headStart() engine.Work {
	if a == Improve || a == FindOne {
		return longestTurn
	}
	return 0
}

func (s *Schedule) share(now Standing) engine.Work {
	// Gains come ever more rarely, so a finder may take as long again for the next.
	pays := s.finding.spent < 2*s.finding.atLastPlan+longestTurn
	outOfReach := s.rise.isOutOfReach(s.proof.spent, now)
	switch {
	case s.Aim == FindOne || s.Aim == Improve && !now.HasPlan:
		return shareToFindOne
	case s.Aim == Improve && outOfReach:
		return shareToImproveAlone
	case s.Aim == Improve:
		return shareToImprove
	case s.Aim == Approximate:
		return shareToApproximate
	case now.NeedsCheck:
		return shareToCheck
	case !now.HasPlan:
		return shareForAFallBack
	case outOfReach && pays:
		return shareOutOfReach
	case outOfReach:
		return shareWhenStuck
	case pays:
		return shareWhileItPays
	}
	return shareBesideAProof
}

// IsHopeless reports whether a proof has been out of reach for so long that a
// plan to fall back on is worth paying for.
func (s *Schedule) IsHopeless(now Standing) bool {
	return s.proof.spent > 10*leastEvidence && s.rise.isOutOfReach(s.proof.spent, now)
}

// history has the lower bound each time that the proof's work has doubled.
type history []struct {
	spent engine.Work
	lower float64
}

func (h *history) note(spent engine.Work, lower float64) {
	if last := len(*h) - 1; last < 0 || spent >= 2*(*h)[last].spent {
		*h = append(*h, history{{max(spent, proofTurn), lower}}...)
	}
}

const (
	// leastEvidence is the work before which a bound's rise says little.
	leastEvidence = 400 * engine.Millisecond
	// lookBack is how many doublings the rise is judged by. Bounds rise in steps.
	lookBack = 3
	// reach is how many more doublings anyone would wait for.
	reach = 12
)

// isOutOfReach extrapolates: A* takes about a fixed multiple of work for each
// further unit of its bound.
func (h history) isOutOfReach(spent engine.Work, now Standing) bool {
	if spent < leastEvidence || len(h) == 0 {
		return false
	}
	return now.Upper-now.Lower > h.rate(spent, now.Lower)*reach
}

// rate is what the bound has lately gained for each doubling of work.
func (h history) rate(spent engine.Work, lower float64) float64 {
	if len(h) == 0 {
		return 0
	}
	then := h[max(len(h)-1-lookBack, 0)]
	return (lower - then.lower) / max(math.Log2(float64(spent)/float64(then.spent)), 1)
}
