package worker

import (
	"slices"
	"sync"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Plan is a valid plan, or none if its Cost is fixed.Infinite. Nobody changes its Steps.
type Plan struct {
	Steps []int32
	Cost  fixed.Cost
	// Span and Value are those of its Timeline, and 0 in a task without time.
	Span  fixed.Cost
	Value float64
	// Version changes with the best plan and with its cost.
	Version int64
}

// Exists reports whether there is a plan.
func (p Plan) Exists() bool { return p.Cost < fixed.Infinite }

// IsBetter ranks plans by their schedules, if they have any, and then by their costs.
func (p Plan) IsBetter(other Plan) bool {
	if p.Exists() && other.Exists() && p.Value != other.Value {
		return p.Value < other.Value
	}
	return p.Cost < other.Cost
}

// BestPlan is the best plan, which all threads share.
type BestPlan struct {
	mutex   sync.Mutex
	plan    Plan
	optimal bool
}

// NewBestPlan returns one with no plan.
func NewBestPlan() *BestPlan { return &BestPlan{plan: Plan{Cost: fixed.Infinite}} }

// Plan returns the best plan.
func (b *BestPlan) Plan() Plan {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.plan
}

// IsOptimal reports that there is no cheaper plan, or none at all.
func (b *BestPlan) IsOptimal() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.optimal || b.plan.Cost == 0
}

// DeclareOptimal records a proof, by the current costs, that no plan is cheaper.
func (b *BestPlan) DeclareOptimal() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.optimal = true
}

// Reset forgets the plan and the proof, and returns the plan.
func (b *BestPlan) Reset() Plan {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	old := b.plan
	b.plan, b.optimal = Plan{Cost: fixed.Infinite, Version: old.Version + 1}, false
	return old
}

// Submit prices some steps, and makes them the best plan if they are a cheaper
// one. This is the only way in, so no search has to be trusted.
func (w *Worker) Submit(steps []int32) Plan {
	plan := w.Price(steps)
	w.Best.mutex.Lock()
	defer w.Best.mutex.Unlock()
	best := &w.Best.plan
	plan.Version = best.Version
	if plan.IsBetter(*best) {
		if best.Span > 0 {
			w.Gain += max(0, 1-float64(plan.Span)/float64(best.Span))
		} else if best.Exists() {
			w.Gain += 1 - float64(plan.Cost)/float64(best.Cost)
		}
		if !best.Exists() || plan.Cost == 0 {
			w.PauseSoon()
		}
		plan.Version++
		*best = plan
	}
	return plan
}

// Price replays some steps, less those that change nothing and those that
// follow the goal. The plan does not exist unless they all apply and reach it.
func (w *Worker) Price(steps []int32) Plan {
	plan := Plan{Steps: make([]int32, 0, len(steps))}
	vertex, next := slices.Clone(w.Start), slices.Clone(w.Start)
	for _, action := range steps {
		if w.IsGoal(vertex) {
			break
		}
		cost := w.Step(next, action)
		if cost == fixed.Infinite {
			return Plan{Cost: cost}
		}
		if !slices.Equal(vertex, next) {
			plan.Steps = append(plan.Steps, action)
			plan.Cost += cost
			copy(vertex, next)
		}
	}
	w.Charge(100 + 20*len(steps))
	if !w.IsGoal(vertex) {
		return Plan{Cost: fixed.Infinite}
	}
	if w.HasTime() {
		return w.withSchedule(plan)
	}
	return plan
}

// Draft is a plan that a worker works on, which may be more expensive than the best one.
type Draft struct {
	Plan
	// origin is the best plan when the draft was last refreshed.
	origin   []int32
	revision int
}

// Refresh takes the best plan if that is new, and otherwise prices the draft by
// the current costs.
func (d *Draft) Refresh(w *Worker) {
	if d.revision != w.Revision && d.Steps != nil {
		d.Plan = w.Submit(d.Steps)
	}
	best := w.Best.Plan()
	if d.Steps == nil || !slices.Equal(d.origin, best.Steps) {
		d.Plan = best
	}
	d.origin, d.revision = best.Steps, w.Revision
}

// Try replaces the draft if the steps are a plan that is judged at most slack worse.
func (d *Draft) Try(w *Worker, steps []int32, slack fixed.Cost) {
	if plan := w.Submit(steps); plan.Exists() && w.Judge(plan) <= w.Judge(d.Plan)+slack {
		d.Plan = plan
	}
}

// Arrival is the last step of a path to a state.
type Arrival struct {
	Parent uint32
	Action int32
}

// Trace returns the actions that lead from state 0 to a state.
func Trace(arrivals []Arrival, id uint32) []int32 {
	steps := []int32{}
	for ; id != 0; id = arrivals[id].Parent {
		steps = append(steps, arrivals[id].Action)
	}
	slices.Reverse(steps)
	return steps
}
