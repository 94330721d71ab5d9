// Package arithmetic computes with the numbers in a vertex, exactly: with 64-bit
// whole numbers where they suffice, and with fractions of any size otherwise.
package arithmetic

import (
	"fmt"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// maxBits bounds a numerator and a denominator. Squaring doubles them at each
// step, and one step must not take longer than a time limit can wait.
const maxBits = 1 << 14

// Store translates between a task's numbers and their codes. Goroutines may share it.
type Store struct {
	fluents []fdr.Fluent
	layout  *packed.Layout
	fields  []packed.NumberField
	units   []fixed.Rational // of the fields
	// listedBits has, by word, the bits that mark a code as listed.
	listedBits []uint64

	// listed has the numbers that are no small multiple of their field's unit.
	mutex  sync.RWMutex
	listed []listed
	places map[string]uint64

	fault atomic.Pointer[error]
}

// listed is a number, in units of its field. Sums of whole units need no common divisor.
type listed struct {
	units   fixed.Rational
	nearest float64
}

// NewStore returns a Store for the task's fluents, as the layout places them.
func NewStore(task *fdr.Task, layout *packed.Layout) *Store {
	s := &Store{fluents: task.Fluents, layout: layout, fields: layout.Numbers, places: map[string]uint64{}}
	for i := range s.fields {
		field := &s.fields[i]
		s.units = append(s.units, fixed.Exactly(field.Unit))
		if field.Open {
			if s.listedBits == nil {
				s.listedBits = make([]uint64, layout.Words)
			}
			field.Set(s.listedBits, field.Limit)
		}
	}
	return s
}

// Err returns the first fault that was given to Fail.
func (s *Store) Err() error {
	if fault := s.fault.Load(); fault != nil {
		return *fault
	}
	return nil
}

// Fail notes that a number could not be held.
func (s *Store) Fail(fault error) { s.fault.CompareAndSwap(nil, &fault) }

// isPlain reports whether every code in the vertex is below its field's Limit.
func (s *Store) isPlain(vertex []uint64) bool {
	var marks uint64
	for word, bits := range s.listedBits {
		marks |= vertex[word] & bits
	}
	return marks == 0
}

// Multiples is described at the method of the same name in package statespace.
func (s *Store) Multiples(vertex []uint64, multiples []int64) bool {
	exact := s.isPlain(vertex)
	for i := range s.fields {
		field := &s.fields[i]
		multiples[i] = field.Base + int64(field.Get(vertex))
		exact = exact && s.fluents[i].Unit != nil
	}
	return exact
}

// Number returns a fluent's value, which must not be changed.
func (s *Store) Number(vertex []uint64, fluent int32) *big.Rat {
	return s.unitsOf(vertex, fluent).Mul(s.units[fluent]).Rat()
}

func (s *Store) unitsOf(vertex []uint64, fluent int32) fixed.Rational {
	field := &s.fields[fluent]
	code := field.Get(vertex)
	if code < field.Limit {
		return fixed.Whole(field.Base + int64(code))
	}
	return s.allListed()[code-field.Limit].units
}

// allListed may be read without the lock, since the list only grows.
func (s *Store) allListed() []listed {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.listed
}

// Numbers returns the value of each fluent.
func (s *Store) Numbers(vertex []uint64) []*big.Rat {
	numbers := make([]*big.Rat, len(s.fields))
	for i := range numbers {
		numbers[i] = s.Number(vertex, int32(i))
	}
	return numbers
}

// Write stores a fluent's value in the vertex.
func (s *Store) Write(vertex []uint64, fluent int32, number *big.Rat) error {
	return s.writeUnits(vertex, fluent, fixed.Exactly(number).Quo(s.units[fluent]))
}

func (s *Store) writeUnits(vertex []uint64, fluent int32, units fixed.Rational) error {
	field, name := &s.fields[fluent], s.fluents[fluent].Name
	if multiple, isWhole := units.Int64(); isWhole && uint64(multiple-field.Base) < field.Limit {
		field.Set(vertex, uint64(multiple-field.Base))
		return nil
	}
	if !field.Open {
		return fmt.Errorf("%s cannot be %s, by its bounds and its unit", name, units.Mul(s.units[fluent]).Rat().RatString())
	}
	if units.Bits() > maxBits {
		return fmt.Errorf("%s needs more than %d binary digits to stay exact", name, maxBits)
	}
	place := s.list(units)
	if place >= field.Limit {
		return fmt.Errorf("%s takes more values than a state has room to tell apart", name)
	}
	field.Set(vertex, field.Limit+place)
	return nil
}

func (s *Store) list(units fixed.Rational) uint64 {
	key := units.AppendKey(make([]byte, 0, 64))
	s.mutex.Lock()
	defer s.mutex.Unlock()
	place, known := s.places[string(key)]
	if !known {
		place = uint64(len(s.listed))
		s.places[string(key)] = place
		s.listed = append(s.listed, listed{units, units.Float()})
	}
	return place
}
