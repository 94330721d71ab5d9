package table

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// A label that is no object is most often a place of a larger task. But a
// misspelt one would close a route unseen, so this file refuses the likely slips.

// checkSpelling refuses a matrix that is square but for a label on one side
// that is no object, where an object is missing from that side.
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
	return strangers[0].label.errorf("%s is no object, and the matrix has %s on the other side only: spell a place the same along the top and down the side",
		quote(strangers[0].label.text), spelling.Show(missing[0].label.text))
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
	const mostChecked = 100 // more are no slips
	strays := slices.DeleteFunc(p.strays, func(s stray) bool { return p.strangers[s.label.text] > 1 })
	for _, s := range strays[:min(len(strays), mostChecked)] {
		at := slices.Index(s.objects[:], stranger)
		var gaps, alike []uint64
		for object, name := range p.labels.objects {
			s.objects[at] = int32(object)
			key := p.keyOf(s.objects[:])
			if _, found := p.search(key); found || !p.listed[object] || s.objects[0] == s.objects[1] {
				continue
			}
			label := fold(s.label.text)
			isNumbered := strings.Trim(label, digits) == strings.Trim(fold(name), digits)
			if gaps = append(gaps, key); !isNumbered && spelling.Hint(label, slices.Values([]string{fold(name)})) != "" {
				alike = append(alike, key)
			}
		}
		if len(gaps) == 1 || len(alike) > 0 {
			return s.label.errorf("%s is no object and appears once, and %s has no row: correct the label, or delete this row", quote(s.label.text), p.spell(append(alike, gaps...)[0]))
		}
	}
	return nil
}
