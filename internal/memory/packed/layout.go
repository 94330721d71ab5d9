// Package packed stores states in 64-bit words and tests conditions on them.
package packed

import (
	"cmp"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// Field is where one variable is stored: state[Word]>>Shift&Mask.
type Field struct {
	Mask  uint32
	Word  uint32
	Shift uint8
}

// Get reads the variable.
func (f Field) Get(state []uint64) int32 {
	return int32(uint32(state[f.Word]>>(f.Shift&63)) & f.Mask)
}

// Compare orders fields by where they lie.
func (f Field) Compare(g Field) int {
	return cmp.Or(cmp.Compare(f.Word, g.Word), cmp.Compare(f.Shift, g.Shift))
}

// Layout gives every variable a Field. A vertex is the Words words that hold
// the basic variables, with unused bits zero. A full state, of FullWords
// words, is a vertex followed by one bit per derived variable.
type Layout struct {
	Fields           []Field
	Numbers          []NumberField // by fluent; they are part of a vertex
	Basic            int           // number of basic variables
	Words, FullWords int
	first            []int32  // by variable: the number of its first fact
	numberBits       []uint64 // by word of a vertex
}

// NewLayout packs the widest variables first, each into the first word with
// room. Variables of one width keep their order, so related ones stay close.
func NewLayout(variables []fdr.Variable) *Layout { return newLayout(variables, nil) }

func newLayout(variables []fdr.Variable, numbers []NumberField) *Layout {
	l := &Layout{Numbers: numbers, Fields: make([]Field, len(variables)), first: make([]int32, len(variables)+1)}
	var byWidth [33][]int
	for v, variable := range variables {
		l.first[v+1] = l.first[v] + int32(len(variable.Atoms))
		if !variable.Derived {
			width := bits.Len32(uint32(max(len(variable.Atoms), 1) - 1))
			byWidth[width] = append(byWidth[width], v)
			l.Basic++
		}
	}
	used := []int{0}
	for width := 32; width > 0; width-- {
		word := 0
		for _, v := range byWidth[width] {
			word, used = findRoom(used, word, width)
			l.Fields[v] = Field{Mask: uint32(1<<width - 1), Word: uint32(word), Shift: uint8(used[word])}
			used[word] += width
		}
	}
	l.Words = len(l.placeNumbers(used))
	derived := len(variables) - l.Basic
	for d := range derived {
		l.Fields[l.Basic+d] = Field{Mask: 1, Word: uint32(l.Words + d/64), Shift: uint8(d % 64)}
	}
	l.FullWords = l.Words + (derived+63)/64
	return l
}

// findRoom returns the first word, from the given one on, that has width free bits.
func findRoom(used []int, word, width int) (int, []int) {
	for used[word]+width > 64 {
		word++
		if word == len(used) {
			used = append(used, 0)
		}
	}
	return word, used
}

// Pack stores the basic variables in the vertex, and leaves its numbers as they are.
func (l *Layout) Pack(values []int32, vertex []uint64) {
	for word, kept := range l.numberBits {
		vertex[word] &= kept
	}
	for v, field := range l.Fields[:l.Basic] {
		vertex[field.Word] |= uint64(values[v]) << (field.Shift & 63)
	}
}

// Facts is the number of facts.
func (l *Layout) Facts() int { return int(l.first[len(l.Fields)]) }

// Number numbers the facts from 0, variable by variable.
func (l *Layout) Number(fact fdr.Fact) int32 { return l.first[fact.Var] + fact.Value }

// Bits gives some bits of one word a value. It serves as a test and as a write.
type Bits struct {
	Mask, Value uint64
	Word        uint32
}

// Write sets the bits in the state.
func (b Bits) Write(state []uint64) {
	state[b.Word] = state[b.Word]&^b.Mask | b.Value
}

// AppendBits appends the facts as one Bits for each word that they touch.
func (l *Layout) AppendBits(list []Bits, facts ...fdr.Fact) []Bits {
	first := len(list)
	for _, fact := range facts {
		field := l.Fields[fact.Var]
		i := slices.IndexFunc(list[first:], func(b Bits) bool { return b.Word == field.Word })
		if i < 0 {
			i = len(list) - first
			list = append(list, Bits{Word: field.Word})
		}
		list[first+i].Mask |= uint64(field.Mask) << field.Shift
		list[first+i].Value |= uint64(fact.Value) << field.Shift
	}
	return list
}

// Holds reports whether the state has all the bits.
func Holds(list []Bits, state []uint64) bool {
	for _, b := range list {
		if state[b.Word]&b.Mask != b.Value {
			return false
		}
	}
	return true
}

// Scratch returns n zero elements that share no cache line with other memory,
// so that one thread's writes do not slow down another.
func Scratch[T any](n int) []T {
	const cacheLine = 128
	var element T
	margin := cacheLine/int(unsafe.Sizeof(element)) + 1
	return make([]T, n+2*margin)[margin : margin+n : margin+n]
}

// Sized returns n elements of the buffer, which it replaces with larger Scratch if it must.
func Sized[T any](buffer *[]T, n int) []T {
	if n > len(*buffer) {
		*buffer = Scratch[T](2 * n)
	}
	return (*buffer)[:n]
}

// Count is 1 for true and 0 for false. It compiles to code without a branch.
func Count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
