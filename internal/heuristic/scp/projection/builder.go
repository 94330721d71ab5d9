// Package projection makes pattern databases: it projects a task onto a few
// variables, and chooses which.
//
// A projection has only the abstract states that some roots lead to
// without breaking a mutex, so its size is not the product of its domains.
package projection

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// Field is a pattern variable's place in the 64-bit key of an abstract state.
type Field struct {
	Var, Domain int32
	Shift       uint8
	// Mask covers the field where it lies.
	Mask uint64
	// firstFact numbers the pattern's facts, for sets of them.
	firstFact int
}

// Value reads the field from a key.
func (f *Field) Value(key uint64) int32 { return int32(key & f.Mask >> (f.Shift % 64)) }

// Unreached is the abstract state that stands for all that the roots do not
// lead to. It has no transitions.
const Unreached = 0

// Mapping finds a state's projection.
type Mapping struct {
	Fields []Field
	Index  abstraction.Index
}

// Locate implements abstraction.Mapping.
func (m *Mapping) Locate(state []int32) int32 { return m.Index.Find(m.key(state)) }

func (m *Mapping) key(state []int32) (key uint64) {
	for i := range m.Fields {
		key |= uint64(state[m.Fields[i].Var]) << (m.Fields[i].Shift % 64)
	}
	return key
}

// bytesPerSize is the peak memory, while building, of one unit of size.
const bytesPerSize = 40

// sizeOf is about the least maxSize with which a projection could be built.
func sizeOf(system *abstraction.System) int { return system.Bytes() / 10 }

// builder makes one projection after another in the same memory.
type builder struct {
	task    *model.Task
	roots   [][]int32
	meter   *model.Meter
	mapping Mapping
	system  abstraction.System
	// fieldOf has nil for the variables outside the pattern.
	fieldOf []*Field
	// words is the length of a set of the pattern's facts.
	words int

	labeller
	explorer
	axioms axiomBounds
}

func newBuilder(task *model.Task, roots [][]int32) *builder {
	b := &builder{task: task, roots: roots, fieldOf: make([]*Field, len(task.Init))}
	b.labelled = make([]uint32, len(task.Operators))
	b.exclusions = make([]cachedSet, task.Facts())
	b.axioms.truth = make([]truth, len(task.Init))
	b.axioms.relevant = make([]bool, len(task.Init))
	return b
}

// build projects onto a sorted pattern, or returns nil if that takes more than
// maxSize states and transitions or the meter runs out. The result is valid
// until the next call.
func (b *builder) build(pattern []int32, maxSize int, meter *model.Meter) *abstraction.System {
	b.meter = meter
	meter.Add(600 + 20*len(pattern))
	if !b.layOut(pattern) {
		return nil
	}
	b.selectAxioms()
	if !b.label() || !b.explore(maxSize) {
		return nil
	}
	b.system.Mapping = &b.mapping
	b.system.Assign(len(b.mapping.Index.Keys), b.transitions, b.labels, b.goals)
	meter.Add(5 * len(b.transitions))
	return &b.system
}

// keep returns a lasting copy of the last projection.
func (b *builder) keep() *abstraction.System {
	system := b.system.Clone()
	system.Mapping = &Mapping{slices.Clone(b.mapping.Fields), b.mapping.Index.Clone()}
	b.meter.Add(500 + system.Bytes()/4)
	return system
}

// layOut gives each variable its field, if they fit in a key.
func (b *builder) layOut(pattern []int32) bool {
	for _, field := range b.mapping.Fields {
		b.fieldOf[field.Var] = nil
	}
	fields := b.mapping.Fields[:0]
	shift := 0
	facts := 0
	for _, v := range pattern {
		domain := b.task.Domain[v]
		width := bits.Len32(uint32(domain - 1))
		if shift+width > 64 {
			return false
		}
		fields = append(fields, Field{v, domain, uint8(shift), (1<<width - 1) << shift, facts})
		shift, facts = shift+width, facts+int(domain)
	}
	for i := range fields {
		b.fieldOf[fields[i].Var] = &fields[i]
	}
	b.mapping.Fields, b.words = fields, (facts+63)/64
	return true
}

// assignment gives some fields of a key their values.
type assignment struct{ mask, values uint64 }

func (a assignment) holds(key uint64) bool     { return key&a.mask == a.values }
func (a assignment) applyTo(key uint64) uint64 { return key&^a.mask | a.values }

// project keeps the facts that are on the pattern.
func (b *builder) project(facts ...fdr.Fact) (a assignment) {
	for _, fact := range facts {
		if field := b.fieldOf[fact.Var]; field != nil {
			a.mask |= field.Mask
			a.values |= uint64(fact.Value) << (field.Shift % 64)
		}
	}
	return a
}
