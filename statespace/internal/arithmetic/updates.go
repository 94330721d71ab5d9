package arithmetic

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// Updates is what a list of operators does to the numbers.
type Updates struct {
	store *Store
	// The lists of operator i run from starts[i] to starts[i+1].
	starts []starts
	// additions do the updates that always add a constant, and steps the rest.
	additions []addition
	steps     []step
	// all has both kinds, for numbers that are too large for those.
	all []step
}

type starts struct{ additions, steps, all int32 }

// addition adds to several fields of a word at once. A closed field cannot
// overflow, and an open one that does sets its bit of guard.
type addition struct {
	delta, guard uint64
	word         uint32
}

type step struct {
	*fdr.Update
	*amount
	field *packed.NumberField
	when  []packed.Bits
}

// amount is an expression times a factor: a form over its divisor.
type amount struct {
	form    form
	divisor int64
	// constant is all of it, if the expression reads no fluent.
	constant fixed.Rational
}

func (s *Store) newAmount(e *fdr.Expression, factor fixed.Rational) amount {
	f, divisor := s.compile(e, factor)
	whole, _ := divisor.Int64()
	return amount{f, whole, fixed.Exactly(e.Constant).Mul(factor)}
}

// NewUpdates compiles the operators' updates.
func (s *Store) NewUpdates(operators []*fdr.Operator, layout *packed.Layout) *Updates {
	u := &Updates{store: s, starts: make([]starts, len(operators)+1)}
	count := 0
	for _, op := range operators {
		count += len(op.Updates)
	}
	u.all = make([]step, 0, count)
	// Amounts are shared between fluents of one unit.
	type use struct {
		value *fdr.Expression
		unit  fixed.Rational
	}
	amounts := map[use]*amount{}
	for i, op := range operators {
		for j := range op.Updates {
			update := &op.Updates[j]
			field, key := &s.fields[update.Fluent], use{update.Value, s.units[update.Fluent]}
			if amounts[key] == nil {
				amounts[key] = new(s.newAmount(update.Value, one.Quo(key.unit)))
			}
			compiled := step{update, amounts[key], field, layout.AppendBits(nil, update.When...)}
			u.all = append(u.all, compiled)
			if IsAlone(op.Updates, j) && compiled.addsConstant() {
				u.addAddition(u.starts[i].additions, field, compiled.form.constant)
			} else {
				u.steps = append(u.steps, compiled)
			}
		}
		u.starts[i+1] = starts{int32(len(u.additions)), int32(len(u.steps)), int32(len(u.all))}
	}
	return u
}

// IsAlone reports whether no other of an operator's updates has the same fluent as the i-th.
func IsAlone(updates []fdr.Update, i int) bool {
	fluent := updates[i].Fluent
	return (i == 0 || updates[i-1].Fluent != fluent) && (i+1 == len(updates) || updates[i+1].Fluent != fluent)
}

func (s *step) addsConstant() bool {
	f := &s.form
	return !s.Assigns && s.when == nil && f.safe && f.terms == nil && s.divisor == 1 && uint64(max(f.constant, -f.constant)) < s.field.Limit
}

func (u *Updates) addAddition(first int32, field *packed.NumberField, delta int64) {
	at := slices.IndexFunc(u.additions[first:], func(a addition) bool { return a.word == field.Word })
	if at < 0 {
		at = len(u.additions[first:])
		u.additions = append(u.additions, addition{word: field.Word})
	}
	a := &u.additions[first:][at]
	a.delta += uint64(delta) << field.Shift
	if field.Open {
		a.guard |= field.Limit << field.Shift
	}
}

// Apply updates the numbers of each target, and removes the operators for which that fails, and their
// targets; the Store then has the fault. The i-th operator leads from the full state that its tag numbers to
// the i-th target. Scratch has room for a number per fluent.
func (u *Updates) Apply(operators []packed.Match, states []uint64, width int, targets []uint64, words int, scratch []*big.Rat) []packed.Match {
	for i := 0; i < len(operators); i++ {
		operator, target := operators[i], targets[words*i:][:words]
		from, to := &u.starts[operator.Place], &u.starts[operator.Place+1]
		var overflow uint64
		for _, a := range u.additions[from.additions:to.additions] {
			old := target[a.word]
			target[a.word] = old + a.delta
			overflow |= (old | (old + a.delta)) & a.guard
		}
		if overflow == 0 && from.steps == to.steps {
			continue
		}
		state := states[width*int(operator.Tag):][:width]
		if overflow == 0 && u.takeSteps(u.steps[from.steps:to.steps], state, target) {
			continue
		}
		u.store.layout.CopyNumbers(target, state)
		if !u.applyExactly(u.all[from.all:to.all], state, target, scratch) {
			copy(targets[words*i:], targets[words*(i+1):])
			operators = slices.Delete(operators, i, i+1)
			i--
		}
	}
	return operators
}

// takeSteps reports whether all results are small whole multiples of their units.
func (u *Updates) takeSteps(steps []step, state, target []uint64) bool {
	for i := range steps {
		s := &steps[i]
		if !packed.Holds(s.when, state) {
			continue
		}
		value, ok := s.form.evaluate(state)
		if ok && s.divisor != 1 {
			value, ok = value/s.divisor, value%s.divisor == 0
		}
		code := uint64(value) + s.field.Get(target)
		if s.Assigns {
			code = uint64(value - s.field.Base)
		}
		if !ok || code >= s.field.Limit {
			return false
		}
		s.field.Set(target, code)
	}
	return u.store.isPlain(state)
}

func (u *Updates) applyExactly(steps []step, state, target []uint64, scratch []*big.Rat) bool {
	for len(steps) > 0 {
		fluent := steps[0].Fluent
		units := u.store.unitsOf(state, fluent)
		for ; len(steps) > 0 && steps[0].Fluent == fluent; steps = steps[1:] {
			s := &steps[0]
			if !packed.Holds(s.when, state) {
				continue
			}
			value := s.constant
			if len(s.Value.Terms)+len(s.Value.Products) > 0 {
				value = fixed.Exactly(u.store.exactly(s.Value, state, scratch)).Quo(u.store.units[fluent])
			}
			if !s.Assigns {
				value = value.Add(units)
			}
			units = value
		}
		if err := u.store.writeUnits(target, fluent, units); err != nil {
			u.store.Fail(err)
			return false
		}
	}
	return true
}
