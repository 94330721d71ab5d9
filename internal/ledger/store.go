package ledger

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/internal/memory/arena"
)

// Question is equal for edges that one answer is sure to serve.
type Question struct {
	// subject is a class or, in a tabulated ledger, an edge's ID.
	subject uint32
	// vertex is the number of the vertex plus one, at a PerEdge level.
	vertex  uint32
	level   int32
	variant fixed.Cost
	// only, if not 0, is one more than the single label of the class that is meant.
	only int32
}

func (q Question) aloneFor(label int32) Question {
	q.only = label + 1
	return q
}

// record is a saved answer.
type record struct {
	Answer
	// question has no vertex if the answer was recalled by its Given alone.
	question Question
	// label is the one that was asked about.
	label, level int32
	// overruled answers still count as asked, but bound nothing.
	overruled, recalled bool
	// volunteered answers came with the answer to another question.
	volunteered bool
	// undecided answers are Unknown and end their ladder. Those that are avoided remove their edges for now, unless those have an upper bound.
	undecided, avoided bool
}

// Rule is an answer that holds for a label wherever a condition does.
type Rule struct {
	Label int32
	When  cover.Condition
	// Origin is equal for the rules that came from one answer.
	Origin int
	*record
}

// Level is that of the rule's answer.
func (r Rule) Level() int32 { return r.level }

type labelRecord struct {
	// class is the first label that shares this one's answers.
	class int32
	// differs tells that the label's rung is not all that is known of its edges.
	differs bool
	// hasParticular tells that some answer of its class is about a single vertex.
	hasParticular bool
	rules         *ruleBook
}

// ruleBook has a label's rules. The indexes hold places in Ledger.rules.
type ruleBook struct {
	all      []int32
	byLevel  []cover.Index
	removals cover.Index
}

type edgeKey struct {
	vertex uint32
	label  int32
}

type classLevel struct{ class, level int32 }

// store holds the answers of a ledger that is not tabulated. Edges are known by
// the words of their vertices, so answers outlive the search that asked.
type store struct {
	labels []labelRecord
	// members lists the labels of each class that has several.
	members map[int32][]int32
	answers map[Question]*record
	rules   []Rule
	origins int
	// own is the progress of the edges that have left their label's rung.
	own map[edgeKey]Progress

	numbers  map[string]uint32
	vertices [][]uint64

	// general and particular count, by PerEdge level, the answers with and without a Given.
	general, particular []int64
	// volunteers tells, by level, that an answer has brought news of other questions.
	volunteers []bool
	// wasGeneral tells whether a class's latest answer at a level had one.
	wasGeneral map[classLevel]bool
	// recalledGiven and retried mark what was done once and is not done again.
	recalledGiven map[classLevel]bool
	retried       map[int32]bool
	baseOverruled map[int32]bool
	// attempts has the questions that have had Unknown answers, and unknowns the answers that were filed as such.
	attempts map[Question]attempts
	unknowns []*record
	avoiding bool
	// lacksBound is set once a last level has left a bound to earlier ones, so that skipping to it would lose that.
	lacksBound bool
	// distrusted marks where a Given has proved untrue.
	distrusted map[classLevel]bool
	// anyAlone is set once an answer is filed for a single label of its class.
	anyAlone bool
	// variantRemoved is set once a level that is not PerEdge has removed a label that Varies.
	variantRemoved bool
}

func newStore(ladders []Ladder, levels int) *store {
	s := &store{
		labels: arena.Slice[labelRecord](len(ladders)), members: map[int32][]int32{}, answers: map[Question]*record{},
		own: map[edgeKey]Progress{}, numbers: map[string]uint32{}, general: make([]int64, levels), particular: make([]int64, levels),
		wasGeneral: map[classLevel]bool{}, recalledGiven: map[classLevel]bool{}, retried: map[int32]bool{}, baseOverruled: map[int32]bool{},
		distrusted: map[classLevel]bool{}, attempts: map[Question]attempts{}, volunteers: make([]bool, levels),
	}
	firsts := map[int32]int32{}
	for label, ladder := range ladders {
		first := int32(label)
		if ladder.Class != 0 {
			if earlier, seen := firsts[ladder.Class]; seen {
				first = earlier
			}
			firsts[ladder.Class], s.members[first] = first, append(s.members[first], int32(label))
		}
		s.labels[label] = labelRecord{class: first, differs: ladder.Varies}
	}
	return s
}

// classOf lists the labels that share a label's answers, itself included.
func (s *store) classOf(label int32) []int32 {
	if members := s.members[s.labels[label].class]; members != nil {
		return members
	}
	return []int32{label}
}

// addRules files an answer with a Given under every label of a class.
func (s *store) addRules(label int32, answer *record) {
	s.origins++
	for _, member := range s.classOf(label) {
		if when, possible := answer.Given(member); possible {
			s.rules = append(s.rules, Rule{member, when, s.origins, answer})
			s.index(int32(len(s.rules) - 1))
		}
	}
}

// index puts the rule at a place in force.
func (s *store) index(place int32) {
	rule := s.rules[place]
	of := &s.labels[rule.Label]
	if of.rules == nil {
		of.rules, of.differs = &ruleBook{byLevel: make([]cover.Index, len(s.general))}, true
	}
	of.rules.all = append(of.rules.all, place)
	if rule.Lower >= fixed.Infinite {
		of.rules.removals.Add(rule.When, place)
	} else {
		of.rules.byLevel[rule.level-1].Add(rule.When, place)
	}
}

// Rules lists all rules in the order in which they were learnt. It only grows.
func (l *Book) Rules() []Rule {
	if l.store == nil {
		return nil
	}
	return slices.Clip(l.rules)
}

// RulesOf lists the rules that are in force for a label.
func (l *Book) RulesOf(label int32) (rules []Rule) {
	if l.store == nil || l.labels[label].rules == nil {
		return nil
	}
	for _, place := range l.labels[label].rules.all {
		rules = append(rules, l.rules[place])
	}
	return rules
}

// Generality counts the answers at PerEdge levels that had a Given, and those that had none.
func (l *Book) Generality() (general, particular int64) {
	for level := range l.general {
		general, particular = general+l.general[level], particular+l.particular[level]
	}
	return general, particular
}

// pinned marks a From that is the ledger's own number for a vertex.
const pinned = 1 << 31

// VertexOf returns the words of an edge's From, or nil if they do not matter.
func (l *Book) VertexOf(edge Edge) []uint64 {
	switch {
	case l.byLabel || l.tabulated:
		return nil
	case edge.ID == noEdge && edge.From&pinned != 0:
		return l.vertices[edge.From&^pinned]
	case edge.ID == noEdge:
		return nil
	}
	return l.Vertex(edge.From)
}

// NeedsIDs reports whether edges must come from the running search.
func (l *Book) NeedsIDs() bool { return l.tabulated && !l.byLabel }

// EdgeAt returns an edge that belongs to no search, unless the ledger NeedsIDs.
func (l *Book) EdgeAt(vertex []uint64, label int32) Edge {
	if l.byLabel {
		return Edge{ID: noEdge, Label: label}
	}
	return Edge{ID: noEdge, From: pinned | l.number(vertex), Label: label}
}

// Pin returns the same path in a form that outlives the search that found it.
func (l *Book) Pin(path Path) Path {
	if l.byLabel || l.tabulated {
		return path
	}
	kept := make(Path, len(path))
	for i, edge := range path {
		kept[i] = l.EdgeAt(l.VertexOf(edge), edge.Label)
	}
	return kept
}

// number gives a vertex its place among those that the store knows.
func (l *Book) number(vertex []uint64) uint32 {
	r := l.reader
	if r.visit(vertex); r.lookUp() == unknownVertex {
		r.number = uint32(len(l.vertices))
		l.numbers[string(r.key)], l.vertices = r.number, append(l.vertices, slices.Clone(vertex))
	}
	return r.number
}
