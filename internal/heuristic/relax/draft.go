package relax

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// maxRepeated bounds how many preconditions are copied into an operator's
// conditional effects before one new fact stands in for them.
const maxRepeated = 32

// draft collects the rules of a Relaxation, needed or not.
type draft struct {
	Relaxation
	task *fdr.Task
}

func newDraft(task *fdr.Task) *draft {
	d := &draft{task: task}
	d.facts = int(firstTaskFact)
	for _, variable := range task.Variables {
		d.offsets = append(d.offsets, int32(d.facts))
		d.facts += len(variable.Atoms)
	}
	d.reserve(len(task.Operators)+len(task.Axioms)+1, 4*len(task.Operators))
	d.firstOwn = int32(d.facts)
	return d
}

func (d *draft) fact(f fdr.Fact) int32 { return d.offsets[f.Var] + f.Value }

func (d *draft) newFact() int32 {
	d.facts++
	return int32(d.facts - 1)
}

func (d *draft) number(facts []fdr.Fact) []int32 {
	numbers := make([]int32, len(facts))
	for i, f := range facts {
		numbers[i] = d.fact(f)
	}
	return numbers
}

func (r *Relaxation) reserve(rules, mentions int) {
	r.rules, r.origins, r.mentions = make([]rule, 0, rules), make([]origin, 0, rules), make([]int32, 0, mentions)
}

// add appends a rule that belongs to the operator whose first rule is given.
func (r *Relaxation) add(pre, effects []int32, action, first int32) {
	added := rule{pre: uint32(len(r.mentions))}
	if r.mentions = append(r.mentions, pre...); len(pre) == 0 {
		r.mentions = append(r.mentions, alwaysFact)
	}
	added.effects = uint32(len(r.mentions))
	r.mentions = append(r.mentions, effects...)
	added.end = uint32(len(r.mentions))
	r.rules = append(r.rules, added)
	r.origins = append(r.origins, origin{action: action, first: first})
}

func (d *draft) addFree(pre []int32, effect int32) {
	d.add(pre, []int32{effect}, noAction, int32(len(d.rules)))
}

// addOperator makes one rule of the plain effects and one per condition. That
// a later write may undo an effect is ignored, like any other delete.
func (d *draft) addOperator(operator *fdr.Operator) {
	pre := d.number(operator.Pre)
	if len(pre) > 1 && len(pre)*len(operator.Conditional) > maxRepeated {
		applicable := d.newFact()
		d.addFree(pre, applicable)
		pre = []int32{applicable}
	}
	first := int32(len(d.rules))
	d.add(pre, d.number(operator.Effects), operator.Action, first)

	conditional := slices.Clone(operator.Conditional)
	slices.SortStableFunc(conditional, func(a, b fdr.ConditionalEffect) int {
		return slices.CompareFunc(a.When, b.When, func(p, q fdr.Fact) int { return int(d.fact(p) - d.fact(q)) })
	})
	var effects []int32
	for i, effect := range conditional {
		effects = append(effects, d.fact(effect.Set))
		if i+1 < len(conditional) && slices.Equal(effect.When, conditional[i+1].When) {
			continue
		}
		if !contradict(operator.Pre, effect.When) {
			both := append(d.number(effect.When), pre...)
			slices.Sort(both)
			d.add(slices.Compact(both), effects, operator.Action, first)
		}
		effects = effects[:0]
	}
}

func contradict(some, others []fdr.Fact) bool {
	return slices.ContainsFunc(some, func(p fdr.Fact) bool {
		return slices.ContainsFunc(others, func(q fdr.Fact) bool { return p.Var == q.Var && p.Value != q.Value })
	})
}

// relevantPart keeps the effects that can help to reach the goal.
func (d *draft) relevantPart() *Relaxation {
	achievers := d.indexBy(d.effects)
	needed, used := make([]bool, d.facts), make([]bool, len(d.rules))
	needed[goalFact] = true
	for open := []int32{goalFact}; len(open) > 0; open = open[1:] {
		for _, id := range achievers.of(open[0]) {
			if used[id] || slices.Contains(d.preconditions(id), open[0]) {
				continue
			}
			used[id] = true
			for _, fact := range d.preconditions(id) {
				if !needed[fact] {
					needed[fact], open = true, append(open, fact)
				}
			}
		}
	}

	r := &Relaxation{offsets: d.offsets, facts: d.facts, firstOwn: d.firstOwn}
	r.reserve(len(d.rules), len(d.mentions))
	operator, first := noRule, noRule
	for id, from := range d.origins {
		if !used[id] {
			continue
		}
		if from.first != operator {
			operator, first = from.first, int32(len(r.rules))
		}
		pre := d.preconditions(int32(id))
		effects := slices.DeleteFunc(d.effects(int32(id)), func(fact int32) bool {
			return !needed[fact] || slices.Contains(pre, fact)
		})
		r.add(pre, effects, from.action, first)
		r.origins[first].end = int32(len(r.rules))
	}
	for id := range r.origins {
		r.origins[id].end = r.origins[r.origins[id].first].end
	}
	return r
}
