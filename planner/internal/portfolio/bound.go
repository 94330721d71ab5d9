package portfolio

import (
	"context"
	"math"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic/flow"
	"github.com/plandem-go/plandem/planner/internal/bounds/flows"
	"github.com/plandem-go/plandem/planner/internal/portfolio/schedule"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// joinFlowBound has it work beside every stage, where the table allows that.
func (s *strategy) joinFlowBound() {
	s.flows = flows.New(s.Problem, s.Board, func() *fdr.Task { return s.prover.Graph().Unsorted() })
	if !allows(s.now, flows.Name) {
		return
	}
	s.prover.SetUp.Multipliers = func() *flow.Function { return s.flows.Function }
	pace := &boundPace{strategy: s, start: s.portfolio.timing.FlowBound}
	if pace.start > 0 {
		pace.start += s.flowSetUp()
	}
	if s.portfolio.timing.BoundAsksAtOnce {
		pace.credit = longestBoundCredit
	}
	s.schedule.Sides = append(s.schedule.Sides, &schedule.Side{Engine: s.flows, Role: schedule.Bounder, Pace: pace})
}

func (s *strategy) multipliers() (*flow.Function, fixed.Cost) { return s.flows.Function, s.flows.Bound }

// flowSetUp is about the work until it has a first bound.
func (s *strategy) flowSetUp() engine.Work {
	if len(s.Task.Fluents) > 0 {
		return flowSetUpPerNumericOperator * engine.Work(len(s.Task.Operators))
	}
	return flowSetUpPerOperator * engine.Work(len(s.Task.Operators))
}

// boundFirstPlan gives a run that ends with its first plan a bound to go with it.
func (s *strategy) boundFirstPlan(ctx context.Context) error {
	if !s.FirstPlan || !allows(s.now, flows.Name) || !s.Best.IsMet() || s.Best.IsOptimal() {
		return nil
	}
	s.flows.Allowance = flows.Allowance{}
	budget := leastFirstBound + s.flowSetUp() + (s.finderPace.spent+s.Counters.Work)/firstBoundDivisor
	_, _, err := engine.TakeTurn(ctx, s.flows, budget)
	return err
}

// boundPace gives the flow bound a share of all other work, by how it compares with the searches' bound.
type boundPace struct {
	*strategy
	// start is the others' work before its first turn.
	start engine.Work
	// credit is the work that it is owed, for the others' up to seen.
	credit, seen engine.Work
	// spent is its work in all, and atLastRise when its bound rose to risen.
	spent, atLastRise engine.Work
	risen             fixed.Cost
}

func (p *boundPace) Next(now schedule.Standing) (engine.Work, bool) {
	others := now.Proof + p.finderPace.spent
	if others < p.start {
		p.seen, p.credit = others, boundTurn
		return 0, false
	}
	p.credit = min(p.credit+earned(others-p.seen, p.share(now)), longestBoundCredit)
	p.seen = others
	if !p.flows.IsIndependent() {
		p.flows.Allowance = p.allowance(now, others+p.spent)
		if p.flows.IsIdle() && p.flows.Allowance.Cheap == 0 {
			return 0, false
		}
	}
	return boundTurn, p.credit >= boundTurn || p.start == 0 && p.spent == 0
}

func (p *boundPace) Pay(spent engine.Work, _, _ schedule.Standing) {
	p.spent += max(spent, 1)
	p.credit -= max(spent, boundTurn/2) // a turn that only looked for questions must not come again at once
	if float64(p.flows.Bound) > float64(p.risen)*(1+notableRise) {
		p.risen, p.atLastRise = p.flows.Bound, p.spent
	}
}

func (p *boundPace) share(now schedule.Standing) engine.Work {
	trial := boundTrial + 2*p.flowSetUp()
	// Rises come ever more rarely, so it may take as long again for the next.
	isRising := p.spent < 2*p.atLastRise+trial
	bound := float64(p.flows.Bound)
	switch {
	case p.FirstPlan:
		return boundShareBehind
	case bound > now.Lower && isRising && p.Anytime:
		return boundShareBesidePlans
	case bound > now.Lower && isRising:
		return boundShareAhead
	case p.spent < p.flowSetUp() && !p.Anytime: // that is little beside grounding
		return boundShareAhead
	case p.spent < trial:
		return boundShareOnTrial
	case bound > now.Lower || bound > closeBound*now.Lower && isRising:
		return boundShareClose
	}
	return boundShareBehind
}

// allowance is none unless the proof is out of reach and the flow bound is the
// run's, since a proof asks all that it needs by itself.
func (p *boundPace) allowance(now schedule.Standing, work engine.Work) (allowed flows.Allowance) {
	if p.now.target.SkipLevels > 0 || unmet(questionNeeds, p.now) != "" {
		return allowed
	}
	if p.portfolio.timing.BoundAsksAtOnce {
		return flows.Allowance{Cheap: math.MaxInt64, Last: math.MaxInt64}
	}
	if float64(p.flows.Bound) <= now.Lower {
		return allowed
	}
	share := work * boundShareOfCalls / 100
	rate := p.finderPace.rise.rate(now.Proof, now.Lower)
	if work > hopelessAfter && now.Proof >= leastEvidence && now.Upper-now.Lower > rate*reachOfALongRun {
		return flows.Allowance{Cheap: share, Last: share}
	}
	if p.finderPace.isOutOfReach(now) {
		allowed.Cheap = share
	}
	return allowed
}
