package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// strangeLabel is errNoHeader for a table that has names, which are not the task's.
type strangeLabel struct{ fault error }

func (s strangeLabel) Error() string   { return s.fault.Error() }
func (s strangeLabel) Unwrap() []error { return []error{s.fault, errNoHeader} }

// isBareSquare knows a matrix with no names at all, whose costs might pass for numbered places.
func (f *finder) isBareSquare(g *grid) bool {
	if !f.labels.hasNumbers || g.header.count(isAmount) == 0 || g.header.count(isCell) < len(g.header) {
		return false
	}
	whole := *g
	f.includeHeader(&whole)
	return squareRows(whole.rows(), 0) != nil
}

func (f *finder) lacksNames() error {
	return fmt.Errorf("%w with the task's objects (%s): for a matrix, %s", errNoHeader, listing(f.labels.objects), howToAddNames)
}

// refuseStrangeLabel names the first label of a table whose names are not the task's.
func (f *finder) refuseStrangeLabel(g *grid, row record) (bool, error) {
	if len(row) != len(g.header) || g.header.count(isAmount) > 0 || row.count(isAmount) == 0 {
		return false, nil
	}
	candidates := row
	if row.count(isAmount) > 1 && row.count(f.labels.hasName) > 0 { // a matrix, whose top is at fault
		candidates = g.header[1:]
	}
	for _, label := range candidates {
		if !isCell(label.text) && !f.labels.has(label.text) {
			return false, strangeLabel{label.errorf("the label %s matches none of the task's objects (%s), and too few others do: name the places as the problem does%s",
				quote(label.text), listing(f.labels.objects), spelling.Hint(strings.ToLower(label.text), slices.Values(f.labels.objects)))}
		}
	}
	return false, nil
}

// isWallOfNumbers knows a row of a matrix, whatever its labels.
func isWallOfNumbers(_ *grid, row record) (bool, error) {
	return row.count(isAmount) > 1 && row.count(isValue) >= len(row)-1, nil
}
