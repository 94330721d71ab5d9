package packed

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// NumberField is where one fluent is stored, as the code state[Word]>>Shift&Mask.
// A code below Limit stands for (Base+code)*Unit. Any other number gets a code
// from Limit on when it first occurs, so each number has one code. Fluents with
// the same bounds and Unit have the same codes, and may swap them.
type NumberField struct {
	Mask, Limit uint64
	Base        int64
	Unit        *big.Rat
	Word        uint32
	Shift       uint8
	// Open is false for a field that holds all numbers within the fluent's
	// bounds, and no other. Otherwise Limit is the field's top bit.
	Open bool
}

// Get reads the code.
func (f *NumberField) Get(state []uint64) uint64 { return state[f.Word] >> (f.Shift & 63) & f.Mask }

// Set writes the code.
func (f *NumberField) Set(state []uint64, code uint64) {
	state[f.Word] = state[f.Word]&^(f.Mask<<(f.Shift&63)) | code<<(f.Shift&63)
}

// CopyNumbers gives a vertex the numbers of a state, and leaves its variables as they are.
func (l *Layout) CopyNumbers(vertex, state []uint64) {
	for word, bits := range l.numberBits {
		bits |= -bits // the unused bits above them too
		vertex[word] = vertex[word]&^bits | state[word]&bits
	}
}

// The widths of open fields: three, two or one to a word.
const (
	narrow, medium, wide = 21, 32, 63
	// manyFluents is how many open fields make narrow ones worth their fewer codes.
	manyFluents = 6
	// stepRoom is how many steps in one direction a field should take, as a power of two.
	stepRoom = 10
)

// guessedUnit serves a fluent that has none. Only speed depends on it.
var guessedUnit = big.NewRat(1, 1_000_000)

// NewTaskLayout is NewLayout with the task's fluents in the room that the basic variables leave.
func NewTaskLayout(task *fdr.Task) *Layout { return newLayout(task.Variables, numberFields(task)) }

func numberFields(task *fdr.Task) []NumberField {
	fields, open := make([]NumberField, len(task.Fluents)), 0
	for i, fluent := range task.Fluents {
		fields[i] = boundedField(fluent)
		open += Count(fields[i].Open)
	}
	if open == 0 {
		return fields
	}
	width := wide
	if needed := neededWidth(task, fields); needed <= narrow && open >= manyFluents {
		width = narrow
	} else if needed <= medium {
		width = medium
	}
	for i := range fields {
		if f := &fields[i]; f.Open {
			f.Mask = 1<<width - 1
			f.Limit = 1 << (width - 1)
			f.Base = -1 << (width - 2)
		}
	}
	return fields
}

// boundedField returns an Open field, of no width yet, where the bounds do not give a closed one.
func boundedField(fluent fdr.Fluent) NumberField {
	field := NumberField{Unit: cmp.Or(fluent.Unit, guessedUnit), Open: true}
	if fluent.Unit == nil || fluent.Lower == nil || fluent.Upper == nil {
		return field
	}
	low, high := field.multiple(fluent.Lower), field.multiple(fluent.Upper)
	if max(low.Bits(), high.Bits()) >= wide-2 {
		return field
	}
	base, _ := low.Int64()
	span, _ := high.Sub(low).Int64()
	return NumberField{Mask: 1<<bits.Len64(uint64(span)) - 1, Limit: uint64(span) + 1, Base: base, Unit: fluent.Unit}
}

// multiple is the number of units in x, rounded down.
func (f *NumberField) multiple(x *big.Rat) fixed.Rational {
	return fixed.Exactly(x).Quo(fixed.Exactly(f.Unit)).Floor()
}

// neededWidth guesses, from the task's own numbers, how many bits the open fields will use.
func neededWidth(task *fdr.Task, fields []NumberField) int {
	needed := 0
	need := func(fluent int32, x *big.Rat, room int) {
		if f := &fields[fluent]; f.Open {
			needed = max(needed, f.multiple(x).Bits()+room+3)
		}
	}
	for i, fluent := range task.Fluents {
		need(int32(i), fluent.Init, 0)
		if fluent.Unit == nil {
			return wide
		}
	}
	for _, variable := range task.Variables {
		if c := variable.Comparison; c != nil {
			for _, term := range c.Value.Terms {
				need(term.Fluent, fixed.Exactly(c.Value.Constant).Quo(fixed.Exactly(term.Coefficient)).Rat(), 0)
			}
		}
	}
	for _, op := range task.Operators {
		for _, update := range op.Updates {
			if len(update.Value.Products) > 0 && fields[update.Fluent].Open {
				return wide
			}
			need(update.Fluent, update.Value.Constant, stepRoom)
			for _, term := range update.Value.Terms {
				need(update.Fluent, new(big.Rat).Mul(term.Coefficient, fields[term.Fluent].Unit), 2*stepRoom)
			}
		}
	}
	return needed
}

// placeNumbers puts the widest first, each into the first word with room, and
// returns how many bits of each word are then used.
func (l *Layout) placeNumbers(used []int) []int {
	order := make([]*NumberField, len(l.Numbers))
	for i := range order {
		order[i] = &l.Numbers[i]
	}
	slices.SortStableFunc(order, func(f, g *NumberField) int { return cmp.Compare(g.Mask, f.Mask) })
	word := 0
	for i, field := range order {
		if i > 0 && field.Mask != order[i-1].Mask {
			word = 0
		}
		width := bits.Len64(field.Mask)
		word, used = findRoom(used, word, width)
		field.Word = uint32(word)
		field.Shift = uint8(used[word])
		used[word] += width
	}
	l.numberBits = make([]uint64, len(used))
	for _, field := range order {
		field.Set(l.numberBits, field.Mask)
	}
	return used
}
