package flow

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/lp"
)

// Costs are lower bounds, which may be fixed.Infinite.
type Costs struct {
	// Floors is by action, and holds in every state.
	Floors []fixed.Cost
	// Cases replaces that for some operators. An operator's cases cover every state in which it can be done.
	Cases map[int32][]Case
}

// Case is a lower bound where some facts hold.
type Case struct {
	When []fdr.Fact
	Cost fixed.Cost
}

// Anywhere stands for no fact.
var Anywhere = fdr.Fact{Var: none}

// prices are costs in the whole units of a program, rounded down.
type prices struct {
	Costs
	unit fixed.Cost
	// steps has the least of each step's operators.
	steps []int64
}

func (m *model) pricesOf(costs Costs) *prices {
	p := &prices{Costs: costs, steps: make([]int64, len(m.steps))}
	var costliest fixed.Cost
	note := func(cost fixed.Cost) {
		if cost < fixed.Infinite && cost > 0 {
			costliest = max(costliest, cost)
			p.unit = fixed.GCD(cost, p.unit)
		}
	}
	for _, cost := range costs.Floors {
		note(cost)
	}
	for _, cases := range costs.Cases {
		for _, c := range cases {
			note(c.Cost)
		}
	}
	p.unit = max(p.unit, 1)
	if most := fixed.Cost(heuristic.MaxCost); costliest/p.unit > most {
		p.unit = costliest/most + 1
	}
	for i := range m.steps {
		p.steps[i] = lp.Forbidden
		for _, operator := range m.steps[i].operators {
			p.steps[i] = min(p.steps[i], p.of(m.task, operator, Anywhere))
		}
	}
	return p
}

// of is the price of an operator where a fact holds.
func (p *prices) of(task *fdr.Task, operator int32, known fdr.Fact) int64 {
	cost := p.Floors[task.Operators[operator].Action]
	if cases, isSplit := p.Cases[operator]; isSplit {
		cost = fixed.Infinite
		for _, c := range cases {
			if value := valueIn(c.When, known.Var); value == none || value == known.Value {
				cost = min(cost, c.Cost)
			}
		}
	}
	if cost >= fixed.Infinite {
		return lp.Forbidden
	}
	return cost / p.unit
}

// knownOn is what an arc says of the state before one of its step's operators.
func (l *layout) knownOn(a arc, operator int32) fdr.Fact {
	f := l.steps[a.step].fleet
	if a.tail == none || !f.isExact {
		return Anywhere
	}
	g := &l.ownerOf[operator].gauges[f.merged]
	return fdr.Fact{Var: g.index, Value: int32(slices.Index(g.amounts, l.nodes[a.tail].level))}
}

func (l *layout) arcCosts(p *prices) []int64 {
	costs := make([]int64, len(l.arcs))
	for j, a := range l.arcs {
		switch {
		case a.step == none:
		case a.tail == none || len(p.Cases) == 0:
			costs[j] = p.steps[a.step]
		default:
			costs[j] = lp.Forbidden
			for _, operator := range l.steps[a.step].operators {
				costs[j] = min(costs[j], p.of(l.task, operator, l.knownOn(a, operator)))
			}
		}
	}
	return costs
}

// farMoves marks the steps of dense fleets that are among the cheapest neither out of a place nor into one.
func (m *model) farMoves(p *prices) []bool {
	isFar := make([]bool, len(m.steps))
	for _, f := range m.fleets {
		if !f.isDense() {
			continue
		}
		for _, index := range f.moves {
			isFar[index] = true
		}
		for _, moves := range slices.Concat(m.producers[f.first:f.end], m.consumers[f.first:f.end]) {
			sorted := slices.SortedFunc(slices.Values(moves), func(a, b int32) int { return cmp.Or(cmp.Compare(p.steps[a], p.steps[b]), int(a-b)) })
			for _, index := range sorted[:min(len(sorted), nearMoves)] {
				isFar[index] = false
			}
		}
	}
	return isFar
}

// Use is an operator that the bound rests on: a higher cost for it might raise the bound.
type Use struct {
	Operator int32
	// Only the states count in which Where holds, which may be Anywhere.
	Where fdr.Fact
	// Amount is equal for the uses whose Where means the same to their movers.
	Amount int32
	// Place is where its mover is, or Anywhere.
	Place fdr.Fact
	// Times is how often the program's solution has it.
	Times float64
}

// Uses lists those of the latest solution.
func (b *Bound) Uses() (uses []Use) {
	l := b.solved
	for j, times := range b.solution {
		a := l.arcs[j]
		if times <= tiny || a.step == none {
			continue
		}
		for _, operator := range l.steps[a.step].operators {
			use := Use{Operator: operator, Where: l.knownOn(a, operator), Place: Anywhere, Times: times}
			if use.Where != Anywhere {
				use.Amount = int32(l.nodes[a.tail].level)
			}
			if owner := l.ownerOf[operator]; owner != nil {
				use.Place = fdr.Fact{Var: owner.variable, Value: valueIn(l.task.Operators[operator].Pre, owner.variable)}
			}
			if use.Where == Anywhere || use.Where.Value != none {
				uses = append(uses, use)
			}
		}
	}
	return uses
}
