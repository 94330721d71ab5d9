package report

import (
	"math"
	"time"

	"github.com/plandem-go/plandem/planner"
)

// History is how the best plan and the proven bound changed during a run.
type History struct{ moments []moment }

type moment struct {
	at time.Duration
	standing
}

// standing has +Inf for what is not known.
type standing struct {
	lower, upper, proven float64
	checked              bool
}

// resolution is the least part of the elapsed time that a chart can show. Closer
// moments are merged, so a history grows only with the logarithm of the time.
const resolution = 200

// Record notes a snapshot, if it differs from the last.
func (h *History) Record(at time.Duration, result *planner.Result) {
	none := math.Inf(1)
	nothing := standing{lower: none, upper: none, proven: none}
	now := nothing
	before := nothing
	n := len(h.moments)
	if plan := result.Plan; plan != nil {
		now.lower = plan.Lower
		now.upper = plan.Upper
		now.checked = plan.Checked
	}
	if isBounded(result) && (result.ProvenBound > 0 || result.Plan != nil) {
		now.proven = result.ProvenBound
	}
	if n > 0 {
		before = h.moments[n-1].standing
	}
	switch {
	case now == before:
	case n > 2 && at-h.moments[n-2].at < at/resolution:
		h.moments[n-1] = moment{at, now}
	default:
		h.moments = append(h.moments, moment{at, now})
	}
}

// cost is the most that the plan can cost, or else the least.
func (s standing) cost() float64 {
	if finite(s.upper) {
		return s.upper
	}
	return s.lower
}
