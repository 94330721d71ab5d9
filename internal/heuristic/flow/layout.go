package flow

import (
	"slices"

	"github.com/plandem-go/plandem/internal/lp"
)

// layout is the columns of a program. Where a fleet's places are merged with the
// levels of a gauge, a step has an arc for each level. It never changes.
//
// Unless the levels are exact, a mover is at a level that its gauge has at least
// reached, and may go up to the next for free.
type layout struct {
	*model
	// levels ascend, by place. isMerged tells whether that counts; if so, a place with none cannot be reached.
	levels   [][]int64
	isMerged []bool
	// services has, by place, a fact that only one step ever spends, or none. A mover there
	// has either just arrived or is leaving, so that a fraction of one cannot spend it twice.
	services  []int32
	firstNode []int32
	nodes     []node

	// arcs has those of each step in turn, from firstArc on, and then the free ones.
	arcs     []arc
	firstArc []int32
	// These have, by node, the free arc into it from the level below and from arriving, or none.
	riseInto, passInto []int32
}

type node struct {
	place     int32
	isLeaving bool
	level     int64
}

// arc has no step if it is free, and no nodes if its step's fleet is not merged.
type arc struct{ step, tail, head int32 }

// newLayout takes levels by place, which are nil throughout a fleet that is not merged. It returns nil if that is too large.
func (m *model) newLayout(levels [][]int64) *layout {
	l := &layout{model: m, levels: levels, isMerged: make([]bool, m.places), services: m.services(), firstNode: make([]int32, m.places)}
	for _, f := range m.fleets {
		isMerged := slices.ContainsFunc(levels[f.first:f.end], func(own []int64) bool { return len(own) > 0 })
		for place := f.first; place < f.end; place++ {
			l.isMerged[place], l.firstNode[place] = isMerged, int32(len(l.nodes))
			for _, level := range levels[place] {
				l.nodes = append(l.nodes, node{place, false, level})
				if l.services[place] != none {
					l.nodes = append(l.nodes, node{place, true, level})
				}
			}
		}
	}
	for i := range int32(len(m.steps)) {
		l.firstArc = append(l.firstArc, int32(len(l.arcs)))
		l.addArcs(i)
		if len(l.nodes) > maxNodes || len(l.arcs) > max(maxArcs, len(m.steps)) {
			return nil
		}
	}
	l.firstArc = append(l.firstArc, int32(len(l.arcs)))
	l.riseInto, l.passInto = slices.Repeat([]int32{none}, len(l.nodes)), slices.Repeat([]int32{none}, len(l.nodes))
	for _, f := range m.fleets {
		l.addFreeArcs(f)
	}
	return l
}

func (m *model) services() []int32 {
	services := slices.Repeat([]int32{none}, int(m.places))
	for i := range m.steps {
		s := &m.steps[i]
		if at := slices.IndexFunc(s.deletes, m.isSpentOnce); at >= 0 && s.fleet != nil && s.from == s.to {
			services[s.to] = s.deletes[at]
		}
	}
	return services
}

// nodeAt takes the rank of a level.
func (l *layout) nodeAt(place int32, rank int, isLeaving bool) int32 {
	switch {
	case l.services[place] == none:
		return l.firstNode[place] + int32(rank)
	case isLeaving:
		return l.firstNode[place] + int32(2*rank+1)
	}
	return l.firstNode[place] + int32(2*rank)
}

// rankOf is that of the highest level up to an amount, or none.
func (l *layout) rankOf(place int32, amount int64) int {
	above, _ := slices.BinarySearch(l.levels[place], amount+1)
	return above - 1
}

func (l *layout) arcsOf(step int32) (first, end int32) { return l.firstArc[step], l.firstArc[step+1] }

func (l *layout) addArcs(index int32) {
	s := &l.steps[index]
	if s.fleet == nil || !l.isMerged[s.from] {
		l.arcs = append(l.arcs, arc{index, none, none})
		return
	}
	levels := l.levels[s.from]
	rankAfter := func(rank int) int {
		if rank == len(levels) {
			return none
		}
		amount, applies := s.changes[s.fleet.merged].after(levels[rank], s.fleet.isExact)
		if !applies {
			return none
		}
		return l.rankOf(s.to, amount)
	}
	add := func(from int, leaves bool, to int, isLeaving bool) {
		l.arcs = append(l.arcs, arc{index, l.nodeAt(s.from, from, leaves), l.nodeAt(s.to, to, isLeaving)})
	}
	for rank := range levels {
		switch after := rankAfter(rank); {
		case after == none:
		case !s.fleet.isExact && after == rankAfter(rank+1): // the mover may as well rise first
		case s.from != s.to:
			add(rank, true, after, false)
		case l.services[s.to] == none:
			add(rank, false, after, false)
		case slices.Contains(s.deletes, l.services[s.to]):
			add(rank, false, after, true)
		default:
			add(rank, false, after, false)
			add(rank, true, after, true)
		}
	}
}

func (l *layout) addFreeArcs(f *fleet) {
	add := func(into []int32, tail, head int32) {
		into[head] = int32(len(l.arcs))
		l.arcs = append(l.arcs, arc{none, tail, head})
	}
	for place := f.first; place < f.end; place++ {
		for rank := range l.levels[place] {
			arrived, leaving := l.nodeAt(place, rank, false), l.nodeAt(place, rank, true)
			if arrived != leaving {
				add(l.passInto, arrived, leaving)
			}
			if rank == 0 || f.isExact {
				continue
			}
			add(l.riseInto, l.nodeAt(place, rank-1, false), arrived)
			if arrived != leaving {
				add(l.riseInto, l.nodeAt(place, rank-1, true), leaving)
			}
		}
	}
}

// nodeOf is where a mover of a merged fleet is. It is none only in a state that cannot be reached.
func (l *layout) nodeOf(v *view, member *mover) int32 {
	place := v.place(member)
	rank := l.rankOf(place, v.amount(member, member.fleet.merged))
	if rank == none {
		return none
	}
	return l.nodeAt(place, rank, false)
}

// flowRows has one row for each fact and then each node: it is made as often as it is used up, and once more for the goal.
func (l *layout) flowRows(start *view) []lp.Row {
	rows := make([]lp.Row, int(l.facts)+len(l.nodes))
	for fact, count := range l.goals {
		rows[fact].Least = count
	}
	for variable, facts := range l.factOf {
		if facts != nil {
			rows[facts[start.values[variable]]].Least--
		}
	}
	nodeRows := rows[l.facts:]
	for _, member := range l.movers {
		if l.isMerged[member.fleet.first] {
			nodeRows[l.nodeOf(start, member)].Least--
		}
	}
	for j, a := range l.arcs {
		if a.tail != a.head {
			nodeRows[a.head].Add(int32(j), 1)
			nodeRows[a.tail].Add(int32(j), -1)
		}
		if a.step == none {
			continue
		}
		for _, fact := range l.steps[a.step].adds {
			rows[fact].Add(int32(j), 1)
		}
		for _, fact := range l.steps[a.step].deletes {
			rows[fact].Add(int32(j), -1)
		}
	}
	return rows
}

// rowOf restates a constraint over the arcs.
func (l *layout) rowOf(c *constraint, start *view) lp.Row {
	row := lp.Row{Least: c.least(start)}
	if len(l.nodes) == 0 && !c.isLoaded {
		row.Columns, row.Values = c.steps.Columns, c.steps.Values
		return row
	}
	for k, index := range c.steps.Columns {
		first, end := l.arcsOf(index)
		for j := first; j < end; j++ {
			value := c.steps.Value(k)
			if c.isLoaded {
				value *= l.loadOn(l.arcs[j], c.gauge)
			}
			row.Add(j, value)
		}
	}
	return row
}

// loadOn is the most that a gauge shows before an arc.
func (l *layout) loadOn(a arc, gauge int) int64 {
	s := &l.steps[a.step]
	if a.tail != none && s.fleet.isExact && s.fleet.merged == gauge {
		return l.nodes[a.tail].level
	}
	return s.changes[gauge].most()
}

// bySteps sums a solution over each step's arcs.
func (l *layout) bySteps(x []float64) []float64 {
	sums := make([]float64, len(l.steps))
	for j, a := range l.arcs {
		if a.step != none {
			sums[a.step] += x[j]
		}
	}
	return sums
}
