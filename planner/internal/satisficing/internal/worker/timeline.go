package worker

import (
	"cmp"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// Timeline places a sequence of steps in time, each as early as it can go.
type Timeline interface {
	// Push adds a step. If the steps then have no schedule, it changes nothing and returns false.
	Push(action int32) bool
	// Truncate keeps only the first steps.
	Truncate(length int)
	// Span is what the schedule so far costs, in about the unit of the actions' costs.
	Span() fixed.Cost
	// Value ranks whole plans, the least first. It is not valid if the schedule is no plan.
	Value() (value float64, isValid bool)
	// Times places a step, in the unit of the actions' costs.
	Times(step int) (start, end float64)
	// Blocker is the step that keeps one from starting sooner, or -1.
	Blocker(step int) int
	// TakeWork returns the work since it was last called.
	TakeWork() heuristic.Work
}

// The span's part in a judgement is drawn from this range. The rest is the sum
// of the costs, which notices gains that leave the longest chain as it is.
const leastSpanPart, mostSpanPart = 0.3, 0.97

// scheduler is a worker's own Timeline, with the way in which it judges plans.
type scheduler struct {
	timeline Timeline
	// scheduled are the steps on the timeline.
	scheduled, traced     []int32
	sumWeight, spanWeight float64
}

// HasTime reports whether plans are judged by their schedules.
func (p *Problem) HasTime() bool { return p.NewTimeline != nil }

// HeedsTime reports whether a search must schedule its paths: to improve on a
// plan, or because some steps that apply have been seen to have no schedule.
func (w *Worker) HeedsTime() bool {
	return w.HasTime() && (w.someScheduleFailed.Load() || w.Best.Plan().Exists())
}

// Schedule returns the worker's Timeline with just these steps on it, or nil if they have no schedule.
func (w *Worker) Schedule(steps []int32) Timeline {
	if w.timeline == nil {
		w.timeline = w.NewTimeline()
	}
	common := 0
	for common < min(len(steps), len(w.scheduled)) && steps[common] == w.scheduled[common] {
		common++
	}
	w.timeline.Truncate(common)
	w.scheduled = w.scheduled[:common]
	for _, action := range steps[common:] {
		if !w.timeline.Push(action) {
			break
		}
		w.scheduled = append(w.scheduled, action)
	}
	w.work += w.timeline.TakeWork() + heuristic.Work(common)
	if len(w.scheduled) < len(steps) {
		return nil
	}
	return w.timeline
}

// ScheduleTo schedules a prefix and then the path to a state, and reports that they have a schedule.
func (w *Worker) ScheduleTo(prefix []int32, arrivals []Arrival, id uint32) bool {
	w.traced = append(w.traced[:0], prefix...)
	for ; id != 0; id = arrivals[id].Parent {
		w.traced = append(w.traced, arrivals[id].Action)
	}
	slices.Reverse(w.traced[len(prefix):])
	w.Charge(4 * len(w.traced))
	return w.Schedule(w.traced) != nil
}

// TimedCost is what a step of some cost adds to the judgement of the steps last
// scheduled. It is at least 1, and fixed.Infinite if there is then no schedule.
func (w *Worker) TimedCost(action int32, cost fixed.Cost) fixed.Cost {
	before, added := w.timeline.Span(), fixed.Infinite
	if cost < fixed.Infinite && w.timeline.Push(action) {
		added = max(1, w.blend(cost, w.timeline.Span()-before))
		w.timeline.Truncate(len(w.scheduled))
	}
	w.work += w.timeline.TakeWork()
	return added
}

// StartOf is when an action would start after the steps last scheduled. It is infinite if there is then no schedule.
func (w *Worker) StartOf(action int32) float64 {
	start := math.Inf(1)
	if w.timeline.Push(action) {
		start, _ = w.timeline.Times(len(w.scheduled))
		w.timeline.Truncate(len(w.scheduled))
	}
	w.work += w.timeline.TakeWork()
	return start
}

// Rebalance draws anew how much the schedule counts beside the sum of the costs.
// The best plan is then judged to be worth its sum, so the two can be mixed.
func (w *Worker) Rebalance() {
	if !w.HasTime() {
		return
	}
	if best := w.Best.Plan(); best.Exists() {
		part := leastSpanPart + (mostSpanPart-leastSpanPart)*w.Random.Float64()
		w.sumWeight = 1 - part
		w.spanWeight = part * float64(best.Cost) / float64(max(best.Span, 1))
	}
}

// Judge is what searches minimize. Without time it is the plan's cost.
func (w *Worker) Judge(plan Plan) fixed.Cost {
	if !w.HasTime() || !plan.Exists() {
		return plan.Cost
	}
	return w.blend(plan.Cost, plan.Span)
}

func (w *Worker) blend(sum, span fixed.Cost) fixed.Cost {
	if w.sumWeight == 0 {
		return sum
	}
	return fixed.Cost(min(w.sumWeight*float64(sum)+w.spanWeight*float64(span), float64(fixed.MaxPath)))
}

// withSchedule completes a plan whose steps all apply, or returns none.
func (w *Worker) withSchedule(plan Plan) Plan {
	if timeline := w.Schedule(plan.Steps); timeline != nil {
		if value, isValid := timeline.Value(); isValid {
			plan.Span, plan.Value = timeline.Span(), value
			return plan
		}
	}
	w.someScheduleFailed.Store(true)
	return Plan{Cost: fixed.Infinite}
}

// CriticalPath lists the steps that hold up the end of a plan, the last one first.
func (w *Worker) CriticalPath(steps []int32) (path []int) {
	timeline := w.Schedule(steps)
	if timeline == nil {
		return nil
	}
	last, latest := -1, -1.0
	for step := range steps {
		if _, end := timeline.Times(step); end > latest || end == latest && w.Random.IntN(2) == 0 {
			last, latest = step, end
		}
	}
	for step := last; step >= 0 && len(path) < len(steps); step = timeline.Blocker(step) {
		path = append(path, step)
	}
	w.Charge(10 * len(steps))
	return path
}

// InOrderOfTime returns some steps sorted by their starts. They need not apply in that order.
func (w *Worker) InOrderOfTime(steps []int32) []int32 {
	timeline := w.Schedule(steps)
	if timeline == nil {
		return steps
	}
	type started struct {
		start  float64
		action int32
	}
	list := make([]started, len(steps))
	for i, action := range steps {
		list[i].action = action
		list[i].start, _ = timeline.Times(i)
	}
	slices.SortStableFunc(list, func(a, b started) int { return cmp.Compare(a.start, b.start) })
	sorted := make([]int32, len(steps))
	for i := range list {
		sorted[i] = list[i].action
	}
	w.Charge(120 * len(steps))
	return sorted
}
