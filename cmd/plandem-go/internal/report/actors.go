package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/planner"
)

type timedStep struct {
	planner.StepTime
	index int
	name  string
	args  []string
}

func splitSteps(plan *planner.Plan) []timedStep {
	steps := make([]timedStep, len(plan.Steps))
	for i, step := range plan.Steps {
		words := strings.Split(strings.Trim(step.Action, "()"), " ")
		steps[i] = timedStep{plan.Schedule[i], i, words[0], words[1:]}
	}
	return steps
}

func (s timedStep) end() float64 { return significant(s.Start+s.Duration, 14) }

func (s timedStep) textWithout(actor string) string {
	others := slices.DeleteFunc(slices.Clone(s.args), func(arg string) bool { return arg == actor })
	return strings.Join(append([]string{s.name}, others...), " ")
}

func stem(name string) string { return strings.TrimRight(name, "0123456789") }

// groupByActor says who carries out each step, or "" for no one. PDDL does not tell, so the actors
// are taken to be the kind of object that the most steps name once, and that does one thing at a time.
func groupByActor(steps []timedStep) map[string][]timedStep {
	kindOf, groups := kindsOf(steps), map[string][]timedStep{}
	for len(steps) > 0 {
		kind, found := likeliestActors(steps, kindOf)
		if !found {
			groups[""] = steps
			break
		}
		var rest []timedStep
		for _, step := range steps {
			if actor := step.soleArgumentOf(kind, kindOf); actor != "" {
				groups[actor] = append(groups[actor], step)
			} else {
				rest = append(rest, step)
			}
		}
		steps = rest
	}
	return groups
}

// kindsOf joins the objects that stand in one place of one action, and names each kind by one of them.
func kindsOf(steps []timedStep) func(object string) string {
	type place struct {
		action   string
		position int
	}
	parent, firstAt := map[string]string{}, map[place]string{}
	var kindOf func(string) string
	kindOf = func(object string) string {
		if parent[object] == "" {
			return object
		}
		parent[object] = kindOf(parent[object])
		return parent[object]
	}
	for _, step := range steps {
		for position, object := range step.args {
			at := place{step.name, position}
			firstAt[at] = cmp.Or(firstAt[at], object)
			if own, first := kindOf(object), kindOf(firstAt[at]); own != first {
				parent[own] = first
			}
		}
	}
	return kindOf
}

// soleArgumentOf returns "" where a step has none of a kind or, as the two ends of a move, several.
func (s timedStep) soleArgumentOf(kind string, kindOf func(string) string) (sole string) {
	for _, object := range s.args {
		if kindOf(object) == kind {
			if sole != "" {
				return ""
			}
			sole = object
		}
	}
	return sole
}

func likeliestActors(steps []timedStep, kindOf func(string) string) (kind string, found bool) {
	type tally struct{ steps, overlaps, objects int }
	var kinds []string
	tallies, busyUntil := map[string]*tally{}, map[string]float64{}
	for _, step := range steps {
		for _, object := range step.args {
			kind := kindOf(object)
			if step.soleArgumentOf(kind, kindOf) == "" {
				continue
			}
			if tallies[kind] == nil {
				tallies[kind] = &tally{}
				kinds = append(kinds, kind)
			}
			tallies[kind].steps++
			if until, seen := busyUntil[object]; !seen {
				tallies[kind].objects++
			} else if step.Start < until {
				tallies[kind].overlaps++
			}
			busyUntil[object] = max(busyUntil[object], step.end())
		}
	}
	if len(kinds) == 0 {
		return "", false
	}
	return slices.MinFunc(kinds, func(a, b string) int {
		x, y := tallies[a], tallies[b]
		return cmp.Or(cmp.Compare(y.steps-y.overlaps, x.steps-x.overlaps), cmp.Compare(x.objects, y.objects))
	}), true
}
