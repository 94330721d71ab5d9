package table

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// readList finds the columns and the actions of a list, and then reads its rows.
func (p *prices) readList(ctx context.Context, g *grid, actions []signature) error {
	l := &list{grid: g, labels: p.labels}
	if err := l.matchPoints(ctx); err != nil {
		return err
	}
	if err := l.survey(ctx); err != nil {
		return err
	}
	cost := cmp.Or(p.options.Cost, l.columnOfFunction(actions))
	if cost == "" && p.needsColumn {
		return errNoColumn
	}
	keys, targets, err := l.chooseKeys(actions, cost)
	if err != nil {
		return err
	}
	costs, err := l.chooseCosts(keys, cost, p.numbersOf(g))
	if err != nil {
		return err
	}
	if err := p.aim(targets); err != nil {
		return err
	}
	p.sayUnit(&costs.numbers)
	p.reading = costs.String()
	for _, key := range keys {
		p.reading += fmt.Sprint(" ", key.field)
	}
	labels, objects := make(record, len(keys)), make([]int32, len(keys))
	return l.each(ctx, func(row record) (err error) {
		for i, key := range keys {
			if labels[i], err = l.cell(row, key); err != nil {
				return err
			}
		}
		if isData, err := l.isData(row, labels, keys); !isData {
			return err
		}
		for i, label := range labels {
			if objects[i], err = p.note(label); err != nil {
				return err
			}
		}
		if slices.Contains(objects, stranger) {
			p.noteStray(labels, objects)
			return nil
		}
		return p.addRow(objects, row, &costs)
	})
}

// chooseKeys guesses among columns of numbers only where parameters' names leave room for a pair of places.
func (l *list) chooseKeys(actions []signature, cost string) ([]*column, []target, error) {
	if ends := l.ends(); ends != nil {
		return chooseTargets(actions, l.columns, ends)
	}
	keys, targets, err := chooseTargets(actions, l.columns, nil)
	if len(keys) > 1 {
		return keys, targets, nil
	}
	if len(keys) == 1 && !slices.ContainsFunc(targets, func(t target) bool { return t.hasFellow(keys[0]) }) {
		return keys, targets, nil
	}
	if key := l.soleKey(actions); key != nil {
		keys = []*column{key}
		return keys, []target{{actions[0], keys, []int{0}, []string{actions[0].parameters[0].name}}}, nil
	}
	ends, doubt := l.numberedEnds(cost)
	if doubt != nil {
		return nil, nil, doubt
	} else if ends != nil {
		return chooseTargets(actions, l.columns, ends)
	}
	return keys, targets, err
}

// isData tells a row from a comment, a footer or a line of totals.
func (l *list) isData(row, labels record, keys []*column) (bool, error) {
	known, empty := labels.count(l.labels.has), slices.IndexFunc(labels, func(c cell) bool { return c.text == "" })
	switch {
	case isComment(row) && (known < len(labels) || keys[0].field == 0):
		return false, nil
	case known == 0 && labels.count(l.isColumnName) == len(labels):
		return false, labels[0].errorf("this header differs from the one on line %d: give all rows the same columns", l.header[0].line)
	case known == 0 && (empty >= 0 || row.count(isAmount) == 0):
		return false, nil
	case empty >= 0:
		return false, labels[empty].errorf("expected a name in the column %s, found an empty cell: name every place on every row", quote(keys[empty].name.text))
	}
	err := l.checkRow(row)
	return err == nil, err
}

func (l *list) isColumnName(text string) bool {
	return text != "" && slices.ContainsFunc(l.header, func(name cell) bool { return name.text == text })
}

func (p *prices) addRow(objects []int32, row record, costs *costColumns) (err error) {
	level := 1
	if costs.level >= 0 {
		if level, err = parseLevel(row.at(costs.level)); err != nil {
			return err
		}
	}
	var value bounds
	if costs.upper == costs.lower {
		value, err = costs.numbers.cost(row.at(costs.lower))
	} else {
		value, err = costs.numbers.interval(row.at(costs.lower), row.at(costs.upper))
	}
	p.add(objects, level, value, row.at(costs.lower))
	return err
}
