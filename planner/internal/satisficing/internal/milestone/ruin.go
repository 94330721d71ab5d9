package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

// ruin takes a few goals out of the plan in hand, and those that cannot do without them.
func (p *Planner) ruin() bool {
	milestones := p.without(slices.Clone(p.plan.milestones), p.pickVariables())
	how := following{afresh: p.Random.IntN(afreshChance) == 0, mayDisturb: p.Random.IntN(2) == 0, strict: true}
	for range maxRemoved {
		stuck := p.follow(milestones, how)
		if stuck == structure.None {
			p.pursue(p.closing)
			p.read(p.Steps(&p.path))
			return true
		}
		milestones = p.without(milestones, []int32{stuck})
	}
	return false
}

// without drops the milestones of some variables, and of those that share a goal with them.
func (p *Planner) without(milestones []milestone, variables []int32) []milestone {
	for _, v := range variables {
		if g := p.GoalOf[v]; g != structure.None && len(p.Goals[g].Variables) > 1 {
			variables = append(variables, p.Goals[g].Variables...)
		}
	}
	p.Charge(len(milestones) * (10 + len(variables)))
	return slices.DeleteFunc(milestones, func(m milestone) bool { return slices.Contains(variables, m.fact.Var) })
}

// pickVariables chooses those of a few runs of milestones. Half of the time the runs lie near each other.
func (p *Planner) pickVariables() (variables []int32) {
	milestones := p.plan.milestones
	if len(milestones) == 0 {
		return nil
	}
	wanted := 1 + p.Random.IntN(1+p.Random.IntN(maxRemoved))
	longestRun := 1 + p.Random.IntN(wanted)
	centre, draws := p.Random.IntN(len(milestones)), 1
	if p.HasTime() && p.Random.IntN(2) == 0 {
		centre = p.criticalMilestone()
	}
	if p.Random.IntN(2) == 0 {
		draws += len(milestones) / wanted
	}
	for start, runs := centre, 0; runs < wanted && len(variables) < wanted; runs++ {
		length := min(1+p.Random.IntN(longestRun), wanted-len(variables))
		for i := max(start-p.Random.IntN(length), 0); i < len(milestones) && length > 0; i++ {
			if m := &milestones[i]; m.fact != nowhere && !slices.Contains(variables, m.fact.Var) {
				variables = append(variables, m.fact.Var)
				length--
			}
		}
		start = p.drawNear(milestones[centre].site, draws, variables)
	}
	return variables
}

// drawNear draws some milestones at random, and returns the one that is nearest to a site and not yet taken.
func (p *Planner) drawNear(site fdr.Fact, draws int, taken []int32) int {
	nearest, least := p.Random.IntN(len(p.plan.milestones)), meansends.Far
	if site.Var == structure.None || draws == 1 {
		return nearest
	}
	for range draws {
		i := p.Random.IntN(len(p.plan.milestones))
		if m := &p.plan.milestones[i]; m.fact != nowhere && !slices.Contains(taken, m.fact.Var) {
			if distance := p.distanceBetween(site, i); distance < least {
				nearest, least = i, distance
			}
		}
	}
	p.Charge(30 * draws)
	return nearest
}

// distanceBetween is how far a site's vehicle would have to go to pass a milestone itself.
func (p *Planner) distanceBetween(site fdr.Fact, place int) fixed.Cost {
	m := &p.plan.milestones[place]
	if m.site.Var == site.Var {
		return p.Distances.To(site)[m.site.Value]
	}
	least := meansends.Far
	if m.refill != nil {
		return least
	}
	for _, way := range p.waysTo(p.Value(p.stateAt(int32(place)), m.fact.Var), m.fact) {
		if way.Site.Var == site.Var {
			least = min(least, p.Distances.To(site)[way.Site.Value])
		}
	}
	return least
}

// tighten leaves out or moves the refills of the plan in hand, and waits for cheaper steps, where that makes it shorter.
func (p *Planner) tighten() {
	if !p.HasResources {
		return
	}
	bias := p.maxBias
	p.isTightening, p.maxBias = true, 0
	p.insert(&anything, p.plan.length()-1)
	p.isTightening, p.maxBias = false, bias
}

// trySetting changes a random setting, such as a door, before a random place. Whether
// that pays shows only in the legs that follow.
func (p *Planner) trySetting() {
	v := p.settings[p.Random.IntN(len(p.settings))]
	fact := fdr.Fact{Var: v, Value: p.Random.Int32N(int32(len(p.Task.Variables[v].Atoms)))}
	if p.Value(p.lastState(), v) == fact.Value {
		return
	}
	p.latestPlace = p.Random.Int32N(int32(len(p.plan.ends)))
	p.insert(&structure.Goal{Options: [][]fdr.Fact{{fact}}, Variables: []int32{v}}, meansends.Far/2)
	p.latestPlace = anyPlace
}
