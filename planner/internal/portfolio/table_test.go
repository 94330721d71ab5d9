package portfolio

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/planner/internal/bounds/flows"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

type change func(*situation)

func situationWith(changes ...change) situation {
	s := situation{Request: problem.Request{Algorithm: problem.Auto, Heuristic: problem.AutoHeuristic}, levels: 1, canAffordAll: true}
	for _, apply := range changes {
		apply(&s)
	}
	return s
}

func numbers(s *situation)     { s.hasNumbers = true }
func looseLimit(s *situation)  { s.hasNumbers, s.hasLooseLimits = true, true }
func varying(s *situation)     { s.costsVary = true }
func table(s *situation)       { s.source, s.hasQuestionsLeft = latency.Table, true }
func ampleBudget(s *situation) { s.IsBudgeted = true }
func tightBudget(s *situation) { s.IsBudgeted, s.canAffordAll = true, false }
func sharing(s *situation)     { s.sharesAnswers = true }
func byState(s *situation)     { s.seesStates, s.costsVary = true, true }
func withGiven(s *situation)   { s.generalises = true }
func upper(s *situation)       { s.target.Upper = true }
func anytime(s *situation)     { s.Anytime = true }
func blind(s *situation)       { s.Heuristic = problem.Blind }

func program(s *situation) {
	s.source, s.levels, s.isExpensive, s.hasQuestionsLeft = latency.Program, 2, true, true
}

func algorithm(a problem.Algorithm) change { return func(s *situation) { s.Algorithm = a } }

func TestEachKindOfTaskAndRequestGetsItsTechniques(t *testing.T) {
	const (
		besideAStar    = "symbolic search, decoupled search, flow bound, h² pruning"
		allPruning     = besideAStar + ", phases, pruning by open goals, stubborn sets, symmetry pruning"
		numericPruning = allPruning + ", dominance pruning"
		plain          = "lifted search, plan finders, A*, " + allPruning
	)
	for name, c := range map[string]struct {
		changes []change
		want    string
	}{
		"PDDL costs":          {nil, plain},
		"anytime":             {[]change{anytime}, plain},
		"numbers":             {[]change{numbers}, "lifted search, plan finders, A*, " + numericPruning},
		"a loose limit":       {[]change{looseLimit}, "lifted search, relaxed limits, plan finders, A*, " + numericPruning},
		"costs by state":      {[]change{varying}, "lifted search, plan finders, A*, " + besideAStar},
		"blind":               {[]change{blind}, "lifted search, plan finders, A*"},
		"a table":             {[]change{table}, "plan finders, A*, " + allPruning},
		"an ample budget":     {[]change{table, ampleBudget}, "plan finders, A*, " + allPruning},
		"a tight budget":      {[]change{table, tightBudget}, "plan finders, lazy, flow bound, h² pruning"},
		"a program":           {[]change{program}, "plan finders, lazysp, lazy, A*, " + allPruning},
		"shared answers":      {[]change{program, sharing}, "plan finders, learning, A*, " + allPruning},
		"shared, on a budget": {[]change{program, sharing, tightBudget}, "plan finders, learning, lazysp, lazy, flow bound, h² pruning"},
		"answers by state":    {[]change{program, byState}, "plan finders, lazysp, lazysp on the last level, lazy, flow bound, h² pruning"},
		"answers with given":  {[]change{program, byState, withGiven}, "plan finders, learning, asking everything, lazysp, lazysp on the last level, lazy, flow bound, h² pruning"},
		"upper bounds":        {[]change{program, sharing, upper}, "plan finders, lazysp, lazy, flow bound, h² pruning"},
		"lazy by name":        {[]change{algorithm(problem.Lazy)}, "lazy, h² pruning"},
		"BEAUTY":              {[]change{program, blind, algorithm(problem.Beauty)}, "beauty"},
	} {
		s := situationWith(c.changes...)
		var names []string
		for _, technique := range choose(s) {
			isHeuristic := technique.wasTried != nil && technique.preserves == aLowerBound
			if !isHeuristic && !slices.Contains([]string{upperTies, flows.Questions, reduction.ReducedCosts}, technique.name) {
				names = append(names, technique.name)
			}
		}
		require.Equal(t, c.want+", exact ties", strings.Join(names, ", "), name)
	}
	require.True(t, allows(situationWith(program), upperTies))
	require.False(t, allows(situationWith(), upperTies))
	require.True(t, allows(situationWith(program, byState, tightBudget), flows.Questions))
	require.True(t, allows(situationWith(numbers, varying), reduction.ReducedCosts))
	require.False(t, allows(situationWith(table), reduction.ReducedCosts))
}

func TestEverySituationHasALeadAndEveryOmissionAReason(t *testing.T) {
	changes := []change{numbers, varying, table, program, tightBudget, sharing, byState, withGiven, upper, blind}
	for set := range 1 << len(changes) {
		for _, a := range []problem.Algorithm{problem.Auto, problem.Lazy, problem.LazySP, problem.ABeauty} {
			s := situationWith(algorithm(a))
			for i, apply := range changes {
				if set>>i&1 != 0 {
					apply(&s)
				}
			}
			require.True(t, slices.ContainsFunc(choose(s), func(t technique) bool { return t.stage != nil }), "%+v", s)
			var account account
			account.consider(s)
			require.False(t, slices.ContainsFunc(account.uses, func(use Use) bool { return use.Why == "" }), "%+v", s)
		}
	}
}

func TestTheArchitecturePageHasEveryRow(t *testing.T) {
	page, err := os.ReadFile("../../../docs/architecture.md")
	require.NoError(t, err)
	lines := strings.Split(string(page), "\n")
	for _, technique := range append(techniques(), timedTechniques()...) {
		require.True(t, slices.ContainsFunc(lines, func(line string) bool {
			return strings.Contains(line, "`"+technique.name+"`") && strings.Contains(line, "| "+string(technique.preserves)+" |")
		}), technique.name)
	}
}
