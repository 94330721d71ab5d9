package verdict_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/benchmarks/internal/verdict"
)

// sweep is a set of right results on one task, for a test to spoil.
type sweep struct {
	suite.Sweep
	task *suite.Task
	of   map[string]results.Result
	all  []results.Result
}

func (s *sweep) add(name, flags string, seed int64, lower, upper float64) results.Result {
	result := results.Result{
		Run: suite.Run{
			Instance:  suite.Instance{Task: s.task, Seed: seed},
			Algorithm: &suite.Algorithm{Name: name, Flags: strings.Fields(flags)},
		},
		Record: &results.Record{Outcome: results.Solved},
	}
	s.of[name], s.all = result, append(s.all, result)
	result.Reported.Optimal, result.Reported.Expanded = true, 50
	s.setPlan(name, lower, upper)
	return result
}

func (s *sweep) setPlan(name string, lower, upper float64) {
	record := s.of[name].Record
	record.Plan = &results.Plan{Cost: 10, Lower: new(lower), Upper: new(upper)}
	record.Reported.PDDLCost, record.Reported.LowerBound, record.Reported.UpperBound = new(10.0), new(lower), new(upper)
}

func rightSweep() *sweep {
	s := &sweep{of: map[string]results.Result{}, task: &suite.Task{
		Name: "p", Group: "d", Cost: new(10.0),
		References: map[int64]suite.Reference{0: {LStar: new(30.0), EIUCSCalls: new(1000.0), BeautyCalls: new(600.0)}},
	}}
	s.Require = []suite.Requirement{suite.AllSolved, suite.ReferenceCounters}
	s.add("auto", "", 0, 10, 10)
	s.add("peer", "", 0, 10, 10).Algorithm.Peer = &suite.Peer{}
	s.add("eiucs", "--alg eiucs", 0, 30, 99).Reported.Calls = []int64{0, 0, 100}
	s.add("beauty", "--alg beauty", 0, 30, 99).Reported.Calls = []int64{100, 70, 64}
	s.add("other-seed", "--alg beauty", 1, 40, 99)
	s.add("other-factor", "--alg beauty --first-factor 10", 0, 120, 999)
	s.add("beast", "--alg beast --estimator hash-intervals", 0, 33, 36)
	within := s.add("within", "--estimator hash-intervals --within 1.5", 0, 35, 42)
	within.Reported.Optimal, within.Reported.ProvenBound = false, new(28.0)
	return s
}

func TestRightResultsPass(t *testing.T) {
	s := rightSweep()
	assert.Empty(t, verdict.Failures(&s.Sweep, s.all))

	s.setPlan("peer", 12, 12)
	s.of["peer"].Reported.Optimal = false
	s.Require, s.of["auto"].Outcome, s.of["auto"].Plan = nil, results.Crash, nil
	assert.Empty(t, verdict.Failures(&s.Sweep, s.all), "a crash and a suboptimal peer's plan are results")
}

func TestEachFaultFailsTheSweep(t *testing.T) {
	for want, spoil := range map[string]func(*sweep){
		"auto says at least 11, but the task list has": func(s *sweep) { s.setPlan("auto", 11, 11) },
		"task list says at least 30, but beauty has":   func(s *sweep) { s.setPlan("beauty", 29, 99) },
		"auto says at least 10, but peer has":          func(s *sweep) { s.task.Cost = nil; s.setPlan("peer", 9, 9) },
		"U* of p":                                      func(s *sweep) { s.setPlan("within", 35, 35) },
		"within says at least 31":                      func(s *sweep) { s.of["within"].Reported.ProvenBound = new(31.0) },
		"do not prove the plan within 1.5":             func(s *sweep) { s.of["within"].Reported.ProvenBound = new(27.0) },
		"peer says there is no plan":                   func(s *sweep) { s.of["peer"].Outcome, s.of["peer"].Plan = results.Unsolvable, nil },
		"invalid plan":                                 func(s *sweep) { s.of["peer"].Outcome, s.of["peer"].Plan = results.Invalid, nil },
		"the plan costs 10, not 9":                     func(s *sweep) { s.of["auto"].Reported.PDDLCost = new(9.0) },
		"lower bound is 35 at best":                    func(s *sweep) { s.of["within"].Reported.LowerBound = new(36.0) },
		"upper bound is 42 at best":                    func(s *sweep) { s.of["within"].Reported.UpperBound = new(41.0) },
		"optimal plan's lower bound is 30":             func(s *sweep) { s.of["eiucs"].Reported.LowerBound = new(20.0) },
		"optimal plan's upper bound is 36":             func(s *sweep) { s.of["beast"].Reported.UpperBound = new(50.0) },
		"ended in timeout":                             func(s *sweep) { s.of["auto"].Outcome = results.Timeout },
		"not proven optimal":                           func(s *sweep) { s.of["auto"].Reported.Optimal = false },
		"expanded 51 states":                           func(s *sweep) { s.of["beauty"].Reported.Expanded++ },
		"beauty makes 66.0%":                           func(s *sweep) { s.of["beauty"].Reported.Calls[2] = 66 },
		"ended in crash": func(s *sweep) {
			s.Require, s.of["auto"].Outcome = []suite.Requirement{suite.NoErrors}, results.Crash
		},
	} {
		s := rightSweep()
		spoil(s)
		if failures := verdict.Failures(&s.Sweep, s.all); assert.Len(t, failures, 1, want) {
			assert.Contains(t, failures[0], want)
		}
	}
}

func TestAFactorIsJudgedOnGainsWhereCostsAreNegative(t *testing.T) {
	for _, c := range []struct {
		upper, bound float64
		faults       int
	}{{-10, -10, 0}, {-10, -15, 0}, {-10, -16, 1}, {0, -1, 1}, {1, -1, 1}, {0, 0, 0}} {
		s := &sweep{of: map[string]results.Result{}, task: &suite.Task{Name: "p", Group: "d"}}
		within := s.add("within", "--within 1.5", 0, c.upper, c.upper)
		within.Plan.Cost, within.Reported.PDDLCost = c.upper, &c.upper
		within.Reported.Optimal, within.Reported.ProvenBound = false, &c.bound
		assert.Len(t, verdict.Failures(&s.Sweep, s.all), c.faults, "%+v", c)
	}
}
