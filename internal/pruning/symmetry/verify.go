package symmetry

import (
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// verifier checks a permutation against the task itself, so that soundness
// rests on neither the search nor its hashes.
type verifier struct {
	*model
	*meter
	// Rules are the operators followed by the axioms.
	rulesOf   [][]int32 // by fact: those that mention it
	ranksOf   [][]int32 // by operator
	unchanged []int32
}

func newVerifier(m *model, budget *meter) *verifier {
	v := &verifier{model: m, meter: budget, rulesOf: make([][]int32, m.facts()), unchanged: identity(m.facts())}
	mention := func(rule int, facts ...fdr.Fact) {
		for _, fact := range facts {
			v.rulesOf[m.number(fact)] = append(v.rulesOf[m.number(fact)], int32(rule))
		}
		v.spend(10 * len(facts))
	}
	v.ranksOf = make([][]int32, len(m.task.Operators))
	for i, operator := range m.task.Operators {
		mention(i, operator.Pre...)
		mention(i, operator.Effects...)
		for _, effect := range operator.Conditional {
			mention(i, effect.When...)
			mention(i, effect.Set)
		}
		v.ranksOf[i] = m.ranks(operator.Conditional)
	}
	for i, axiom := range m.task.Axioms {
		mention(len(m.task.Operators)+i, axiom.Body...)
		mention(len(m.task.Operators)+i, fdr.Fact{Var: axiom.Head, Value: 1})
	}
	return v
}

// accepts reports whether p maps variables to variables, the goal to itself,
// and each operator or axiom to one that the task has.
func (v *verifier) accepts(p permutation) bool {
	affected := make([]bool, len(v.task.Operators)+len(v.task.Axioms))
	v.spend(len(affected) + len(p.image))
	for _, fact := range p.moved {
		if v.factColours[fact] != v.factColours[p.image[fact]] {
			return false
		}
		for _, rule := range v.rulesOf[fact] {
			affected[rule] = true
		}
	}
	for fact, variable := range v.variableOf {
		if v.variableOf[p.image[fact]] != v.variableOf[p.image[v.first[variable]]] {
			return false
		}
	}
	// The image of a rule that mentions a moved fact does so too.
	var rules []int
	existing := map[string]bool{}
	var text []byte
	for rule := range affected {
		if affected[rule] && !v.stopped() {
			text = v.spell(text[:0], rule, v.unchanged)
			rules, existing[string(text)] = append(rules, rule), true
		}
	}
	for _, rule := range rules {
		if text = v.spell(text[:0], rule, p.image); v.stopped() || !existing[string(text)] {
			return false
		}
	}
	return !v.stopped()
}

// spell appends the image of a rule in a form that equal rules share.
func (v *verifier) spell(text []byte, rule int, image []int32) []byte {
	defer func() { v.spend(60 + 4*len(text)) }()
	if axiom := rule - len(v.task.Operators); axiom >= 0 {
		a := v.task.Axioms[axiom]
		return v.spellRule(text, -1, image, a.Body, fdr.Fact{Var: a.Head, Value: 1})
	}
	operator := &v.task.Operators[rule]
	text = v.spellRule(text, v.classes[operator.Action], image, operator.Pre, operator.Effects...)
	effects := make([]string, len(operator.Conditional))
	for i, effect := range operator.Conditional {
		effects[i] = string(v.spellRule(nil, v.ranksOf[rule][i], image, effect.When, effect.Set))
	}
	slices.Sort(effects)
	for _, effect := range effects {
		text = append(text, effect...)
	}
	return text
}

func (v *verifier) spellRule(text []byte, tag int32, image []int32, tested []fdr.Fact, written ...fdr.Fact) []byte {
	text = binary.LittleEndian.AppendUint32(text, uint32(tag))
	for _, facts := range [][]fdr.Fact{tested, written} {
		numbers := append(make([]int32, 0, 32), int32(len(facts)))
		for _, fact := range facts {
			numbers = append(numbers, image[v.number(fact)])
		}
		slices.Sort(numbers[1:])
		for _, number := range numbers {
			text = binary.LittleEndian.AppendUint32(text, uint32(number))
		}
	}
	return text
}
