package table

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

// bounds is a cell's content. Both are infinite where there is no route, and
// the upper one where it is unknown.
type bounds struct{ lower, upper float64 }

var noRoute = bounds{math.Inf(1), math.Inf(1)}

func saysNoRoute(text string) bool {
	switch strings.ToLower(text) {
	case "", "-", "–", "—", "na", "n/a", "#n/a", "<na>", "nan", "null", "<null>", "(null)", `\n`, "none", "missing",
		"inf", "+inf", "infinity", "∞", "infeasible", "unreachable", "no route", "nat", "zero_results":
		return true
	}
	return false
}

func isValue(text string) bool { return isAmount(text) || saysNoRoute(text) }

// cost reads an exact cost.
func (n *numbers) cost(c cell) (bounds, error) {
	value, err := n.bound(c)
	if err == nil && value.isZero() && n.zero == zeroIsNoRoute {
		return noRoute, nil
	}
	return value, err
}

func (n *numbers) bound(c cell) (bounds, error) {
	if saysNoRoute(c.text) {
		return noRoute, nil
	}
	if n.durations.example().text != "" {
		x, err := n.durations.read(c, n.unit)
		return bounds{x, x}, err
	}
	x, err := n.parse(c)
	switch {
	case err != nil && strings.IndexAny(c.text, "-−") == 0 && isNumber(c.text):
		return bounds{}, c.errorf("the cost %s is negative: if it means no route, leave the cell empty", quote(c.text))
	case x == math.MaxInt32 || x == math.MaxUint32 || x >= 1e18: // how programs write infinity in a type that has none
		return noRoute, nil
	}
	return bounds{x, x}, err
}

// interval reads a lower bound and an upper one, which may be left out.
func (n *numbers) interval(lower, upper cell) (bounds, error) {
	least, err := n.bound(lower)
	if err != nil {
		return least, err
	}
	most, err := n.bound(upper)
	switch {
	case err != nil:
		return most, err
	case least == noRoute && most != noRoute:
		return most, lower.errorf("%s means no route, but the upper bound is %s: write 0 if the lower bound is unknown", quote(lower.text), upper.text)
	case least != noRoute && isOneOf(upper, "infeasible"):
		return most, upper.errorf("\"infeasible\" belongs in the column lower")
	case least.lower > most.upper:
		return most, lower.errorf("the lower bound %v is above the upper bound %v", least.lower, most.upper)
	case most.isZero() && n.zero == zeroIsNoRoute:
		return noRoute, nil
	}
	return bounds{least.lower, most.upper}, nil
}

// checkNines refuses a highest cost such as 999999, since transport models write
// that for no route. Four nines are suspect only far above all other costs.
func checkNines(entries []price) error {
	var highest price
	next := 0.0
	for _, entry := range entries {
		if entry.bounds != noRoute && entry.lower > highest.lower {
			highest, next = entry, highest.lower
		} else if entry.lower < highest.lower {
			next = max(next, entry.lower)
		}
	}
	nines := []float64{99999, 999999, 9999999, 99999999, 999999999, 9999999999}
	if highest.lower == 9999 && next < 1000 || slices.Contains(nines, math.Floor(highest.lower)) {
		return highest.cell().errorf("%.0f could be a cost or a mark for no route: leave such cells empty if there is no route, or else write %.0f", math.Floor(highest.lower), math.Floor(highest.lower)+1)
	}
	return nil
}

func (b bounds) String() string {
	switch {
	case b == noRoute:
		return "no route"
	case b.lower == b.upper:
		return fmt.Sprintf("the cost %v", b.lower)
	}
	return fmt.Sprintf("the bounds %v to %v", b.lower, b.upper)
}

func (b bounds) answer() estimators.Answer {
	switch {
	case b == noRoute:
		return estimators.Answer{Infeasible: true}
	case math.IsInf(b.upper, 1):
		return estimators.Answer{Lower: b.lower}
	}
	return estimators.Answer{Lower: b.lower, Upper: b.upper, HasUpper: !math.IsInf(b.upper, 1)}
}
