package flow

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// finerLevels returns levels at which a solution no longer gains by rounding its
// gauges down, or nil if it does not. This is dynamic discretization discovery (Boland et al. 2017).
func (l *layout) finerLevels(x []float64, start *view) [][]int64 {
	levels := make([][]int64, l.places)
	for place, own := range l.levels {
		levels[place] = slices.Clone(own)
	}
	for _, f := range l.fleets {
		if f.merged != none && !l.isMerged[f.first] {
			l.addFirstLevels(levels, f, start)
		}
	}
	l.follow(levels, x, start)
	isFiner := false
	for place := range levels {
		slices.Sort(levels[place])
		levels[place] = slices.Compact(levels[place])
		isFiner = isFiner || len(levels[place]) > len(l.levels[place])
	}
	if !isFiner {
		return nil
	}
	return levels
}

// addFirstLevels gives each place all exact levels, or else the least on arriving and after each step there.
func (m *model) addFirstLevels(levels [][]int64, f *fleet, start *view) {
	if f.isExact {
		for place := f.first; place < f.end; place++ {
			for level := range f.rooms[f.merged] + 1 {
				levels[place] = append(levels[place], level)
			}
		}
		return
	}
	least := m.leastAmounts(f, start)
	for place := f.first; place < f.end; place++ {
		if least[place] < linear.Unbounded {
			levels[place] = append(levels[place], least[place])
		}
	}
	isFluent := f.movers[0].gauges[f.merged].amounts == nil // a variable has a step for each value
	for i := range m.steps {
		if s := &m.steps[i]; isFluent && s.fleet == f && s.from == s.to && least[s.from] < linear.Unbounded {
			if amount, applies := s.changes[f.merged].after(least[s.from], false); applies {
				levels[s.to] = append(levels[s.to], amount)
			}
		}
	}
}

// leastAmounts has, by place, one that no mover there is ever below.
func (m *model) leastAmounts(f *fleet, start *view) []int64 {
	least := slices.Repeat([]int64{linear.Unbounded}, int(m.places))
	for _, member := range f.movers {
		place := start.place(member)
		least[place] = min(least[place], start.amount(member, f.merged))
	}
	for range maxSweeps {
		hasFallen := false
		for i := range m.steps {
			s := &m.steps[i]
			if s.fleet != f || least[s.from] == linear.Unbounded {
				continue
			}
			if amount, applies := s.changes[f.merged].after(least[s.from], false); applies && amount < least[s.to] {
				least[s.to], hasFallen = amount, true
			}
		}
		if !hasFallen {
			return least
		}
	}
	return make([]int64, m.places)
}

// label is a mover that follows a solution, with what its gauge really shows.
type label struct {
	node   int32
	amount int64
}

// follow adds the amounts that movers really have along the arcs of a solution:
// first from the start, and then on the cycles that are cut off from it.
func (l *layout) follow(levels [][]int64, x []float64, start *view) {
	arcsFrom, seen := make([][]arc, len(l.nodes)), make([][]int64, len(l.nodes))
	for j, a := range l.arcs {
		if a.tail != none && x[j] > tiny && (a.step == none || !l.steps[a.step].fleet.isExact) {
			arcsFrom[a.tail] = append(arcsFrom[a.tail], a)
		}
	}
	walkFrom := func(first label) {
		for queue := []label{first}; len(queue) > 0; queue = queue[1:] {
			at := queue[0]
			if len(seen[at.node]) == labelsPerNode || slices.Contains(seen[at.node], at.amount) {
				continue
			}
			seen[at.node] = append(seen[at.node], at.amount)
			if here := l.nodes[at.node]; at.amount > here.level {
				levels[here.place] = append(levels[here.place], at.amount)
			}
			for _, a := range arcsFrom[at.node] {
				amount, applies := at.amount, true
				if a.step != none {
					s := &l.steps[a.step]
					amount, applies = s.changes[s.fleet.merged].after(amount, false)
				}
				if applies {
					queue = append(queue, label{a.head, amount})
				}
			}
		}
	}
	for _, member := range l.movers {
		if l.isMerged[member.fleet.first] {
			walkFrom(label{l.nodeOf(start, member), start.amount(member, member.fleet.merged)})
		}
	}
	for i, here := range l.nodes {
		if len(seen[i]) == 0 && len(arcsFrom[i]) > 0 {
			walkFrom(label{int32(i), here.level})
		}
	}
}

// carryOver restates a basis of a coarser layout, with the same fleets merged. A new
// node gets the free arc from below, so that it has the multiplier of the one that it was part of.
func (l *layout) carryOver(coarse *layout, oldArcs, oldRows []bool) (arcs, rows []bool) {
	arcs = make([]bool, len(l.arcs))
	nodeRows := make([]bool, len(l.nodes))
	isOld := make([]bool, len(l.nodes))
	for old, here := range coarse.nodes {
		same := l.nodeAt(here.place, l.rankOf(here.place, here.level), here.isLeaving)
		isOld[same], nodeRows[same] = true, oldRows[int(l.facts)+old]
		if j := coarse.riseInto[old]; j != none {
			arcs[l.riseInto[same]] = oldArcs[j]
		}
		if j := coarse.passInto[old]; j != none {
			arcs[l.passInto[same]] = oldArcs[j]
		}
	}
	for i, j := range l.riseInto {
		if !isOld[i] && j != none {
			arcs[j] = true
		}
	}
	for old, a := range coarse.arcs {
		if a.step == none || !oldArcs[old] {
			continue
		}
		first, end := l.arcsOf(a.step)
		at := slices.IndexFunc(l.arcs[first:end], func(fine arc) bool {
			return a.tail == none || l.nodes[fine.tail].level >= coarse.nodes[a.tail].level && l.nodes[fine.tail].isLeaving == coarse.nodes[a.tail].isLeaving
		})
		if at >= 0 {
			arcs[int(first)+at] = true
		}
	}
	return arcs, slices.Concat(oldRows[:l.facts], nodeRows, oldRows[int(l.facts)+len(coarse.nodes):])
}
