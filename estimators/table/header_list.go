package table

// isBareList knows three columns with no header.
func (f *finder) isBareList(g *grid) bool {
	first := g.header
	if len(first) != 3 || first[:2].count(f.labels.has) < 2 || !isValue(first[2].text) {
		return false
	}
	whole := *g
	f.includeHeader(&whole)
	if first.count(f.labels.hasName) < 2 {
		whole.assumed = "the table has no header, and its columns are taken for the origin, the destination and the cost"
	}
	whole.header = record{{text: "from"}, {text: "to"}, {text: "cost"}}
	*g = whole
	return true
}

// isListOfObjects knows a list by its rows, where the header has names of the
// user's own. Three columns need no header.
func (f *finder) isListOfObjects(g *grid, row record) (bool, error) {
	if f.isBareSquare(g) {
		return false, f.lacksNames()
	}
	if f.isBareList(g) {
		return true, nil
	}
	isData := func(row record) bool {
		names := row.count(f.labels.hasName)
		return (names == 2 || names < 2 && row.count(f.labels.has) >= 2 && len(row) >= 3) && row.count(isValue) > 0
	}
	names := g.header
	if names[len(names)-1].text == "0" { // what pandas calls a column with no name
		names = names[:len(names)-1]
	}
	if g.header.filled() < 3 || !f.isWords(names) || row.count(isAmount) == 0 && !isData(row) {
		return false, nil
	}
	rows := g.rows()
	for range maxTitleLines {
		row, err := rows.next()
		if err != nil || row.filled() >= 3 && f.isWords(row) && row.count(saysNoRoute) == len(row)-row.filled() { // a header below a title
			break
		} else if isData(row) {
			return true, nil
		}
	}
	return false, nil
}

// isListOfValues knows a list for a function of one argument, whose column of objects has any name.
func (f *finder) isListOfValues(g *grid, row record) (bool, error) {
	if f.unary == "" || !f.isWords(g.header) || row.count(f.labels.hasName) != 1 || row.count(isValue) == 0 {
		return false, nil
	}
	isForFunction := func(name string) bool { return foldName(name) == f.unary }
	return len(g.header) == 2 && g.separator != ' ' || g.header.count(isForFunction) > 0, nil
}
