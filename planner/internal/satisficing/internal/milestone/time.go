package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// sharing is what an insertion adds where plans are judged by their schedules.
// Its search still follows the sum of the costs. But a vehicle that has no time
// to spare seems further away, and the schedule chooses among the first few plans.
type sharing struct {
	// burdens is by tracked vehicle. It is empty in a task without time.
	burdens []fixed.Cost
	// wanted is how many more plans are to be compared, and chosen the best so far, or nil.
	wanted    int
	chosen    []int32
	judgement fixed.Cost
}

// weighVehicles prepares an insertion into the plan in hand.
func (p *Planner) weighVehicles() {
	p.sharing = sharing{burdens: p.burdens[:0], wanted: 1 + p.Random.IntN(maxCompared), judgement: fixed.Infinite}
	timeline := p.Schedule(p.plan.steps)
	if timeline == nil || len(p.tracked) < 2 {
		return
	}
	// A vehicle that ends late may only have waited, so half of the time its own work counts instead.
	loads, countsWaits := make([]float64, len(p.tracked)), p.Random.IntN(2) == 0
	for i, action := range p.plan.steps {
		site, _ := p.SiteOf(p.OperatorFor(p.stateAfter(i), action))
		k := p.columnOf(site.Var)
		if k == structure.None {
			continue
		}
		if start, end := timeline.Times(i); countsWaits {
			loads[k] = max(loads[k], end)
		} else {
			loads[k] += end - start
		}
	}
	p.Charge(workPerStepRead * len(p.plan.steps))
	goals := len(p.closingOrder) - len(p.unmet(p.closingOrder, p.lastState()))
	meanGoal := float64(p.plan.cost) / float64(max(goals, 1))
	free := max(slices.Max(loads)-meanGoal, slices.Min(loads))
	weight := heaviestBurden * p.Random.Float64()
	for _, load := range loads {
		p.burdens = append(p.burdens, meansends.Length(fixed.Cost(weight*max(0, load-free))))
	}
}

// burdenOf is the bias on a label's way, if that brings in another vehicle.
func (p *Planner) burdenOf(l *label, way *structure.Way) fixed.Cost {
	if len(p.burdens) == 0 || p.columnOf(way.Site.Var) == structure.None || l.employed == way.Site.Var {
		return 0
	}
	return p.burdens[p.columnOf(way.Site.Var)]
}

// compare takes a whole plan, and reports that enough have been seen.
func (p *Planner) compare(steps []int32) bool {
	timeline := p.Schedule(steps)
	if timeline == nil {
		return false
	}
	plan := worker.Plan{Span: timeline.Span()}
	for _, action := range steps {
		plan.Cost += fixed.Cost(p.Costs[action])
	}
	if judgement := p.Judge(plan); judgement < p.judgement {
		p.chosen, p.judgement = steps, judgement
	}
	p.wanted--
	return p.wanted == 0
}

// criticalMilestone draws one that holds up the end of the plan in hand.
func (p *Planner) criticalMilestone() int {
	path := p.CriticalPath(p.plan.steps)
	if len(path) == 0 {
		return 0
	}
	place, _ := slices.BinarySearch(p.plan.ends[1:], int32(path[p.Random.IntN(len(path))]+1))
	return min(place, len(p.plan.milestones)-1)
}
