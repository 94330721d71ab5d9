package symmetry

import (
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// speller restates a task's numbers as facts, so that the symmetries of the
// result are those of the task. Each fluent, part of an expression and update
// is a node: a derived variable whose Layer stands for its label, and whose
// axiom lists its children. Operators test the nodes of their updates. The
// result is only ever compared with itself, never run.
type speller struct {
	task        fdr.Task
	firstFluent int32
	layers      map[string]int
	nodes       map[string]fdr.Fact
	expressions map[*fdr.Expression]fdr.Fact
}

// spellNumbers returns a task whose variables are the source's, one per fluent, and other nodes.
func spellNumbers(source *fdr.Task) *fdr.Task {
	if len(source.Fluents) == 0 {
		return source
	}
	s := speller{task: *source, firstFluent: int32(len(source.Variables)), layers: map[string]int{}, nodes: map[string]fdr.Fact{}, expressions: map[*fdr.Expression]fdr.Fact{}}
	s.task.Variables, s.task.Operators, s.task.Axioms = slices.Clone(source.Variables), slices.Clone(source.Operators), slices.Clone(source.Axioms)
	// Fluents that start alike keep reachable states reachable, and those with the same bounds are stored alike.
	for _, fluent := range source.Fluents {
		s.addVariable(fmt.Sprint("fluent ", fluent.Init, fluent.Lower, fluent.Upper, fluent.Unit))
	}
	for v, variable := range source.Variables {
		if c := variable.Comparison; c != nil {
			test := s.node(fmt.Sprint("compare ", c.Strict), s.expression(c.Value))
			s.task.Axioms = append(s.task.Axioms, fdr.Axiom{Head: int32(v), Body: []fdr.Fact{test}})
		}
	}
	for i, operator := range source.Operators {
		tested := slices.Clip(operator.Pre)
		for _, update := range operator.Updates {
			parts := []fdr.Fact{s.fluent(update.Fluent), s.expression(update.Value)}
			if len(update.When) > 0 {
				parts = append(parts, s.node("when", update.When...))
			}
			tested = append(tested, s.node(fmt.Sprint("update ", update.Assigns), parts...))
		}
		s.task.Operators[i].Pre = tested
	}
	return &s.task
}

func (s *speller) addVariable(label string) fdr.Fact {
	if _, known := s.layers[label]; !known {
		s.layers[label] = int(s.firstFluent) + 1<<20 + len(s.layers) // above every real layer
	}
	s.task.Variables = append(s.task.Variables, fdr.Variable{Atoms: make([]string, 2), Derived: true, Layer: s.layers[label]})
	return fdr.Fact{Var: int32(len(s.task.Variables) - 1), Value: 1}
}

func (s *speller) fluent(f int32) fdr.Fact { return fdr.Fact{Var: s.firstFluent + f, Value: 1} }

func (s *speller) node(label string, children ...fdr.Fact) fdr.Fact {
	children = slices.SortedFunc(slices.Values(children), func(a, b fdr.Fact) int { return int(a.Var - b.Var) })
	key := fmt.Sprint(label, children)
	if _, known := s.nodes[key]; !known {
		s.nodes[key] = s.addVariable(label)
		s.task.Axioms = append(s.task.Axioms, fdr.Axiom{Head: s.nodes[key].Var, Body: children})
	}
	return s.nodes[key]
}

func (s *speller) expression(e *fdr.Expression) fdr.Fact {
	if node, known := s.expressions[e]; known {
		return node
	}
	var parts []fdr.Fact
	for _, term := range e.Terms {
		parts = append(parts, s.node("times "+term.Coefficient.String(), s.fluent(term.Fluent)))
	}
	for _, product := range e.Products {
		right := s.expression(product.Right)
		if product.Divides {
			right = s.node("inverse", right)
		}
		parts = append(parts, s.node("product", s.expression(product.Left), right))
	}
	s.expressions[e] = s.node("sum "+e.Constant.String(), parts...)
	return s.expressions[e]
}

// fluentFact is the number of the fact that stands for a fluent.
func (m *model) fluentFact(fluent int) int32 { return m.first[len(m.source.Variables)+fluent] + 1 }

// imageOfFluent is the fluent to which a permutation of the facts takes one.
func (m *model) imageOfFluent(fluent int, image []int32) int {
	return int(m.variableOf[image[m.fluentFact(fluent)]]) - len(m.source.Variables)
}

// weighedBits is how many of a code's low bits count for a state's weight.
const weighedBits = 16

// transfer moves a fluent's code, and gains weight in proportion to it.
type transfer struct {
	from, to packed.NumberField
	gain     int64
}

func (c *move) addTransfers(m *model, layout *packed.Layout, weights []int64) {
	for f, from := range layout.Numbers {
		if to := m.imageOfFluent(f, c.image); to != f {
			gain := weights[m.fluentFact(to)]>>weighedBits - weights[m.fluentFact(f)]>>weighedBits
			c.transfers = append(c.transfers, transfer{from, layout.Numbers[to], gain})
			c.cleared = append(c.cleared, packed.Bits{Word: from.Word, Mask: from.Mask << from.Shift})
		}
	}
}

func (t *transfer) gainAt(vertex []uint64) int64 {
	// Codes beyond the limit depend on the order in which threads met their numbers.
	if code := t.from.Get(vertex); code < t.from.Limit {
		return t.gain * int64(code%(1<<weighedBits))
	}
	return 0
}
