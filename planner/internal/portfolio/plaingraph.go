package portfolio

import (
	"slices"

	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/planner/internal/portfolio/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// forAnyGraph names the techniques that need no task, beside the published algorithms.
var forAnyGraph = []string{"lazysp", "lazysp on the last level", "lazy", "A*", plaingraph.DistancesName, exactTies, unknownSteps, upperTies}

func (t technique) servesPlainGraphs() bool {
	return t.asked != "" || slices.Contains(forAnyGraph, t.name)
}

func isPlainGraph(s situation) bool { return s.isPlainGraph }

var (
	aTask        = need{func(s situation) bool { return !s.isPlainGraph }, "a plain graph has no task"}
	boundedEdges = need{
		func(s situation) bool { return !s.isPlainGraph || s.hasBoundedEdges || s.levels > 1 },
		"no edge has a lower bound, so any path would seem best",
	}
)

// onPlainGraph ends a stage of LazySP. Its rounds are quick there, so it gives up its
// saving only once it has taken as long as asking about every edge would, or as the
// cheaper levels of the edges that it has met.
func (s *strategy) onPlainGraph(stage schedule.Stage, asksCheapLevels bool) schedule.Stage {
	if asksCheapLevels || s.now.levels == 1 || s.IsBudgeted {
		return s.until(stage, s.worthOfAllActions)
	}
	return s.until(stage, func() engine.Work { return s.Counters.States * s.Latency.Cheap() })
}
