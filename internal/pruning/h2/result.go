package h2

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// maxMutexFacts bounds the total size of the mutex groups that are added.
const maxMutexFacts = 1 << 18

func (p *pruner) prunedTask() *fdr.Task {
	pruned := *p.task
	pruned.Mutexes = slices.Concat(p.task.Mutexes, p.mutexes)
	pruned.Operators = make([]fdr.Operator, 0, len(p.operators))
	for i := range p.operators {
		o := &p.operators[i]
		if o.useless {
			continue
		}
		kept := *o.source
		kept.Pre = slices.Clip(kept.Pre)
		for _, number := range o.pre {
			if fact := p.fact(number); o.writes(fact.Var) && !slices.Contains(kept.Pre, fact) {
				kept.Pre = append(kept.Pre, fact)
			}
		}
		if len(kept.Pre) > len(o.source.Pre) {
			slices.SortFunc(kept.Pre, func(a, b fdr.Fact) int { return cmp.Compare(a.Var, b.Var) })
		}
		pruned.Operators = append(pruned.Operators, kept)
	}
	return &pruned
}

// collectMutexes covers the exclusive pairs that the task does not list yet
// with groups, each grown greedily from one such pair. It keeps all or none,
// because a part of them would hide the task's symmetries.
func (p *pruner) collectMutexes() error {
	uncovered := p.reached
	for fact := range int32(p.count) {
		if !p.possible.has(fact) {
			clear(uncovered.row(fact))
		}
		uncovered.row(fact).intersect(p.possible)
		uncovered.row(fact).subtract(p.exclusive.row(fact))
	}
	p.chargeRows(2 * p.count)
	var groups [][]fdr.Fact
	total := 0
	for fact := range p.possible.all() {
		for other := range uncovered.row(fact).all() {
			if !uncovered.row(fact).has(other) {
				continue
			}
			members := p.growGroup(fact, other, uncovered)
			if total += len(members); total > maxMutexFacts {
				return nil
			}
			p.forbid(uncovered, members)
			group := make([]fdr.Fact, len(members))
			for i, member := range members {
				group[i] = p.fact(member)
			}
			groups = append(groups, group)
			if err := p.check(); err != nil {
				return err
			}
		}
	}
	p.mutexes = groups
	return nil
}

// growGroup adds to two exclusive facts those that cover another pair with one of them.
func (p *pruner) growGroup(fact, other int32, uncovered *pairs) []int32 {
	members, candidates := []int32{fact, other}, p.before
	for i := range candidates {
		candidates[i] = uncovered.row(fact)[i] | uncovered.row(other)[i]
	}
	candidates.subtract(p.exclusive.row(fact))
	candidates.subtract(p.exclusive.row(other))
	for candidate := range candidates.all() {
		if candidates.has(candidate) {
			members = append(members, candidate)
			candidates.subtract(p.exclusive.row(candidate))
		}
	}
	slices.Sort(members)
	p.chargeRows(len(members) + 3)
	p.work += heuristic.Work(100 + 10*len(members))
	return members
}

func (p *pruner) unsolvableTask() *fdr.Task {
	unsolvable := *p.task
	unsolvable.Operators, unsolvable.Unsolvable = nil, p.reason()
	return &unsolvable
}

func (p *pruner) reason() string {
	goals := p.number(p.task.Goal)
	for _, goal := range goals {
		if name := p.name(goal); name != "" && !p.exclusive.row(goal).has(goal) {
			return fmt.Sprintf("the goal %s holds in no reachable state", name)
		}
	}
	for i, goal := range goals {
		for _, other := range goals[:i] {
			if !p.exclusive.row(goal).has(other) && p.name(goal) != "" && p.name(other) != "" {
				return fmt.Sprintf("the goals %s and %s exclude each other", p.name(other), p.name(goal))
			}
		}
	}
	return "no sequence of actions makes the whole goal true: each way needs facts that exclude each other"
}

// name spells a fact, or returns "" for one of the grounder's own.
func (p *pruner) name(number int32) string {
	fact := p.fact(number)
	atoms := p.task.Variables[fact.Var].Atoms
	if atoms[fact.Value] != "" {
		return atoms[fact.Value]
	}
	var negated []string
	for _, atom := range atoms {
		if atom != "" {
			negated = append(negated, "(not "+atom+")")
		}
	}
	if len(negated) > 1 {
		return "(and " + strings.Join(negated, " ") + ")"
	}
	return strings.Join(negated, "")
}
