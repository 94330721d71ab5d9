package bounds

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/internal/fixed"
)

const (
	// The search may weigh this many events, plus so many for each in the task.
	baseBudget, budgetPerEvent = 20_000, 2
	// longSearch is how many it may weigh in vain for one bound, and still try again in the next round.
	longSearch = 500
	// maxRaises is how often a weight may rise before it is taken to feed on itself.
	maxRaises = 6
	// maxAttempts bounds the searches for one bound; each avoids what the last one failed on.
	maxAttempts = 4
	// plenty is for how many events a stock must last to be no real limit.
	plenty = 10_000
)

// conserver finds weighted sums of quantities that no event raises, as the place
// invariants of a Petri net. They bound what no precondition does: a load stays
// at 0 or above because each unloading uses up a fact that says what is on board.
type conserver struct {
	*analysis
	events []event
	// raisers has the events by each quantity that they may raise.
	raisers lists.Index[int32]
	// hopeless quantities can rise at no other's expense.
	hopeless []bool
	budget   int
}

// conserve bounds the fluents that have no bound yet, where it can, and reports whether it could.
func (a *analysis) conserve() (found bool) {
	var wanted []quantity
	for f, fluent := range a.task.Fluents {
		if q := a.quantityOf(int32(f)); fluent.Init != nil {
			wanted = append(wanted, q, q+1)
		}
	}
	isSettled := func(q quantity) bool { return a.extentOf(q).Upper != algebra.Top || a.abandoned[q] }
	wanted = slices.DeleteFunc(wanted, isSettled)
	if len(wanted) == 0 {
		return false
	}
	c := a.newConserver()
	// Lower bounds matter most, for costs, so they get the budget first.
	slices.SortStableFunc(wanted, func(p, q quantity) int { return int(q%2 - p%2) })
	for _, q := range wanted {
		before := c.budget
		if c.tryToBound(q) {
			found = true
		} else if before-c.budget > longSearch {
			a.abandoned[q] = true
		}
	}
	return found
}

func (c *conserver) tryToBound(root quantity) bool {
	var avoided []quantity
	for !c.hopeless[root] && len(avoided) < maxAttempts && !slices.Contains(avoided, root) {
		weights, obstacle := c.balance(root, avoided)
		if weights != nil {
			c.bound(root, weights)
			return true
		}
		avoided = append(avoided, obstacle)
	}
	return false
}

func (a *analysis) newConserver() *conserver {
	c := &conserver{analysis: a, events: a.listEvents(), hopeless: make([]bool, a.quantityOf(int32(len(a.task.Fluents))))}
	c.budget = baseBudget + budgetPerEvent*len(c.events)
	c.raisers = lists.NewIndex(len(c.hopeless), func(add func(int32, int32)) {
		for i, e := range c.events {
			for _, s := range e.shifts {
				if s.most.Sign() > 0 {
					add(s.quantity, int32(i))
				}
			}
		}
	})
	for changed, sweep := true, 0; changed && sweep < maxRounds; sweep++ {
		changed = false
		for _, e := range c.events {
			c.poll.Step(len(e.shifts))
			isFree := !slices.ContainsFunc(e.shifts, c.canPay)
			for _, s := range e.shifts {
				if !c.hopeless[s.quantity] && (s.most == algebra.Top || isFree && s.most.Sign() > 0) {
					c.hopeless[s.quantity], changed = true, true
				}
			}
		}
	}
	return c
}

// fluentOf returns the fluent of a quantity and its factor, which is nil for a literal.
func (a *analysis) fluentOf(q quantity) (fluent int32, factor *big.Rat) {
	q -= a.quantityOf(0)
	if q < 0 {
		return 0, nil
	}
	return q / 2, [...]*big.Rat{algebra.One, algebra.MinusOne}[q%2]
}

func (a *analysis) extentOf(q quantity) algebra.Interval {
	if f, factor := a.fluentOf(q); factor != nil {
		return a.task.Fluents[f].Range.Scaled(factor)
	}
	return algebra.Interval{Lower: algebra.Bound{}, Upper: algebra.At(algebra.One)}
}

func (a *analysis) initialOf(q quantity) fixed.Rational {
	if f, factor := a.fluentOf(q); factor != nil {
		return fixed.Exactly(algebra.Times(a.task.Fluents[f].Init, factor))
	}
	if l := literal(q); a.task.Atoms[l.Atom()].Initial != l.Negated() {
		return fixed.Whole(1)
	}
	return fixed.Rational{}
}

// canPay reports whether a shift uses up something of which there is only so much.
func (c *conserver) canPay(s shift) bool {
	if s.most.Sign() >= 0 || c.hopeless[s.quantity] {
		return false
	}
	f, factor := c.fluentOf(s.quantity)
	if factor == nil {
		return true
	}
	return c.task.Fluents[f].Init != nil && c.extentOf(s.quantity).Lower.IsFinite()
}

// balance weighs quantities, the root by 1, so that no event raises their sum.
// If it fails, it returns the quantity to blame.
func (c *conserver) balance(root quantity, avoided []quantity) (weights map[quantity]fixed.Rational, obstacle quantity) {
	weights = map[quantity]fixed.Rational{root: fixed.Whole(1)}
	raises := map[quantity]int{}
	for queue := []quantity{root}; len(queue) > 0; queue = queue[1:] {
		for _, i := range c.raisers.At(queue[0]) {
			c.budget--
			if c.budget < 0 {
				return nil, root
			}
			excess := c.excessOf(&c.events[i], weights)
			if excess.Sign() <= 0 {
				continue
			}
			payer, found := c.payerOf(&c.events[i], func(q quantity) bool { return q|1 == root|1 || slices.Contains(avoided, q) })
			if !found {
				return nil, queue[0]
			}
			q := payer.quantity
			weights[q] = weights[q].Sub(excess.Quo(payer.most.Value))
			if !slices.Contains(queue[1:], q) {
				raises[q]++
				queue = append(queue, q)
			}
			c.poll.Step(len(queue) / 8)
			if raises[q] > maxRaises || weights[q].Bits() > maxBits {
				return nil, q
			}
		}
	}
	return weights, root
}

// excessOf is the most by which an event raises the sum. No weighed quantity is hopeless, so it is finite.
func (c *conserver) excessOf(e *event, weights map[quantity]fixed.Rational) (excess fixed.Rational) {
	c.poll.Step(8 * len(e.shifts))
	for _, s := range e.shifts {
		if weight, weighed := weights[s.quantity]; weighed {
			excess = excess.Add(weight.Mul(s.most.Value))
		}
	}
	return excess
}

// payerOf prefers what the fewest events give back: a parcel's place, rather than
// a free hand. It takes a plentiful stock last, since that gives a useless bound.
func (c *conserver) payerOf(e *event, isAvoided func(quantity) bool) (payer shift, found bool) {
	best := 0
	for _, s := range e.shifts {
		if !c.canPay(s) || isAvoided(s.quantity) {
			continue
		}
		rank := len(c.raisers.At(s.quantity))
		if c.isPlentiful(s) {
			rank += len(c.events)
		}
		if !found || rank < best {
			payer, best, found = s, rank, true
		}
	}
	return payer, found
}

func (c *conserver) isPlentiful(s shift) bool {
	spare := c.initialOf(s.quantity).Sub(c.extentOf(s.quantity).Lower.Value)
	return spare.Add(s.most.Value.Mul(fixed.Whole(plenty))).Sign() > 0
}

// bound lets the root rise by just what the others have to lose.
func (c *conserver) bound(root quantity, weights map[quantity]fixed.Rational) {
	most := c.initialOf(root)
	for q, weight := range weights {
		c.poll.Step(16)
		if q != root {
			most = most.Add(c.initialOf(q).Sub(c.extentOf(q).Lower.Value).Mul(weight))
		}
	}
	f, factor := c.fluentOf(root)
	fluent := &c.task.Fluents[f]
	fluent.Range = fluent.Range.Meet(algebra.Interval{Lower: algebra.Bottom, Upper: algebra.Bound{Value: most}}.Scaled(factor)).Rounded(fluent.Unit)
}
