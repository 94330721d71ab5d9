package forecast

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

// obstacles guesses which facts stand in the way of which objects. What blocks
// one action often blocks the others that have the same argument.
type obstacles map[string]*evidence

// evidence is what the answers about the actions with one argument have shown.
type evidence struct {
	suspects []suspect
	// feasible counts the finite answers, which name all that could have blocked them.
	feasible float64
}

// suspect is a test with the number of answers that it has made infeasible, and of finite ones that needed it to fail.
type suspect struct {
	cover.Test
	blocked, avoided float64
}

func newObstacles(costs *costing.Costs) obstacles {
	rules := costs.Rules()
	if !slices.ContainsFunc(rules, func(rule ledger.Rule) bool { return rule.Lower >= fixed.Infinite }) {
		return nil
	}
	o := obstacles{}
	for _, rule := range rules {
		if costs.Class(rule.Label) != rule.Label || rule.Unknown { // count an answer once, if it tells anything
			continue
		}
		for _, arg := range costs.Args(rule.Label) {
			if o[arg] == nil {
				o[arg] = &evidence{}
			}
			o[arg].note(costs, rule)
		}
	}
	return o
}

func (e *evidence) note(costs *costing.Costs, rule ledger.Rule) {
	if rule.Lower >= fixed.Infinite {
		for _, test := range rule.When.Tests {
			e.about(test).blocked += 1 / float64(len(rule.When.Tests))
		}
		return
	}
	e.feasible++
	for _, test := range rule.When.Tests {
		if costs.Size(test.Var) == 2 {
			test.Value = 1 - test.Value
		} else {
			test.Negated = !test.Negated
		}
		e.about(test).avoided++
	}
}

func (e *evidence) about(test cover.Test) *suspect {
	at := slices.IndexFunc(e.suspects, func(s suspect) bool { return s.Test == test })
	if at < 0 {
		at, e.suspects = len(e.suspects), append(e.suspects, suspect{Test: test})
	}
	return &e.suspects[at]
}

// chance is low for a suspect that some finite answer did not care about.
func (e *evidence) chance(s *suspect) float64 {
	const doubt, weightOfAnException = 0.7, 8
	support := s.blocked + s.avoided
	return support / (support + doubt + weightOfAnException*(e.feasible-s.avoided))
}

// Risk guesses the chance that an edge proves infeasible, and the likeliest reason, which may be nil.
func (f *Forecast) Risk(label int32, known ledger.Progress, state func() *cover.State) (risk float64, obstacle *cover.Test) {
	if known.IsChecked() || known.Undecided {
		return 0, nil
	}
	base := f.risk[known.Next-1]
	if f.obstacles == nil {
		return base, nil
	}
	unexplained, values := 1.0, state()
	for _, arg := range f.costs.Args(f.costs.Class(label)) {
		e := f.obstacles[arg]
		if e == nil || e.feasible == 0 { // nothing has shown all that may block it
			unexplained *= 1 - base/2
		}
		for i := 0; e != nil && i < len(e.suspects); i++ {
			if s := &e.suspects[i]; s.Passes(values) && e.chance(s) > risk {
				risk, obstacle = e.chance(s), &s.Test
			}
		}
	}
	if _, seen := f.elsewhere[label]; seen && obstacle != nil { // it was feasible where this did not hold
		risk = max(risk, 0.9)
	}
	return 1 - (1-risk)*unexplained, obstacle
}
