package report

import "github.com/plandem-go/plandem/planner"

// level tells how the questions at one level were answered.
type level struct {
	Number                                    int
	Calls, Reused, Cached, Waits, Volunteered int64
}

func levelsOf(c planner.Counters) (levels []level, calls int64) {
	at := func(counts []int64, i int) int64 {
		if i < len(counts) {
			return counts[i]
		}
		return 0
	}
	for i, count := range c.Calls {
		levels = append(levels, level{i + 1, count, at(c.Reused, i), at(c.CacheHits, i), at(c.Waits, i), at(c.Volunteered, i)})
		calls += count
	}
	return levels, calls
}

// Share gives counts in percent of all the level's questions.
func (l level) Share(counts ...int64) float64 {
	var sum int64
	for _, count := range counts {
		sum += count
	}
	return share(float64(sum), float64(l.Calls+l.Reused+l.Cached))
}
