package flow

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/lp"
)

// cargo is the facts that say that something is on board. Each takes up some of
// its carrier's gauge while it holds. So the moves, each times its length and
// times the gauge, add up to at least how far each thing has to go, times its size.
type cargo struct {
	*model
	fleet *fleet
	gauge int
	// These are by fact, and nil or 0 for one that is no cargo.
	carriers []*mover
	sizes    []int64
	// parcels lists the variables that are carried towards a goal.
	parcels []int32
}

// newCargo returns nil if the gauge counts no such thing.
func (m *model) newCargo(f *fleet, gauge int) *cargo {
	c := &cargo{model: m, fleet: f, gauge: gauge, carriers: make([]*mover, m.facts), sizes: make([]int64, m.facts)}
	for fact := m.places; fact < m.facts; fact++ {
		if goal := valueIn(m.task.Goal, m.variableOf[fact]); goal != none && m.goals[fact] == 0 {
			c.weigh(fact)
		}
	}
	for i := range m.steps {
		if s := &m.steps[i]; s.fleet == f && c.sizeOf(s.adds)-c.sizeOf(s.deletes) > s.changes[gauge].leastGain() {
			return nil
		}
	}
	for fact := m.places; fact < m.facts; fact++ {
		variable := m.variableOf[fact]
		if m.goals[fact] > 0 && c.sizeOf(m.factOf[variable]) > 0 {
			c.parcels = append(c.parcels, variable)
		}
	}
	if len(c.parcels) == 0 {
		return nil
	}
	return c
}

func (c *cargo) sizeOf(facts []int32) (size int64) {
	for _, fact := range facts {
		size += c.sizes[fact]
	}
	return size
}

// weigh takes a fact for cargo if only one mover makes and ends it, while its gauge rises and falls.
func (c *cargo) weigh(fact int32) {
	if len(c.producers[fact]) == 0 || len(c.consumers[fact]) == 0 || c.isIrregular[c.variableOf[fact]] {
		return
	}
	carrier := c.soleOwner(c.steps[c.producers[fact][0]].operators)
	if carrier == nil || carrier.fleet != c.fleet {
		return
	}
	size := int64(maxRoom)
	for _, index := range c.producers[fact] {
		s := &c.steps[index]
		if c.soleOwner(s.operators) != carrier || s.changes[c.gauge].leastGain() <= 0 {
			return
		}
		size = min(size, s.changes[c.gauge].leastGain())
	}
	for _, index := range c.consumers[fact] {
		if s := &c.steps[index]; c.soleOwner(s.operators) != carrier || s.changes[c.gauge].leastGain() >= 0 {
			return
		}
	}
	c.carriers[fact], c.sizes[fact] = carrier, size
}

// journey is how far a parcel has yet to be carried.
type journey struct {
	variable int32
	// size is the least of its facts'.
	size int64
	// fromValue serves where it is not on board, and fromPlace where it is.
	fromValue, fromPlace []int64
}

// cut measures each move by its cost.
func (c *cargo) cut(costs []int64, spend lp.Spend) (*constraint, error) {
	costliest := int64(0)
	for _, index := range c.fleet.moves {
		if costs[index] != lp.Forbidden {
			costliest = max(costliest, costs[index])
		}
	}
	cut := &constraint{work: 4 * len(c.parcels), isLoaded: true, gauge: c.gauge}
	lengths := slices.Repeat([]int64{linear.Unbounded}, len(costs))
	for _, index := range c.fleet.moves {
		if costs[index] != lp.Forbidden {
			lengths[index] = costs[index] / (costliest/longestMove + 1)
			cut.steps.Add(index, lengths[index])
		}
	}
	journeys := make([]journey, len(c.parcels))
	for i, variable := range c.parcels {
		if err := spend(c.measure(&journeys[i], variable, lengths)); err != nil {
			return nil, err
		}
	}
	cut.least = func(v *view) int64 { return c.haul(v, journeys) }
	return cut, nil
}

// haul is 0 in a state that no plan reaches or leaves.
func (c *cargo) haul(v *view, journeys []journey) (total int64) {
	for _, member := range c.fleet.movers {
		left := v.amount(member, c.gauge)
		for i := range journeys {
			if fact := c.factOf[journeys[i].variable][v.values[journeys[i].variable]]; c.carriers[fact] == member {
				left -= c.sizes[fact]
			}
		}
		if left < 0 {
			return 0
		}
	}
	for i := range journeys {
		j := &journeys[i]
		value := v.values[j.variable]
		distance := j.fromValue[value]
		if carrier := c.carriers[c.factOf[j.variable][value]]; carrier != nil {
			distance = j.fromPlace[v.place(carrier)-c.fleet.first]
		}
		if !accumulate(&total, j.size, distance) {
			return 0
		}
	}
	return total
}

// measure corrects distances, backwards from the goal, until none falls.
func (c *cargo) measure(j *journey, variable int32, lengths []int64) (work heuristic.Work) {
	facts := c.factOf[variable]
	*j = journey{variable, maxRoom, slices.Repeat([]int64{linear.Unbounded}, len(facts)), slices.Repeat([]int64{linear.Unbounded}, int(c.fleet.end-c.fleet.first))}
	for value, fact := range facts {
		if c.sizes[fact] > 0 {
			j.size = min(j.size, c.sizes[fact])
		} else if c.goals[fact] > 0 {
			j.fromValue[value] = 0
		}
	}
	distance := func(fact, place int32) *int64 {
		if c.sizes[fact] > 0 {
			return &j.fromPlace[place-c.fleet.first]
		}
		return &j.fromValue[fact-facts[0]]
	}
	for hasFallen := true; hasFallen; {
		hasFallen = false
		var fallen []int32
		for _, before := range facts {
			for _, index := range c.consumers[before] {
				s := &c.steps[index]
				after := s.adds[slices.IndexFunc(s.adds, func(fact int32) bool { return c.variableOf[fact] == variable })]
				if rest, own := *distance(after, s.to), distance(before, s.from); rest < *own {
					*own, hasFallen = rest, true
					if c.sizes[before] > 0 {
						fallen = append(fallen, s.from)
					}
				}
			}
			work += heuristic.Work(20 * len(c.consumers[before]))
		}
		work += c.spread(j.fromPlace, fallen, lengths)
	}
	return work
}

// spread passes the fall of some places' distances on to those that lead there.
func (c *cargo) spread(distances []int64, queue []int32, lengths []int64) (work heuristic.Work) {
	first := c.fleet.first
	isQueued := make([]bool, len(distances))
	for ; len(queue) > 0; queue = queue[1:] {
		place := queue[0]
		isQueued[place-first] = false
		for _, index := range c.producers[place] {
			from := c.steps[index].from
			if through := distances[place-first] + lengths[index]; through < distances[from-first] {
				distances[from-first] = through
				if !isQueued[from-first] {
					isQueued[from-first], queue = true, append(queue, from)
				}
			}
		}
		work += heuristic.Work(8 * len(c.producers[place]))
	}
	return work
}
