package table

import (
	"errors"
	"slices"
)

// A table holds both ways by a second target for each action, with the ends swapped.
// It serves the pairs for which the first finds nothing.

func (t target) hasEnds() bool {
	return len(t.keys) == 2 || len(t.keys) > 2 && t.keys[0].role == origin && t.keys[1].role == destination
}

func (t target) reversed() target {
	t.slots = slices.Clone(t.slots)
	t.slots[0], t.slots[1] = t.slots[1], t.slots[0]
	return t
}

func (p *prices) holdBothWays() error {
	if !p.targets[0].hasEnds() {
		return errors.New("table.Options.Ways needs a table of origins and destinations: name their columns from and to")
	}
	for _, t := range p.targets {
		p.targets = append(p.targets, t.reversed())
	}
	return nil
}

// hasOverlap reports whether two targets are for one action.
func (p *prices) hasOverlap() bool {
	var names []string
	for _, t := range p.targets {
		names = append(names, t.name)
	}
	return hasRepeat(names)
}

func (p *prices) reverseKey(key uint64) uint64 {
	objects := p.objectsOf(key, make([]int32, 0, 4))
	objects[0], objects[1] = objects[1], objects[0]
	return p.keyOf(objects)
}

func (p *prices) hasRoute(key uint64) bool {
	at, found := p.search(key)
	return found && p.entries[at].bounds != noRoute
}

// mayLackReverses reports whether the table gives each pair once, and the user
// has not said what that means, and the run needs one of the reverses.
func (p *prices) mayLackReverses(closed []uint64) bool {
	if p.options.Ways != "" || !p.targets[0].hasEnds() {
		return false
	}
	isTwoWay := func(entry price) bool {
		reverse := p.reverseKey(entry.key)
		return entry.bounds != noRoute && reverse != entry.key && p.hasRoute(reverse)
	}
	return !slices.ContainsFunc(p.entries, isTwoWay) && slices.ContainsFunc(closed, func(key uint64) bool { return p.hasRoute(p.reverseKey(key)) })
}
