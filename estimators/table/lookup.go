package table

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/spelling"
)

// lookup is what a list or a matrix has for a ground action.
type lookup struct {
	// rungs is empty for an action that the table is not for.
	rungs []price
	key   uint64
	// lacking is an argument that the table does not list.
	lacking string
	// isLoop marks a move from a place to itself.
	isLoop bool
}

// omitted is the ladder of a pair that has no entry.
var omitted = []price{{bounds: noRoute, level: 1}}

func (t *target) covers(action string, args []string) bool {
	if len(args) != len(t.parameters) || !strings.EqualFold(action, t.name) {
		return false
	}
	for i, p := range t.parameters {
		if p.only != "" && !strings.EqualFold(p.only, args[i]) {
			return false
		}
	}
	return true
}

func (p *prices) find(action string, args []string) (found lookup) {
	at := slices.IndexFunc(p.targets, func(t target) bool { return t.covers(action, args) })
	if at < 0 {
		return found
	}
	slots := p.targets[at].slots
	found.rungs, found.isLoop = omitted, len(slots) > 1 && args[slots[0]] == args[slots[1]]
	for _, slot := range slots {
		object, known := p.labels.exact[strings.ToLower(args[slot])]
		if !known || !p.listed[object] {
			found.lacking = args[slot]
			return found
		}
		found.key = found.key*uint64(len(p.listed)) + uint64(object)
	}
	first, _ := p.search(found.key)
	for last := first; last < len(p.entries) && p.entries[last].key == found.key; last++ {
		found.rungs = p.entries[first : last+1]
	}
	return found
}

func (p *prices) search(key uint64) (first int, found bool) {
	return slices.BinarySearchFunc(p.entries, key, func(entry price, key uint64) int { return cmp.Compare(entry.key, key) })
}

func (l lookup) hasNoRoute() bool {
	return l.lacking == "" && slices.ContainsFunc(l.rungs, func(rung price) bool { return rung.bounds == noRoute })
}

func (p *prices) hasNoRoute(action string, args []string) bool {
	return p.find(action, args).hasNoRoute()
}

// firstLevel is shared by the million ladders of a large matrix.
var firstLevel = []int{1}

func (p *prices) ladder(action string, args []string) (levels []int, nested bool) {
	rungs := p.find(action, args).rungs
	if len(rungs) == 1 && rungs[0].level == 1 {
		return firstLevel, true
	}
	nested = true
	for i, rung := range rungs {
		levels = append(levels, int(rung.level))
		nested = nested && (i == 0 || encloses(rungs[i-1].answer(), rung.answer()))
	}
	return levels, nested
}

func (p *prices) estimate(requests []estimators.Request) ([]estimators.Answer, error) {
	answers := make([]estimators.Answer, len(requests))
	for i, request := range requests {
		found := p.find(request.Action, request.Args)
		at := slices.IndexFunc(found.rungs, func(rung price) bool { return int(rung.level) == request.Level })
		if found.lacking != "" {
			return nil, p.lacks([]string{found.lacking}, request.Action, request.Args)
		} else if at < 0 {
			return nil, fmt.Errorf("no row gives %s", request)
		}
		answers[i] = found.rungs[at].answer()
		answers[i].Final = at == len(found.rungs)-1
	}
	return answers, nil
}

func (p *prices) lacks(objects []string, action string, args []string) error {
	labels := map[string]bool{}
	for label := range p.strangers {
		labels[strings.ToLower(label)] = true
	}
	advice := "add it, with empty cells where there is no route"
	if len(objects) > 1 {
		advice = "add them, with empty cells where there is no route"
	}
	if hint := spelling.Hint(objects[0], maps.Keys(labels)); hint != "" {
		advice += "; the table has " + strings.TrimSuffix(strings.TrimPrefix(hint, "; did you mean "), "?") + ", which is no object"
	}
	return fmt.Errorf("the table lacks %s, which the task needs, as in (%s %s): %s", listing(objects), action, strings.Join(args, " "), advice)
}

func (p *prices) cover(actions iter.Seq2[string, []string]) ([]note, error) {
	var lacking, exampleArgs []string
	var example string
	isLacking := map[string]bool{}
	var closed []uint64
	for action, args := range actions {
		switch found := p.find(action, args); {
		case found.lacking != "" && !isLacking[found.lacking]:
			if lacking, isLacking[found.lacking] = append(lacking, found.lacking), true; len(lacking) == 1 {
				example, exampleArgs = action, args
			}
		case found.hasNoRoute() && !found.isLoop:
			closed = append(closed, found.key)
		}
	}
	if len(lacking) > 0 {
		return nil, p.lacks(lacking, example, exampleArgs)
	}
	notes := slices.Clone(p.notes)
	if first := p.firstStranger; first.text != "" {
		message := "the label " + quote(first.text) + " matches no object"
		if len(p.strangers) > 1 {
			message += ", like " + spelling.Count(len(p.strangers)-1, "other")
		}
		notes = append(notes, note{first.line, first.column, message + spelling.Hint(strings.ToLower(first.text), slices.Values(p.labels.objects))})
	}
	if len(closed) > 0 {
		slices.Sort(closed)
		removed := spelling.Count(len(closed), "action") + " are"
		if len(closed) == 1 {
			removed = "1 action is"
		}
		notes = append(notes, note{message: fmt.Sprintf("%s infeasible: the table has no route for %s, such as %s", removed, spelling.Count(len(slices.Compact(closed)), "pair"), p.spell(closed[0]))})
	}
	return notes, nil
}
