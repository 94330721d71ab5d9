package planner_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

// talkative is a fleet's estimator that also answers other roads, levels and
// states, and sends as data what each answer is about.
func (f *fleet) talkative() estimators.Estimator {
	answer := func(request estimators.Request) estimators.Answer {
		answer := f.answer(request)
		answer.Data = fmt.Sprintf(`"%s %s"`, request.Args[1], request.Args[2])
		return answer
	}
	return estimators.Func(f.Description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		var also []estimators.Volunteered
		for i := range 4 {
			roll := func(sides int, what string) int { return f.roll(uint32(sides), request.String(), what, fmt.Sprint(i)) }
			other := estimators.Request{Level: 1 + roll(len(f.Levels), "level"), Args: []string{vans[roll(2, "van")], places[roll(4, "from")], places[roll(4, "to")]}}
			if f.Levels[other.Level-1] == estimators.PerEdge {
				atoms := []string{"(heavy v0)", "(heavy v1)", "(seen p1)", "(seen p2)", "(seen p3)", "(at v0 p1)"}
				other.State = slices.DeleteFunc(atoms, func(atom string) bool { return roll(2, atom) == 0 })
			}
			also = append(also, estimators.Volunteered{Args: other.Args, Level: other.Level, Answer: answer(other)})
		}
		reply := answer(request)
		reply.Also = estimators.NewAlso(also...)
		return reply, nil
	})
}

func total(counts []int64) (sum int64) {
	for _, count := range counts {
		sum += count
	}
	return sum
}

func TestVolunteeredAnswersSaveCallsAndKeepTheOptimum(t *testing.T) {
	var with, without int64
	forFleets(t, 30, func(t *testing.T, f *fleet) {
		shared := openCache(t)
		all := f.everyObjective()
		for i, options := range slices.Concat(all, all[:3]) {
			if 0 < i && i < len(all) && f.roll(3, fmt.Sprint(i)) > 0 {
				continue
			}
			if options.Estimator = f.talkative(); i >= len(all) {
				options.Cache = shared
			}
			options.Concurrency = 1 + 7*int(f.seed/2%2)
			result, err := planner.Solve(t.Context(), f.task, options)
			require.NoError(t, err, options.Algorithm)
			require.LessOrEqual(t, total(result.Volunteered), 4*total(result.Calls))
			optimum := f.optimum(options.Minimize == planner.UpperBound)
			if optimum == nil {
				require.Equal(t, planner.Unsolvable, result.Status)
				continue
			}
			value, upper := f.weigh(t, result.Plan)
			require.Equal(t, fixed.ToFloat(value), result.Plan.Lower)
			if options.Minimize == planner.UpperBound {
				value = upper
			}
			require.True(t, result.Optimal, options.Algorithm)
			require.Equal(t, optimum.String(), value.String(), options.Algorithm)
			for at, step := range result.Plan.Steps {
				if words := strings.Fields(strings.Trim(step.Action, "()")); words[0] == "drive" {
					require.Equal(t, fmt.Sprintf(`"%s %s"`, words[2], words[3]), result.Plan.Checks[at].Data)
				}
			}
			if i == 0 {
				with += total(result.Calls)
				without += total(f.requireOptimum(t, options).Calls)
			}
		}
	})
	require.Less(t, with, without*3/4)
}

// triangle has a direct road from a to c, and a way through b.
func triangle(t *testing.T) *planner.Task {
	t.Helper()
	return parseTask(t, `(:predicates (at ?w) (road ?a ?b))
		(:action move :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b)) :effect (and (not (at ?a)) (at ?b)))
		(:action wait :effect (and))`, "(:objects a b c) (:init (at a) (road a b) (road b c) (road a c)) (:goal (at c))")
}

// roadLadder answers "at least 1" at level 1, and by the road's two letters at level 2.
func roadLadder(scope estimators.Scope, last func(road string, request estimators.Request) estimators.Answer) estimators.Estimator {
	description := estimators.Description{Name: "roads", Actions: []string{"move"}, Levels: []estimators.Scope{estimators.PerAction, scope}}
	return estimators.Func(description, 1, func(_ context.Context, request estimators.Request) (estimators.Answer, error) {
		if request.Level == 1 {
			return estimators.Answer{Lower: 1}, nil
		}
		return last(strings.Join(request.Args, ""), request), nil
	})
}

func TestABadAlsoIsAFaultThatLosesNoAnswer(t *testing.T) {
	everywhere := func(answer estimators.Answer, literals ...string) estimators.Answer {
		answer.Given = estimators.NewGiven(literals...)
		return answer
	}
	ab, good := []string{"a", "b"}, everywhere(between(3, 3))
	bulky, garbled, nested := good, good, good
	bulky.Data = `"` + strings.Repeat("x", estimators.MaxData) + `"`
	garbled.Data = "{"
	nested.Also = estimators.NewAlso(estimators.Volunteered{Answer: good})
	for message, also := range map[string][]estimators.Volunteered{
		`entry 2 of "also": it is for level 3`:  {{Args: ab, Answer: good}, {Level: 3, Answer: good}},
		"no action of that name":                {{Action: "fly", Answer: good}},
		"number of arguments":                   {{Args: []string{"a"}, Answer: good}},
		`"actions" does not list`:               {{Action: "wait", Args: []string{}, Answer: good}},
		`needs a "given"`:                       {{Args: ab, Answer: between(3, 3)}},
		`"action" level answers for every`:      {{Args: ab, Level: 1, Answer: everywhere(between(3, 3), "(at a)")}},
		"nowhere":                               {{Args: ab, Answer: everywhere(between(3, 3), "(nowhere a)")}},
		"above the upper bound":                 {{Args: []string{"c", "a"}, Answer: everywhere(between(4, 3))}},
		"above the limit of 1 MiB":              {{Args: ab, Answer: bulky}},
		"not JSON":                              {{Args: ab, Answer: garbled}},
		"of its own":                            {{Args: ab, Answer: nested}},
		"above the limit of 100000":             make([]estimators.Volunteered, estimators.MaxAlso+1),
		"[3, 3] has nothing in common with [2,": {{Answer: good}},
		`"infeasible" has nothing in common`:    {{Answer: everywhere(estimators.Answer{Infeasible: true}, "(at a)")}},
		"[5, 5] has nothing in common with [3,": {{Args: ab, Answer: good}, {Args: ab, Answer: everywhere(between(5, 5), "(at b)")}},
		"[0, 0.5] has nothing in common":        {{Args: ab, Answer: everywhere(between(0, 0.5))}},
	} {
		options := planner.Options{Cache: openCache(t)}
		options.Estimator = roadLadder(estimators.PerEdge, func(string, estimators.Request) estimators.Answer {
			answer := between(2, 2)
			answer.Also = estimators.NewAlso(also...)
			return answer
		})
		_, err := planner.Solve(t.Context(), triangle(t), options)
		require.ErrorAs(t, err, new(*planner.EstimatorError), message)
		require.ErrorContains(t, err, message)
		require.ErrorContains(t, err, `"also"`)

		again, err := planner.Solve(t.Context(), triangle(t), options)
		require.NoError(t, err, message)
		require.Equal(t, []int64{0, 0}, again.Calls, message)
		require.Equal(t, 2.0, again.Plan.Upper, message)
	}
}

func TestProbeHoldsVolunteeredAnswersAgainstTheirQuestions(t *testing.T) {
	findings := func(volunteered estimators.Volunteered) (kinds []string) {
		report, err := planner.Probe(t.Context(), triangle(t), roadLadder(estimators.PerAction, func(road string, _ estimators.Request) estimators.Answer {
			answer := between(3, 3)
			if road == "ac" {
				answer = estimators.Answer{Unknown: true}
			}
			answer.Also = estimators.NewAlso(volunteered)
			return answer
		}), planner.ProbeOptions{})
		require.NoError(t, err)
		for _, finding := range report.Findings {
			kinds = append(kinds, finding.Kind)
		}
		return kinds
	}
	require.Empty(t, findings(estimators.Volunteered{Args: []string{"b", "c"}, Answer: between(2, 3)}))
	require.Empty(t, findings(estimators.Volunteered{Args: []string{"a", "c"}, Answer: between(7, 7)}))
	require.Equal(t, []string{"also"}, findings(estimators.Volunteered{Args: []string{"b", "c"}, Answer: between(4, 4)}))
	require.Equal(t, []string{"protocol"}, findings(estimators.Volunteered{Level: 3, Answer: between(3, 3)}))
	require.Equal(t, []string{"protocol"}, findings(estimators.Volunteered{Answer: estimators.Answer{Lower: 3, Data: "{"}}))
}

func TestAnAlsoAboutNoActionIsNamedAndNotCounted(t *testing.T) {
	task := parseTask(t, `(:types van place) (:predicates (at ?v - van ?w - place) (road ?a ?b - place))
		(:action move :parameters (?v - van ?a ?b - place) :precondition (and (at ?v ?a) (road ?a ?b)) :effect (and (not (at ?v ?a)) (at ?v ?b)))`,
		"(:objects v - van a b - place) (:init (at v a) (road a b)) (:goal (at v b))")
	for args, message := range map[string]string{
		"b a v":  "(move b a v) at level 2, but b is not of the type van",
		"v b x":  `the task has no object "x"`,
		"?v b a": `the task has no object "?v"`,
		"v b a":  "no plan can use its step, such as (move v b a)",
	} {
		var warnings []string
		warn := func(warning pddl.Diagnostic) { warnings = append(warnings, warning.Message) }
		estimator := roadLadder(estimators.PerAction, func(string, estimators.Request) estimators.Answer {
			answer := between(3, 3)
			answer.Also = estimators.NewAlso(estimators.Volunteered{Args: strings.Fields(args), Answer: answer})
			return answer
		})
		result, err := planner.Solve(t.Context(), task, planner.Options{Estimator: estimator, OnWarning: warn})
		require.NoError(t, err)
		require.Zero(t, total(result.Volunteered))
		require.Len(t, warnings, 1, args)
		require.Contains(t, warnings[0], message)

		_, err = planner.Probe(t.Context(), task, estimator, planner.ProbeOptions{OnWarning: warn})
		require.NoError(t, err)
		require.Equal(t, args != "v b a", slices.Contains(warnings[1:], warnings[0]), args)
	}
}
