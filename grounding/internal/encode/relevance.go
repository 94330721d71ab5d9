package encode

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/grounding/internal/lists"
)

// relevance works back from the goal to the facts that it can help to have.
// An operator that writes none of them can be cut from any plan. Conditional
// effects and costs can do harm as well as good, so every value of a variable
// that they test counts as needed.
type relevance struct {
	*encoder
	numericRelevance
	// Facts are numbered firstFact[variable]+value.
	firstFact []int32
	// writers has the operators, and axiomsOf the axioms, by fact and by variable.
	writers, axiomsOf lists.Index[int32]
	// effectsOn has the conditional effects by variable.
	effectsOn lists.Index[effectOf]

	neededFacts, neededVariables, wholeVariables, neededOperators []bool
	queue                                                         []fdr.Fact
}

type effectOf struct{ operator, effect int32 }

func (e *encoder) newRelevance() *relevance {
	r := &relevance{encoder: e, numericRelevance: e.newNumericRelevance(), firstFact: make([]int32, len(e.variables)+1)}
	for v, variable := range e.variables {
		r.firstFact[v+1] = r.firstFact[v] + int32(len(variable.atoms)) + 1
	}
	r.neededFacts = make([]bool, r.firstFact[len(e.variables)])
	r.neededOperators = make([]bool, len(e.out.Operators))
	r.neededVariables = make([]bool, len(e.variables))
	r.wholeVariables = make([]bool, len(e.variables))
	r.writers = lists.NewIndex(len(r.neededFacts), func(add func(int32, int32)) {
		for o := range e.out.Operators {
			e.poll.Step(1)
			for _, fact := range e.out.Operators[o].Effects {
				add(r.number(fact), int32(o))
			}
			for _, effect := range e.out.Operators[o].Conditional {
				add(r.number(effect.Set), int32(o))
			}
		}
	})
	r.effectsOn = lists.NewIndex(len(e.variables), func(add func(int32, effectOf)) {
		for o := range e.out.Operators {
			e.poll.Step(1)
			for i, effect := range e.out.Operators[o].Conditional {
				add(effect.Set.Var, effectOf{int32(o), int32(i)})
			}
		}
	})
	r.axiomsOf = lists.NewIndex(len(e.variables), func(add func(int32, int32)) {
		for i, axiom := range e.out.Axioms {
			add(axiom.Head, int32(i))
		}
	})
	return r
}

func (r *relevance) number(fact fdr.Fact) int32 { return r.firstFact[fact.Var] + fact.Value }

func (r *relevance) need(facts ...fdr.Fact) {
	for _, fact := range facts {
		if !r.neededFacts[r.number(fact)] {
			r.neededFacts[r.number(fact)] = true
			r.queue = append(r.queue, fact)
		}
	}
}

// watch needs every value of the facts' variables.
func (r *relevance) watch(facts ...fdr.Fact) {
	r.poll.Step(1)
	for _, fact := range facts {
		if !r.wholeVariables[fact.Var] {
			r.wholeVariables[fact.Var] = true
			for value := range r.firstFact[fact.Var+1] - r.firstFact[fact.Var] {
				r.need(fdr.Fact{Var: fact.Var, Value: value})
			}
		}
	}
}

func (r *relevance) propagate() {
	for next := 0; ; next++ {
		r.propagateFluents()
		if next == len(r.queue) {
			return
		}
		fact := r.queue[next]
		if comparison := r.comparisonOf(fact.Var); comparison != nil {
			r.needValue(comparison.Value, 2*int(fact.Value)-1)
		}
		if !r.neededVariables[fact.Var] {
			r.neededVariables[fact.Var] = true
			if r.KeepValues {
				r.watch(fact)
			}
			for _, c := range r.effectsOn.At(fact.Var) {
				if r.neededOperators[c.operator] {
					r.watch(r.out.Operators[c.operator].Conditional[c.effect].When...)
				}
			}
		}
		for _, o := range r.writers.At(r.number(fact)) {
			r.poll.Step(1)
			if !r.neededOperators[o] {
				r.needAction(o)
			}
		}
		for _, a := range r.axiomsOf.At(fact.Var) {
			r.poll.Step(1)
			if fact.Value == none {
				r.watch(r.out.Axioms[a].Body...)
			} else {
				r.need(r.out.Axioms[a].Body...)
			}
		}
	}
}

// needAction needs all operators of one action: those that apply in a state must agree.
func (r *relevance) needAction(operator int32) {
	operators, action := r.out.Operators, r.out.Operators[operator].Action
	for operator > 0 && operators[operator-1].Action == action {
		operator--
	}
	for ; int(operator) < len(operators) && operators[operator].Action == action; operator++ {
		r.neededOperators[operator] = true
		r.need(operators[operator].Pre...)
		for _, effect := range operators[operator].Conditional {
			if r.neededVariables[effect.Set.Var] {
				r.watch(effect.When...)
			}
		}
		for i := range operators[operator].Updates {
			r.needUpdate(&operators[operator].Updates[i])
		}
	}
	for _, surcharge := range r.out.Actions[action].Surcharges {
		r.watch(surcharge.When...)
		if surcharge.Extra != nil {
			r.needMoved(surcharge.Extra, down)
		}
	}
}

// causalOrder lists the needed variables, each after those that its writers
// test, as far as cycles allow.
func (r *relevance) causalOrder() []int32 {
	var order []int32
	seenVariables := make([]bool, len(r.variables))
	seenOperators := make([]bool, len(r.out.Operators))
	var visit func(facts []fdr.Fact)
	visit = func(facts []fdr.Fact) {
		for _, fact := range facts {
			v := fact.Var
			r.poll.Step(1)
			if seenVariables[v] || !r.neededVariables[v] {
				continue
			}
			seenVariables[v] = true
			for number := r.firstFact[v]; number < r.firstFact[v+1]; number++ {
				for _, o := range r.writers.At(number) {
					if r.neededOperators[o] && !seenOperators[o] {
						seenOperators[o] = true
						visit(r.out.Operators[o].Pre)
					}
				}
			}
			for _, c := range r.effectsOn.At(v) {
				visit(r.out.Operators[c.operator].Conditional[c.effect].When)
			}
			for _, a := range r.axiomsOf.At(v) {
				visit(r.out.Axioms[a].Body)
			}
			order = append(order, v)
		}
	}
	visit(r.queue)
	return order
}
