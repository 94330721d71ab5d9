// Package h2 removes operators that are on no plan, by finding the pairs of
// facts that cannot be reached from the initial state or cannot lead to a goal.
// It follows Alcázar and Torralba, "A Reminder about the Importance of Computing
// and Exploiting Invariants in Planning". Derived variables are ignored, and a
// conditional effect is taken as free to fire or not.
package h2

import (
	"context"
	"errors"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// maxFacts keeps each of the three tables of pairs within 32 MiB.
const maxFacts = 1 << 14

var (
	errBudget     = errors.New("the budget is spent")
	errUnsolvable = errors.New("the task has no plan")
)

// Prune returns a task with the same variables, initial state, actions and
// plans, and the work that this took. It may have fewer operators, more
// preconditions on the variables that they write, and more mutexes; or it is
// Unsolvable. When the budget runs out it keeps what has been proved, and a
// task with too many facts or with fluents is returned as it is. The error is the context's.
func Prune(ctx context.Context, task *fdr.Task, budget heuristic.Work) (*fdr.Task, heuristic.Work, error) {
	facts := numberFacts(task)
	if task.Unsolvable != "" || len(task.Fluents) > 0 || facts.count > maxFacts || setUpWork(task, facts) > budget {
		return task, 0, ctx.Err()
	}
	p := &pruner{task: task, numbering: facts, meter: meter{ctx: ctx, budget: budget}}
	err := p.run()
	switch {
	case errors.Is(err, errUnsolvable):
		return p.unsolvableTask(), p.work, nil
	case err != nil && !errors.Is(err, errBudget):
		return nil, p.work, err
	case p.exclusive == nil:
		return task, p.work, nil
	}
	return p.prunedTask(), p.work, nil
}

type pruner struct {
	task *fdr.Task
	numbering
	meter

	// allowed has every pair that some state on some plan holds, and shrinks
	// with each pass. A fact paired with itself stands for the fact.
	allowed *pairs
	// possible has the facts that are allowed.
	possible set
	// reached is the current pass's table.
	reached *pairs
	// exclusive is what allowed was after the first pass, when its missing pairs
	// were still known to be false in dead ends too.
	exclusive *pairs
	mutexes   [][]fdr.Fact

	operators []operator
	init      []int32
	// goal is an operator with no effects.
	goal operator

	// Scratch sets.
	before, after, extra set
}

func setUpWork(task *fdr.Task, facts numbering) heuristic.Work {
	return heuristic.Work(200*len(task.Operators) + facts.count*facts.count/16)
}

// run alternates the two directions until neither has more to go on.
func (p *pruner) run() error {
	if err := p.setUp(); err != nil {
		return err
	}
	for pass := 0; ; pass++ {
		explore := p.forward
		if pass%2 == 1 {
			explore = p.backward
		}
		if err := explore(); err != nil {
			return err
		}
		shrunk := !p.reached.equal(p.allowed)
		p.allowed, p.reached = p.reached, p.allowed
		if pass == 0 {
			p.exclusive = p.allowed.clone()
		}
		copy(p.before, p.possible)
		p.allowed.restrict(p.before, p.init)
		if !p.before.hasAll(p.init) || !p.narrow(&p.goal) {
			return errUnsolvable
		}
		if pass == 0 {
			if err := p.collectMutexes(); err != nil {
				return err
			}
		}
		if !shrunk && pass > 0 {
			return nil
		}
		if err := p.narrowAll(); err != nil {
			return err
		}
	}
}

func (p *pruner) setUp() error {
	p.work += setUpWork(p.task, p.numbering)
	p.before, p.after, p.extra = newSet(p.count), newSet(p.count), newSet(p.count)
	p.allowed, p.reached = newPairs(p.count), newPairs(p.count)
	p.before.addSpan(span{0, int32(p.count)})
	for fact := range int32(p.count) {
		row := p.allowed.row(fact)
		copy(row, p.before)
		row.removeSpan(p.spans[p.variable[fact]])
		row.add(fact)
	}
	for _, group := range p.task.Mutexes {
		members := p.number(group)
		p.forbid(p.allowed, members)
		if err := p.check(); err != nil {
			return err
		}
	}
	for v, values := range p.spans {
		p.init = append(p.init, values.first+p.task.Init[v])
	}
	p.goal = operator{pre: p.number(p.task.Goal)}
	p.operators = make([]operator, 0, len(p.task.Operators))
	for i := range p.task.Operators {
		p.operators = append(p.operators, p.newOperator(&p.task.Operators[i]))
		if err := p.check(); err != nil {
			return err
		}
	}
	return nil
}

// forbid takes every pair of different members out of a table.
func (p *pruner) forbid(table *pairs, members []int32) {
	p.extra.assign(members)
	for _, fact := range members {
		row := table.row(fact)
		possible := row.has(fact)
		if row.subtract(p.extra); possible {
			row.add(fact)
		}
	}
	p.chargeRows(len(members) + 1)
}

func (p *pruner) chargeRows(rows int) { p.work += heuristic.Work(rows * (6 + len(p.before))) }

// meter counts work against the budget, and looks at the context now and then.
type meter struct {
	ctx                    context.Context
	work, budget, nextLook heuristic.Work
}

func (m *meter) check() error {
	if m.work > m.budget {
		return errBudget
	}
	if m.work < m.nextLook {
		return nil
	}
	m.nextLook = m.work + 1_000_000
	return m.ctx.Err()
}
