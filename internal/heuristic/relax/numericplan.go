package relax

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// NumericPlan estimates by a relaxed plan in which each operator is repeated as
// often as its most demanding subgoal asks (Scala, Saetti, Serina and Gerevini
// 2020). It is not admissible, but its dead ends are real.
type NumericPlan struct {
	explorer
	repetitions
	// varying lists the effects whose gain depends on the state.
	varying []varyingGain
	// achiever has, by fact, the best rule and the mention of its effect.
	achiever []effect
	wanted   []bool
	subgoals []int32

	// Operators lists those of the last relaxed plan. Repeats is, by operator, 0 for all others.
	Operators []int32
	Repeats   []int32

	spareWanted  []bool
	spareRepeats []int32
}

type effect struct {
	rule    int32
	mention uint32
}

// Plan returns a new evaluator for use by one goroutine.
func (n *Numeric) Plan() *NumericPlan {
	r := n.relaxation
	return &NumericPlan{
		explorer: r.newExplorer(), repetitions: n.newRepetitions(), varying: slices.Clone(n.varying()),
		achiever: make([]effect, r.facts), wanted: make([]bool, r.facts), Repeats: make([]int32, r.actionCount),
		spareWanted: make([]bool, r.facts), spareRepeats: make([]int32, r.actionCount),
	}
}

// Find reports whether the state has a relaxed plan, given a cost of at least 1
// per operator. It makes one for some of the goal's facts.
func (p *NumericPlan) Find(state *linear.State, costs []int32, goals []fdr.Fact) bool {
	p.forget()
	p.work += p.measure(state)
	p.measureVarying(state)
	p.begin(state.Values)
	p.achiever[alwaysFact].rule = noRule
	for v, offset := range p.offsets {
		p.achiever[offset+state.Values[v]].rule = noRule
	}
	if p.addUp(costs); p.values[goalFact] != unreached {
		p.wantAll(goals)
		p.extract(0)
	}
	return p.values[goalFact] != unreached
}

func (p *NumericPlan) addUp(costs []int32) {
	for !p.agenda.empty() {
		value, fact := p.agenda.pop()
		if value > p.values[fact] {
			continue
		}
		for _, id := range p.release(fact) {
			rule, sum, cost := p.rules[id], int64(0), int32(0)
			for _, needed := range p.preconditions(id) {
				sum += int64(p.values[needed])
			}
			if operator := p.origins[id].action; operator != noAction {
				cost = costs[operator]
			}
			for i := rule.effects; i < rule.end; i++ {
				through := p.after(int32(min(sum, int64(heuristic.MaxValue))), cost, i)
				if reached := p.mentions[i]; through < p.values[reached] {
					p.values[reached], p.achiever[reached] = through, effect{id, i}
					p.agenda.push(through, reached)
				}
			}
			p.work += heuristic.Work(3 * (rule.end - rule.pre))
		}
	}
}

// Distance is the sum of the costs of an operator's preconditions in the last state.
func (p *NumericPlan) Distance(operator int32) (sum int64, reachable bool) {
	for _, fact := range p.operators[operator].Pre {
		value := p.values[p.offsets[fact.Var]+fact.Value]
		sum += int64(value)
		if value == unreached {
			return 0, false
		}
	}
	return sum, true
}

// WayTo visits the operators of a relaxed plan for an operator's preconditions,
// with how often each is repeated. It leaves the last plan as it is.
func (p *NumericPlan) WayTo(operator int32, visit func(operator, repeats int32)) {
	operators, subgoals := p.Operators, p.subgoals
	p.swapPlans()
	p.Operators, p.subgoals = nil, nil
	p.wantAll(p.operators[operator].Pre)
	p.extract(0)
	for _, step := range p.Operators {
		visit(step, p.Repeats[step])
	}
	p.forget()
	p.swapPlans()
	p.Operators, p.subgoals = operators, subgoals
}

func (p *NumericPlan) swapPlans() {
	p.wanted, p.spareWanted = p.spareWanted, p.wanted
	p.Repeats, p.spareRepeats = p.spareRepeats, p.Repeats
}

func (p *NumericPlan) forget() {
	for _, fact := range p.subgoals {
		p.wanted[fact] = false
	}
	for _, operator := range p.Operators {
		p.Repeats[operator] = 0
	}
	p.subgoals, p.Operators = p.subgoals[:0], p.Operators[:0]
}

// Extend makes the last plan repeat an operator at least so often, and achieve what it needs.
func (p *NumericPlan) Extend(operator int32, repeats float64) {
	achieved := len(p.subgoals)
	p.include(operator, repeats)
	p.extract(achieved)
}

func (p *NumericPlan) include(operator int32, repeats float64) {
	p.repeat(operator, repeats)
	p.wantAll(p.operators[operator].Pre)
}

func (p *NumericPlan) wantAll(facts []fdr.Fact) {
	for _, fact := range facts {
		p.want(p.offsets[fact.Var] + fact.Value)
	}
}

// extract achieves the subgoals after so many, and those that it adds.
func (p *NumericPlan) extract(achieved int) {
	for i := achieved; i < len(p.subgoals); i++ {
		by := p.achiever[p.subgoals[i]]
		if operator := p.origins[by.rule].action; operator != noAction {
			p.repeatFor(operator, by.mention)
		}
		for _, fact := range p.preconditions(by.rule) {
			p.want(fact)
		}
	}
	p.work += heuristic.Work(workPerFact * (1 + len(p.subgoals) - achieved))
}

func (p *NumericPlan) want(fact int32) {
	if !p.wanted[fact] && p.values[fact] != unreached && p.achiever[fact].rule != noRule {
		p.wanted[fact], p.subgoals = true, append(p.subgoals, fact)
	}
}

func (p *NumericPlan) repeat(operator int32, repeats float64) {
	const most, noise = 1 << 20, 1e-3
	if p.Repeats[operator] == 0 {
		p.Operators = append(p.Operators, operator)
	}
	p.Repeats[operator] = max(p.Repeats[operator], int32(math.Ceil(min(repeats, most)-noise)), 1)
}
