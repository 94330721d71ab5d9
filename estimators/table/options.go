package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Options settle what a table leaves open. With the zero value, a table that can
// be read in several ways is refused, or a warning says which way was taken.
type Options struct {
	// Cost names the column of a list that holds the costs.
	Cost string
	// For names the function that the table fills, as "(travel ?from ?to)", or the
	// action that it prices, as "(drive * ?from ?to)", or several, one after the other.
	// A * is any object, ?from is the origin and ?to the destination. A variable
	// may also name a column of a list.
	For string
	// Ways is "both" if a pair that is left out costs what its reverse does, and
	// "one" if it has no route. By default only a matrix with an empty half holds both ways.
	Ways string
	// Zero is "cost" if a 0 between two places is a free move, or else "no-route".
	Zero string
	// Unit is what durations such as "1 hour 5 mins" are counted in: "seconds",
	// which is the default, "minutes" or "hours".
	Unit string
	// Sheet names the sheet of a workbook that has several.
	Sheet string
}

const (
	oneWay, bothWays          = "one", "both"
	zeroIsCost, zeroIsNoRoute = "cost", "no-route"
)

func (o Options) check() error {
	return errors.Join(
		checkChoice("Ways", o.Ways, oneWay, bothWays),
		checkChoice("Zero", o.Zero, zeroIsCost, zeroIsNoRoute),
		checkChoice("Unit", o.Unit, "seconds", "minutes", "hours"),
	)
}

func checkChoice(option, value string, choices ...string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("table.Options.%s needs %s, not %s", option, strings.Join(choices, " or "), quote(value))
}

func (o Options) checkUnused() error {
	if o != (Options{Sheet: o.Sheet}) {
		return errors.New("table.Options.Cost, table.Options.For, table.Options.Ways, table.Options.Zero and table.Options.Unit " +
			"apply only to a list or a matrix, and this table's rows name their actions or functions")
	}
	return nil
}
