package table

import (
	"context"
	"regexp"
	"slices"
	"strings"
)

// Where places are numbers, a cost or a row's number may look like one.

var (
	rowNumberName = regexp.MustCompile(`^(unnamed.*|\d*|row|seq|` + idWords + `)$`)
	// placeLike has the words for places that contain a word for a cost.
	placeLike = regexp.MustCompile(`district|terminal|sector|section`)
)

// numberedEnds finds the origins and the destinations among columns whose names do not say.
func (l *list) numberedEnds(cost string) ([]*column, error) {
	var places []*column
	costs := 0
	for _, c := range l.columns {
		name := fold(c.name.text)
		isCost := name == fold(cost) || costLike.MatchString(name) && !placeLike.MatchString(name) || columnNamed(c.name.text) >= 0
		isPlaces := len(c.objects) > 0 && !c.hasFractions && !isCost
		if c.hasNames || isPlaces && !rowNumberName.MatchString(wordsOf(c.name.text)) {
			places = append(places, c)
		} else if (c.hasNumbers || c.hasDurations) && mayBeCost(c.name.text) {
			costs++
		}
	}
	switch {
	case len(places) < 2 || !slices.ContainsFunc(places, func(c *column) bool { return !c.hasNames }):
		return nil, nil
	case len(places) == 2 && costs == 0:
		return nil, nil // one of them is the cost
	case len(places) == 2:
		return inOrder(places), nil
	case len(places) > 3 || costs > 0 || places[2].hasNames:
		return nil, places[0].name.errorf("the columns %s could all hold places: name two of them from and to", namesOf(places))
	}
	ends := places[:2]
	if places[0].hasStrangers && !places[1].hasStrangers && !places[2].hasStrangers {
		ends = places[1:]
	}
	isPlain := !places[0].hasStrangers && !places[1].hasStrangers && places[2].hasStrangers
	ends = inOrder(ends)
	if !isPlain {
		l.assumed = "the columns " + namesOf(ends) + " are taken for the origin and the destination; name two columns from and to if they are not"
	}
	return ends, nil
}

// matchPoints lets the object 3 stand for pgRouting's point -3, unless the list also has a vertex 3.
func (l *list) matchPoints(ctx context.Context) error {
	if !l.labels.hasNumbers || !l.isColumnName("agg_cost") {
		return nil
	}
	var fields []int
	for field, name := range l.header {
		if role, _ := roleOf(name.text); role != noRole {
			fields = append(fields, field)
		}
	}
	ids := map[string]bool{}
	err := l.each(ctx, func(row record) error {
		for _, field := range fields {
			ids[row.at(field).text] = true
		}
		return nil
	})
	for id := range ids {
		if point, isPoint := strings.CutPrefix(id, "-"); isPoint && isDigits(point) && !ids[point] && l.labels.has(point) {
			l.labels.seen[id] = l.labels.fitting(point)
			l.assumed = "negative ids are pgRouting's points, and are matched to objects without their sign"
		}
	}
	return err
}
