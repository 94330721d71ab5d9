package flow

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// gauge reads a variable or a fluent as an amount from 0 to room. It is turned
// so that using it up is a rise, and a refill a fall.
type gauge struct {
	// index is that of the variable or the fluent.
	index int32
	// amounts has a different one for each of a variable's values, and is nil for a fluent.
	amounts []int64
	// A fluent's amount is sign times its count, less base.
	sign, base int64
	room       int64
}

func (g *gauge) read(values []int32, counts []int64) int64 {
	if g.amounts != nil {
		return g.amounts[values[g.index]]
	}
	return g.sign*counts[g.index] - g.base
}

// piece says that a step applies at amounts from least to most, and leaves at least
// the amount plus constant or, if it resets, the constant. With a variable it leaves just that.
type piece struct {
	least, most, constant int64
	resets                bool
}

// change is all that a step may do to a gauge.
type change []piece

// after is the least amount that the step leaves from this one or, unless isExact, a higher one.
func (c change) after(amount int64, isExact bool) (least int64, applies bool) {
	least = linear.Unbounded
	for _, p := range c {
		switch {
		case amount > p.most || isExact && amount < p.least:
		case p.resets:
			least = min(least, p.constant)
		default:
			least = min(least, max(amount, p.least)+p.constant)
		}
	}
	return min(max(least, 0), maxRoom), least < linear.Unbounded
}

// leastGain is far below 0 if there is no least.
func (c change) leastGain() int64 {
	least := int64(maxRoom)
	for _, p := range c {
		if p.resets {
			least = min(least, p.constant-p.most)
		} else {
			least = min(least, p.constant)
		}
	}
	return least
}

// most is the highest amount at which the step applies.
func (c change) most() (most int64) {
	for _, p := range c {
		most = max(most, p.most)
	}
	return most
}

// soleOwner returns the mover that owns all these operators, or nil.
func (m *model) soleOwner(operators []int32) *mover {
	if len(operators) == 0 {
		return nil
	}
	owner := m.ownerOf[operators[0]]
	if slices.ContainsFunc(operators, func(operator int32) bool { return m.ownerOf[operator] != owner }) {
		return nil
	}
	return owner
}

func byLength(lists [][]int32) []int32 {
	order := make([]int32, len(lists))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return len(lists[b]) - len(lists[a]) })
	return order
}

func (m *model) findVariableGauges() {
	for _, v := range byLength(m.changers) {
		owner := m.soleOwner(m.changers[v])
		if owner == nil || owner.variable == v || m.isConditional[v] || len(owner.gauges) == maxVariableGauges {
			continue
		}
		places := map[int32]bool{}
		for _, operator := range m.changers[v] {
			places[m.placeAfter(operator)] = true
		}
		if len(places) >= max(leastPlaces, len(m.task.Variables[owner.variable].Atoms)/gaugePlacesOneIn) {
			amounts := m.amountsOf(v)
			owner.gauges = append(owner.gauges, gauge{index: v, amounts: amounts, room: int64(len(amounts) - 1)})
		}
	}
}

// placeAfter is the value that an operator leaves its owner at.
func (m *model) placeAfter(index int32) int32 {
	operator, variable := &m.task.Operators[index], m.ownerOf[index].variable
	if value := valueIn(operator.Effects, variable); value != none {
		return value
	}
	return valueIn(operator.Pre, variable)
}

// amountsOf counts along a variable's transitions if they form a chain, and else
// by its values, which is right for a number. The start is in the lower half.
func (m *model) amountsOf(variable int32) []int64 {
	size := len(m.task.Variables[variable].Atoms)
	neighbours := make([][]int32, size)
	for _, index := range m.changers[variable] {
		operator := &m.task.Operators[index]
		from, to := valueIn(operator.Pre, variable), valueIn(operator.Effects, variable)
		if from != none && from != to && len(neighbours[from]) <= 2 && !slices.Contains(neighbours[from], to) {
			neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
		}
	}
	var chain []int32
	next := int32(slices.IndexFunc(neighbours, func(others []int32) bool { return len(others) == 1 }))
	for previous := int32(none); next != none && len(neighbours[next]) <= 2 && len(chain) < size; {
		here := next
		chain, next = append(chain, here), none
		for _, other := range neighbours[here] {
			if other != previous {
				next = other
			}
		}
		previous = here
	}
	amounts := make([]int64, size)
	for rank := range amounts {
		if len(chain) == size {
			amounts[chain[rank]] = int64(rank)
		} else {
			amounts[rank] = int64(rank)
		}
	}
	if 2*amounts[m.task.Init[variable]] >= int64(size) {
		for value := range amounts {
			amounts[value] = int64(size-1) - amounts[value]
		}
	}
	return amounts
}

func (m *model) findFluentGauges() {
	updaters, trends := make([][]int32, len(m.task.Fluents)), make([]int, len(m.task.Fluents))
	for i, shifts := range m.numbers.Shifts {
		for _, shift := range shifts {
			if f := shift.Quantity; int(f) < len(updaters) {
				updaters[f] = append(updaters[f], int32(i))
				trends[f] += int(min(max(shift.Least, -1), 1) + min(max(shift.Most, -1), 1))
			}
		}
	}
	taken := map[*mover]int{}
	for _, f := range byLength(updaters) {
		owner, box := m.soleOwner(updaters[f]), m.numbers.Box[f]
		if owner == nil || m.task.Fluents[f].Unit == nil || taken[owner] == maxFluentGauges {
			continue
		}
		g := gauge{index: f, sign: 1, room: linear.Unbounded}
		// Where rises and falls are about as many, as with a load, it is taken to start empty.
		isEven := 4*max(trends[f], -trends[f]) < len(updaters[f])
		if isEven && box.Most-m.counts[f] < m.counts[f]-box.Least || !isEven && trends[f] < 0 {
			g.sign = -1
		}
		g.base = -box.Toward(-g.sign)
		if g.base <= -linear.Unbounded {
			continue
		}
		if box.IsFinite() {
			g.room = box.Most - box.Least
		}
		owner.gauges = append(owner.gauges, g)
		taken[owner]++
	}
}

// appendChange appends the pieces of what an operator does to a gauge.
func (m *model) appendChange(pieces change, index int32, g *gauge) change {
	operator := &m.task.Operators[index]
	whole := piece{most: g.room}
	if g.amounts != nil {
		from, to := valueIn(operator.Pre, g.index), valueIn(operator.Effects, g.index)
		if from != none {
			whole.least, whole.most = g.amounts[from], g.amounts[from]
		}
		if to != none {
			whole.constant, whole.resets = g.amounts[to]-whole.least, from == none
		}
		return append(pieces, whole)
	}
	for _, fact := range operator.Pre {
		if border, isAbove, ok := m.borderOf(fact, g); ok && isAbove {
			whole.least = max(whole.least, border)
		} else if ok {
			whole.most = min(whole.most, border-1)
		}
	}
	for whole.least <= whole.most {
		next := m.firstPiece(whole, index, g)
		pieces, whole.least = append(pieces, next), next.most+1
	}
	return pieces
}

// borderOf reads a fact as: the gauge shows at least the border or, unless isAbove, less.
func (m *model) borderOf(fact fdr.Fact, g *gauge) (border int64, isAbove, ok bool) {
	threshold, ok := m.numbers.ThresholdOf(fact)
	if !ok || threshold.Quantity != g.index {
		return 0, false, false
	}
	if threshold.Sign == g.sign {
		return threshold.Least - g.base, true, true
	}
	return 1 - threshold.Least - g.base, false, true
}

// firstPiece goes as far as the same updates are due.
func (m *model) firstPiece(p piece, index int32, g *gauge) piece {
	isKnown := true
	for k, update := range m.task.Operators[index].Updates {
		if update.Fluent != g.index {
			continue
		}
		mayBeDue, isDue := true, true
		for _, fact := range update.When {
			border, isAbove, ok := m.borderOf(fact, g)
			if ok && border > p.least {
				p.most = min(p.most, border-1)
			}
			isDue = isDue && ok
			mayBeDue = mayBeDue && (!ok || isAbove == (p.least >= border))
		}
		switch form := m.numbers.Changes[index][k]; {
		case !mayBeDue:
		case !isDue || !form.IsKnown:
			isKnown = false
		case len(form.Terms) == 0 && !update.Assigns:
			p.constant += g.sign * form.Constant
		case update.Assigns && slices.Equal(form.Terms, []linear.Term{{Fluent: g.index, Coefficient: -1}}):
			p.constant, p.resets = g.sign*form.Constant-g.base, true
		default:
			isKnown = false
		}
	}
	if isKnown {
		return p
	}
	p.constant, p.resets = 0, false
	for _, shift := range m.numbers.Shifts[index] {
		if shift.Quantity == g.index {
			p.constant = min(-shift.Toward(-g.sign), maxRoom)
		}
	}
	if p.constant < -maxRoom {
		p.constant, p.resets = 0, true
	}
	return p
}

// chooseMerged prefers a gauge with many different limits, such as a clock with
// deadlines, and then one with few values. Capacity cuts serve the others.
func (m *model) chooseMerged(f *fleet) {
	f.merged = none
	best := 0
	for k, room := range f.rooms {
		limits := map[int64]bool{}
		for i := range m.steps {
			if s := &m.steps[i]; s.fleet == f && s.changes[k].most() < room {
				highest, _ := s.changes[k].after(s.changes[k].most(), false)
				limits[highest] = true
			}
		}
		isVariable := f.movers[0].gauges[k].amounts != nil
		isExact := isVariable && room < maxExactLevels
		worth := len(limits)
		if isExact {
			worth = exactWorth
		} else if isVariable {
			worth = 1
		}
		if worth > best {
			best, f.merged, f.isExact = worth, k, isExact
		}
	}
}
