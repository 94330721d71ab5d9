package linear

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// shifter works out the Changes and Shifts of one operator after another.
type shifter struct {
	*Task
	// box is Box as narrowed by the operator's precondition.
	box          []Range
	narrowed     []int32
	quantitiesOf [][]int32
	known        map[changeKey]Change
}

type changeKey struct {
	value   *fdr.Expression
	fluent  int32
	assigns bool
}

func (s *shifter) analyse(i int) {
	operator := &s.Operators[i]
	var quantities []int32
	for _, update := range operator.Updates {
		s.Changes[i] = append(s.Changes[i], s.changeOf(update))
		quantities = append(quantities, s.quantitiesOf[update.Fluent]...)
	}
	for _, fact := range operator.Pre {
		if threshold, ok := s.ThresholdOf(fact); ok {
			s.narrow(threshold)
		}
	}
	slices.Sort(quantities)
	for _, q := range slices.Compact(quantities) {
		if shift := s.shiftOf(s.Quantities[q].Terms, operator.Updates, s.Changes[i]); shift != (Range{}) {
			s.Shifts[i] = append(s.Shifts[i], Shift{q, shift})
		}
	}
	for _, fluent := range s.narrowed {
		s.box[fluent] = s.Box[fluent]
	}
	s.narrowed = s.narrowed[:0]
}

func (s *shifter) changeOf(update fdr.Update) Change {
	key := changeKey{update.Value, update.Fluent, update.Assigns}
	change, known := s.known[key]
	if !known {
		change.Form, change.IsKnown = inUnits(update.Value, s.Fluents[update.Fluent].Unit, s.Fluents)
		if change.IsKnown && update.Assigns {
			change.Form = change.plus(-1, Form{Terms: []Term{{update.Fluent, 1}}})
		}
		s.known[key] = change
	}
	change.isConditional = len(update.When) > 0
	return change
}

// narrow bounds each fluent of a threshold by what the others can make up for.
func (s *shifter) narrow(threshold Threshold) {
	form := s.surplus(threshold)
	for _, term := range form.Terms {
		spare := form.plus(-1, Form{Terms: []Term{term}}).over(s.box).Most
		limit := FloorDivide(spare, max(term.Coefficient, -term.Coefficient))
		if spare >= Unbounded || limit > MaxCount || limit < -MaxCount {
			continue
		}
		if counts := &s.box[term.Fluent]; term.Coefficient > 0 {
			counts.Least = max(counts.Least, -limit)
		} else {
			counts.Most = min(counts.Most, limit)
		}
		s.narrowed = append(s.narrowed, term.Fluent)
	}
}

// shiftOf adds up the certain changes as one form, in which they may cancel.
func (s *shifter) shiftOf(terms []Term, updates []fdr.Update, changes []Change) Range {
	if terms == nil {
		return everything
	}
	var certain Form
	var possible Range
	for k, update := range updates {
		i := slices.IndexFunc(terms, func(term Term) bool { return term.Fluent == update.Fluent })
		switch {
		case i < 0:
		case !changes[k].IsKnown || !certain.fits():
			return everything
		case !changes[k].isConditional:
			certain = certain.plus(terms[i].Coefficient, changes[k].Form)
		default:
			due := Form{}.plus(terms[i].Coefficient, changes[k].Form).over(s.box)
			possible = possible.plus(Range{min(due.Least, 0), max(due.Most, 0)})
		}
	}
	return certain.over(s.box).plus(possible)
}
