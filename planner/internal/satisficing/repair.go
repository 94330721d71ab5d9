package satisficing

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// startRepair replaces any repair under way. No turn may be out.
func (p *portfolio) startRepair(steps []int32) {
	stopAll(p.repairs)
	p.damaged = steps
	p.repairs = []*tactic{{name: "repair", share: repairShare, fades: true, run: func(w *worker.Worker) {
		if plan := p.repair(w, steps); plan.Exists() {
			shorten.Eliminate(w, plan)
		}
	}}}
	p.placeRepairs()
}

// placeRepairs gives them the next turn.
func (p *portfolio) placeRepairs() {
	for _, repair := range p.repairs {
		if len(p.tactics) > 0 {
			repair.pass = slices.MinFunc(p.tactics, func(a, b *tactic) int { return cmp.Compare(a.pass, b.pass) }).pass
		}
		if !p.best.Plan().Exists() {
			repair.pass -= (repairHeadStart + repairHeadStartPerOperator*float64(len(p.problem.Task.Operators))) / repairShare
		}
	}
}

// repairGoesAlone keeps other threads from beating a repair to an unrelated plan.
func (p *portfolio) repairGoesAlone() bool {
	return !p.best.Plan().Exists() && len(p.repairs) > 0 && p.repairs[0].work < repairHeadStart
}

// repair makes a plan of steps that are none. It tries to pass their milestones, to make
// room for the goals that then do not fit, and to search on from ever fewer of the steps that apply.
func (p *portfolio) repair(w *worker.Worker, steps []int32) worker.Plan {
	var closest struct {
		planner *milestone.Planner
		steps   []int32
		lacking int
	}
	for attempt := range repairAttempts {
		planner := milestone.New(w, &p.index, attempt%2 == 0)
		repaired, misfits := planner.Repair(steps, attempt >= 2)
		if plan := w.Submit(repaired); plan.Exists() {
			return plan
		}
		if len(misfits) > 0 && (closest.planner == nil || len(misfits) < closest.lacking) {
			closest.planner, closest.steps, closest.lacking = planner, repaired, len(misfits)
		}
	}
	if closest.planner != nil {
		repaired := makeRoom(w, closest.planner, closest.steps, closest.lacking, roomPatience)
		if plan := w.Submit(repaired); plan.Exists() {
			return plan
		}
	}
	prefix := applicablePart(w, steps)
	config := bestfirst.Config{Evaluator: ff(w, 0), Landmarks: true, Lookahead: true, Explores: true, Unbounded: true, Patience: 3 * minPatience}
	if w.NumbersBind() {
		config.Evaluator = counting(w, 0)
	}
	for dropped := 1; len(prefix) > 0; dropped *= 4 {
		config.Prefix = prefix
		if found := bestfirst.Search(w, config); found != nil {
			return w.Submit(found)
		}
		prefix = prefix[:max(0, len(prefix)-dropped)]
	}
	return worker.Plan{Cost: fixed.Infinite}
}
