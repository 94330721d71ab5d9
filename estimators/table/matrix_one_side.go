package table

import (
	"slices"
	"strconv"
)

// A square matrix may have names on one side only. A diagonal with no costs
// shows that the other side is in the same order.

func isFreeDiagonal(text string) bool {
	return saysNoRoute(text) || marksDiagonal(text) || isAmount(text) && !hasNonzeroDigit(text)
}

func isCell(text string) bool { return isValue(text) || marksDiagonal(text) }

func areDistinct(names record) bool {
	seen := map[string]bool{}
	for _, name := range names {
		seen[name.text] = true
	}
	return len(seen) == len(names)
}

// squareRows returns the first cell of each row, if the cells after skipped ones
// are a square of costs with a free diagonal, and otherwise nil. One faulty cell
// passes, so that its message can name it.
func squareRows(rows *scanner, skipped int) (firsts record) {
	var longest, filled, amounts, faults int
	for {
		row, err := rows.next()
		if err != nil {
			break
		}
		isFooter := row.count(isCell) == len(row)-row.filled() || isTotal(row[0].text)
		if isFooter && len(firsts) >= max(filled, 1) {
			break
		}
		if isComment(row) {
			continue
		}
		costs := row[min(skipped, len(row)):]
		faults += len(costs) - costs.count(isCell)
		if faults > 1 || !isFreeDiagonal(row.at(skipped+len(firsts)).text) {
			return nil
		}
		amounts += costs.count(isAmount)
		longest = max(longest, len(costs))
		for field, c := range costs {
			if c.text != "" {
				filled = max(filled, field+1)
			}
		}
		firsts = append(firsts, row[0])
	}
	if amounts <= faults || len(firsts) < 2 || filled > len(firsts) || longest < len(firsts) {
		return nil
	}
	return firsts
}

// isNamedDownTheSide takes the supposed header for the first row.
func (f *finder) isNamedDownTheSide(g *grid, _ record) (bool, error) {
	whole := *g
	f.includeHeader(&whole)
	names := squareRows(whole.rows(), 1)
	isShortList := len(names) == 2 && names.count(f.labels.hasName) < 2
	if names.count(f.labels.has) < 2 || names.filled() < len(names) || isShortList || !areDistinct(names) {
		return false, nil
	}
	whole.header, whole.side = slices.Insert(names, 0, cell{line: names[0].line, column: 1}), 0
	whole.assumed = "the columns have no names, and are taken in the order of the rows"
	*g = whole
	return true, nil
}

// isNamedAlongTheTop allows for the row numbers that pandas and R put first.
func (f *finder) isNamedAlongTheTop(g *grid, row record) bool {
	if row == nil || g.header.count(f.labels.has) < 2 {
		return false
	}
	for skipped := range 2 {
		names := g.header[skipped:]
		for names[len(names)-1].text == "" {
			names = names[:len(names)-1]
		}
		if names.filled() < len(names) || skipped == 1 && (f.labels.has(g.header[0].text) || names.count(isNumber) > 0) {
			continue
		}
		firsts := squareRows(g.rows(), skipped)
		if len(firsts) != len(names) || !areDistinct(names) || skipped == 1 && !f.areRowNumbers(firsts) {
			continue
		}
		g.header, g.side = slices.Concat(record{{line: names[0].line, column: 1}}, names), 0
		g.rowNames, g.hasRowNumbers = names, skipped == 1
		g.assumed = "the rows have no names, and are taken as origins in the order of the columns"
		return true
	}
	return false
}

func (f *finder) areRowNumbers(cells record) bool {
	first, _ := strconv.Atoi(cells[0].text)
	for i, c := range cells {
		if c.text != strconv.Itoa(first+i) || f.labels.has(c.text) {
			return false
		}
	}
	return first == 0 || first == 1
}

// named puts its name before the row with this index.
func (g *grid) named(row record, index int) record {
	name := cell{g.rowNames[index].text, row[0].line, 1}
	if g.hasRowNumbers {
		row = row[1:]
	}
	return slices.Concat(record{name}, row)
}
