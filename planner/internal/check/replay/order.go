package replay

import (
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// order has the events of a course, and the links between them. Any times that keep
// the links lead to the same reads and the same last state as the given order does.
type order struct {
	events []event
	// happenings is by event, and counts from 1.
	happenings []int
	// users lists, by place, the events that touch it.
	users map[place][]use
	links []link
}

// place is an atom or a value, as in an access.
type place struct {
	isValue bool
	index   int
}

// derivation stands for all derived atoms, which are taken to interfere with all that any depends on.
var derivation = place{index: -1}

// use is all that an event does with a place, for any values.
type use struct {
	place
	// kinds has a bit for each accessKind.
	kinds uint8
	// flips tells that an atom's truth may change.
	flips bool
	// The uses of a group follow each other and do not interfere.
	event, group int
}

func (u use) has(kind accessKind) bool { return u.kinds&(1<<kind) != 0 }
func (u use) writes() bool             { return u.kinds != 1<<reads }

func (u use) goesWith(other use) bool {
	return u.kinds == other.kinds && u.kinds&(u.kinds-1) == 0 && !u.has(sets)
}

// link keeps an event after another.
type link struct {
	from, to int
	kind     linkKind
	place    place
}

type linkKind uint8

const (
	// apart events interfere.
	apart linkKind = iota
	// notBefore is for a condition over all.
	notBefore
	// sameSide is for what sees the state without interfering: an estimator, or an effect that recalls it.
	sameSide
	// inTurn keeps an action from overlapping itself, which validity does not ask.
	inTurn
)

// touch adds what an event does in one branch.
func (c *course) touch(uses []use, e *evaluator, ev event, next State) []use {
	f := footprint{evaluator: e, accesses: e.accessesOf(ev.snap, c.constraintsAt(ev))}
	for _, effect := range ev.snap.Effects {
		f.readUnlessRuledOut(effect.When, effect.ForAll, c.changing)
	}
	for _, u := range slices.Concat(ev.snap.Updates, ev.snap.Tallies) {
		f.readUnlessRuledOut(u.When, u.ForAll, c.changing)
	}
	add := func(at place, kind accessKind, flips bool) {
		i := slices.IndexFunc(uses, func(u use) bool { return u.place == at })
		if i < 0 {
			i, uses = len(uses), append(uses, use{place: at})
		}
		uses[i].kinds |= 1 << kind
		uses[i].flips = uses[i].flips || flips
	}
	for _, a := range f.accesses {
		at := c.placeOf(a)
		add(at, a.kind, a.kind != reads && !a.isValue && next.has(a.index) != e.state.has(a.index))
		if a.kind != reads && c.bounded.isInRules(at) {
			add(derivation, sets, false)
		}
	}
	return uses
}

// readUnlessRuledOut reads the condition of an effect that may fire in some state, so that a change to it stays on its side.
func (f *footprint) readUnlessRuledOut(when *ast.Condition, forAll []ast.Variable, changing model.Changing) {
	if when == nil {
		return
	}
	f.forEach(newQuery(forAll, compile(changing.StaticPart(when), false)), func() { f.readCondition(when, nil) })
}

func (c *course) placeOf(a access) place {
	if !a.isValue && c.m.task.Predicates[c.m.known.Atoms[c.m.staticCount+a.index].Predicate].Derived {
		return derivation
	}
	return place{a.isValue, a.index}
}

// isInRules reports whether an axiom reads the predicate or the function of a place.
func (b *Bounded) isInRules(at place) bool {
	var mentions func(c *ast.Condition) bool
	mentions = func(c *ast.Condition) (isFound bool) {
		if c.Kind == ast.Compare && at.isValue {
			note := func(call *ast.Expression) {
				isFound = isFound || call.Function == b.valueKeys.Atoms[at.index].Predicate
			}
			c.Left.Calls(note)
			c.Right.Calls(note)
		}
		isAtom := c.Kind == ast.Holds && !at.isValue && c.Atom.Predicate == b.known.Atoms[b.staticCount+at.index].Predicate
		return isFound || isAtom || slices.ContainsFunc(c.Parts, mentions)
	}
	return slices.ContainsFunc(b.task.Axioms, func(axiom ast.Axiom) bool { return mentions(axiom.Body) })
}

// record adds an event, and links it to the last group that it interferes with at each place.
func (o *order) record(ev event, happening int, uses []use) int {
	index := len(o.events)
	o.events, o.happenings = append(o.events, ev), append(o.happenings, happening)
	for _, own := range uses {
		earlier := o.users[own.place]
		own.event = index
		if last := len(earlier) - 1; last >= 0 {
			own.group = earlier[last].group
			if !own.goesWith(earlier[last]) {
				own.group++
			}
		}
		first, _ := slices.BinarySearchFunc(earlier, own.group-1, func(u use, group int) int { return u.group - group })
		for _, other := range earlier[first:] {
			if other.group == own.group {
				break
			}
			o.link(other.event, index, apart, own.place)
		}
		o.users[own.place] = append(earlier, own)
	}
	return index
}

func (o *order) link(from, to int, kind linkKind, at place) {
	// The plan has no say in the times between timed changes.
	if from != to && (o.events[from].step >= 0 || o.events[to].step >= 0) {
		o.links = append(o.links, link{from, to, kind, at})
	}
}

// around divides the uses of a place by a test that holds from some event on.
func (o *order) around(at place, isLater func(event int) bool) (before, after []use) {
	uses := o.users[at]
	split, _ := slices.BinarySearchFunc(uses, true, func(u use, _ bool) int {
		if isLater(u.event) {
			return 1
		}
		return -1
	})
	return uses[:split], uses[split:]
}

// nearest lists the events of the first group that has some which pass a test. The groups beyond are linked to those.
func nearest(uses func(func(int, use) bool), passes func(use) bool) (events []int) {
	group := 0
	for _, u := range uses {
		if len(events) > 0 && u.group != group {
			break
		}
		if passes(u) {
			events, group = append(events, u.event), u.group
		}
	}
	return events
}

// linkSteps adds the links that no single event has.
func (c *course) linkSteps() {
	latest := map[string]stretch{}
	for step, s := range c.steps {
		c.linkValues(step)
		if c.durativeOf(step) == nil {
			continue
		}
		if c.happenings[s.end] > c.happenings[s.start] {
			c.linkInvariant(step)
		} else if d := c.durativeOf(step); s.isWide() && (d.Recalls || len(model.Conjuncts(d.Invariant)) > 0) {
			c.doubt(step, s.cause, "it was tried only as a step that takes no time")
		}
		name := c.m.Spell(c.Times[step].Step)
		if before, exists := latest[name]; exists && c.happenings[before.end] <= c.happenings[s.start] {
			c.link(before.end, s.start, inTurn, place{})
		}
		latest[name] = s
	}
}

// linkValues keeps what the answers about a step's values test as it is at the start.
func (c *course) linkValues(step int) {
	start, e := c.steps[step].start, c.m.evaluator(c.ctx, State{}, 0)
	var tested []place
	for index := range c.steps[step].values {
		atoms, fluents := c.terms.RestsOn(c.m.valueKeys.Atoms[index])
		for _, atom := range atoms {
			if !c.m.static[atom.Predicate] {
				tested = append(tested, c.placeOf(access{index: e.bit(atom)}))
			}
		}
		for _, fluent := range fluents {
			tested = append(tested, place{true, e.indexOf(&ast.Expression{Function: fluent.Predicate, Args: fluent.Args})})
		}
	}
	slices.SortFunc(tested, func(a, b place) int { return a.index - b.index })
	for _, at := range tested {
		before, after := c.around(at, func(event int) bool { return event >= start })
		for _, event := range nearest(slices.Backward(before), use.writes) {
			c.link(event, start, sameSide, at)
		}
		for _, event := range nearest(slices.All(after), use.writes) {
			c.link(start, event, sameSide, at)
		}
	}
}

func (c *course) linkInvariant(step int) {
	action := &c.m.task.Actions[c.Times[step].Action]
	e := c.m.evaluator(c.ctx, State{}, action.Slots)
	copy(e.binding, c.Times[step].Args)
	placesOf := func(condition *ast.Condition, quantified []ast.Variable) (places []place) {
		f := footprint{evaluator: e}
		f.readCondition(condition, quantified)
		for _, a := range f.accesses {
			places = append(places, c.placeOf(a))
		}
		return places
	}
	for _, part := range model.Conjuncts(action.Durative.Invariant) {
		switch places := placesOf(part, nil); {
		case len(places) == 0:
		case part.Kind == ast.Holds && places[0] != derivation:
			c.hold(step, places[0], func(u use) bool { return u.flips }, func(u use) bool { return u.has(deletes) })
		case part.Kind == ast.Not && part.Parts[0].Kind == ast.Holds && places[0] != derivation:
			c.hold(step, places[0], func(u use) bool { return u.flips }, func(u use) bool { return u.has(adds) })
		default:
			c.watch(step, places, false)
		}
	}
	recall := func(when *ast.Condition, forAll []ast.Variable) {
		for _, part := range model.Conjuncts(when) {
			if part.Kind == ast.OverAll {
				c.watch(step, placesOf(part.Parts[0], forAll), true)
			}
		}
	}
	end := &action.Durative.End
	for _, effect := range end.Effects {
		recall(effect.When, effect.ForAll)
	}
	for _, u := range slices.Concat(end.Updates, end.Tallies) {
		recall(u.When, u.ForAll)
	}
}

// hold keeps the events that a condition over all rests on before its step, and those that may break it after.
func (c *course) hold(step int, at place, supports, breaks func(use) bool) (during []use) {
	s := c.steps[step]
	before, rest := c.around(at, func(event int) bool { return c.happenings[event] > c.happenings[s.start] })
	_, after := c.around(at, func(event int) bool { return c.happenings[event] >= c.happenings[s.end] })
	for _, event := range nearest(slices.Backward(before), supports) {
		c.link(event, s.start, notBefore, at)
	}
	for _, event := range nearest(slices.All(after), breaks) {
		c.link(s.end, event, notBefore, at)
	}
	return rest[:len(rest)-len(after)]
}

// watch also keeps the changes to some places in their order while a step runs, so that it meets no other state.
func (c *course) watch(step int, places []place, isRecalled bool) {
	var changes []use
	for _, at := range places {
		changes = append(changes, c.hold(step, at, use.writes, use.writes)...)
	}
	changes = slices.DeleteFunc(changes, func(u use) bool { return !u.writes() })
	slices.SortFunc(changes, func(a, b use) int { return a.event - b.event })
	s := c.steps[step]
	previous := s.start
	for _, change := range changes {
		c.link(previous, change.event, notBefore, change.place)
		if c.happenings[previous] == c.happenings[change.event] {
			c.link(change.event, previous, notBefore, change.place)
		}
		if isRecalled {
			c.link(previous, change.event, sameSide, change.place)
			c.link(change.event, s.end, sameSide, change.place)
		}
		previous = change.event
	}
}

// gap is the least time that a link puts between its events.
func (c *course) gap(l link) *big.Rat {
	if l.kind == apart || l.kind == sameSide {
		return c.Epsilon
	}
	return nothing.constant
}
