// Package arithmetic computes with the numbers in a vertex, exactly: with 64-bit
// whole numbers where they suffice, and with fractions of any size otherwise.
package arithmetic

import (
	"fmt"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/plandem-go/plandem/grounding/fdr"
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
	// listedBits has, by word, the bits that mark a code as listed.
	listedBits []uint64

	// listed has the numbers that are no small multiple of their field's unit.
	mutex  sync.RWMutex
	listed []*big.Rat
	places map[string]uint64

	fault atomic.Pointer[error]
}

// NewStore returns a Store for the task's fluents, as the layout places them.
func NewStore(task *fdr.Task, layout *packed.Layout) *Store {
	s := &Store{fluents: task.Fluents, layout: layout, fields: layout.Numbers, places: map[string]uint64{}}
	for i := range s.fields {
		if field := &s.fields[i]; field.Open {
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
	field := &s.fields[fluent]
	code := field.Get(vertex)
	if code < field.Limit {
		number := new(big.Rat).SetInt64(field.Base + int64(code))
		return number.Mul(number, field.Unit)
	}
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.listed[code-field.Limit]
}

// Numbers returns the value of each fluent.
func (s *Store) Numbers(vertex []uint64) []*big.Rat {
	numbers := make([]*big.Rat, len(s.fields))
	for i := range numbers {
		numbers[i] = s.Number(vertex, int32(i))
	}
	return numbers
}

// Write stores a fluent's value in the vertex, and may keep it.
func (s *Store) Write(vertex []uint64, fluent int32, number *big.Rat) error {
	field, name := &s.fields[fluent], s.fluents[fluent].Name
	if units := new(big.Rat).Quo(number, field.Unit); units.IsInt() && units.Num().IsInt64() {
		if code := uint64(units.Num().Int64() - field.Base); code < field.Limit {
			field.Set(vertex, code)
			return nil
		}
	}
	if !field.Open {
		return fmt.Errorf("%s cannot be %s, by its bounds and its unit", name, number.RatString())
	}
	if max(number.Num().BitLen(), number.Denom().BitLen()) > maxBits {
		return fmt.Errorf("%s needs more than %d binary digits to stay exact", name, maxBits)
	}
	place := s.list(number)
	if place >= field.Limit {
		return fmt.Errorf("%s takes more values than a state has room to tell apart", name)
	}
	field.Set(vertex, field.Limit+place)
	return nil
}

func (s *Store) list(number *big.Rat) uint64 {
	key := string(number.Denom().Append(append(number.Num().Append(nil, 32), '/'), 32))
	s.mutex.Lock()
	defer s.mutex.Unlock()
	place, known := s.places[key]
	if !known {
		place = uint64(len(s.listed))
		s.places[key], s.listed = place, append(s.listed, number)
	}
	return place
}
