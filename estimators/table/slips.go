package table

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// A label that is no object is most often a place of a larger task. But a
// misspelt one would close a route unseen, so this file refuses the likely slips.

// mostCheckedSlips bounds the work. More labels than that are no slips.
const mostCheckedSlips = 100

// checkSpelling refuses a label on one side of a matrix that is no object, where an
// object is missing from that side, and the matrix is square or the two are alike.
func checkSpelling(side, other []place) error {
	alone := func(these, those []place, isObject bool) (found []place, shared int) {
		ids := map[string]bool{"": true}
		for _, p := range those {
			ids[p.id] = true
		}
		for _, p := range these {
			if !ids[p.id] && (p.object != stranger) == isObject {
				found = append(found, p)
			} else if ids[p.id] && p.id != "" {
				shared++
			}
		}
		return found, shared
	}
	strangers, _ := alone(side, other, false)
	missing, shared := alone(other, side, true)
	if len(strangers) == 0 || len(missing) == 0 || shared < len(missing) {
		return nil
	}
	side, other = withoutMargins(side), withoutMargins(other)
	for _, odd := range strangers[:min(len(strangers), mostCheckedSlips)] {
		position := slices.Index(side, odd)
		for _, lost := range missing[:min(len(missing), mostCheckedSlips)] {
			isInItsPlace := len(side)-len(other) <= 1 && len(other)-len(side) <= 1 && position < len(other) && other[position] == lost
			if len(side) == len(other) || isInItsPlace || areAlike(odd.label.text, lost.label.text) {
				return odd.label.errorf("%s is no object, and the matrix has %s on the other side only: spell a place the same along the top and down the side",
					quote(odd.label.text), spelling.Show(lost.label.text))
			}
		}
	}
	return nil
}

func withoutMargins(places []place) []place {
	return slices.DeleteFunc(slices.Clone(places), func(p place) bool { return p.id == "" })
}

// areAlike reports whether a label could be a slip for a name. Another number makes another place.
func areAlike(label, name string) bool {
	label, name = fold(label), fold(name)
	return strings.Trim(label, digits) != strings.Trim(name, digits) && spelling.Hint(label, slices.Values([]string{name})) != ""
}

// stray is a row of a list with an object at one end and a new label at the other.
type stray struct {
	label   cell
	objects [2]int32
}

func (p *prices) noteStray(labels record, objects []int32) {
	at := slices.Index(objects, stranger)
	if len(objects) == 2 && objects[1-at] != stranger && p.strangers[labels[at].text] == 1 {
		p.strays = append(p.strays, stray{labels[at], [2]int32(objects)})
	}
}

// checkStrays refuses a label that appears once, if its row could be the one
// that its other end lacks.
func (p *prices) checkStrays() error {
	strays := slices.DeleteFunc(p.strays, func(s stray) bool { return p.strangers[s.label.text] > 1 })
	for _, s := range strays[:min(len(strays), mostCheckedSlips)] {
		at := slices.Index(s.objects[:], stranger)
		var gaps, alike []uint64
		for object, name := range p.labels.objects {
			s.objects[at] = int32(object)
			key := p.keyOf(s.objects[:])
			if _, found := p.search(key); found || !p.listed[object] || s.objects[0] == s.objects[1] {
				continue
			}
			gaps = append(gaps, key)
			if areAlike(s.label.text, name) {
				alike = append(alike, key)
			}
		}
		if len(gaps) == 1 || len(alike) > 0 {
			return s.label.errorf("%s is no object and appears once, and %s has no row: correct the label, or delete this row", quote(s.label.text), p.spell(append(alike, gaps...)[0]))
		}
	}
	return nil
}
