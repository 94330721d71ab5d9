package values

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// mostBoxes bounds the regions that are gone through for numbers that are only bounded.
const mostBoxes = 64

// Reading is what is known of a value throughout a situation.
type Reading struct {
	Known
	// Edge is the value at the situation's least numbers.
	Edge ledger.Edge
	// Open has the questions that would narrow it.
	Open []ledger.Edge
	// MayBeUndefined tells that it is known to have no value for some of the numbers.
	MayBeUndefined bool
}

// box has bounds on each number of a state.
type box map[string]replay.Span

// Read reports false for a value that no reachable step reads.
func (b *Book) Read(value ast.Atom, situation *replay.Situation) (reading Reading, exists bool) {
	label := b.Label(value)
	if label < 0 {
		return reading, false
	}
	if !b.SeesStates() {
		reading.Edge = ledger.Anywhere(label)
		reading.add(b.at(reading.Edge), reading.Edge, true)
		return reading, true
	}
	atoms, boxes := situation.Atoms(), []box{situation.Numbers()}
	for at := 0; at < len(boxes); at++ {
		corner := snapshot{atoms, boxes[at].corner()}
		edge := b.EdgeAt(b.states.vertexOf(corner), label)
		if at == 0 {
			reading.Edge = edge
		}
		known, holding, isParticular := b.readAt(edge, corner)
		// The numbers of an endless box are mostly those that no answer will leave.
		reading.add(known, edge, at == 0 || !boxes[at].isEndless())
		if boxes[at].isPoint() {
			continue
		}
		if isParticular || len(boxes) > mostBoxes || boxes[at].lacksLower() {
			elsewhere := b.under(label, nil)
			elsewhere.Next = known.Next // no question about a single state would help
			reading.add(elsewhere, edge, false)
			continue
		}
		for _, rule := range holding {
			boxes = append(boxes, b.cut(boxes[at], rule.When.Ranges)...)
		}
	}
	return reading, true
}

// readAt also lists the rules that hold, and notes where they are not all that is known.
func (b *Book) readAt(edge ledger.Edge, state snapshot) (known Known, holding []ledger.Rule, isParticular bool) {
	known = b.at(edge)
	vertex := b.states.vertexOf(state)
	var floats cover.State
	b.states.Read(vertex, &floats)
	holding = slices.DeleteFunc(b.RulesOf(edge.Label), func(rule ledger.Rule) bool {
		return !rule.When.Holds(floats) || !b.states.holdsExactly(rule.When, state)
	})
	byRules, progress := b.Under(edge.Label, holding), b.Known(edge)
	isParticular = byRules.Interval != progress.Interval || byRules.Next != progress.Next
	if index := uint32(vertex[0]); isParticular && !slices.Contains(b.particular[edge.Label], index) {
		b.particular[edge.Label] = append(b.particular[edge.Label], index)
		b.particulars++
	}
	return known, holding, isParticular
}

// add widens a reading by what is known in more of its states.
func (r *Reading) add(known Known, edge ledger.Edge, isWorthAsking bool) {
	if isWorthAsking && !known.IsFinal() {
		r.Open = append(r.Open, edge)
	}
	r.widen(known)
}

func (r *Reading) widen(known Known) {
	switch {
	case r.Next == 0:
		r.Known = known
	case !known.IsDefined():
		r.MayBeUndefined = r.IsDefined()
	case !r.IsDefined():
		r.Known, r.MayBeUndefined = known, true
	default:
		r.Span = r.Hull(known.Span)
		r.Level, r.Next = min(r.Level, known.Level), min(r.Next, known.Next)
		r.IsChecked = r.IsChecked && known.IsChecked
		r.IsUndecided = r.IsUndecided || known.IsUndecided
	}
}

// cut narrows a box to the side of some ranges that its corner is on, and returns the rest.
func (b *Book) cut(whole box, ranges []cover.Range) (rest []box) {
	for _, r := range ranges {
		name := b.states.fluents[r.Number].Name
		span, last := whole[name], r.Most
		if r.Outside && fixed.ToFloat(span.Lower) > r.Most {
			continue
		} else if r.Outside {
			last = math.Nextafter(r.Least, math.Inf(-1))
		}
		if fixed.ToFloat(span.Upper) <= last {
			continue
		}
		beyond := maps.Clone(whole)
		beyond[name] = replay.Span{Lower: fixed.Decimal(math.Nextafter(last, math.Inf(1))), Upper: span.Upper}
		whole[name] = replay.Span{Lower: span.Lower, Upper: fixed.Decimal(last)}
		rest = append(rest, beyond)
	}
	return rest
}

func (x box) corner() map[string]*big.Rat {
	numbers := make(map[string]*big.Rat, len(x))
	for name, span := range x {
		numbers[name] = cmp.Or(span.Lower, span.Upper, new(big.Rat))
	}
	return numbers
}

func (x box) has(test func(replay.Span) bool) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(x)), test)
}

func (x box) isPoint() bool {
	return !x.has(func(span replay.Span) bool { return !span.IsPoint() })
}

func (x box) isEndless() bool {
	return x.has(func(span replay.Span) bool { return span.Lower == nil || span.Upper == nil })
}

func (x box) lacksLower() bool {
	return x.has(func(span replay.Span) bool { return span.Lower == nil })
}

// RestsOn lists what the answers about a value test. That is the whole state if one has no "given".
func (b *Book) RestsOn(value ast.Atom) (atoms, fluents []ast.Atom) {
	label := b.Label(value)
	if label < 0 || !b.SeesStates() {
		return nil, nil
	}
	isWhole := len(b.particular[label]) > 0
	isTested, isCompared := map[int]bool{}, map[int]bool{}
	for _, rule := range b.RulesOf(label) {
		for _, test := range rule.When.Tests {
			isTested[int(test.Var)] = true
		}
		for _, r := range rule.When.Ranges {
			isCompared[int(r.Number)] = true
		}
	}
	for i, v := range b.states.variables {
		switch {
		case !isWhole && !isTested[i]:
		case v.Test == IsTrue:
			atoms = append(atoms, *v.Atom)
		default:
			fluents = append(fluents, *v.Atom)
		}
	}
	for i, f := range b.states.fluents {
		if isWhole || isCompared[i] {
			fluents = append(fluents, *f.Atom)
		}
	}
	return atoms, fluents
}
