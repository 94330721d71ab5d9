package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// target is an action that a table prices, or a function that it fills.
type target struct {
	signature
	// keys are the columns that pick a row, and slots the parameters that they fill.
	keys  []*column
	slots []int
	// variables name the slots in Options.For.
	variables []string
}

func (t target) String() string {
	words := []string{t.name}
	for slot, p := range t.parameters {
		if key := slices.Index(t.slots, slot); key >= 0 {
			words = append(words, "?"+t.variables[key])
		} else if p.only != "" {
			words = append(words, p.only)
		} else {
			words = append(words, wildcard)
		}
	}
	return "(" + strings.Join(words, " ") + ")"
}

func (p parameter) fits(c *column) bool {
	for object := range c.objects {
		if p.admits(object) {
			return p.name != ""
		}
	}
	return false
}

// hasFellow reports whether a parameter that no column fills could take a column's objects too.
func (t target) hasFellow(c *column) bool {
	for slot, p := range t.parameters {
		if !slices.Contains(t.slots, slot) && p.fits(c) {
			return true
		}
	}
	return false
}

// chooseTargets finds the one action that a table prices, or one for each
// pattern of Options.For. Ends, if not nil, are the origins and the destinations.
func chooseTargets(actions []signature, columns, ends []*column) (keys []*column, chosen []target, err error) {
	groups := map[int][]signature{}
	for _, action := range actions {
		groups[action.group] = append(groups[action.group], action)
	}
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		found := namedTargets(groups[group], columns, ends)
		if len(found) == 0 && ends != nil {
			found = routeTargets(groups[group], ends)
		}
		var spelt []string
		for _, t := range found {
			if !slices.Contains(spelt, t.String()) {
				spelt = append(spelt, t.String())
			}
		}
		switch {
		case len(found) == 0:
			return nil, nil, noTarget(group, ends)
		case len(spelt) > 1:
			return nil, nil, fmt.Errorf("the table fits %s; choose with table.Options.For '%s'", listing(spelt), spelt[0])
		case keys != nil && !slices.Equal(keys, found[0].keys):
			return nil, nil, fmt.Errorf("table.Options.For reads %s and %s from different columns", chosen[0], found[0])
		case slices.ContainsFunc(chosen, func(t target) bool { return t.String() == spelt[0] }):
			return nil, nil, fmt.Errorf("table.Options.For has two patterns that both mean %s: for both ways, swap ?from and ?to in the second", spelt[0])
		}
		keys, chosen = found[0].keys, append(chosen, found[0])
	}
	if len(chosen) == 0 {
		return nil, nil, noTarget(0, ends)
	}
	return keys, chosen, nil
}

func noTarget(group int, ends []*column) error {
	for _, end := range ends {
		if len(end.objects) == 0 && end.sample.text == "" {
			return end.name.errorf("the column %s is empty: it needs the names of places", quote(end.name.text))
		} else if len(end.objects) == 0 {
			return end.sample.errorf("neither %s nor any label below it is an object of the task: name the places as the problem does, in the table or in its :objects", quote(end.sample.text))
		}
	}
	if group > 0 {
		return errors.New("table.Options.For needs variables, such as ?from and ?to, at the parameters that take the table's places")
	}
	return errNoTarget
}

// namedTargets are the actions that the most columns are named after. Those
// columns must include the ends, so that from,to,cost is never for (unload ?to).
func namedTargets(actions []signature, columns, ends []*column) (found []target) {
	for _, action := range actions {
		t := target{signature: action}
		for _, c := range slices.Concat(ends, columns) {
			name := foldName(c.name.text)
			slot := slices.IndexFunc(action.parameters, func(p parameter) bool { return p.name == name && !c.isHalf && p.fits(c) })
			if slot >= 0 && !slices.Contains(t.slots, slot) {
				t.keys, t.slots, t.variables = append(t.keys, c), append(t.slots, slot), append(t.variables, name)
			}
		}
		switch {
		case len(t.keys) == 0 || len(t.keys) < len(ends) || !slices.Equal(t.keys[:len(ends)], ends):
		case len(found) == 0 || len(t.keys) > len(found[0].keys):
			found = []target{t}
		case len(t.keys) == len(found[0].keys):
			found = append(found, t)
		}
	}
	return found
}

// routeTargets are all pairs of parameters that take the origins and the destinations.
func routeTargets(actions []signature, ends []*column) (found []target) {
	for _, action := range actions {
		for i, first := range action.parameters {
			for j := i + 1; j < len(action.parameters); j++ {
				second := action.parameters[j]
				forward, backward := first.fits(ends[0]) && second.fits(ends[1]), second.fits(ends[0]) && first.fits(ends[1])
				t := target{action, ends, []int{i, j}, []string{"from", "to"}}
				if backward && (!forward || isReversed(first, second)) {
					t.slots = []int{j, i}
				}
				if forward || backward {
					found = append(found, t)
				}
			}
		}
	}
	return found
}

// isReversed reports whether the second parameter is the origin, by name or else by effect.
func isReversed(first, second parameter) bool {
	one, other := roleOfParameter(first), roleOfParameter(second)
	if one != other {
		return one == destination || other == origin
	}
	return first.isReached && second.isLeft && !first.isLeft && !second.isReached
}

// roleOfParameter ignores single letters: ?d is as often a depot as a destination.
func roleOfParameter(p parameter) role {
	if role, _ := roleOf(p.name); len(p.name) > 1 && role != bothEnds {
		return role
	}
	return noRole
}
