package table

import "slices"

// isMatrix also sets the field that names the rows.
func (f *finder) isMatrix(g *grid, row record) (bool, error) {
	if row == nil || g.header.count(f.labels.has) < 2 || isNumber(g.header[0].text) {
		return false, nil
	}
	if f.labels.hasName(g.header[0].text) && g.header.count(f.labels.hasName) == 1 {
		return false, nil // a row of data, whose costs look like numbered places
	}
	side := f.sideOf(g.header, row)
	if side < 0 && f.labels.hasName(g.header[0].text) && g.header.count(isNumber) == 0 && row.count(isValue) == len(row) && row.count(isAmount) > 1 {
		return false, row[0].errorf("the rows of this matrix have no names, and it is no square with a diagonal of zeros: %s", howToAddNames)
	}
	if side < 0 || slices.Concat(g.header[:side], g.header[side+1:]).count(f.labels.has) < 2 {
		return false, nil
	}
	if rest := slices.Concat(row[:side], row[side+1:]); rest.count(f.labels.hasName) > 0 || !f.labels.has(row[side].text) && rest.count(isAmount) == 0 {
		return false, nil
	}
	g.side = side
	return true, nil
}

// isNarrowMatrix knows an oblong matrix that has just one of the task's objects along the top.
func (f *finder) isNarrowMatrix(g *grid, row record) (bool, error) {
	if row == nil || len(row) != len(g.header) || g.header[1:].count(f.labels.hasName) != 1 || g.header.count(isAmount) > 0 {
		return false, nil
	}
	side := f.sideOf(g.header, row)
	if side < 0 || f.labels.has(g.header[side].text) || row[side+1:].count(isCell) < len(row[side+1:]) || row[side+1:].count(isAmount) == 0 {
		return false, nil
	}
	g.side = side
	return true, nil
}

// sideOf returns the field of a row's label, which may follow a row number, or -1.
func (f *finder) sideOf(header, row record) int {
	for field, label := range row[:min(len(row), len(header))] {
		if f.labels.hasName(label.text) && (field == 0 || !f.labels.has(header[field].text)) {
			return field
		}
	}
	side := -1
	for field, name := range header {
		if field > 0 && f.labels.has(name.text) {
			break
		}
		if isGeometryName(name.text) {
			continue
		}
		label := row.at(field).text
		isCorner := !isNumber(loosen(name.text)) && !f.labels.has(name.text) && (side < 0 || isValue(row.at(side).text))
		if !isValue(label) && !marksDiagonal(label) || label != "" && isCorner {
			side = field
		}
	}
	if side >= 0 {
		return side
	}
	return slices.IndexFunc(row[:min(len(row), len(header))], func(c cell) bool { return !isValue(c.text) && !marksDiagonal(c.text) })
}
