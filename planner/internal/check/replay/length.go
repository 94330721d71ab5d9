package replay

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// length is what bounded values leave of a step's duration.
type length struct {
	// isChosen tells that the plan sets it. Otherwise an equation does, and so the values.
	isChosen bool
	// possible has the durations that some values allow, and safe the chosen ones that all do.
	possible, safe Span
	// duration is what ?duration reads. It is undefined while a chosen one is still free.
	duration form
	// cause names a value that makes it wide.
	cause string
}

// isWide reports that the plan cannot tell when the step ends.
func (l length) isWide() bool {
	return !l.isChosen && l.possible.Lower != nil && !l.possible.IsPoint()
}

func (e *evaluator) lastFor(duration form) {
	e.branch.duration, e.duration = duration, nil
	if duration.isDefined() { // only to explain a failure
		e.duration = cmp.Or(duration.span().Lower, duration.constant)
	}
}

// measure applies the constraints on a duration that an event reads.
func (c *course) measure(e *evaluator, ev event) (l length, err error) {
	if ev.step < 0 || c.durativeOf(ev.step) == nil {
		return l, nil
	}
	constraints, planned := c.constraintsAt(ev), c.Times[ev.step].Duration
	isEquation := func(constraint ast.DurationConstraint) bool { return constraint.Relation == ast.Exactly }
	switch at := slices.IndexFunc(constraints, isEquation); {
	case ev.isEnd:
		l = c.steps[ev.step].length
	case at >= 0:
		l, err = c.equate(e, constraints[at].Value, planned)
		constraints = slices.Delete(constraints, at, at+1)
	case planned == nil && !c.terms.Moves:
		err = e.fail("its action leaves the duration open, so the plan must give one, as in [5]")
	default:
		l = length{isChosen: true, possible: Span{Lower: nothing.constant}, safe: Span{Lower: nothing.constant}}
	}
	for _, constraint := range constraints {
		if err == nil {
			err = c.restrict(e, &l, constraint)
		}
	}
	if err == nil && l.isChosen && !ev.isEnd && model.UsesDuration(ev.snap) {
		if c.terms.Moves {
			planned = l.possible.nearest(l.safe.nearest(cmp.Or(planned, nothing.constant)))
		}
		l.duration = form{constant: planned}
	}
	e.lastFor(l.duration)
	return l, err
}

func (c *course) equate(e *evaluator, value *ast.Expression, planned *big.Rat) (length, error) {
	duration := e.form(value, e.formOfCall)
	switch {
	case !duration.isDefined():
		return length{}, e.fail("it has no duration: " + e.whyUndefined(value))
	case !e.branch.decide(duration, zero|positive):
		return length{}, e.fail("its duration is negative")
	}
	l := length{possible: c.rounded(e.branch.span(duration)), duration: duration, cause: duration.cause()}
	l.possible.Lower = innermost(l.possible.Lower, nothing.constant, -1)
	if c.terms.Moves || planned == nil {
		return l, nil
	}
	if !c.tolerates(l.possible, planned) {
		return l, e.fail(mislasts(planned, l.possible) + ", which is " + shorten(e.printer().Expression(value)))
	}
	if l.possible.IsPoint() {
		l.possible = Point(planned)
	}
	return l, nil
}

func (c *course) restrict(e *evaluator, l *length, constraint ast.DurationConstraint) error {
	limit, relation := e.form(constraint.Value, e.formOfCall), constraint.Relation
	if !limit.isDefined() {
		return e.fail("it has no duration: " + e.whyUndefined(constraint.Value))
	}
	var isMet bool
	if l.isChosen {
		c.narrow(l, relation, e.branch.span(limit))
		l.cause = cmp.Or(l.cause, limit.cause())
		isMet = !l.possible.isEmpty()
	} else {
		isMet = e.branch.decide(l.duration.plus(minusOne, limit), signsOf(relation))
	}
	if !isMet {
		return e.fail("its duration cannot be " + relation.String() + " " + shorten(e.printer().Expression(constraint.Value)))
	}
	return nil
}

func (c *course) narrow(l *length, relation ast.Relation, limit Span) {
	limit = c.rounded(limit)
	switch relation {
	case ast.Greater:
		limit = limit.plus(Point(c.terms.Tick))
	case ast.Less:
		limit = limit.plus(Point(new(big.Rat).Neg(c.terms.Tick)))
	}
	isHopeless := false
	if !relation.Holds(-1) {
		l.possible.Lower = innermost(l.possible.Lower, limit.Lower, -1)
		l.safe.Lower = innermost(l.safe.Lower, cmp.Or(limit.Upper, limit.Lower), -1)
		isHopeless = limit.Upper == nil
	}
	if !relation.Holds(1) {
		l.possible.Upper = innermost(l.possible.Upper, limit.Upper, 1)
		l.safe.Upper = innermost(l.safe.Upper, limit.Lower, 1)
		isHopeless = isHopeless || limit.Lower == nil
	}
	if isHopeless {
		l.safe.Upper = minusOne
	}
}

// rounded has whole ticks, and keeps a number that is above 0 so.
func (c *course) rounded(s Span) Span {
	down := func(x *big.Rat) *big.Rat {
		if x == nil || x.IsInt() {
			return x
		}
		ticks := new(big.Rat).Quo(x, c.terms.Tick)
		ticks.SetInt(new(big.Int).Div(ticks.Num(), ticks.Denom()))
		if ticks.Sign() == 0 {
			return c.terms.Tick
		}
		return ticks.Mul(ticks, c.terms.Tick)
	}
	return Span{down(s.Lower), down(s.Upper)}
}

func (c *course) tolerates(s Span, duration *big.Rat) bool {
	miss := new(big.Rat).Sub(duration, s.nearest(duration))
	return !s.isEmpty() && miss.Abs(miss).Cmp(c.Tolerance) <= 0
}

func mislasts(planned *big.Rat, possible Span) string {
	needed := ast.FormatNumber(possible.nearest(planned))
	if !possible.IsPoint() && planned.Cmp(possible.Lower) < 0 {
		needed = "at least " + needed
	} else if !possible.IsPoint() {
		needed = "at most " + needed
	}
	return fmt.Sprintf("it lasts %s, but must last %s", ast.FormatNumber(planned), needed)
}

// joinLengths takes one for each outcome.
func joinLengths(outcomes []outcome, lengths []length) length {
	joined := lengths[0]
	for _, other := range lengths[1:] {
		if other.possible.Lower == nil { // the step is instantaneous
			break
		}
		joined.possible = joined.possible.Hull(other.possible)
		joined.safe = Span{innermost(joined.safe.Lower, other.safe.Lower, -1), innermost(joined.safe.Upper, other.safe.Upper, 1)}
		joined.cause = cmp.Or(joined.cause, other.cause, outcomes[len(outcomes)-1].cause())
		if !joined.isChosen && !joined.duration.equals(other.duration) {
			joined.duration = formOf(joined.duration.span().Hull(other.duration.span()), joined.cause)
		} else if !joined.duration.equals(other.duration) {
			joined.safe.Upper = minusOne
		}
	}
	return joined
}

// plannedDuration says where a step's end comes in the order of events.
func (c *course) plannedDuration(step int) *big.Rat {
	l, planned := c.steps[step].length, c.Times[step].Duration
	switch {
	case planned == nil && l.isChosen:
		return l.possible.nearest(l.safe.Lower)
	case planned == nil:
		return c.longest(l)
	case l.isChosen || c.terms.Moves:
		return planned
	}
	return l.possible.nearest(planned)
}

// longest stands in for the upper bound of a duration that has none.
func (c *course) longest(l length) *big.Rat {
	return cmp.Or(l.possible.Upper, outermost(l.possible.Lower, c.Epsilon, 1))
}
