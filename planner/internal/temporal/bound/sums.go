package bound

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// finestAmount is how many units the largest amount has, if they have no common unit. Sums then stay within an estimate's range.
const finestAmount = 1 << 18

// Relaxation has the actions whole, with a variable for each literal that says whether it has been reached.
type Relaxation struct {
	*model.Model
	actions []int32
	task    *fdr.Task
	// variableOf is by literal, or -1, and literals by variable.
	variableOf []int32
	literals   []model.Literal
}

// NewRelaxation takes the actions that plans may use.
func NewRelaxation(m *model.Model, actions []int32) *Relaxation {
	r := &Relaxation{Model: m, actions: actions, variableOf: slices.Repeat([]int32{-1}, 2*m.Places())}
	r.task = &fdr.Task{Actions: make([]fdr.Action, len(actions)), Goal: r.require(m.Goal.Literals)}
	supports := m.Supporters()
	for i, index := range actions {
		action := &m.Actions[index]
		needs := action.Start.Needs.Literals
		if action.Duration.Least > 0 && !supports(&action.Start) {
			needs = slices.Concat(needs, action.Invariant.Literals)
		}
		r.task.Operators = append(r.task.Operators, fdr.Operator{Action: int32(i), Pre: r.require(needs)})
	}
	for i, index := range actions {
		var effects []fdr.Fact
		add := func(v int32) { effects = append(effects, fdr.Fact{Var: v, Value: 1}) }
		r.eachReached(&m.Actions[index].Start, add)
		r.eachReached(&m.Actions[index].End, add)
		r.task.Operators[i].Effects = Sorted(effects)
	}
	r.task.Variables = slices.Repeat([]fdr.Variable{{Atoms: make([]string, 2)}}, len(r.literals))
	r.task.Init = make([]int32, len(r.literals))
	return r
}

// Sorted orders facts by variable, and drops those that are repeated.
func Sorted(facts []fdr.Fact) []fdr.Fact {
	slices.SortFunc(facts, func(a, b fdr.Fact) int { return cmp.Or(cmp.Compare(a.Var, b.Var), cmp.Compare(a.Value, b.Value)) })
	return slices.Compact(facts)
}

func (r *Relaxation) require(literals []model.Literal) (facts []fdr.Fact) {
	for _, literal := range literals {
		if r.variableOf[literal] < 0 {
			r.variableOf[literal] = int32(len(r.literals))
			r.literals = append(r.literals, literal)
		}
		facts = append(facts, fdr.Fact{Var: r.variableOf[literal], Value: 1})
	}
	return Sorted(facts)
}

func (r *Relaxation) eachReached(event *model.Event, visit func(variable int32)) {
	r.EachWrite(event, func(literal model.Literal) {
		if v := r.variableOf[literal]; v >= 0 {
			visit(v)
		}
	}, func(int32) {})
}

// Sum bounds the total of some amount over the actions that a plan has still to start, by LM-cut.
type Sum struct {
	heuristic.Evaluator
	relaxation *Relaxation
	unit       fixed.Rational
	costs      []int32
	state      []int32
}

// NewSum takes an amount that is never negative. It returns nil if all are 0.
func (r *Relaxation) NewSum(amountOf func(action int32) fixed.Rational) *Sum {
	var unit, most fixed.Rational
	amounts := make([]fixed.Rational, len(r.actions))
	for i, action := range r.actions {
		amounts[i] = amountOf(action)
		unit = unit.GCD(amounts[i])
		if amounts[i].Cmp(most) > 0 {
			most = amounts[i]
		}
	}
	if most.Sign() == 0 {
		return nil
	}
	if model.Floor(most.Quo(unit)) > finestAmount {
		unit = most.Quo(fixed.Whole(finestAmount))
	}
	costs := make([]int32, len(amounts))
	for i, amount := range amounts {
		costs[i] = int32(model.Floor(amount.Quo(unit)))
	}
	return &Sum{Evaluator: relax.New(r.task, costs).LMCut(), relaxation: r, unit: unit, costs: costs, state: make([]int32, len(r.literals))}
}

// Least is 0 where the goal is out of reach, which the critical path notices too.
func (s *Sum) Least(at *Situation) fixed.Rational {
	r := s.relaxation
	for v, literal := range r.literals {
		s.state[v] = 0
		if at.Has(literal) {
			s.state[v] = 1
		}
	}
	grant := func(v int32) { s.state[v] = 1 }
	for _, running := range at.Running {
		r.eachReached(&r.Actions[running.Action].End, grant)
	}
	for i := int(at.Passed); i < len(r.Timed); i++ {
		r.eachReached(&r.Timed[i].Event, grant)
	}
	estimate := s.Estimate(s.state)
	if estimate == heuristic.DeadEnd {
		return fixed.Rational{}
	}
	return s.unit.Mul(fixed.Whole(int64(estimate)))
}
