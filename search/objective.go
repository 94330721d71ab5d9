package search

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// objective is what the lazy algorithms minimize.
type objective struct {
	upper bool
	// maxLevel is the last level that may be asked.
	maxLevel int32
	// prune is the greatest key worth queueing.
	prune fixed.Cost
}

func (s *Search) objective() objective {
	target := s.controls.Target
	o := objective{target.Upper, int32(len(s.costs.Calls) - target.SkipLevels), Infinite}
	if target.Upper {
		o.prune = target.Below - 1
	}
	return o
}

func (o objective) isSettled(known *ledger.Progress) bool { return known.Next > o.maxLevel }

// weight is the least that an edge can add to a path once it is settled, and
// exactly that if it is. It never falls: however the upper bound tightens, it
// stays above the lower bound.
func (o objective) weight(known *ledger.Progress) fixed.Cost {
	return weightOf(known.Interval, o.upper && o.isSettled(known))
}

func weightOf(bounds ledger.Interval, upper bool) fixed.Cost {
	if upper {
		return bounds.Upper
	}
	return bounds.Lower
}
