package proof

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/pruning/h2"
	"github.com/plandem-go/plandem/planner/internal/temporal/bound"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

const (
	// mostForPairs bounds the actions for which h² is tried. No proof is in reach beyond it.
	mostForPairs                = 4000
	pairsBudget  heuristic.Work = 400e6
)

// pairs is a task over starts and ends without times, invariants or numbers,
// which has every order of the events of every plan, with what h² finds in it.
type pairs struct {
	*model.Model
	task fdr.Task
	// variableOf is by place, and then by action for whether it runs. It has 0 for none.
	variableOf []int32
	// exclusive has the pairs of facts that no state holds, where the first says that an action runs.
	exclusive map[[2]fdr.Fact]bool
}

func (p *pairs) variable(index int, isTrue bool) int32 {
	if p.variableOf[index] == 0 {
		p.variableOf[index] = int32(len(p.task.Init))
		p.task.Init = append(p.task.Init, 0)
		if isTrue {
			p.task.Init[p.variableOf[index]] = 1
		}
	}
	return p.variableOf[index]
}

func (p *pairs) fact(literal model.Literal) fdr.Fact {
	v := p.variable(int(literal.Place()), p.Init.Has(model.Positive(literal.Place())))
	return fdr.Fact{Var: v, Value: int32(literal.Not() & 1)}
}

func (p *pairs) runs(action int32) fdr.Fact {
	return fdr.Fact{Var: p.variable(p.Places()+int(action), false), Value: 1}
}

func (p *pairs) facts(literals []model.Literal) (facts []fdr.Fact) {
	for _, literal := range literals {
		facts = append(facts, p.fact(literal))
	}
	return facts
}

// consistent sorts facts, and keeps the true one where a variable has two.
func consistent(facts []fdr.Fact) []fdr.Fact {
	facts = bound.Sorted(facts)
	slices.Reverse(facts)
	facts = slices.CompactFunc(facts, func(a, b fdr.Fact) bool { return a.Var == b.Var })
	slices.Reverse(facts)
	return facts
}

func (p *pairs) addEvent(move model.Move, event *model.Event) {
	operator := fdr.Operator{Action: int32(len(p.task.Operators)), Pre: p.facts(event.Needs.Literals), Effects: p.facts(event.Sets)}
	if move.Part == model.Start || move.Part == model.End {
		before, after := p.runs(move.Index), p.runs(move.Index)
		if move.Part == model.Start {
			before.Value = 0
		} else {
			after.Value = 0
		}
		operator.Pre, operator.Effects = append(operator.Pre, before), append(operator.Effects, after)
	}
	operator.Pre, operator.Effects = consistent(operator.Pre), consistent(operator.Effects)
	for _, c := range event.Cases {
		for _, fact := range p.facts(c.Sets) {
			// Variable 0 never changes, and h² takes the effect as free to fire or not.
			operator.Conditional = append(operator.Conditional, fdr.ConditionalEffect{When: []fdr.Fact{{}}, Set: fact})
		}
	}
	slices.SortStableFunc(operator.Conditional, func(a, b fdr.ConditionalEffect) int { return int(a.Set.Value - b.Set.Value) })
	p.task.Operators = append(p.task.Operators, operator)
}

// findPairs drops the actions that h² shows to be on no plan. It returns nil for a task that is too large.
func (a *analysis) findPairs(ctx context.Context) (*pairs, error) {
	if len(a.usable) > mostForPairs {
		return nil, nil
	}
	p := &pairs{Model: a.Model, variableOf: make([]int32, a.Places()+len(a.Actions)), exclusive: map[[2]fdr.Fact]bool{}}
	p.task.Init = []int32{0}
	var moves []model.Move
	goal := p.facts(a.Goal.Literals)
	a.eachEvent(func(move model.Move, event *model.Event) {
		p.addEvent(move, event)
		moves = append(moves, move)
		if move.Part == model.Start {
			goal = append(goal, fdr.Fact{Var: p.runs(move.Index).Var})
		}
	})
	p.task.Goal, p.task.Actions = consistent(goal), make([]fdr.Action, len(moves))
	p.task.Variables = slices.Repeat([]fdr.Variable{{Atoms: make([]string, 2)}}, len(p.task.Init))
	pruned, spent, err := h2.Prune(ctx, &p.task, pairsBudget)
	a.work += spent
	if err != nil {
		return nil, err
	}
	a.hasNoPlan = pruned.Unsolvable != ""
	missing, isRunning := make([]int, len(a.Actions)), map[fdr.Fact]bool{}
	for _, move := range moves {
		if move.Part != model.Timed {
			missing[move.Index]++
		}
		if move.Part == model.Start {
			isRunning[p.runs(move.Index)] = true
		}
	}
	for _, operator := range pruned.Operators {
		if move := moves[operator.Action]; move.Part != model.Timed {
			missing[move.Index]--
		}
	}
	a.usable = slices.DeleteFunc(a.usable, func(index int32) bool { return missing[index] > 0 })
	a.work += p.noteGroups(pruned.Mutexes, isRunning)
	return p, nil
}

func (p *pairs) noteGroups(groups [][]fdr.Fact, isRunning map[fdr.Fact]bool) (work heuristic.Work) {
	for _, group := range groups {
		for _, fact := range group {
			if !isRunning[fact] || work > pairsBudget {
				continue
			}
			for _, other := range group {
				p.exclusive[[2]fdr.Fact{fact, other}] = other != fact
			}
			work += heuristic.Work(50 * len(group))
		}
	}
	return work
}

// excludes reports that an event cannot happen while an action runs.
func (p *pairs) excludes(action int32, move model.Move, event *model.Event) bool {
	return move.Part == model.End && p.exclusive[[2]fdr.Fact{p.runs(action), p.runs(move.Index)}] || p.excludesAny(action, event.Needs.Literals)
}

// excludesAny reports that one of some literals is false while an action runs.
func (p *pairs) excludesAny(action int32, literals []model.Literal) bool {
	return slices.ContainsFunc(literals, func(literal model.Literal) bool { return p.exclusive[[2]fdr.Fact{p.runs(action), p.fact(literal)}] })
}
