package planner_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner"
)

func ferries(t *testing.T) *planner.Task {
	task, err := planner.Parse(t.Context(), pddl.Source{Name: "domain", Data: []byte(`(define (domain d) (:requirements :adl :action-costs)
		(:types boat port) (:predicates (at ?b - boat ?p - port) (laden ?b - boat) (foggy ?p - port)) (:functions (total-cost))
		(:action sail :parameters (?b - boat ?from ?to - port) :precondition (and (at ?b ?from) (not (= ?from ?to)))
			:effect (and (not (at ?b ?from)) (at ?b ?to) (increase (total-cost) 10)))
		(:action load :parameters (?b - boat) :effect (laden ?b)) (:action unload :parameters (?b - boat) :effect (not (laden ?b)))
		(:action fog :parameters (?p - port) :effect (foggy ?p)) (:action clear :parameters (?p - port) :effect (not (foggy ?p))))`)},
		pddl.Source{Name: "problem", Data: []byte(`(define (problem p) (:domain d) (:objects b1 b2 b3 b4 - boat p q r s - port)
		(:init (at b1 p) (at b2 p) (at b3 q) (at b4 q)) (:goal (at b1 s)) (:metric minimize (total-cost)))`)})
	require.NoError(t, err)
	return task
}

// twist changes a sound answer.
type twist func(r estimators.Request, a *estimators.Answer) error

// crossings takes 20 for an empty boat and 25 for a laden one, and keeps every promise unless it is twisted.
func crossings(edit func(*estimators.Description), twist twist) estimators.Estimator {
	description := estimators.Description{
		Name: "crossings", Levels: []estimators.Scope{estimators.PerAction, estimators.PerEdge}, Actions: []string{"Sail"},
		Floor: true, Nested: true, Ignores: map[string][]string{"SAIL": {"?B"}},
	}
	if edit != nil {
		edit(&description)
	}
	return estimators.Func(description, 1, func(_ context.Context, r estimators.Request) (estimators.Answer, error) {
		a := estimators.Answer{Lower: 5, Upper: 30, HasUpper: true}
		if r.Level == 2 {
			if a.Lower, a.Upper, a.Given = 20, 20, estimators.NewGiven("(not (laden ?b))"); slices.Contains(r.State, "(laden "+r.Args[0]+")") {
				a.Lower, a.Upper, a.Given = 25, 25, estimators.NewGiven("(laden ?b)")
			}
		}
		var err error
		if twist != nil {
			err = twist(r, &a)
		}
		return a, err
	})
}

func atLevel(level int, change func(r estimators.Request, a *estimators.Answer)) twist {
	return func(r estimators.Request, a *estimators.Answer) error {
		if r.Level == level {
			change(r, a)
		}
		return nil
	}
}

func answering(level int, lower, upper float64) twist {
	return atLevel(level, func(_ estimators.Request, a *estimators.Answer) { a.Lower, a.Upper = lower, upper })
}

func cheaperIf(level int, condition func(r estimators.Request) bool) twist {
	return atLevel(level, func(r estimators.Request, a *estimators.Answer) {
		if condition(r) {
			a.Lower--
		}
	})
}

func giving(level int, literals ...string) twist {
	return atLevel(level, func(_ estimators.Request, a *estimators.Answer) { a.Given = estimators.NewGiven(literals...) })
}

func TestProbePassesASoundEstimatorAndTriesEveryPromise(t *testing.T) {
	calls := []int64{0, 0}
	report, err := planner.Probe(t.Context(), ferries(t), crossings(nil, func(r estimators.Request, a *estimators.Answer) error {
		if calls[r.Level-1]++; calls[r.Level-1]%2 == 0 {
			a.Lower = math.Nextafter(a.Lower, 100)
		}
		return nil
	}), planner.ProbeOptions{})
	require.NoError(t, err)
	assert.Empty(t, report.Findings)
	assert.Equal(t, calls, report.Calls)
	assert.Less(t, slices.Max(calls), int64(110))
	for _, kind := range []string{"protocol", "description", "contradiction", "nested", "floor", "repeat", "state", "ignores", "given"} {
		assert.Positive(t, report.Trials[kind], kind)
	}
}

func TestProbeFindsEachBrokenPromise(t *testing.T) {
	task, calls := ferries(t), 0.0
	fog := func(r estimators.Request) bool { return slices.Contains(r.State, "(foggy "+r.Args[2]+")") }
	odd := func(r estimators.Request) bool { return r.Args[0] == "b3" }
	for _, broken := range []struct {
		kind, message string
		level         int
		twist         twist
	}{
		{"protocol", "quota exceeded", 1, func(estimators.Request, *estimators.Answer) error { return errors.New("quota exceeded") }},
		{"protocol", "is above the upper bound", 2, answering(2, 21, 20)},
		{"protocol", "is negative", 1, answering(1, -1, 20)},
		{"contradiction", "but level 1 said between 5 and 30", 2, answering(2, 31, 32)},
		{"contradiction", "but level 1 said infeasible", 2, atLevel(1, func(_ estimators.Request, a *estimators.Answer) { a.Infeasible = true })},
		{"nested", "between 20 and 31", 2, answering(2, 20, 31)},
		{"floor", "below its PDDL cost of 10", 2, answering(2, 8, 9)},
		{"repeat", "asked again", 2, atLevel(2, func(_ estimators.Request, a *estimators.Answer) { calls++; a.Lower -= calls / 1000 })},
		{"state", `when the request has a "state"`, 1, cheaperIf(1, fog)},
		{"state", "fails without one", 1, atLevel(1, func(r estimators.Request, _ *estimators.Answer) { _ = r.State[0] })},
		{"state", "is used in every state", 1, giving(1, "(laden ?b)")},
		{"ignores", "(sail b3 ", 1, cheaperIf(1, odd)},
		{"ignores", "(sail b3 ", 2, cheaperIf(2, odd)},
		{"given", "(foggy ", 2, cheaperIf(2, fog)},
		{"given", "(laden ", 2, giving(2)},
		{"given", "false in the request's own state", 2, giving(2, "(at ?b ?to)")},
		{"given", "no predicate sunny", 2, giving(2, "(sunny)")},
	} {
		report, err := planner.Probe(t.Context(), task, crossings(nil, broken.twist), planner.ProbeOptions{})
		require.NoError(t, err)
		assert.True(t, slices.ContainsFunc(report.Findings, func(f planner.Finding) bool {
			return f.Kind == broken.kind && f.Level == broken.level && strings.Contains(f.Message, broken.message)
		}), "%s, %s: %v", broken.kind, broken.message, report.Findings)
		if broken.kind == "repeat" {
			assert.Len(t, report.Findings, 1, "it is not blamed on a promise")
		}
	}
}

func TestProbeReadsTheDescription(t *testing.T) {
	report, err := planner.Probe(t.Context(), ferries(t), crossings(func(d *estimators.Description) {
		d.Actions, d.Ignores = []string{"sial"}, map[string][]string{"sail": {"?boat"}}
	}, nil), planner.ProbeOptions{})
	require.NoError(t, err)
	require.Len(t, report.Findings, 2)
	assert.Contains(t, report.Findings[0].Message, "sail")
	assert.Contains(t, report.Findings[1].Message, "(?b ?from ?to)")
}

func TestProbeKeepsToItsLimits(t *testing.T) {
	task := ferries(t)
	for _, budget := range [][]int64{{0}, {1}, {7}, {-1, 5}, {3, 40}} {
		report, err := planner.Probe(t.Context(), task, crossings(nil, giving(2)), planner.ProbeOptions{MaxCalls: budget})
		require.NoError(t, err)
		for level, calls := range report.Calls {
			limit := budget[min(level, len(budget)-1)]
			assert.True(t, limit < 0 || calls <= limit && (calls > 0) == (limit > 0), "%v: %v", budget, report.Calls)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	report, err := planner.Probe(ctx, task, crossings(nil, atLevel(2, func(estimators.Request, *estimators.Answer) { cancel() })), planner.ProbeOptions{})
	require.ErrorIs(t, err, context.Canceled)
	assert.Empty(t, report.Findings)
	assert.Positive(t, report.Calls[0])

	_, err = planner.Probe(t.Context(), nil, nil, planner.ProbeOptions{})
	assert.ErrorAs(t, err, new(*planner.UsageError))
}
