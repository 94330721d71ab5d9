package report

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

// The plotting area, within the view box of page.html.
const (
	plotLeft, plotRight = 64.0, 916.0
	plotTop, plotBottom = 14.0, 266.0
)

// timeline is the chart of a history, as SVG paths and positions.
type timeline struct {
	Checked, Unchecked, Bound, Gap string
	Plans                          []dot
	// LastBound marks the end of Bound, which may be a single point.
	LastBound    *dot
	Times, Costs []tick
	Logarithmic  bool
}

type dot struct {
	X, Y    float64
	Label   string
	Checked bool
}

type tick struct {
	At    float64
	Label string
}

// newTimeline returns nil if there is nothing to draw.
func newTimeline(moments []moment, end time.Duration) *timeline {
	if len(moments) == 0 {
		return nil
	}
	t := &timeline{}
	x, y := t.timeAxis(moments[0].at, end), t.costAxis(moments)
	var checked, unchecked, bound stairs
	var gap strings.Builder
	for i, m := range moments {
		from, to := x(m.at), x(end)
		if i+1 < len(moments) {
			to = x(moments[i+1].at)
		}
		hasPlan := finite(m.lower)
		checked.extend(hasPlan && m.checked, from, to, y(m.cost()))
		unchecked.extend(hasPlan && !m.checked, from, to, y(m.cost()))
		bound.extend(finite(m.proven), from, to, y(m.proven))
		if finite(m.upper) && finite(m.proven) {
			fmt.Fprintf(&gap, "M%g %gH%gV%gH%gZ", from, y(m.upper), to, y(m.proven), from)
		}
		if hasPlan && (i == 0 || m.lower != moments[i-1].lower || m.upper != moments[i-1].upper) {
			t.Plans = append(t.Plans, dot{from, y(m.cost()), duration(m.at) + ": a plan that costs " + span(m.lower, m.upper), m.checked})
		}
	}
	if last := moments[len(moments)-1]; finite(last.proven) {
		t.LastBound = &dot{X: x(end), Y: y(last.proven), Label: "no plan costs less than " + number(last.proven)}
	}
	t.Checked = checked.path.String()
	t.Unchecked = unchecked.path.String()
	t.Bound = bound.path.String()
	t.Gap = gap.String()
	return t
}

// stairs is a line that holds each value until the next, and may have breaks.
type stairs struct {
	path    strings.Builder
	drawing bool
}

func (s *stairs) extend(present bool, from, to, y float64) {
	switch {
	case present && s.drawing:
		fmt.Fprintf(&s.path, "V%gH%g", y, to)
	case present:
		fmt.Fprintf(&s.path, "M%g %gH%g", from, y, to)
	}
	s.drawing = present
}

// timeAxis starts near the first news. It is logarithmic when that came early,
// as it does in most long runs, whose first second would otherwise be one pixel.
func (t *timeline) timeAxis(first, end time.Duration) func(time.Duration) float64 {
	step := time.Duration(roundStep(float64(max(end-first, end/10, time.Millisecond))))
	start := first.Truncate(step)
	scale := func(at time.Duration) float64 { return float64(at) }
	next := func(at time.Duration) time.Duration { return at + step }
	t.Logarithmic = end > 100*max(first, time.Millisecond)
	if t.Logarithmic {
		start = time.Duration(math.Pow(10, math.Floor(math.Log10(float64(max(first, time.Millisecond))))))
		scale = func(at time.Duration) float64 { return math.Log(float64(max(at, start))) }
		next = func(at time.Duration) time.Duration { return at * 10 }
	}
	end = max(end, start+1)
	x := func(at time.Duration) float64 {
		return between(plotLeft, plotRight, (scale(at)-scale(start))/(scale(end)-scale(start)))
	}
	for at := start; at <= end; at = next(at) {
		t.Times = append(t.Times, tick{x(at), duration(at)})
	}
	return x
}

// costAxis takes in 0, so that the gap is seen in proportion to the cost.
func (t *timeline) costAxis(moments []moment) func(float64) float64 {
	var lowest, highest float64
	for _, m := range moments {
		for _, value := range []float64{m.cost(), m.proven} {
			if finite(value) {
				lowest, highest = min(lowest, value), max(highest, value)
			}
		}
	}
	if highest == lowest {
		highest = 1
	}
	step := roundStep(highest - lowest)
	first := math.Floor(lowest / step)
	steps := math.Ceil(highest/step) - first
	y := func(cost float64) float64 { return between(plotBottom, plotTop, (cost-first*step)/(step*steps)) }
	for i := range int(steps) + 1 {
		cost := significant((first+float64(i))*step, 6)
		label := number(cost)
		if len(label) > len("100,000") {
			label = humanize.SIWithDigits(cost*(1+1e-9), 2, "") // it cuts digits off
		}
		t.Costs = append(t.Costs, tick{y(cost), label})
	}
	return y
}

// roundStep is 1, 2 or 5 times a power of ten, and fits a length at most six times.
func roundStep(length float64) float64 {
	least := length / 6
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

func between(from, to, fraction float64) float64 {
	return math.Round((from+(to-from)*fraction)*10) / 10
}
