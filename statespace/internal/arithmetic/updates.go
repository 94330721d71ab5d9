package arithmetic

import (
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// Updates is what a list of operators does to the numbers.
type Updates struct {
	store *Store
	// Operator i has steps[starts[i]:starts[i+1]].
	steps  []step
	starts []int32
	// details is by step.
	details []detail
}

// step is an update, with all that the commonest kind needs: always adding a constant.
type step struct {
	mask, limit uint64
	delta       int64
	word        uint32
	shift       uint8
	isSimple    bool
}

type detail struct {
	*fdr.Update
	when []packed.Bits
	*amount
}

// amount is a form over its divisor.
type amount struct {
	form    form
	divisor int64
}

func (s *Store) newAmount(e *fdr.Expression, factor *big.Rat) *amount {
	f, divisor := s.compile(e, factor)
	return &amount{f, divisor.Int64()}
}

// NewUpdates compiles the operators' updates.
func (s *Store) NewUpdates(operators []*fdr.Operator, layout *packed.Layout) *Updates {
	u := &Updates{store: s, starts: make([]int32, len(operators)+1)}
	type use struct {
		value  *fdr.Expression
		fluent int32
	}
	amounts := map[use]*amount{}
	for i, op := range operators {
		for j := range op.Updates {
			update := &op.Updates[j]
			field, key := &s.fields[update.Fluent], use{update.Value, update.Fluent}
			if amounts[key] == nil {
				amounts[key] = s.newAmount(update.Value, new(big.Rat).Inv(field.Unit))
			}
			a := amounts[key]
			isSimple := !update.Assigns && len(update.When) == 0 && a.form.safe && a.form.terms == nil && a.divisor == 1
			u.steps = append(u.steps, step{field.Mask, field.Limit, a.form.constant, field.Word, field.Shift, isSimple})
			u.details = append(u.details, detail{update, layout.AppendBits(nil, update.When...), a})
		}
		u.starts[i+1] = int32(len(u.steps))
	}
	return u
}

// Apply updates the target, which has the numbers of the full state. If that
// fails, the Store has the fault. Scratch has room for a number per fluent.
func (u *Updates) Apply(operator int32, state, target []uint64, scratch []*big.Rat) bool {
	from, to := u.starts[operator], u.starts[operator+1]
	if from == to {
		return true
	}
	fast := u.store.isPlain(state)
	for i := from; fast && i < to; i++ {
		s := &u.steps[i]
		code, delta := target[s.word]>>(s.shift&63)&s.mask, s.delta
		if !s.isSimple {
			delta, fast = u.delta(&u.details[i], state, code)
		}
		if fast = fast && code+uint64(delta) < s.limit; fast {
			target[s.word] += uint64(delta) << (s.shift & 63)
		}
	}
	return fast || u.applyExactly(u.details[from:to], state, target, scratch)
}

// delta is what an update adds to a code, if that is a small whole number.
func (u *Updates) delta(d *detail, state []uint64, code uint64) (int64, bool) {
	if !packed.Holds(d.when, state) {
		return 0, true
	}
	value, ok := d.form.evaluate(state)
	if ok && d.divisor != 1 {
		value, ok = value/d.divisor, value%d.divisor == 0
	}
	if d.Assigns {
		value -= u.store.fields[d.Fluent].Base + int64(code)
	}
	return value, ok
}

func (u *Updates) applyExactly(details []detail, state, target []uint64, scratch []*big.Rat) bool {
	for len(details) > 0 {
		fluent := details[0].Fluent
		number := u.store.Number(state, fluent)
		for ; len(details) > 0 && details[0].Fluent == fluent; details = details[1:] {
			if d := &details[0]; packed.Holds(d.when, state) {
				value := u.store.exactly(d.Value, state, scratch)
				if !d.Assigns {
					value.Add(value, number)
				}
				number = value
			}
		}
		if err := u.store.Write(target, fluent, number); err != nil {
			u.store.Fail(err)
			return false
		}
	}
	return true
}
