package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// costColumns are the fields that a row's answer is read from. Upper and level may be -1.
type costColumns struct {
	lower, upper, level int
	numbers             numbers
}

// String goes into the table's version, so a change of it makes cached answers stale.
func (c costColumns) String() string {
	return fmt.Sprintf("{%d %d %d {%t %t %d}}", c.lower, c.upper, c.level, c.numbers.usesPoint, c.numbers.usesComma, c.numbers.separator)
}

func (l *list) chooseCosts(keys []*column, chosen string, notation numbers) (costColumns, error) {
	others := slices.DeleteFunc(slices.Clone(l.columns), func(c *column) bool {
		return slices.ContainsFunc(keys, func(key *column) bool { return key.field == c.field })
	})
	fields := [columnCount]int{-1, -1, -1, -1}
	costs := costColumns{numbers: notation}
	var candidates, clocks []*column
	for _, c := range others {
		known := columnNamed(c.name.text)
		if known > actionColumn && fields[known] >= 0 {
			return costs, c.name.errorf("the column %s appears in two places", quote(c.name.text))
		} else if known > actionColumn {
			fields[known] = c.field
		}
		if known != levelColumn && mayBeCost(c.name.text) && (c.hasNumbers || c.hasUnits && costLike.MatchString(fold(c.name.text))) {
			candidates = append(candidates, c)
			costs.numbers.usesPoint = costs.numbers.usesPoint || c.numbers.usesPoint
			costs.numbers.usesComma = costs.numbers.usesComma || c.numbers.usesComma
		} else if c.hasDurations && mayBeCost(c.name.text) {
			clocks = append(clocks, c)
		}
	}
	if candidates == nil { // beside numbers, they are more likely times of day
		candidates = clocks
	}
	costs.lower, costs.upper, costs.level = fields[lowerColumn], fields[upperColumn], fields[levelColumn]
	if chosen == "" && costs.lower >= 0 {
		for _, c := range candidates {
			if err := misspeltUpper(c.name); err != nil && costs.upper < 0 {
				return costs, err
			}
		}
		for _, c := range others {
			if c.field == costs.lower || c.field == costs.upper {
				costs.numbers.durations.include(c.numbers.durations)
			}
		}
		return costs, nil
	}
	cost, err := l.chooseCost(others, candidates, chosen)
	if err == nil {
		costs.lower, costs.upper = cost.field, cost.field
		costs.numbers.durations = cost.numbers.durations
		if cost.numbers.usesPoint || cost.numbers.usesComma {
			costs.numbers.usesPoint, costs.numbers.usesComma = cost.numbers.usesPoint, cost.numbers.usesComma
		}
	}
	return costs, err
}

func (l *list) chooseCost(others, candidates []*column, chosen string) (*column, error) {
	named := func(name string) []*column {
		exact := slices.DeleteFunc(slices.Clone(others), func(c *column) bool { return c.name.text != name })
		if len(exact) > 0 && chosen != "" {
			return exact
		}
		return slices.DeleteFunc(slices.Clone(others), func(c *column) bool { return fold(c.name.text) != fold(name) })
	}
	if chosen != "" {
		if candidates = named(chosen); len(candidates) == 0 {
			return nil, fmt.Errorf("table.Options.Cost names %s, but the columns beside the places are %s", quote(chosen), namesOf(others))
		}
	} else if total := named("total_cost"); len(total) > 0 {
		candidates = total
	}
	switch {
	case len(candidates) == 0:
		return nil, l.header[0].errorf("none of the columns %s holds costs: add one with a number for each pair, or choose one with table.Options.Cost", namesOf(l.columns))
	case len(candidates) > 1 && candidates[0].name.text == candidates[1].name.text:
		return nil, candidates[1].name.errorf("the column %s appears in two places", quote(candidates[1].name.text))
	case len(candidates) > 1:
		return nil, candidates[0].name.errorf("several columns could be the cost: %s; choose one with table.Options.Cost", namesOf(candidates))
	case chosen == "" && columnNamed(candidates[0].name.text) == upperColumn:
		return nil, errors.New("the list has upper bounds and no column \"lower\": add it, or take them as exact with table.Options.Cost")
	}
	return candidates[0], nil
}

func namesOf(columns []*column) string {
	var names []string
	for _, c := range columns {
		names = append(names, quote(c.name.text))
	}
	return strings.Join(slices.Compact(names), ", ")
}
