package proof

import (
	"slices"

	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// needs is what the goal may need, directly or through the actions that serve it.
type needs struct {
	*model.Model
	// isNeeded is by literal. Both of a fluent's place are marked if its value matters.
	isNeeded []bool
	// isLock marks the atoms that are only ever added by giving them back, which gains nothing.
	isLock []bool
}

func (n *needs) addPlace(place int32) {
	n.isNeeded[model.Positive(place)], n.isNeeded[model.Positive(place).Not()] = true, true
}

func (n *needs) add(condition *model.Condition) {
	for _, literal := range condition.Literals {
		n.isNeeded[literal] = true
	}
	for _, test := range condition.Rest {
		for _, place := range test.Places {
			n.addPlace(place)
		}
	}
}

func (n *needs) findLocks(actions []int32) {
	n.isLock = slices.Repeat([]bool{true}, n.Places())
	check := func(event, start *model.Event) {
		n.EachWrite(event, func(literal model.Literal) {
			atom := model.Positive(literal.Place())
			isTaken := literal.Negated() && slices.Contains(event.Needs.Literals, atom)
			isReturned := literal == atom && start != nil && slices.Contains(start.Needs.Literals, atom) && slices.Contains(start.Sets, atom.Not())
			if !isTaken && !isReturned {
				n.isLock[literal.Place()] = false
			}
		}, func(int32) {})
	}
	for _, index := range actions {
		action := &n.Actions[index]
		check(&action.Start, nil)
		check(&action.End, &action.Start)
	}
	for i := range n.Timed {
		check(&n.Timed[i].Event, nil)
	}
}

// gainsOf lists the needed literals that an action may set.
func (n *needs) gainsOf(action *model.Action) (gains []model.Literal, changesNumbers bool) {
	for _, event := range []*model.Event{&action.Start, &action.End} {
		n.EachWrite(event, func(literal model.Literal) {
			isMereReturn := n.isLock[literal.Place()] && !n.isNeeded[model.Positive(literal.Place()).Not()]
			if n.isNeeded[literal] && !isMereReturn {
				gains = append(gains, literal)
			}
		}, func(place int32) { changesNumbers = changesNumbers || n.isNeeded[model.Positive(place)] })
	}
	return gains, changesNumbers
}

// keepRelevant drops the actions that gain nothing. Taking such a step out of a plan leaves one that is no worse.
func (a *analysis) keepRelevant() {
	n := needs{Model: a.Model, isNeeded: make([]bool, 2*a.Places())}
	n.findLocks(a.usable)
	n.add(&a.Goal)
	a.EachValued(n.addPlace)
	isRelevant := make([]bool, len(a.Actions))
	for hasGrown := true; hasGrown; {
		hasGrown = false
		for _, index := range a.usable {
			action := &a.Actions[index]
			if isRelevant[index] {
				continue
			}
			if gains, changesNumbers := n.gainsOf(action); len(gains) > 0 || changesNumbers {
				isRelevant[index], hasGrown = true, true
				n.add(&action.Start.Needs)
				n.add(&action.Invariant)
				n.add(&action.End.Needs)
			}
			a.work += workPerAction
		}
	}
	a.usable = slices.DeleteFunc(a.usable, func(index int32) bool { return !isRelevant[index] })
	a.findLastingGains(&n)
}

func (a *analysis) findLastingGains(n *needs) {
	isSet := make([]bool, 2*a.Places())
	a.eachEvent(func(move model.Move, event *model.Event) {
		a.EachWrite(event, func(literal model.Literal) { isSet[literal] = true }, func(int32) {})
	})
	a.lastingGains = make([][]model.Literal, len(a.Actions))
	for _, index := range a.usable {
		gains, changesNumbers := n.gainsOf(&a.Actions[index])
		if !changesNumbers && !slices.ContainsFunc(gains, func(literal model.Literal) bool { return isSet[literal.Not()] }) {
			a.lastingGains[index] = gains
		}
	}
}
