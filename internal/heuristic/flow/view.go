package flow

import "github.com/plandem-go/plandem/internal/lp"

// constraint is a row over steps that holds for the plans from any state. Only its right-hand side depends on that.
type constraint struct {
	steps lp.Row
	least func(*view) int64
	// work is about how many look-ups least takes.
	work int
	// If isLoaded, each step counts times what its mover's gauge may show.
	isLoaded bool
	gauge    int
}

// factSet has a bit for each fact.
type factSet []uint64

func (m *model) newFactSet() factSet { return make(factSet, (m.facts+63)/64) }

func (s factSet) has(fact int32) bool { return s[fact>>6]>>(fact&63)&1 != 0 }
func (s factSet) add(fact int32)      { s[fact>>6] |= 1 << (fact & 63) }

func (s factSet) includes(other factSet) bool {
	for i, word := range other {
		if word&^s[i] != 0 {
			return false
		}
	}
	return true
}

func (s factSet) meets(other factSet) bool {
	for i, word := range s {
		if word&other[i] != 0 {
			return true
		}
	}
	return false
}

// view is a state as the model sees it, for one goroutine.
type view struct {
	*model
	values []int32
	counts []int64
	holds  factSet
	// verdicts is by demand, and 0 until isOpen is asked.
	verdicts []int8
}

func (m *model) newView() *view {
	return &view{model: m, holds: m.newFactSet(), verdicts: make([]int8, len(m.demands))}
}

func (m *model) startView() *view {
	v := m.newView()
	v.show(m.task.Init, m.counts)
	return v
}

func (v *view) show(values []int32, counts []int64) {
	v.values, v.counts = values, counts
	clear(v.holds)
	clear(v.verdicts)
	for variable, facts := range v.factOf {
		if facts != nil {
			v.holds.add(facts[values[variable]])
		}
	}
}

func (v *view) place(member *mover) int32 {
	return v.factOf[member.variable][v.values[member.variable]]
}

func (v *view) amount(member *mover, gauge int) int64 {
	return member.gauges[gauge].read(v.values, v.counts)
}

// isOpen reports whether a demand is still to be met.
func (v *view) isOpen(index int32) bool {
	if v.verdicts[index] == 0 {
		d := &v.demands[index]
		v.verdicts[index] = -1
		if !v.holdsAny(d.facts) && (d.parent == none || v.isOpen(d.parent)) {
			v.verdicts[index] = 1
		}
	}
	return v.verdicts[index] > 0
}

func (v *view) holdsAny(facts []int32) bool {
	for _, fact := range facts {
		if v.holds.has(fact) {
			return true
		}
	}
	return false
}
