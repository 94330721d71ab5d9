package bound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// flowBudget is the work of the flow bound on one sum, and flowPatience that on all.
const flowBudget, flowPatience heuristic.Work = 100e6, 300e6

// mostToured is how many pools it tries, since LM-cut may rank them wrong.
const mostToured = 3

var errOverBudget = errors.New("the budget is spent")

// tours is the Relaxation with a variable for each set of atoms between which a single resource
// moves, such as the places of one robot. Its users never overlap, and while one runs no atom of
// the set holds. So the steps of any plan, in the order of their starts, are a plan of this task.
type tours struct {
	*Relaxation
	task *fdr.Task
	// factOf is by place, for the atoms of those sets. A variable's last value says that the resource is gone.
	factOf map[int32]fdr.Fact
}

// newTours returns nil if no resource moves.
func (r *Relaxation) newTours() *tours {
	t := &tours{Relaxation: r, factOf: map[int32]fdr.Fact{}}
	t.task = &fdr.Task{Actions: r.task.Actions, Variables: slices.Clone(r.task.Variables), Init: make([]int32, len(r.literals))}
	start := r.NewMachine()
	for v, literal := range r.literals {
		if start.Has(literal) {
			t.task.Init[v] = 1
		}
	}
	for i := range r.Timed {
		r.eachReached(&r.Timed[i].Event, func(v int32) { t.task.Init[v] = 1 })
	}
	p := r.newPooling()
	_, parts := p.sets()
	for _, root := range slices.Sorted(maps.Keys(parts)) {
		if places := parts[root]; len(places) > 1 && !slices.ContainsFunc(places, func(place int32) bool { return p.isLeaky[place] }) {
			t.addVariable(places)
		}
	}
	if len(t.factOf) == 0 {
		return nil
	}
	t.task.Goal = t.placed(r.task.Goal, r.Goal.Literals)
	for i, index := range r.actions {
		t.task.Operators = append(t.task.Operators, t.restate(r.task.Operators[i], &r.Actions[index]))
	}
	return t
}

func (t *tours) addVariable(places []int32) {
	held := slices.DeleteFunc(slices.Clone(places), func(place int32) bool { return !t.Init.Has(model.Positive(place)) })
	if len(held) != 1 {
		return
	}
	var variable fdr.Variable
	for value, place := range places {
		t.factOf[place] = fdr.Fact{Var: int32(len(t.task.Variables)), Value: int32(value)}
		variable.Atoms = append(variable.Atoms, fmt.Sprint(place))
	}
	variable.Atoms = append(variable.Atoms, "")
	t.task.Variables = append(t.task.Variables, variable)
	t.task.Init = append(t.task.Init, t.factOf[held[0]].Value)
}

// placed returns the facts of the relaxation but for those on moving resources, which it takes from the literals.
func (t *tours) placed(relaxed []fdr.Fact, literals []model.Literal) []fdr.Fact {
	facts := slices.DeleteFunc(slices.Clone(relaxed), func(fact fdr.Fact) bool {
		_, moves := t.factOf[t.literals[fact.Var].Place()]
		return moves
	})
	for _, literal := range literals {
		fact, moves := t.factOf[literal.Place()]
		if moves && !literal.Negated() && !slices.ContainsFunc(facts, func(other fdr.Fact) bool { return other.Var == fact.Var }) {
			facts = append(facts, fact)
		}
	}
	return Sorted(facts)
}

func (t *tours) restate(relaxed fdr.Operator, action *model.Action) fdr.Operator {
	needs := action.Start.Needs.Literals
	if action.Duration.Least > 0 {
		needs = slices.Concat(needs, action.Invariant.Literals)
	}
	var given []model.Literal
	t.EachWrite(&action.End, func(literal model.Literal) { given = append(given, literal) }, func(int32) {})
	operator := fdr.Operator{Action: relaxed.Action, Pre: t.placed(relaxed.Pre, needs), Effects: t.placed(relaxed.Effects, given)}
	for _, literal := range action.Start.Needs.Literals {
		fact, moves := t.factOf[literal.Place()]
		isTaken := moves && !literal.Negated() && slices.Contains(action.Start.Sets, literal.Not())
		if isTaken && !slices.ContainsFunc(operator.Effects, func(other fdr.Fact) bool { return other.Var == fact.Var }) {
			fact.Value = int32(len(t.task.Variables[fact.Var].Atoms) - 1)
			operator.Effects = Sorted(append(operator.Effects, fact))
		}
	}
	return operator
}

// least bounds a sum over whole plans. It is 0 where the goal is out of reach. The error is that of the context.
func (t *tours) least(ctx context.Context, sum *Sum) (total fixed.Rational, spent heuristic.Work, err error) {
	var costs flow.Costs
	for _, cost := range sum.costs {
		costs.Floors = append(costs.Floors, fixed.Cost(cost))
	}
	program := flow.New(t.task, costs)
	for err == nil && !program.IsDone() {
		err = program.Improve(ctx, func(work heuristic.Work) error {
			spent += work
			if spent > flowBudget {
				return errOverBudget
			}
			return ctx.Err()
		})
	}
	if program.Proven < fixed.Infinite {
		total = sum.unit.Mul(fixed.Whole(program.Proven))
	}
	return total, spent, ctx.Err()
}

func (b *Bounds) noteBusy(pool *Pool) {
	b.busiest = append(b.busiest, pool)
	slices.SortStableFunc(b.busiest, func(p, q *Pool) int { return cmp.Compare(q.atStart, p.atStart) })
	b.busiest = slices.Delete(b.busiest, min(len(b.busiest), mostToured), len(b.busiest))
}

// ByTours is Least for the start of a plan, by the flow bound on the sums that Strengthen has weighed.
// Unlike LM-cut, that sees that a resource must go from one place to the next.
func (b *Bounds) ByTours(ctx context.Context) (makespan model.Time, cost fixed.Rational, err error) {
	if b.relaxation == nil {
		return 0, cost, nil
	}
	t := b.relaxation.newTours()
	if t == nil {
		return 0, cost, nil
	}
	limit := b.work + flowPatience
	least := func(sum *Sum) (total fixed.Rational) {
		if sum != nil && err == nil && b.work < limit {
			var spent heuristic.Work
			total, spent, err = t.least(ctx, sum)
			b.work += spent
		}
		return total
	}
	cost = least(b.Costs)
	start := &Situation{Machine: t.NewMachine()}
	b.Path.Makespan(start)
	for _, pool := range b.busiest {
		if own := pool.share(least(pool.sum), start, b.Path); own < model.Never {
			makespan = max(makespan, own)
		}
	}
	return makespan, cost, err
}
