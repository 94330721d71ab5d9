package table

import (
	"context"
	"slices"
	"strings"
)

// list is a table with a row for each pair of places, or each tuple of arguments.
type list struct {
	*grid
	labels  *labels
	columns []*column
}

// column is a field of a list, and what its cells hold.
type column struct {
	name  cell
	field int
	role  role
	rank  int
	// isHalf marks one end of a field that has both.
	isHalf  bool
	objects map[int32]bool
	numbers numbers
	// hasNames is set by an object that is no number, and hasUnits by a cell such as "12 km".
	hasNumbers, hasNames, hasUnits bool
	// hasFractions is set by a number that is not whole, and hasStrangers by a number that is no object.
	hasDurations, hasFractions, hasStrangers bool
	sample                                   cell
}

func (l *list) cell(row record, c *column) (cell, error) {
	if !c.isHalf {
		return row.at(c.field), nil
	}
	first, second, err := l.labels.split(row.at(c.field))
	if c.role == origin {
		return first, err
	}
	return second, err
}

// survey finds out what each named column holds.
func (l *list) survey(ctx context.Context) error {
	for field, name := range l.header {
		role, rank := roleOf(name.text)
		if role == bothEnds {
			l.columns = append(l.columns, &column{name: name, field: field, role: origin, rank: rank, isHalf: true},
				&column{name: name, field: field, role: destination, rank: rank, isHalf: true})
			role = noRole
		}
		if name.text != "" {
			l.columns = append(l.columns, &column{name: name, field: field, role: role, rank: rank})
		}
	}
	for _, c := range l.columns {
		c.objects = map[int32]bool{}
	}
	rows := 0
	err := l.each(ctx, func(row record) error {
		rows++
		for _, c := range l.columns {
			if !c.isHalf || hasDash(row.at(c.field).text) {
				value, _ := l.cell(row, c) // a fault counts only if the column is used
				l.observe(c, value)
			}
		}
		return nil
	})
	l.columns = slices.DeleteFunc(l.columns, func(c *column) bool { return c.isHalf && c.sample.text == "" })
	if err == nil && rows == 0 {
		return errNoRows
	}
	return err
}

func (l *list) observe(c *column, value cell) {
	if c.sample.text == "" {
		c.sample = value
	}
	isNumber := c.numbers.observe(value.text)
	c.hasNumbers = c.hasNumbers || isNumber
	c.hasDurations = !isNumber && c.numbers.durations.observe(value) || c.hasDurations
	c.hasUnits = c.hasUnits || !isNumber && strings.IndexAny(value.text, digits+"$€£") == 0
	if isNumber && !l.labels.hasNumbers {
		return
	}
	objects := l.labels.fitting(value.text)
	if isNumber && len(objects) == 0 {
		c.hasStrangers = true
		c.hasFractions = c.hasFractions || strings.Contains(loosen(value.text), ".")
	}
	for _, object := range objects {
		c.objects[object], c.hasNames = true, c.hasNames || !isNumber
	}
}

// ends returns the columns of the origins and the destinations, or nil.
func (l *list) ends() []*column {
	var best [roleCount]*column
	var withNames []*column
	for _, c := range l.columns {
		if known := best[c.role]; known == nil || len(c.objects) > len(known.objects) || len(c.objects) == len(known.objects) && c.rank < known.rank {
			best[c.role] = c
		}
		if c.hasNames {
			withNames = append(withNames, c)
		}
	}
	from, to := best[origin], best[destination]
	switch {
	case from != nil && to != nil && (len(from.objects)+len(to.objects) > 0 || len(withNames) != 2):
		return []*column{from, to}
	case len(withNames) == 2:
		return inOrder(withNames)
	}
	return nil
}

// inOrder puts the origins first, as they are unless a name says otherwise.
func inOrder(ends []*column) []*column {
	if leaning(ends[0].name.text) == destination || leaning(ends[1].name.text) == origin {
		slices.Reverse(ends)
	}
	return ends
}
