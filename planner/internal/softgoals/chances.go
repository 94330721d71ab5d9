package softgoals

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// chance is a set of facts of which at most one holds, and none ever again once
// none does. A step that ends it therefore happens at most once in a plan.
type chance struct {
	group *group
	open  []fdr.Fact
	has   map[fdr.Fact]bool
}

// group is a set of facts of which at most one holds.
type group struct {
	has map[fdr.Fact]bool
	// chances has the result of chanceFrom for each first fact, and joint that for all which gains need.
	chances map[fdr.Fact]*chance
	joint   map[direction]*chance
}

// write is an effect with all that is known of the state before it.
type write struct {
	operator *fdr.Operator
	before   []fdr.Fact
	set      fdr.Fact
}

// indexFacts lists the groups and the writes.
func (a *analysis) indexFacts() {
	add := func(facts []fdr.Fact) {
		g := &group{has: map[fdr.Fact]bool{}, chances: map[fdr.Fact]*chance{}, joint: map[direction]*chance{}}
		for _, fact := range facts {
			g.has[fact], a.groups[fact] = true, append(a.groups[fact], g)
		}
	}
	for v, variable := range a.task.Variables {
		if !variable.Derived {
			values := make([]fdr.Fact, len(variable.Atoms))
			for value := range values {
				values[value] = fdr.Fact{Var: int32(v), Value: int32(value)}
			}
			add(values)
		}
	}
	for _, mutex := range a.task.Mutexes {
		if !slices.ContainsFunc(mutex, func(fact fdr.Fact) bool { return a.task.Variables[fact.Var].Derived }) {
			add(mutex)
		}
	}
	for i := range a.task.Operators {
		for _, w := range writesOf(&a.task.Operators[i]) {
			a.writes[w.set] = append(a.writes[w.set], w)
		}
	}
}

func writesOf(operator *fdr.Operator) (writes []write) {
	for _, effect := range operator.Effects {
		writes = append(writes, write{operator, operator.Pre, effect})
	}
	for _, effect := range operator.Conditional {
		writes = append(writes, write{operator, slices.Concat(operator.Pre, effect.When), effect.Set})
	}
	return writes
}

// member returns the fact of a list that is in the group.
func (g *group) member(facts []fdr.Fact) (fdr.Fact, bool) {
	at := slices.IndexFunc(facts, func(fact fdr.Fact) bool { return g.has[fact] })
	if at < 0 {
		return fdr.Fact{}, false
	}
	return facts[at], true
}

// chanceFrom collects some facts of a group and all that can lead to them. It
// returns nil if one can arise from nothing. Equal chances are one pointer.
func (a *analysis) chanceFrom(g *group, seeds ...fdr.Fact) *chance {
	c := &chance{group: g, has: map[fdr.Fact]bool{}}
	add := func(fact fdr.Fact) {
		if !c.has[fact] {
			c.has[fact], c.open = true, append(c.open, fact)
		}
	}
	for _, seed := range seeds {
		add(seed)
	}
	for next := 0; next < len(c.open); next++ {
		for _, w := range a.writes[c.open[next]] {
			source, found := g.member(w.before)
			if !found {
				return nil
			}
			add(source)
		}
	}
	slices.SortFunc(c.open, func(x, y fdr.Fact) int { return cmp.Or(cmp.Compare(x.Var, y.Var), cmp.Compare(x.Value, y.Value)) })
	key := fmt.Sprint(c.open)
	if a.chances[key] == nil {
		a.chances[key] = c
	}
	return a.chances[key]
}

// chanceEndedBy returns a chance that ends whenever a gain is due, or nil. It
// prefers one that the other gains share, since only one of them can end it.
func (a *analysis) chanceEndedBy(gain gain, towards direction) *chance {
	for _, fact := range gain.before {
		if !gain.surelyUndoes(fact) {
			continue
		}
		for _, g := range slices.Backward(a.groups[fact]) {
			if joint := a.jointChance(g, towards); joint != nil && joint.has[fact] && !joint.mayBeKeptBy(gain.operator) {
				return joint
			}
			own, known := g.chances[fact]
			if !known {
				own = a.chanceFrom(g, fact)
				g.chances[fact] = own
			}
			if own != nil && !own.mayBeKeptBy(gain.operator) {
				return own
			}
		}
	}
	return nil
}

func (a *analysis) jointChance(g *group, towards direction) *chance {
	if joint, known := g.joint[towards]; known {
		return joint
	}
	var seeds []fdr.Fact
	for _, gain := range a.gains[towards] {
		if fact, found := g.member(gain.before); found && gain.surelyUndoes(fact) {
			seeds = append(seeds, fact)
		}
	}
	g.joint[towards] = a.chanceFrom(g, seeds...)
	return g.joint[towards]
}

// surelyUndoes reports whether the fact's variable is given another value whenever the gain is due.
func (g gain) surelyUndoes(fact fdr.Fact) bool {
	return slices.ContainsFunc(writesOf(g.operator), func(w write) bool {
		return w.set.Var == fact.Var && w.set != fact && implies(g.before, w.before)
	})
}

func (c *chance) mayBeKeptBy(operator *fdr.Operator) bool {
	return slices.ContainsFunc(writesOf(operator), func(w write) bool { return c.has[w.set] })
}

func implies(known, facts []fdr.Fact) bool {
	return !slices.ContainsFunc(facts, func(fact fdr.Fact) bool { return !slices.Contains(known, fact) })
}

// prize is what every step that ends a chance earns for it.
type prize struct {
	chance *chance
	amount *big.Rat
}

// fixedPrizes succeeds if a fluent moves only by prizes. Those that are out of reach from the start are left out.
func (a *analysis) fixedPrizes(towards direction) (prizes []prize, ok bool) {
	amounts, winners := map[*chance]*big.Rat{}, map[claim]gain{}
	for _, gain := range a.gains[towards] {
		c := a.chanceEndedBy(gain, towards)
		if c == nil || !gain.isFixed || a.ctx.Err() != nil {
			return nil, false
		}
		if amounts[c] == nil {
			amounts[c], prizes = gain.most, append(prizes, prize{c, gain.most})
		}
		if _, isRepeated := winners[claim{c, gain.operator}]; isRepeated || amounts[c].Cmp(gain.most) != 0 {
			return nil, false
		}
		winners[claim{c, gain.operator}] = gain
	}
	isUnsure := func(p prize) bool { return a.mayEndUnpaid(p.chance, winners) }
	if len(a.gains[towards.opposite()]) > 0 || slices.ContainsFunc(prizes, isUnsure) {
		return nil, false
	}
	holdsAtFirst := func(fact fdr.Fact) bool { return a.task.Init[fact.Var] == fact.Value }
	return slices.DeleteFunc(prizes, func(p prize) bool { return !slices.ContainsFunc(p.chance.open, holdsAtFirst) }), true
}

// claim is an operator's share in a chance.
type claim struct {
	chance   *chance
	operator *fdr.Operator
}

// mayEndUnpaid looks for a step that ends a chance without its prize.
func (a *analysis) mayEndUnpaid(c *chance, winners map[claim]gain) bool {
	for _, fact := range c.open {
		for value := range int32(len(a.task.Variables[fact.Var].Atoms)) {
			other := fdr.Fact{Var: fact.Var, Value: value}
			if c.has[other] {
				continue
			}
			for _, w := range a.writes[other] {
				winner, wins := winners[claim{c, w.operator}]
				isPaid := wins && implies(append(slices.Clone(w.before), fact), winner.before)
				if !isPaid && !c.excludes(w.before, fact) && !c.isSurelyKeptBy(w.operator) {
					return true
				}
			}
		}
	}
	return false
}

// excludes reports whether some facts cannot hold together with one of the chance's.
func (c *chance) excludes(facts []fdr.Fact, open fdr.Fact) bool {
	return slices.ContainsFunc(facts, func(fact fdr.Fact) bool { return fact != open && (fact.Var == open.Var || c.group.has[fact]) })
}

func (c *chance) isSurelyKeptBy(operator *fdr.Operator) bool {
	return slices.ContainsFunc(operator.Effects, func(fact fdr.Fact) bool {
		mayOverwrite := func(effect fdr.ConditionalEffect) bool { return effect.Set.Var == fact.Var }
		return c.has[fact] && !slices.ContainsFunc(operator.Conditional, mayOverwrite)
	})
}
