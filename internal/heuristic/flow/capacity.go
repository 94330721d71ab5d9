package flow

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/lp"
)

// capacity finds rounded capacity cuts. While a mover stays among places where
// nothing refills a gauge, it uses at most the gauge's room. So the demands
// there take some number of stays.
type capacity struct {
	*model
	fleet *fleet
	gauge int
	// These are by place. No step achieves two of the charges.
	charges  [][]charge
	totals   []int64
	isBarred []bool
}

// charge is the least that meeting a demand uses.
type charge struct {
	demand int32
	amount int64
}

// newCapacity returns nil if one stay could meet all demands.
func (m *model) newCapacity(f *fleet, gauge int, start *view) *capacity {
	c := &capacity{m, f, gauge, make([][]charge, m.places), make([]int64, m.places), make([]bool, m.places)}
	for i := range m.steps {
		if s := &m.steps[i]; s.fleet == f && s.changes[gauge].leastGain() < 0 {
			c.isBarred[s.to] = true
		}
	}
	isTaken := make([]bool, len(m.steps))
	var total int64
	for place := f.first; place < f.end; place++ {
		c.isBarred[place] = c.isBarred[place] || start.holds.has(place)
		for _, index := range m.demandsAt[place] {
			amount := int64(maxRoom)
			for _, achiever := range m.demands[index].achievers {
				amount = min(amount, m.steps[achiever].changes[gauge].leastGain())
				if isTaken[achiever] {
					amount = 0
				}
			}
			if amount <= 0 || c.isBarred[place] {
				continue
			}
			for _, achiever := range m.demands[index].achievers {
				isTaken[achiever] = true
			}
			c.charges[place] = append(c.charges[place], charge{index, amount})
			c.totals[place] += amount
			total += amount
		}
	}
	if f.rooms[gauge] == 0 || total <= f.rooms[gauge] {
		return nil
	}
	return c
}

func (c *capacity) stays(total int64) int64 {
	return -linear.FloorDivide(-total, c.fleet.rooms[c.gauge])
}

func (c *capacity) cut(places []int32) *constraint {
	row, inside := c.entering(places)
	var charges []charge
	for _, place := range places {
		charges = append(charges, c.charges[place]...)
	}
	return &constraint{steps: row, work: len(charges) + len(c.fleet.movers), least: func(v *view) int64 {
		var total int64
		for _, due := range charges {
			if v.isOpen(due.demand) {
				total += due.amount
			}
		}
		for _, member := range c.fleet.movers {
			if inside.has(v.place(member)) {
				total -= member.gauges[c.gauge].room - v.amount(member, c.gauge)
			}
		}
		return c.stays(max(total, 0))
	}}
}

// shortfall is a set of places that too little flows into.
type shortfall struct {
	places    []int32
	violation float64
}

// cuts grows a set from each place.
func (c *capacity) cuts(n *network, spend lp.Spend) (cuts []*constraint, err error) {
	var found []shortfall
	for seed := c.fleet.first; seed < c.fleet.end; seed++ {
		if c.totals[seed] == 0 {
			continue
		}
		worst, work := c.grow(n, seed)
		if worst.violation > leastViolation {
			slices.Sort(worst.places)
			found = append(found, worst)
		}
		if err := spend(work); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(found, func(a, b shortfall) int { return slices.Compare(a.places, b.places) })
	found = slices.CompactFunc(found, func(a, b shortfall) bool { return slices.Equal(a.places, b.places) })
	slices.SortStableFunc(found, func(a, b shortfall) int { return cmp.Compare(b.violation, a.violation) })
	for _, set := range found[:min(len(found), maxCapacityCutsPerRound)] {
		cuts = append(cuts, c.cut(set.places))
	}
	return cuts, nil
}

// grow adds the place that leaves the least inflow for what it charges, and returns the worst set on its way.
func (c *capacity) grow(n *network, seed int32) (worst shortfall, work heuristic.Work) {
	// changes has what each place would add to the inflow.
	changes, isInside := make([]float64, c.places), slices.Clone(c.isBarred)
	for edge := 0; edge < len(n.heads); edge += 2 {
		changes[n.heads[edge]] += n.capacities[edge]
	}
	room := float64(c.fleet.rooms[c.gauge])
	var places []int32
	var total int64
	var inflow float64
	size := 0
	for next := seed; next != none && len(places) < maxGrowth; {
		places, isInside[next] = append(places, next), true
		total += c.totals[next]
		inflow += changes[next]
		for _, edge := range n.edgesOf[next] {
			changes[n.heads[edge]] -= n.capacities[edge&^1]
		}
		if violation := float64(c.stays(total)) - inflow; violation > worst.violation+tiny {
			worst.violation, size = violation, len(places)
		}
		next = none
		var least float64
		for place := c.fleet.first; place < c.fleet.end; place++ {
			loss := changes[place] - float64(c.totals[place])/room
			if !isInside[place] && len(n.edgesOf[place]) > 0 && (next == none || loss < least) {
				next, least = place, loss
			}
		}
		work += heuristic.Work(4 * (c.fleet.end - c.fleet.first))
	}
	worst.places = places[:size]
	return worst, work + heuristic.Work(len(n.heads))
}
