package replay

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// place moves the steps if it may, holds their times to the links, and encloses the makespan.
func (c *course) place() (makespan Span, err error) {
	c.linkSteps()
	if err := c.separateEnds(); err != nil {
		return makespan, err
	}
	isOpen := slices.ContainsFunc(c.steps, func(s stretch) bool { return s.cause != "" || s.isWide() })
	var safest, soonest []TimedStep
	if c.terms.Moves || isOpen {
		safest = c.earliest(true)
		soonest = safest
	}
	if isOpen {
		soonest = c.earliest(false)
	}
	switch {
	case !c.terms.Moves:
	case safest != nil:
		c.Times = safest
	case soonest != nil:
		c.Times = soonest
	default:
		return makespan, &ScheduleFailure{len(c.steps) - 1, "no times keep the events in this order"}
	}
	if err := cmp.Or(c.checkChoices(), c.checkLinks()); err != nil {
		return makespan, err
	}
	makespan = Point(nothing.constant)
	for _, s := range c.steps {
		end := c.window(s.end)
		makespan = Span{outermost(makespan.Lower, end.Lower, 1), outermost(makespan.Upper, end.Upper, 1)}
	}
	if soonest != nil { // as for a sequence, the lower bound is that of the same order at the best values, with any idle time
		least := MakespanOf(soonest)
		if safest != nil {
			least = new(big.Rat).Add(least, MakespanOf(c.Times))
			least.Sub(least, outermost(MakespanOf(safest), MakespanOf(soonest), 1))
		}
		makespan.Lower = outermost(makespan.Lower, innermost(least, MakespanOf(soonest), -1), -1)
	}
	return makespan, nil
}

// MakespanOf is when the last of some steps ends.
func MakespanOf(steps []TimedStep) *big.Rat {
	last := nothing.constant
	for _, step := range steps {
		last = outermost(last, new(big.Rat).Add(step.Start, cmp.Or(step.Duration, nothing.constant)), 1)
	}
	return last
}

// separateEnds drops the links within a step. They ask only that it take some time.
func (c *course) separateEnds() error {
	isWithin := func(l link) bool { return c.events[l.from].step == c.events[l.to].step }
	for _, l := range c.links {
		if !isWithin(l) || l.kind != apart {
			continue
		}
		step := c.events[l.from].step
		s := &c.steps[step]
		least := innermost(c.Epsilon, s.possible.Upper, 1)
		if least.Sign() == 0 || s.isChosen && !c.terms.Moves && c.Times[step].Duration.Sign() == 0 {
			return c.violation(l)
		}
		if s.isChosen && c.terms.Moves && s.safe.Lower.Sign() == 0 {
			s.safe.Lower = least
			s.possible.Lower = least
		}
	}
	c.links = slices.DeleteFunc(c.links, isWithin)
	return nil
}

// window encloses the time of an event.
func (c *course) window(index int) Span {
	ev := c.events[index]
	if ev.step < 0 {
		return Point(ev.time)
	}
	step, s := c.Times[ev.step], c.steps[ev.step]
	switch {
	case !ev.isEnd:
		return Point(step.Start)
	case s.isChosen:
		return Point(new(big.Rat).Add(step.Start, step.Duration))
	}
	return s.possible.plus(Point(step.Start))
}

func (c *course) checkChoices() error {
	for step, s := range c.steps {
		switch duration := c.Times[step].Duration; {
		case !s.isChosen:
		case !c.tolerates(s.possible, duration):
			return c.refuse(c.events[s.start], &Failure{mislasts(duration, s.possible)})
		case !c.tolerates(s.safe, duration):
			c.doubt(step, s.cause, "its duration may break a constraint")
		}
	}
	return nil
}

func (c *course) doubt(step int, value, reason string) {
	c.belief.steps = step
	c.belief.doubt(value, reason)
}

func (c *course) checkLinks() error {
	for _, l := range c.links {
		if l.kind == inTurn || c.keeps(l) {
			continue
		}
		from, to := c.events[l.from], c.events[l.to]
		switch {
		case c.endsWide(from):
			c.doubt(from.step, c.steps[from.step].cause, "it may end too late")
		case c.endsWide(to):
			c.doubt(to.step, c.steps[to.step].cause, "it may end too early")
		case l.kind != sameSide:
			return c.violation(l)
		}
	}
	return nil
}

func (c *course) endsWide(ev event) bool { return ev.isEnd && c.steps[ev.step].isWide() }

// keeps reports whether a link holds however long the steps take.
func (c *course) keeps(l link) bool {
	latest := c.window(l.from).Upper
	if latest == nil {
		return false
	}
	room := new(big.Rat).Sub(c.window(l.to).Lower, latest)
	if l.kind == notBefore {
		return room.Sign() >= 0
	}
	return room.Sign() > 0 && (l.kind == sameSide || room.Add(room, cmp.Or(c.Slack, nothing.constant)).Cmp(c.Epsilon) >= 0)
}

func (c *course) violation(l link) error {
	ev, other := c.events[l.to], c.events[l.from]
	if ev.step < 0 {
		ev, other = other, ev
	}
	what := "the derived predicates"
	if l.place != derivation {
		what = c.spellAccessed(access{isValue: l.place.isValue, index: l.place.index})
	}
	return c.refuse(ev, &Failure{fmt.Sprintf("it uses %s, as %s does at %s; events that interfere must be at least %s apart",
		what, c.name(other), ast.FormatNumber(other.time), ast.FormatNumber(c.Epsilon))})
}

// earliest returns the steps at the first times that keep the links, or nil if there are none.
// Safe times keep them for all values. Others keep them for some, and have the durations of those.
func (c *course) earliest(isSafe bool) []TimedStep {
	// The nodes are the events, and after them the time 0. An event is from early to late after its node.
	type anchor struct {
		node        int
		early, late *big.Rat
	}
	n := network{origin: len(c.events)}
	anchors := make([]anchor, len(c.events))
	for i, ev := range c.events {
		anchors[i] = anchor{i, nothing.constant, nothing.constant}
		if ev.step < 0 {
			anchors[i] = anchor{n.origin, ev.time, ev.time}
		} else if s := c.steps[ev.step]; ev.isEnd && !s.isChosen && (isSafe || !s.isWide()) {
			anchors[i] = anchor{s.start, s.possible.Lower, c.longest(s.length)}
		} else if ev.isEnd {
			n.keepWithin(s.start, i, s.choices(isSafe))
		}
	}
	for _, l := range c.links {
		from, to := anchors[l.from], anchors[l.to]
		least := new(big.Rat).Add(from.late, c.gap(l))
		n.arcs = append(n.arcs, arc{from.node, to.node, least.Sub(least, to.early)})
	}
	times := n.solve()
	if times == nil {
		return nil
	}
	steps := append([]TimedStep{}, c.Times...)
	for i, s := range c.steps {
		steps[i].Start = times[s.start]
		if end := anchors[s.end]; s.end != s.start {
			steps[i].Duration = new(big.Rat).Sub(times[end.node], times[s.start])
			steps[i].Duration.Add(steps[i].Duration, end.late)
		}
	}
	return steps
}

// choices are the durations that a schedule may give a step.
func (l length) choices(isSafe bool) Span {
	switch {
	case l.isChosen && l.duration.isDefined():
		return Point(l.duration.constant)
	case isSafe:
		return l.safe
	}
	return l.possible
}

// network is a simple temporal one. Its nodes go up to the origin, and none is before that.
type network struct {
	origin int
	arcs   []arc
}

// arc keeps a node at least some time after another.
type arc struct {
	from, to int
	least    *big.Rat
}

func (n *network) keepWithin(from, to int, distance Span) {
	n.arcs = append(n.arcs, arc{from, to, distance.Lower})
	if distance.Upper != nil {
		n.arcs = append(n.arcs, arc{to, from, new(big.Rat).Neg(distance.Upper)})
	}
}

// solve finds the earliest times by Bellman and Ford's algorithm, or returns nil.
func (n *network) solve() []*big.Rat {
	slices.SortStableFunc(n.arcs, func(a, b arc) int { return a.from - b.from })
	times, pushedBy := slices.Repeat([]*big.Rat{nothing.constant}, n.origin+1), slices.Repeat([]int{-1}, n.origin+1)
	for time := new(big.Rat); times[n.origin].Sign() == 0; {
		last := -1
		for _, a := range n.arcs {
			if time.Add(times[a.from], a.least).Cmp(times[a.to]) > 0 {
				times[a.to], time = time, new(big.Rat)
				pushedBy[a.to], last = a.from, a.to
			}
		}
		if last < 0 {
			return times
		}
		for hops := 0; last >= 0; last = pushedBy[last] {
			if hops++; hops > len(times) { // a cycle pushes itself for ever
				return nil
			}
		}
	}
	return nil
}
