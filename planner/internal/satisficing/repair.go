package satisficing

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/bestfirst"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/job"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/milestone"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/shorten"
)

// startRepair replaces any repair under way. No turn may be out.
func (p *portfolio) startRepair(steps []int32) {
	// A repair is usually quick, and its plan close to one that was wanted.
	const share = 200
	stopAll(p.repairs)
	repair := &tactic{name: "repair", share: share, fades: true, run: func(j *job.Job) {
		if plan := p.repair(j, steps); plan.Exists() {
			shorten.Eliminate(j, plan)
		}
	}}
	if p.repairs = []*tactic{repair}; len(p.tactics) > 0 {
		repair.pass = slices.MinFunc(p.tactics, func(a, b *tactic) int { return cmp.Compare(a.pass, b.pass) }).pass
	}
}

// repair makes a plan of steps that are none. It tries to pass their milestones,
// and then to search on from ever fewer of the steps that apply.
func (p *portfolio) repair(j *job.Job, steps []int32) job.Plan {
	const attempts = 4
	for attempt := range attempts {
		if plan := j.Submit(milestone.New(j, &p.index, attempt%2 == 0).Repair(steps, attempt >= 2)); plan.Exists() {
			return plan
		}
	}
	vertex := slices.Clone(j.Start)
	prefix := slices.DeleteFunc(slices.Clone(steps), func(action int32) bool { return j.Step(vertex, action) == fixed.Infinite })
	for dropped := 1; len(prefix) > 0; dropped *= 4 {
		config := bestfirst.Config{Lookahead: true, Explores: true, Prefix: prefix, Patience: 3 * minPatience, MaxBytes: j.MaxBytes}
		if found := bestfirst.Search(j, config); found != nil {
			return j.Submit(found)
		}
		prefix = prefix[:max(0, len(prefix)-dropped)]
	}
	return job.Plan{Cost: fixed.Infinite}
}
