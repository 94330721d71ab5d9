package learning

import (
	"context"

	"github.com/plandem-go/plandem/internal/ledger"
)

// askCheapLevels asks a level below the last about all actions at once, where that is quick.
func (s *Search) askCheapLevels(ctx context.Context) error {
	for level := int32(1); s.isCheap(level); level++ {
		edges := s.Costs.Shared(level)
		calls := s.Costs.Classes(edges)
		isAffordable := 2*int64(calls) <= s.Costs.CallsLeft(int(level))
		isQuick := s.Latency.Wait(level, calls) <= s.work()+waitsForAllActions*s.Latency.Wait(s.LastLevel(), s.Latency.Width)
		if calls == 0 || !isAffordable || !isQuick {
			continue
		}
		if err := s.Asker.Refine(ctx, edges, ledger.Next); err != nil {
			return err
		}
	}
	return nil
}

// isCheap reports whether a level may be asked ahead of need.
func (s *Search) isCheap(level int32) bool {
	return level < s.LastLevel() && level <= s.maxLevel && !s.mayBeDone
}

// askCheapEdges asks about a vertex's edges as they are generated. That spares
// the rounds in which each best path would only learn that it is none.
func (s *Search) askCheapEdges(ctx context.Context, vertex []uint64, labels []int32) error {
	for level := int32(1); s.isCheap(level); level++ {
		takesAll := s.Costs.IsPerEdge(level) && s.isWorthEveryEdge(level)
		if level > 1 && !takesAll {
			continue
		}
		var wanted []int32
		for _, label := range labels {
			if !takesAll && s.Costs.Floor(label) > 0 {
				continue
			}
			// Level 1 is asked of an edge with no bound at all: among edges that seem free, any path would do.
			if known := s.reader.Known(vertex, label); known.Next == level && (takesAll || known.Lower == 0) {
				wanted = append(wanted, label)
			}
		}
		if err := s.askAt(ctx, vertex, wanted); err != nil {
			return err
		}
	}
	return nil
}

func (s *Search) isWorthEveryEdge(level int32) bool {
	if !s.Latency.IsKnown() || !s.Latency.IsFree(level) {
		return false
	}
	one, last := s.Latency.Wait(level, 1), s.Latency.Wait(s.LastLevel(), 1)
	spent := one * s.Costs.Waits[level-1]
	return one*leastSpeedUp <= last && spent <= s.work()+s.Latency.Waited()+waitsForAllEdges*last
}

func (s *Search) askAt(ctx context.Context, vertex []uint64, labels []int32) error {
	if len(labels) == 0 {
		return nil
	}
	if err := s.land(); err != nil {
		return err
	}
	edges := make([]ledger.Edge, len(labels))
	for i, label := range labels {
		edges[i] = s.Costs.EdgeAt(vertex, label)
	}
	if err := s.Asker.Refine(ctx, edges, ledger.Next); err != nil {
		return err
	}
	return s.pause(true)
}
