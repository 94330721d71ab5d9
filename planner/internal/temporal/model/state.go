package model

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

// State has a bit for each place, and a number for each fluent.
type State struct {
	Atoms   []uint64
	Numbers []fixed.Rational
}

// CopyFrom makes the state equal to another, in its own memory.
func (s *State) CopyFrom(other *State) {
	s.Atoms = append(s.Atoms[:0], other.Atoms...)
	s.Numbers = append(s.Numbers[:0], other.Numbers...)
}

// Has reports whether a literal is true.
func (s *State) Has(l Literal) bool { return s.Atoms[l>>7]>>(l>>1&63)&1 != uint64(l&1) }

func (s *State) flip(place int32) { s.Atoms[place>>6] ^= 1 << (place & 63) }

// Machine applies events to a state, and can take them back. One goroutine may use it at a time.
type Machine struct {
	*Model
	State
	// Lasting is the value of ?duration, or of total-time in the metric.
	Lasting fixed.Rational
	// Steps counts the parts of formulas and expressions that were evaluated.
	Steps int64

	trail   []change
	fired   []*Effects
	results []result
}

// change is a place whose atom was flipped or, if it is negative, the complement of a fluent and its number before.
type change struct {
	index  int32
	before fixed.Rational
}

type result struct {
	fluent     int32
	isAdditive bool
	value      fixed.Rational
}

// NewMachine returns one in the initial state.
func (m *Model) NewMachine() *Machine {
	machine := &Machine{Model: m}
	machine.CopyFrom(&m.Init)
	return machine
}

// Holds reports whether a condition does.
func (m *Machine) Holds(c *Condition) bool {
	for _, literal := range c.Literals {
		if !m.Has(literal) {
			return false
		}
	}
	for i := range c.Rest {
		if !m.IsTrue(c.Rest[i].Formula) {
			return false
		}
	}
	return true
}

// IsTrue evaluates a formula.
func (m *Machine) IsTrue(f *Formula) bool {
	m.Steps++
	switch f.kind {
	case ast.Holds:
		return m.Has(f.literal)
	case ast.Compare:
		left, hasLeft := m.Value(f.left)
		right, hasRight := m.Value(f.right)
		return hasLeft && hasRight && f.holdsAt[left.Cmp(right)+1]
	}
	decisive := f.kind == ast.Or
	for _, part := range f.parts {
		if m.IsTrue(part) == decisive {
			return decisive
		}
	}
	return !decisive
}

// Value evaluates an expression.
func (m *Machine) Value(e *Expression) (value fixed.Rational, isDefined bool) {
	if e == nil {
		return value, false
	}
	m.Steps++
	switch e.kind {
	case ast.Number:
		return e.value, true
	case ast.Call:
		return m.Numbers[e.index], m.Has(Positive(m.FluentPlaces[e.index]))
	case ast.Duration, ast.TotalTime:
		return m.Lasting, true
	case ast.Violations:
		return m.sumForgone(func(p *Preference) fixed.Rational {
			if p.first == e.index {
				return fixed.Whole(1)
			}
			return fixed.Rational{}
		}), true
	}
	value, isDefined = m.Value(e.parts[0])
	for _, part := range e.parts[1:] {
		operand, hasOperand := m.Value(part)
		if !isDefined || !hasOperand {
			return value, false
		}
		value, isDefined = combine(e.kind, value, operand)
	}
	return value, isDefined
}

func combine(kind ast.ExpressionKind, left, right fixed.Rational) (fixed.Rational, bool) {
	switch {
	case kind == ast.Sum:
		return left.Add(right), true
	case kind == ast.Difference:
		return left.Sub(right), true
	case kind == ast.Product:
		return left.Mul(right), true
	case right.Sign() == 0:
		return right, false
	}
	return left.Quo(right), true
}

// Penalty is what the preferences that do not hold cost.
func (m *Machine) Penalty() fixed.Rational {
	return m.sumForgone(func(p *Preference) fixed.Rational { return p.Weight })
}

func (m *Machine) sumForgone(weight func(*Preference) fixed.Rational) (sum fixed.Rational) {
	for i := range m.Preferences {
		if p := &m.Preferences[i]; !m.IsTrue(p.Condition) {
			sum = sum.Add(weight(p))
		}
	}
	return sum
}

// Restrict applies an event's limits to a duration, and reports that some is left.
func (m *Machine) Restrict(d *Duration, event *Event) bool {
	for _, limit := range event.Limits {
		value, isDefined := m.Value(limit.Value)
		if !isDefined || !m.restrict(d, limit.Relation, value) {
			return false
		}
	}
	return true
}

// Apply carries out an event if it can, and adds what it touches to an Access.
// After a failure the state is unchanged, but the Access is of no use.
func (m *Machine) Apply(event *Event, access *Access) (cost fixed.Rational, applies bool) {
	if !m.Holds(&event.Needs) {
		return cost, false
	}
	m.fired = append(m.fired[:0], &event.Effects)
	for i := range event.Cases {
		if m.IsTrue(event.Cases[i].When) {
			m.fired = append(m.fired, &event.Cases[i].Effects)
		}
	}
	for _, due := range event.Costs {
		if m.IsTrue(due.When) {
			amount, isDefined := m.Value(due.Amount)
			if !isDefined {
				return cost, false
			}
			cost = cost.Add(amount)
		}
	}
	if !m.computeResults() {
		return cost, false
	}
	mark := m.Mark()
	m.write()
	for _, effects := range m.fired {
		m.Touch(effects, access)
	}
	for _, c := range m.trail[mark:] {
		if c.index >= 0 {
			access.Raises = append(access.Raises, Raise{Slot: SlotOf(c.index, Hold)})
		}
	}
	m.derive()
	return cost, true
}

// computeResults works out the new numbers from the old state.
func (m *Machine) computeResults() bool {
	m.results = m.results[:0]
	for _, effects := range m.fired {
		for i := range effects.Updates {
			if !m.addResult(&effects.Updates[i]) {
				return false
			}
		}
	}
	return true
}

func (m *Machine) addResult(u *Update) bool {
	value, isDefined := m.Value(u.Amount)
	if !isDefined || u.Operation != ast.Assign && !m.Has(Positive(m.FluentPlaces[u.Fluent])) {
		return false
	}
	old := m.Numbers[u.Fluent]
	at := slices.IndexFunc(m.results, func(r result) bool { return r.fluent == u.Fluent })
	if at >= 0 {
		if m.results[at].isAdditive != u.IsAdditive() {
			return false
		}
		if !u.IsAdditive() {
			return u.Operation == ast.Assign && m.results[at].value.Cmp(value) == 0
		}
		old = m.results[at].value
		m.results = slices.Delete(m.results, at, at+1)
	}
	if u.Operation != ast.Assign {
		value, isDefined = combine(Arithmetic(u.Operation), old, value)
	}
	m.results = append(m.results, result{u.Fluent, u.IsAdditive(), value})
	return isDefined
}

// Arithmetic is what an operation other than Assign does with the old value and the amount.
func Arithmetic(operation ast.Operation) ast.ExpressionKind {
	return [...]ast.ExpressionKind{ast.Increase: ast.Sum, ast.Decrease: ast.Difference, ast.ScaleUp: ast.Product, ast.ScaleDown: ast.Quotient}[operation]
}

// write flips only the atoms that end up changed.
func (m *Machine) write() {
	for _, effects := range m.fired {
		for _, literal := range effects.Sets {
			if !literal.Negated() || m.Has(literal.Not()) && !m.isFired(literal.Not()) {
				m.set(literal)
			}
		}
	}
	for _, r := range m.results {
		m.trail = append(m.trail, change{^r.fluent, m.Numbers[r.fluent]})
		m.Numbers[r.fluent] = r.value
		m.set(Positive(m.FluentPlaces[r.fluent]))
	}
}

func (m *Machine) isFired(literal Literal) bool {
	return slices.ContainsFunc(m.fired, func(effects *Effects) bool { return slices.Contains(effects.Sets, literal) })
}

func (m *Machine) set(literal Literal) {
	if !m.Has(literal) {
		m.flip(literal.Place())
		m.trail = append(m.trail, change{index: literal.Place()})
	}
}

// derive works the derived atoms out afresh, stratum by stratum.
func (m *Machine) derive() {
	for _, r := range m.rules {
		m.set(Positive(r.place).Not())
	}
	for rest := m.rules; len(rest) > 0; {
		end := 1
		for end < len(rest) && rest[end].stratum == rest[0].stratum {
			end++
		}
		before := m.Mark()
		for _, r := range rest[:end] {
			if !m.Has(Positive(r.place)) && m.IsTrue(r.body) {
				m.set(Positive(r.place))
			}
		}
		if m.Mark() == before {
			rest = rest[end:]
		}
	}
}

// Mark names the present state for Undo.
func (m *Machine) Mark() int { return len(m.trail) }

// Undo goes back to a Mark.
func (m *Machine) Undo(mark int) {
	for _, c := range slices.Backward(m.trail[mark:]) {
		if c.index >= 0 {
			m.flip(c.index)
		} else {
			m.Numbers[^c.index] = c.before
		}
	}
	m.trail = m.trail[:mark]
}
