package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/plandem-go/plandem/planner"
)

// progressLine is plain ASCII. A narrow terminal cuts off its end, so what
// matters most comes first.
func progressLine(now planner.Progress, elapsed time.Duration, statesPerSecond float64, memory int64) string {
	result := now.Result
	parts := []string{elapsed.Truncate(time.Second).String()}
	searching := now.Phase == "searching"
	if !searching {
		parts = append(parts, now.Phase)
	}
	if plan := result.Plan; plan != nil && plan.Metric != "" && result.Estimator == "pddl" && hasOwnMetric(result) {
		parts = append(parts, "metric "+plan.Metric, "bound "+result.MetricBound)
	} else if searching || plan != nil {
		parts = append(parts, "best "+briefCost(result.Plan), "bound "+brief(result.ProvenBound), "gap "+cmp.Or(gapPercent(result), "-"))
	}
	if anyCounted(result.Calls) {
		calls := make([]string, len(result.Calls))
		for level, count := range result.Calls {
			calls[level] = short(float64(count))
		}
		parts = append(parts, "calls "+strings.Join(calls, "/"))
	}
	if result.Spent > 0 {
		parts = append(parts, "spent "+brief(result.Spent))
	}
	if searching {
		parts = append(parts, short(statesPerSecond)+" states/s")
	}
	return strings.Join(append(parts, humanize.IBytes(uint64(memory))), "  ")
}

func briefCost(plan *planner.Plan) string {
	switch {
	case plan == nil:
		return "-"
	case !plan.Checked:
		return ">=" + brief(plan.Lower) + " unchecked"
	case !known(plan.Upper):
		return ">=" + brief(plan.Lower)
	case plan.Lower == plan.Upper:
		return brief(plan.Lower)
	}
	return brief(plan.Lower) + ".." + brief(plan.Upper)
}

// brief keeps the whole part of a number, and about five digits in all.
func brief(x float64) string {
	if x <= 0 || !known(x) {
		return decimal(x)
	}
	scale := math.Pow(10, max(0, 4-math.Floor(math.Log10(x))))
	return decimal(math.Round(x*scale) / scale)
}

// short spells a count in at most four characters, such as 1.2M or 345k.
func short(count float64) string {
	value, prefix := humanize.ComputeSI(float64(int64(count)))
	if prefix != "" && value < 10 {
		return fmt.Sprintf("%.1f%s", value, prefix)
	}
	return fmt.Sprintf("%.0f%s", value, prefix)
}

// speedometer gives a count's rate over the last second or two. Snapshots come
// at their own pace, so a shorter window would flicker.
type speedometer struct{ older, newer reading }

type reading struct {
	count int64
	at    time.Time
}

func (s *speedometer) read(count int64) (perSecond float64) {
	now := reading{count, time.Now()}
	if s.newer.at.IsZero() {
		s.older, s.newer = now, now
		return 0
	}
	if now.at.Sub(s.newer.at) >= time.Second {
		s.older, s.newer = s.newer, now
	}
	return max(0, float64(count-s.older.count)/now.at.Sub(s.older.at).Seconds())
}
