package flow

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/lp"
)

// entering returns the row of the moves into a set of places, and the set.
func (m *model) entering(places []int32) (row lp.Row, inside factSet) {
	inside = make(factSet, (m.places+63)/64)
	for _, place := range places {
		inside.add(place)
	}
	for _, place := range places {
		for _, index := range m.producers[place] {
			if !inside.has(m.steps[index].from) {
				row.Add(index, 1)
			}
		}
	}
	return row, inside
}

// reachCut says that a demand is met outside some places, or else a mover enters them.
func (m *model) reachCut(index int32, places []int32) *constraint {
	d := &m.demands[index]
	row, inside := m.entering(places)
	for _, achiever := range d.achievers {
		if to := m.steps[achiever].to; to == none || !inside.has(to) {
			row.Add(achiever, 1)
		}
	}
	demands, base := []int32{index}, int64(0)
	if d.onlyWith != nil {
		row, base = without(row, d.onlyWith), -1
	} else {
		for _, place := range places {
			demands = append(demands, m.demandsAt[place]...)
		}
	}
	return &constraint{steps: row, work: 2 + len(demands)/4, least: func(v *view) int64 {
		if !inside.meets(v.holds) && slices.ContainsFunc(demands, v.isOpen) {
			return base + 1
		}
		return base
	}}
}

// without subtracts sorted steps from a row of ones.
func without(row lp.Row, steps []int32) (rest lp.Row) {
	cancels := make([]bool, len(steps))
	for _, index := range row.Columns {
		if at, found := slices.BinarySearch(steps, index); found {
			cancels[at] = true
		} else {
			rest.Add(index, 1)
		}
	}
	for at, index := range steps {
		if !cancels[at] {
			rest.Add(index, -1)
		}
	}
	return rest
}

// firstCuts are those that need no solution to be found: each demand is met, and its site is entered.
func (m *model) firstCuts(start *view) (cuts []*constraint) {
	isEntered := map[int32]bool{}
	for i, d := range m.demands {
		if d.facts != nil {
			cuts = append(cuts, m.reachCut(int32(i), nil))
		}
		if d.site != none && !start.holds.has(d.site) && (d.onlyWith != nil || !isEntered[d.site]) {
			isEntered[d.site] = true
			cuts = append(cuts, m.reachCut(int32(i), []int32{d.site}))
		}
	}
	return cuts
}

// network is the moves of a solution, for maximum flows from where the movers start.
type network struct {
	// Edges come in pairs: e^1 is the reverse of e.
	heads              []int32
	capacities, spares []float64
	edgesOf            [][]int32
	sources            []int32
	// drains is by place. via has the edge by which a search has reached each.
	drains []float64
	via    []int32
	work   heuristic.Work
}

const unseen, atSource = -1, -2

func (m *model) networkOf(x []float64, start *view) *network {
	n := &network{edgesOf: make([][]int32, m.places), drains: make([]float64, m.places), via: make([]int32, m.places)}
	for _, f := range m.fleets {
		for _, index := range f.moves {
			if s := &m.steps[index]; x[index] > tiny {
				n.edgesOf[s.from] = append(n.edgesOf[s.from], int32(len(n.heads)))
				n.edgesOf[s.to] = append(n.edgesOf[s.to], int32(len(n.heads)+1))
				n.heads = append(n.heads, s.to, s.from)
				n.capacities = append(n.capacities, x[index], 0)
			}
		}
	}
	for place := range m.places {
		if start.holds.has(place) {
			n.sources = append(n.sources, place)
		}
	}
	n.work = heuristic.Work(2 * len(m.steps))
	return n
}

// search spreads from some places along spare edges, or against them. Forwards, it stops at a drain and returns it.
func (n *network) search(from []int32, isBackward bool) (reached []int32, drain int32) {
	for i := range n.via {
		n.via[i] = unseen
	}
	for _, place := range from {
		n.via[place] = atSource
	}
	n.work += heuristic.Work(len(n.via))
	reached = slices.Clone(from)
	for next := 0; next < len(reached); next++ {
		place := reached[next]
		if !isBackward && n.drains[place] > tiny {
			return nil, place
		}
		for _, edge := range n.edgesOf[place] {
			spare := n.spares[edge]
			if isBackward {
				spare = n.spares[edge^1]
			}
			if head := n.heads[edge]; spare > tiny && n.via[head] == unseen {
				n.via[head], reached = edge, append(reached, head)
			}
		}
		n.work += heuristic.Work(10 + 5*len(n.edgesOf[place]))
	}
	return reached, none
}

// carries reports whether nearly so much can flow to the drains.
func (n *network) carries(need float64) bool {
	n.spares = append(n.spares[:0], n.capacities...)
	for need > leastViolation {
		_, drain := n.search(n.sources, false)
		if drain == none {
			return false
		}
		amount := min(need, n.drains[drain])
		for edge := n.via[drain]; edge != atSource; edge = n.via[n.heads[edge^1]] {
			amount = min(amount, n.spares[edge])
		}
		for edge := n.via[drain]; edge != atSource; edge = n.via[n.heads[edge^1]] {
			n.spares[edge] -= amount
			n.spares[edge^1] += amount
		}
		n.drains[drain] -= amount
		need -= amount
	}
	return true
}

// openDrains puts one where each achiever leaves its mover, and returns the flow that the demand needs.
func (n *network) openDrains(m *model, d *demand, x []float64) (need float64) {
	clear(n.drains)
	if d.onlyWith == nil {
		need = 1
	}
	for _, index := range d.onlyWith {
		need += x[index]
	}
	for _, index := range d.achievers {
		if to := m.steps[index].to; to == none {
			need -= x[index]
		} else {
			n.drains[to] += x[index]
		}
	}
	if d.site != none {
		n.drains[d.site] = math.Inf(1)
	}
	n.work += heuristic.Work(len(n.drains) + 5*len(d.achievers))
	return need
}

// reachCuts finds, by minimum cuts, the demands that a solution meets where too little flows.
func (m *model) reachCuts(x []float64, start *view, spend lp.Spend) (cuts []*constraint, err error) {
	n := m.networkOf(x, start)
	isCut := make([]bool, m.places)
	isFound := map[string]bool{}
	for i := 0; i < len(m.demands) && len(cuts) < maxCutsPerRound; i++ {
		d := &m.demands[i]
		if d.site != none && isCut[d.site] || n.carries(n.openDrains(m, d, x)) {
			continue
		}
		for _, places := range n.cutOff(m, d) {
			slices.Sort(places)
			if key := string(appendList(nil, places)); d.site == none || d.onlyWith != nil || !isFound[key] {
				isFound[key] = true
				cuts = append(cuts, m.reachCut(int32(i), places))
				n.work += heuristic.Work(len(places) * len(m.steps) / int(m.places+1) * 5)
			}
		}
		for _, place := range n.nearSide() {
			isCut[place] = d.onlyWith == nil
		}
	}
	return cuts, spend(n.work)
}

// nearSide is the least set of places around the drains that a maximum flow cuts off.
func (n *network) nearSide() []int32 {
	var drains []int32
	for place, spare := range n.drains {
		if spare > tiny {
			drains = append(drains, int32(place))
		}
	}
	places, _ := n.search(drains, true)
	return places
}

// cutOff also returns the greatest such set where moves are few, since the least then grows by one place a round.
func (n *network) cutOff(m *model, d *demand) [][]int32 {
	sets := [][]int32{n.nearSide()}
	if len(d.achievers) == 0 {
		return sets
	}
	f := m.steps[d.achievers[0]].fleet
	if f == nil || f.isDense() {
		return sets
	}
	n.search(n.sources, false)
	var far []int32
	for place := f.first; place < f.end; place++ {
		if n.via[place] == unseen {
			far = append(far, place)
		}
	}
	if len(far) > len(sets[0]) {
		sets = append(sets, far)
	}
	return sets
}
