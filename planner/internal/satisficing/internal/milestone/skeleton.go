package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

const noAction = -1

// milestone is a fact that a step of a plan made true, or that noAction has yet.
type milestone struct {
	fdr.Fact
	action int32
}

// skeleton lists the milestones of some steps, which need not apply. Each step
// has at most one, on the variable that is most its own.
func (p *Planner) skeleton(steps []int32) []milestone {
	states, words := p.Trajectory(steps), len(p.Start)
	changesOf := func(i int) []fdr.Fact { return p.Changes(states[i*words:][:words], states[(i+1)*words:][:words]) }
	clear(p.changeCounts)
	for i := range steps {
		for _, change := range changesOf(i) {
			p.changeCounts[change.Var]++
		}
	}
	skeleton := make([]milestone, 0, len(steps))
	for i, action := range steps {
		own := fdr.Fact{Var: -1}
		for _, change := range changesOf(i) {
			if p.isKept(change.Var) && (own.Var < 0 || p.isMoreOwn(change.Var, own.Var)) {
				own = change
			}
		}
		if own.Var >= 0 {
			skeleton = append(skeleton, milestone{own, action})
		}
	}
	p.Charge(25 * len(steps))
	return skeleton
}

func (p *Planner) isKept(variable int32) bool {
	return p.isGuarded[variable] || p.detailed && !p.isVehicle[variable]
}

func (p *Planner) isMoreOwn(v, other int32) bool {
	if p.isGuarded[v] != p.isGuarded[other] {
		return p.isGuarded[v]
	}
	if p.changeCounts[v] != p.changeCounts[other] {
		return p.changeCounts[v] < p.changeCounts[other]
	}
	return len(p.Task.Variables[v].Atoms) > len(p.Task.Variables[other].Atoms)
}

// without drops the milestones of some variables.
func without(skeleton []milestone, variables []int32) []milestone {
	return slices.DeleteFunc(skeleton, func(m milestone) bool { return slices.Contains(variables, m.Var) })
}

// planAppointments notes, for each place in a skeleton and each vehicle, the
// value at which the vehicle is needed next.
func (p *Planner) planAppointments(skeleton []milestone) {
	count := len(p.vehicles)
	p.appointments = slices.Grow(p.appointments[:0], (len(skeleton)+1)*count)[:(len(skeleton)+1)*count]
	for k, v := range p.vehicles {
		next := p.goalValue[v]
		for i := len(skeleton); i >= 0; i-- {
			if i < len(skeleton) && skeleton[i].action != noAction {
				if value := valueIn(p.Operators(skeleton[i].action)[0].Pre, v); value != anyValue {
					next = value
				}
			}
			p.appointments[i*count+k] = next
		}
	}
	p.Charge(10 * len(p.appointments))
}

// rank is a path's length with the way that each vehicle has to its next
// appointment, or a detour would seem cheaper than it is until the vehicle returns.
func (p *Planner) rank(n *node, place int) {
	n.rank = lengthScale * n.cost
	for k, value := range p.appointments[place*len(p.vehicles):][:len(p.vehicles)] {
		if v := p.vehicles[k]; value != anyValue {
			n.rank += p.distances.to(fdr.Fact{Var: v, Value: value})[p.Value(n.vertex, v)]
		}
	}
	p.Charge(20 + 8*len(p.vehicles))
}
