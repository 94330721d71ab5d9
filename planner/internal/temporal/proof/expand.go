package proof

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// mostKnots bounds the sets of blocked events that are tried together in one state.
const mostKnots = 200

// edge is a happening, and then the end of its action if that is taken whole.
type edge struct {
	events []event
	// together counts the events of the happening.
	together int
}

// expander generates the edges from a point.
type expander struct {
	stepper
	from           *point
	middle, target point
	events         []event
	blocked        []blockedEvent
	knots          int
	// arrive takes the target. The machine is in its state, and the edge is valid only during the call.
	arrive func(edge)
}

type blockedEvent struct {
	event
	access model.Access
	broken []int32
}

func (x *expander) expand(from *point) {
	x.from, x.blocked, x.knots = from, x.blocked[:0], 0
	for _, r := range from.running {
		x.inWindows(model.Move{Index: r.action, Part: model.End}, from.floor, x.try)
	}
	if int(from.passed) < len(x.Timed) {
		x.inWindows(model.Move{Index: from.passed, Part: model.Timed}, from.floor, x.try)
	}
	for _, index := range x.usable {
		if x.mayStart(index) {
			move := model.Move{Index: index, Part: model.Start}
			if x.Actions[index].IsInstant {
				move.Part = model.Whole
			}
			x.inWindows(move, from.floor, x.try)
		}
	}
	x.work += heuristic.Work(10 * len(x.usable))
	if len(x.blocked) > 1 {
		x.untie()
	}
}

func (x *expander) mayStart(index int32) bool {
	action := &x.Actions[index]
	isFalse := func(literal model.Literal) bool { return !x.machine.Has(literal) }
	if slices.ContainsFunc(action.Start.Needs.Literals, isFalse) {
		return false
	}
	if gains := x.lastingGains[index]; gains != nil && !slices.ContainsFunc(gains, isFalse) {
		return false
	}
	if _, isRunning := x.from.findRunning(index); isRunning {
		return false
	}
	if action.Duration.Least == 0 && len(action.Start.Limits) == 0 {
		x.doubt = cmp.Or(x.doubt, x.doubtOf(index, action.Duration)) // its windows may keep it from being tried
	}
	return action.Duration.Least == 0 || x.supports[index] || !slices.ContainsFunc(action.Invariant.Literals, isFalse)
}

func (x *expander) try(e event) {
	mark := x.machine.Mark()
	defer x.machine.Undo(mark)
	x.events = append(x.events[:0], e)
	x.target.copyFrom(x.from)
	switch result := x.happen(&x.target, x.events); {
	case result == blocked && (e.Part == model.End || e.Part == model.Timed || x.supports[e.Index]):
		access := model.Access{Waits: slices.Clone(x.accesses[0].Waits), Raises: slices.Clone(x.accesses[0].Raises)}
		x.blocked = append(x.blocked, blockedEvent{e, access, slices.Clone(x.broken)})
	case result != happened:
	case e.Part == model.Start && x.isWhole[e.Index]:
		x.middle.copyFrom(&x.target)
		x.inWindows(model.Move{Index: e.Index, Part: model.End}, x.from.floor, x.finish)
	default:
		x.complete(1)
	}
}

// finish ends the action that has just started.
func (x *expander) finish(end event) {
	mark := x.machine.Mark()
	defer x.machine.Undo(mark)
	x.events = append(x.events[:1], end)
	x.target.copyFrom(&x.middle)
	if x.happen(&x.target, x.events[1:]) == happened {
		x.complete(1)
	}
}

// complete moves the floor up to the happening, unless a timed event should have come first.
func (x *expander) complete(together int) {
	p := &x.target
	p.floor = max(p.floor, p.earliest(latest))
	p.remove(latest)
	if int(p.passed) < len(x.Timed) && p.floor > x.Timed[p.passed].Early {
		return
	}
	if p.earliest(makespan) > model.Horizon {
		x.doubt = tooLate
		return
	}
	p.tidy()
	x.arrive(edge{x.events, together})
}

// untie tries together the events that each break an invariant alone, such as two
// ends that each undo what the other's action needs. In any other happening of a plan, some event can go first.
func (x *expander) untie() {
	if len(x.knot(true)) > len(x.knot(false)) {
		x.doubt = "an action may have to end and start, or start and end, at the very time of others"
	}
	x.events = x.events[:0]
	x.combine(x.knot(false))
}

// knot lists the blocked events for which others may mend all that they break.
func (x *expander) knot(countsOtherHalves bool) []*blockedEvent {
	var knot []*blockedEvent
	for i := range x.blocked {
		knot = append(knot, &x.blocked[i])
	}
	isHelpless := func(e *blockedEvent) bool {
		return slices.ContainsFunc(e.broken, func(action int32) bool {
			return !slices.ContainsFunc(knot, func(other *blockedEvent) bool {
				x.work += 30
				return other.Move != e.Move && x.mends(other.Move, action, countsOtherHalves) && !e.access.Interferes(&other.access)
			})
		})
	}
	for before := len(knot) + 1; len(knot) < before; {
		before = len(knot)
		knot = slices.DeleteFunc(slices.Clone(knot), isHelpless)
	}
	return knot
}

// mends reports that an event ends an action or may make its invariant true.
// The other half of the event's own action may have the same time, though it is not on offer.
func (x *expander) mends(move model.Move, action int32, countsOtherHalf bool) (mends bool) {
	invariant := &x.Actions[action].Invariant
	writes := func(place int32) {
		mends = mends || slices.ContainsFunc(invariant.Rest, func(test model.Test) bool { return slices.Contains(test.Places, place) })
	}
	sets := func(literal model.Literal) {
		mends = mends || slices.Contains(invariant.Literals, literal)
		writes(literal.Place())
	}
	x.EachWrite(x.eventOf(move), sets, writes)
	if countsOtherHalf && (move.Part == model.End || move.Part == model.Start) && !x.interferesWithItself[move.Index] {
		own := &x.Actions[move.Index]
		if move.Part == model.End {
			x.EachWrite(&own.Start, sets, writes)
		} else if own.Duration.Least == 0 {
			x.EachWrite(&own.End, sets, writes)
		}
	}
	return mends || move.Part == model.End && move.Index == action
}

// combine adds each of some events in turn to those in hand, until they can happen.
func (x *expander) combine(rest []*blockedEvent) {
	size := len(x.events)
	for i, e := range rest {
		if has(x.events[:size], e.Part, e.Index) {
			continue
		}
		x.knots++
		if x.knots > mostKnots {
			x.doubt = "too many events may have to happen at the very same time"
			return
		}
		x.events = append(x.events[:size], e.event)
		mark := x.machine.Mark()
		x.target.copyFrom(x.from)
		result := x.happen(&x.target, x.events)
		if result == happened {
			x.complete(size + 1)
		}
		x.machine.Undo(mark)
		if result == blocked {
			x.combine(rest[i+1:])
		}
	}
}
