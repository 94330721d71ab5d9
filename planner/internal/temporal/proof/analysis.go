package proof

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// workPerAction is that of one look at an action's events.
const workPerAction = 300

// analysis is what the search may leave out without losing the best plan.
type analysis struct {
	*model.Model
	usable                []int32
	hasNoPlan, hasWatched bool

	// The rest is by action, but for isAwaited.

	// lastingGains, unless nil, is all that an action is good for. Once those hold, they do for good.
	lastingGains [][]model.Literal
	// isWhole says that its end can follow its start at once in the sequence.
	isWhole []bool
	// supports says that its start, or an end at the same time, may make an invariant true.
	supports                                 []bool
	interferesWithItself, mayNeedNoInvariant []bool
	// isAwaited marks the slots that some event waits for.
	isAwaited []bool

	work heuristic.Work
}

// footprint is all that an event may wait for and raise, in any state.
type footprint struct {
	move  model.Move
	event *model.Event
	model.Access
}

func analyse(ctx context.Context, m *model.Model, actions []int32) (*analysis, error) {
	a := &analysis{Model: m, usable: slices.Clone(actions), isWhole: make([]bool, len(m.Actions)), isAwaited: make([]bool, m.Slots())}
	a.hasWatched = slices.Contains(m.IsWatched, true)
	a.keepRelevant()
	exclusions, err := a.findPairs(ctx)
	if err != nil {
		return nil, err
	}
	a.describeActions()
	var footprints []*footprint
	a.eachEvent(func(move model.Move, event *model.Event) {
		f := a.footprintOf(move, event)
		for _, slot := range f.Waits {
			a.isAwaited[slot] = true
		}
		if exclusions != nil {
			footprints = append(footprints, f)
		}
		a.work += 2 * workPerAction
	})
	if exclusions != nil {
		a.findWholes(footprints, exclusions)
	}
	return a, nil
}

func (a *analysis) eachEvent(visit func(model.Move, *model.Event)) {
	for _, index := range a.usable {
		action := &a.Actions[index]
		if action.IsInstant {
			visit(model.Move{Index: index, Part: model.Whole}, &action.Start)
			continue
		}
		visit(model.Move{Index: index, Part: model.Start}, &action.Start)
		visit(model.Move{Index: index, Part: model.End}, &action.End)
	}
	for i := range a.Timed {
		visit(model.Move{Index: int32(i), Part: model.Timed}, &a.Timed[i].Event)
	}
}

func (a *analysis) describeActions() {
	a.supports, a.interferesWithItself, a.mayNeedNoInvariant = make([]bool, len(a.Actions)), make([]bool, len(a.Actions)), make([]bool, len(a.Actions))
	supports := a.Supporters()
	var start, end model.Access
	for _, index := range a.usable {
		action := &a.Actions[index]
		start.Clear()
		end.Clear()
		a.Touch(&action.Start.Effects, &start)
		a.Touch(&action.End.Effects, &end)
		a.interferesWithItself[index] = start.Interferes(&end)
		a.supports[index] = supports(&action.Start) || action.Duration.Least == 0 && supports(&action.End)
		hasInvariant := len(action.Invariant.Literals)+len(action.Invariant.Rest) > 0 ||
			slices.ContainsFunc(action.Windows, func(windows model.Windows) bool { return windows.Moment == model.OverAll })
		a.mayNeedNoInvariant[index] = hasInvariant && !a.interferesWithItself[index]
		a.work += workPerAction
	}
}

func (a *analysis) footprintOf(move model.Move, event *model.Event) *footprint {
	f := &footprint{move: move, event: event}
	event.EachEffects(func(effects *model.Effects) {
		a.Touch(effects, &f.Access)
		for _, literal := range effects.Sets {
			f.Raises = append(f.Raises, model.Raise{Slot: model.SlotOf(literal.Place(), model.Hold)})
		}
	})
	switch move.Part {
	case model.Start:
		a.Begin(move.Index, &f.Access)
	case model.End:
		a.Release(move.Index, &f.Access)
	}
	return f
}

// findWholes marks the actions whose end depends on no event that can happen while they
// run, and no such event on it. Moving the end up to the start then changes no order that matters.
func (a *analysis) findWholes(footprints []*footprint, exclusions *pairs) {
	waiters, raisers := map[model.Slot][]*footprint{}, map[model.Slot][]*footprint{}
	for _, f := range footprints {
		for _, slot := range f.Waits {
			waiters[slot] = append(waiters[slot], f)
		}
		for _, raise := range f.Raises {
			raisers[raise.Slot] = append(raisers[raise.Slot], f)
		}
	}
	for _, end := range footprints {
		index := end.move.Index
		if end.move.Part != model.End || len(a.Actions[index].Invariant.Rest) > 0 || a.writesWatched(end.event) || a.work > 3*pairsBudget {
			continue
		}
		mayIntrude := func(other *footprint) bool {
			a.work += 100
			isOwn := other.move.Index == index && other.move.Part != model.Timed
			return !isOwn && !exclusions.excludes(index, other.move, other.event) &&
				!a.mustFollow(other, end) && !a.cannotShareTime(other.move, index, exclusions)
		}
		a.isWhole[index] = !slices.ContainsFunc(end.Waits, func(slot model.Slot) bool { return slices.ContainsFunc(raisers[slot], mayIntrude) }) &&
			!slices.ContainsFunc(end.Raises, func(raise model.Raise) bool { return slices.ContainsFunc(waiters[raise.Slot], mayIntrude) })
		if a.isWhole[index] && exclusions.excludes(index, model.Move{Part: model.Start}, &a.Actions[index].Start) {
			a.isAwaited[a.OwnSlot(index)] = false
		}
	}
}

// cannotShareTime reports that an event's own action needs over all what is false while another runs.
func (a *analysis) cannotShareTime(move model.Move, other int32, exclusions *pairs) bool {
	// At one time, ends can go before starts, unless a start mends an invariant that is no literal.
	if move.Part != model.Start && (move.Part != model.End || a.hasWatched) {
		return false
	}
	action := &a.Actions[move.Index]
	return (action.Duration.Least > 0 || a.interferesWithItself[move.Index]) && exclusions.excludesAny(other, action.Invariant.Literals)
}

func (a *analysis) writesWatched(event *model.Event) (writes bool) {
	note := func(place int32) { writes = writes || a.IsWatched[place] }
	a.EachWrite(event, func(literal model.Literal) { note(literal.Place()) }, note)
	return writes
}

// mustFollow reports that an event breaks the invariant of an end's action, and need not have the very time of that end.
func (a *analysis) mustFollow(other, end *footprint) bool {
	if other.move.Part == model.End {
		var release model.Access
		a.Release(other.move.Index, &release)
		if slices.ContainsFunc(release.Raises, func(raise model.Raise) bool { return slices.Contains(end.Waits, raise.Slot) }) {
			return false
		}
	}
	return slices.ContainsFunc(a.Actions[end.move.Index].Invariant.Literals, func(held model.Literal) bool {
		isRestored := false
		a.EachWrite(other.event, func(literal model.Literal) { isRestored = isRestored || literal == held }, func(int32) {})
		return !isRestored && slices.Contains(other.event.Sets, held.Not())
	})
}
