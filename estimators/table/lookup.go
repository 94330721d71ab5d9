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

// lookup is what a list or a matrix has for a ground action, or for a value of a function.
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
var omitted = []price{{bounds: noRoute, level: 1, isGap: true}}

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

// find asks the targets of an action in turn, until one has an entry.
func (p *prices) find(action string, args []string) (found lookup) {
	for i := range p.targets {
		if !p.targets[i].covers(action, args) {
			continue
		}
		next := p.findBy(p.targets[i].slots, args)
		if !next.rungs[0].isGap {
			return next
		}
		if found.rungs == nil {
			found = next
		}
	}
	return found
}

func (p *prices) findBy(slots []int, args []string) lookup {
	found := lookup{rungs: omitted}
	objects := make([]int32, 0, 4)
	for _, slot := range slots {
		object, known := p.labels.named(args[slot])
		if !known || !p.listed[object] {
			found.lacking = args[slot]
			return found
		}
		objects = append(objects, object)
	}
	found.key, found.isLoop = p.keyOf(objects), hasRepeat(objects)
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

func (p *prices) estimate(request estimators.Request) (answer estimators.Answer, _ error) {
	found := p.find(request.Name(), request.Args)
	at := slices.IndexFunc(found.rungs, func(rung price) bool { return int(rung.level) == request.Level })
	if found.lacking != "" {
		return answer, p.lacks([]string{found.lacking}, request.Name(), request.Args)
	} else if at < 0 {
		return answer, fmt.Errorf("no row gives %s", request)
	}
	answer = found.rungs[at].answer()
	answer.Final = at == len(found.rungs)-1
	return answer, nil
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
	} else if len(p.strangers) > 0 {
		advice += "; these labels match no object: " + spelling.Show(listing(slices.Sorted(maps.Keys(p.strangers))))
	}
	return fmt.Errorf("the table lacks %s, which the task needs, as in (%s %s): %s", listing(objects), action, strings.Join(args, " "), advice)
}

func (p *prices) cover(actions iter.Seq2[string, []string]) ([]note, error) {
	var lacking, exampleArgs []string
	var example string
	isLacking := map[string]bool{}
	var closed []uint64
	free := map[uint64]price{}
	for action, args := range actions {
		switch found := p.find(action, args); {
		case found.lacking != "" && !isLacking[found.lacking]:
			if lacking, isLacking[found.lacking] = append(lacking, found.lacking), true; len(lacking) == 1 {
				example, exampleArgs = action, args
			}
		case found.hasNoRoute() && !found.isLoop:
			closed = append(closed, found.key)
		case len(found.rungs) > 0 && found.rungs[len(found.rungs)-1].isZero() && !found.isLoop && p.doubtsZeros():
			free[found.key] = found.rungs[len(found.rungs)-1]
		}
	}
	if len(lacking) > 0 {
		return nil, p.lacks(lacking, example, exampleArgs)
	}
	notes := slices.Clone(p.notes)
	if p.firstStranger.text != "" {
		notes = append(notes, p.strangerNote())
	}
	if len(free) > 0 {
		notes = append(notes, p.zeroNote(free))
	}
	if len(closed) > 0 {
		notes = append(notes, p.closedNote(closed))
	}
	return notes, nil
}

// strangerNote suggests only objects that the table does not have under another label.
func (p *prices) strangerNote() note {
	first := p.firstStranger
	message := "the label " + quote(first.text) + " matches no object"
	if len(p.strangers) > 1 {
		message += ", like " + spelling.Count(len(p.strangers)-1, "other")
	}
	var unlisted []string
	for object, name := range p.labels.objects {
		if !p.listed[object] {
			unlisted = append(unlisted, name)
		}
	}
	return note{first.line, first.column, message + spelling.Hint(strings.ToLower(first.text), slices.Values(unlisted))}
}

// closedNote takes the key of each action or value that has no route.
func (p *prices) closedNote(closed []uint64) note {
	subject, fate := "action", "infeasible"
	if p.targets[0].isFunction {
		subject, fate = "value", "undefined"
	}
	removed := spelling.Count(len(closed), subject) + " are " + fate
	if len(closed) == 1 {
		removed = "1 " + subject + " is " + fate
	}
	slices.Sort(closed)
	closed = slices.Compact(closed)
	message := fmt.Sprintf("%s: the table has no route for %s, such as %s", removed, spelling.Count(len(closed), "pair"), p.spell(closed[0]))
	if len(p.targets[0].slots) == 1 {
		return note{message: fmt.Sprintf("%s: the table has no number for %s, such as %s", removed, spelling.Count(len(closed), "object"), p.spell(closed[0]))}
	}
	if p.mayLackReverses(closed) {
		message += "; no pair has its reverse, so set table.Options.Ways to both if the costs hold both ways"
	}
	return note{message: message}
}
