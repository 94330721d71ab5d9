package temporal

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
)

// VagueToy is a toy in which some numbers are values of the function (value ?o).
type VagueToy struct {
	toy *toy
	// Roles and Truth are by action, for the value of the object with its number.
	Roles []Role
	Truth []int
}

// Role is where an action reads its value.
type Role int

const (
	Unread Role = iota
	// Lasts is the duration, and LastsAtLeast its least.
	Lasts
	LastsAtLeast
	// LastsAndCounts is a duration that the end adds to the number, and LastsAndCosts one that it pays.
	LastsAndCounts
	LastsAndCosts
	// Gains is what the start adds to the number, and Needs the least number over all.
	Gains
	Needs
	// Varies is a duration of the number plus 1, which an edge level supplies.
	Varies
)

// NoPlan is the Optimum of a toy without one.
const NoPlan = noPlan

// Seeds is widened by PLANDEM_SEEDS.
func Seeds(usual uint64) uint64 { return seeds(usual) }

// NewVagueToy has values of at least 1.
func NewVagueToy(seed uint64) *VagueToy {
	v, random := &VagueToy{toy: randomToy(seed)}, rand.New(rand.NewPCG(seed, 4))
	for _, a := range v.toy.actions {
		role, truth := Unread, a.least
		switch {
		case a.varies:
			role = Varies
		case a.start.shift > 0 && !a.start.assigns:
			role, truth = Gains, a.start.shift
		case a.invariant.isNumeric && a.invariant.least > 0 && a.least > 0:
			role, truth = Needs, a.invariant.least
		case a.least == 0 || random.IntN(5) == 0:
		case a.most > a.least:
			role = LastsAtLeast
		case a.least <= 2 && !a.end.assigns && random.IntN(3) == 0:
			role = LastsAndCounts
		case random.IntN(6) == 0:
			role = LastsAndCosts
		default:
			role = Lasts
		}
		v.Roles, v.Truth = append(v.Roles, role), append(v.Truth, truth)
	}
	return v
}

func (v *VagueToy) world(values []int) *toy {
	world := *v.toy
	world.actions = slices.Clone(world.actions)
	for i, value := range values {
		switch a := &world.actions[i]; v.Roles[i] {
		case Lasts:
			a.least, a.most = value, value
		case LastsAtLeast:
			a.least = value
		case LastsAndCounts:
			a.least, a.most, a.end.shift = value, value, value
		case LastsAndCosts:
			a.least, a.most, a.end.cost = value, value, value
		case Gains:
			a.start.shift = value
		case Needs:
			a.invariant.least = value
		}
	}
	return &world
}

// Optimum is the oracle's for some values.
func (v *VagueToy) Optimum(values []int, allowsOverlap bool) int {
	return v.world(values).optimum(allowsOverlap)
}

// Sources has the values written in or, for nil, reads them from the function.
func (v *VagueToy) Sources(values []int) (domain, problem string) {
	if values != nil {
		return v.world(values).domain(), v.toy.problem()
	}
	const mark = 777
	parts := strings.Split(v.world(slices.Repeat([]int{mark}, len(v.Roles))).domain(), "action a")
	for i, role := range v.Roles {
		text, value := parts[i+1], fmt.Sprintf("(value o%d)", i)
		switch role {
		case Varies:
			text = strings.Replace(text, "(+ (n) 1)", value, 1)
		case Lasts, LastsAndCounts, LastsAndCosts:
			text = regexp.MustCompile(`\(and \(>= \?duration \d+\) \(<= \?duration \d+\)\)`).ReplaceAllString(text, "(= ?duration "+value+")")
			value = "?duration"
		}
		parts[i+1] = strings.ReplaceAll(text, fmt.Sprint(mark), value)
	}
	return strings.Replace(strings.Join(parts, "action a"), "(:functions", "(:functions (value ?o)", 1), v.toy.problem()
}
