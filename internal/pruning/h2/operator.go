package h2

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// operator is what is known of the two states around an operator on a plan.
type operator struct {
	source *fdr.Operator
	// pre holds before it and post after it. Both include the conditions on
	// variables that it does not write.
	pre, post []int32
	// written lists the variables that it may write, in order.
	written     []int32
	conditional []effect
	useless     bool
}

type effect struct {
	when []int32
	fact int32
}

func (p *pruner) newOperator(source *fdr.Operator) operator {
	o := operator{source: source, pre: p.number(source.Pre), post: p.number(source.Effects)}
	for _, conditional := range source.Conditional {
		set := conditional.Set
		o.conditional = append(o.conditional, effect{p.number(conditional.When), p.spans[set.Var].first + set.Value})
		o.written = append(o.written, set.Var)
	}
	slices.Sort(o.written)
	// A plain effect that a conditional one can overwrite is not certain.
	o.post = slices.DeleteFunc(o.post, func(fact int32) bool {
		contested := o.writes(p.variable[fact])
		if contested {
			o.conditional = append(o.conditional, effect{fact: fact})
		}
		return contested
	})
	for _, fact := range source.Effects {
		o.written = append(o.written, fact.Var)
	}
	slices.Sort(o.written)
	o.written = slices.Compact(o.written)
	for _, fact := range o.pre {
		if !o.writes(p.variable[fact]) {
			o.post = append(o.post, fact)
		}
	}
	p.work += heuristic.Work(20*(len(o.pre)+len(o.post)) + 60*len(o.conditional))
	return o
}

func (o *operator) writes(variable int32) bool {
	_, found := slices.BinarySearch(o.written, variable)
	return found
}

// narrowAll marks the operators that the allowed pairs rule out.
func (p *pruner) narrowAll() error {
	for i := range p.operators {
		if o := &p.operators[i]; !o.useless {
			o.useless = !p.narrow(o)
		}
		if err := p.check(); err != nil {
			return err
		}
	}
	return nil
}

// narrow adds to an operator's conditions the values that are the only ones
// left to their variables. It reports false if a variable has none.
func (p *pruner) narrow(o *operator) bool {
	for {
		p.surroundings(o)
		if !p.before.hasAll(o.pre) || !p.after.hasAll(o.post) {
			return false
		}
		known := len(o.pre)
		p.extra.assign(o.pre)
		p.work += heuristic.Work(4 * len(p.spans))
		for v, values := range p.spans {
			members, only := p.before.census(values)
			if members == 0 {
				return false
			}
			if members > 1 || p.extra.has(only) {
				continue
			}
			// A condition that rules out nothing more would only slow the passes.
			p.chargeRows(1)
			if row := p.allowed.row(only); o.writes(int32(v)) {
				o.pre = append(o.pre, only)
			} else if !p.before.within(row) || !p.after.within(row) {
				o.pre, o.post = append(o.pre, only), append(o.post, only)
			}
		}
		if len(o.pre) == known {
			return true
		}
	}
}

// surroundings sets before and after to the facts that can hold on either side
// of the operator. A variable that it does not write must suit both.
func (p *pruner) surroundings(o *operator) {
	copy(p.before, p.possible)
	copy(p.after, p.possible)
	p.allowed.restrict(p.before, o.pre)
	p.allowed.restrict(p.after, o.post)
	clear(p.extra)
	for _, v := range o.written {
		p.extra.addSpan(p.spans[v])
	}
	for i, written := range p.extra {
		p.before[i] &= p.after[i] | written
		p.after[i] &= p.before[i] | written
	}
	p.chargeRows(len(o.pre) + len(o.post) + 5)
}
