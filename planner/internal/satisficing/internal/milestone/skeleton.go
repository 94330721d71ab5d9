package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
)

// milestone is a step worth remembering: it made a fact true, or it was a refill.
type milestone struct {
	// fact has no variable for a refill, unless that brings a numeric goal nearer.
	fact   fdr.Fact
	refill *structure.Way
	site   fdr.Fact
	// leg has the steps since the last milestone, and this one's own last.
	leg []int32
	// isDirect says that the others only brought the vehicle there, and waited.
	isDirect bool
}

// skeleton is some steps seen as milestones. Place i lies before milestone i,
// and the last place before the steps that close the plan.
type skeleton struct {
	steps      []int32
	milestones []milestone
	// states and lengths have an entry for each number of steps, and ends, by place, is that number.
	states  []uint64
	lengths []fixed.Cost
	ends    []int32
	cost    fixed.Cost
	// moved is by step: the vehicle that it changes, or None.
	moved []int32
	// appointments has a row for each place, and a column for each tracked vehicle.
	appointments []appointment
}

// appointment is the value at which a vehicle is needed next, or None, and the length of its moves until then.
type appointment struct {
	value  int32
	travel fixed.Cost
}

func (s *skeleton) length() fixed.Cost { return s.lengths[len(s.steps)] }

func (p *Planner) stateAfter(steps int) []uint64 {
	words := len(p.Start)
	return p.plan.states[steps*words:][:words]
}

func (p *Planner) stateAt(place int32) []uint64 { return p.stateAfter(int(p.plan.ends[place])) }

func (p *Planner) lastState() []uint64 { return p.stateAfter(len(p.plan.steps)) }

// read makes some steps, less their epilogue, the plan in hand. They need not
// apply. Each step has at most one milestone, on the variable that is most its own.
func (p *Planner) read(steps []int32) {
	if end := slices.Index(steps, p.End); end >= 0 {
		steps = steps[:end]
	}
	s := &p.plan
	s.steps, s.states = steps, p.TrajectoryIn(s.states, steps)
	s.lengths, s.ends = append(s.lengths[:0], 0), append(s.ends[:0], 0)
	s.milestones, s.moved, s.cost = s.milestones[:0], s.moved[:0], 0
	p.countChanges()
	for i, action := range steps {
		cost := p.Cost(p.stateAfter(i), action)
		if cost == fixed.Infinite {
			cost = 0
		}
		s.cost += cost
		s.lengths = append(s.lengths, s.lengths[i]+meansends.Length(cost))
		p.readStep(i)
	}
	p.Charge(workPerStepRead * len(steps))
	p.planAppointments()
}

func (p *Planner) countChanges() {
	for _, change := range p.changes {
		p.changeCounts[change.Var] = 0
	}
	p.changes, p.firstChange = p.changes[:0], append(p.firstChange[:0], 0)
	for i := range p.plan.steps {
		p.changes = append(p.changes, p.Changes(p.stateAfter(i), p.stateAfter(i+1))...)
		p.firstChange = append(p.firstChange, int32(len(p.changes)))
	}
	for _, change := range p.changes {
		p.changeCounts[change.Var]++
	}
}

func (p *Planner) changesOf(step int) []fdr.Fact {
	return p.changes[p.firstChange[step]:p.firstChange[step+1]]
}

func (p *Planner) readStep(i int) {
	s, action := &p.plan, p.plan.steps[i]
	m, moved := milestone{fact: nowhere}, int32(structure.None)
	for _, change := range p.changesOf(i) {
		if p.Roles[change.Var] == structure.Vehicle {
			moved = change.Var
		} else if p.isKept(change.Var) && (m.fact == nowhere || p.isMoreOwn(change.Var, m.fact.Var)) {
			m.fact = change
		}
	}
	s.moved = append(s.moved, moved)
	isGuarded := m.fact != nowhere && p.Roles[m.fact.Var] == structure.Guarded
	switch way := p.RefillOf[action]; {
	case way != structure.None && !isGuarded:
		m.fact, m.refill = p.Refills[way].Approaches, &p.Refills[way]
	case m.fact == nowhere || moved != structure.None && !isGuarded:
		return
	}
	first := int(s.ends[len(s.ends)-1])
	m.site, _ = p.SiteOf(p.OperatorFor(p.stateAfter(i), action))
	m.leg, m.isDirect = s.steps[first:i+1], true
	for k := first; k < i; k++ {
		isMove := s.moved[k] != structure.None && s.moved[k] == m.site.Var
		if !isMove && !p.isWait(k) {
			m.isDirect = false
		}
	}
	s.milestones, s.ends = append(s.milestones, m), append(s.ends, int32(i+1))
}

// isWait reports that a step only sets fluents, so that it does no harm where it still applies.
func (p *Planner) isWait(step int) bool {
	if len(p.Operators(p.plan.steps[step])) == 0 {
		return false
	}
	updates := p.OperatorFor(p.stateAfter(step), p.plan.steps[step]).Updates
	return len(p.changesOf(step)) == 0 && !slices.ContainsFunc(updates, func(update fdr.Update) bool { return !update.Assigns })
}

func (p *Planner) isKept(variable int32) bool {
	role := p.Roles[variable]
	return role == structure.Guarded || role == structure.Setting || p.detailed && role == structure.Plain
}

func (p *Planner) isMoreOwn(v, other int32) bool {
	if isGuarded := p.Roles[v] == structure.Guarded; isGuarded != (p.Roles[other] == structure.Guarded) {
		return isGuarded
	}
	if p.changeCounts[v] != p.changeCounts[other] {
		return p.changeCounts[v] < p.changeCounts[other]
	}
	return len(p.Task.Variables[v].Atoms) > len(p.Task.Variables[other].Atoms)
}

// planAppointments goes through the plan backwards.
func (p *Planner) planAppointments() {
	s, columns := &p.plan, len(p.tracked)
	size := len(s.ends) * columns
	s.appointments = slices.Grow(s.appointments[:0], size)[:size]
	end := len(s.steps)
	for place := len(s.milestones); place >= 0; place-- {
		row := s.appointments[place*columns:][:columns]
		if place == len(s.milestones) {
			for k, v := range p.tracked {
				row[k] = appointment{value: structure.None}
				if last := p.Value(p.lastState(), v); p.isHomeBound[k] || last != p.Value(p.stateAt(int32(place)), v) {
					row[k].value = last
				}
			}
		} else {
			copy(row, s.appointments[(place+1)*columns:])
			if site := s.milestones[place].site; p.columnOf(site.Var) != structure.None {
				row[p.columnOf(site.Var)] = appointment{value: site.Value}
			}
		}
		for ; end > int(s.ends[place]); end-- {
			if k := p.columnOf(s.moved[end-1]); k != structure.None {
				row[k].travel += s.lengths[end] - s.lengths[end-1]
			}
		}
	}
	p.Charge(size + 10*len(s.ends))
}

// columnOf returns None for any variable but a tracked vehicle.
func (p *Planner) columnOf(variable int32) int32 {
	if variable == structure.None {
		return structure.None
	}
	return p.columns[variable]
}

// detour is how much longer a vehicle's way to its next appointment is from a value than in the plan.
func (p *Planner) detour(place int32, at fdr.Fact) fixed.Cost {
	k := p.columnOf(at.Var)
	if k == structure.None {
		return 0
	}
	next := p.plan.appointments[int(place)*len(p.tracked)+int(k)]
	if next.value == structure.None {
		return 0
	}
	return p.Distances.To(fdr.Fact{Var: at.Var, Value: next.value})[at.Value] - next.travel
}
