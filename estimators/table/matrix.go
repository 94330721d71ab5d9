package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// matrix is a table with a row for each origin and a column for each destination.
type matrix struct {
	*grid
	*prices
	numbers numbers
	// tops has an entry for each field of the header.
	tops []place
	// sides has the rows that are objects or have a value.
	sides []place
	// rowOf numbers the rows in order, by place.
	rowOf map[string]int
	// halves are the cells below the diagonal and those above it.
	halves [2]half
}

// place is a label of a matrix.
type place struct {
	object int32
	// id is the same along the top and down the side, and empty for what is no place.
	id    string
	label cell
}

func (p *prices) readMatrix(ctx context.Context, g *grid, actions []signature) error {
	if p.options.Cost != "" {
		return errors.New("table.Options.Cost chooses among the columns of a list, and this table is a matrix")
	}
	m := &matrix{grid: g, prices: p, numbers: p.numbersOf(g), rowOf: map[string]int{}}
	ends, err := m.survey(ctx)
	if err != nil {
		return err
	}
	if err := cmp.Or(checkSpelling(m.sides, m.tops), checkSpelling(m.tops, m.sides)); err != nil {
		return err
	}
	_, targets, err := chooseTargets(actions, nil, ends)
	if err != nil {
		return err
	}
	if err := p.aim(targets); err != nil {
		return err
	}
	p.reading, p.entries = fmt.Sprint("matrix ", g.side), make([]price, 0, min(len(ends[0].objects)*len(ends[1].objects), len(g.body)))
	p.sayUnit(&m.numbers)
	order, isSquare := m.order()
	if err := m.each(ctx, func(row record) error { return m.readRow(row, order) }); err != nil || !isSquare {
		return err
	}
	return m.judgeHalves()
}

func (m *matrix) placeOf(label cell) (place, error) {
	object, err := m.labels.object(label)
	if object != stranger {
		return place{object, "=" + strconv.Itoa(int(object)), label}, err
	} else if isTotal(label.text) {
		return place{object: stranger}, err
	}
	return place{stranger, loosen(label.text), label}, err
}

// survey reads the labels, and learns how numbers are written.
func (m *matrix) survey(ctx context.Context) (ends []*column, err error) {
	ends = []*column{{objects: map[int32]bool{}}, {objects: map[int32]bool{}}}
	m.tops = slices.Repeat([]place{{object: stranger}}, len(m.header))
	for field, name := range m.header {
		if field == m.side || (field < m.side || isGeometryName(name.text)) && !m.labels.has(name.text) {
			continue
		} else if m.tops[field], err = m.placeOf(name); err != nil {
			return nil, err
		} else if object, _ := m.note(name); object != stranger {
			ends[1].objects[object] = true
		}
	}
	corner, _ := roleOf(m.header[m.side].text)
	err = m.each(ctx, func(row record) error {
		label := row.at(m.side)
		side, err := m.placeOf(label)
		if role, _ := roleOf(label.text); role == origin && side.object == stranger && row.filled() == 1 {
			corner = origin // pandas names the columns on one line and the rows on the next
		}
		if err != nil || isComment(row) && side.object == stranger {
			return err
		} else if label.text == "" && row.count(isAmount) > 1 {
			return label.errorf("this row has costs and no name: name its origin, or delete it")
		}
		if _, seen := m.rowOf[side.id]; !seen && side.id != "" {
			m.rowOf[side.id] = len(m.rowOf)
		}
		if side.object != stranger || row.count(isValue) > len(row)-row.filled() {
			if ends[0].sample.text == "" {
				ends[0].sample = label
			}
			if object, _ := m.note(label); object != stranger {
				ends[0].objects[object] = true
			}
			m.sides = append(m.sides, side)
		}
		for field := range min(len(row), len(m.tops)) {
			if m.tops[field].object != stranger && !m.numbers.observe(row[field].text) && side.object != stranger {
				m.numbers.durations.observe(row[field])
			}
		}
		return nil
	})
	if err == nil && corner == destination {
		err = m.header[m.side].errorf("rows are origins, but the corner says %s: empty that cell if they are, or else transpose the matrix", quote(m.header[m.side].text))
	}
	return ends, err
}

func (m *matrix) readRow(row record, order []int) error {
	side, err := m.placeOf(row.at(m.side))
	position, isPlace := m.rowOf[side.id]
	if err != nil || !isPlace {
		return err
	} else if err := m.checkRow(row); err != nil {
		return err
	}
	for field, top := range m.tops {
		at := row.at(field)
		if order[field] == noPosition || order[field] == position && marksDiagonal(at.text) {
			continue
		}
		value, err := m.numbers.cost(at)
		if side.object != stranger && top.object != stranger {
			if err != nil {
				return err
			} else if field < len(row) {
				m.add([]int32{side.object, top.object}, 1, value, at)
				m.entries[len(m.entries)-1].isGap = at.text == ""
			}
		}
		if order[field] < position {
			m.halves[0].count(at, value)
		} else if order[field] > position {
			m.halves[1].count(at, value)
		}
	}
	return nil
}
