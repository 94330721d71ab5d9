package portfolio

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/bounds/flows"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/optimal/learning"
	"github.com/plandem-go/plandem/planner/internal/optimal/prover"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/optimal/rival"
	"github.com/plandem-go/plandem/planner/internal/optimal/tiebreak"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/planner/internal/portfolio/schedule"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/satisficing/finder"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// strategy owns the engines for one problem, and gives the schedule one thing to prove after another.
type strategy struct {
	*problem.Problem
	*shared.Board
	portfolio *Portfolio
	schedule  schedule.Schedule
	// now is the situation of the search at hand.
	now situation

	prover     *prover.Prover
	finder     *finder.Finder
	finderPace *finderPace
	flows      *flows.Engine
	// learning is nil until it starts.
	learning *learning.Search
	// rivals has those that have joined A*, by name.
	rivals map[string]*rival.Engine
	// order is that of the graph as the search at hand found it, or nil.
	order *registry.Order

	// unfinished counts the actions with levels left when the ledger had so many answers.
	unfinished   int
	unfinishedAt int64
}

func newStrategy(ctx context.Context, portfolio *Portfolio, p *problem.Problem) *strategy {
	s := &strategy{Problem: p, Board: portfolio.Board, portfolio: portfolio, rivals: map[string]*rival.Engine{}}
	s.now = portfolio.situationOf(p, control.Target{})
	portfolio.account.consider(s.now)
	lent := new(atomic.Int32)
	s.prover = prover.New(ctx, p, s.Board, lent)
	s.prover.Compares = allows(s.now, reduction.Dominated)
	s.prover.Hurried = portfolio.timing.Hurried
	s.finder = finder.New(p, s.Board)
	s.finderPace = newFinderPace(s.aim(), 0)
	s.finderPace.allowForSetUp(len(p.Task.Operators))
	if s.now.hasNumbers {
		s.finderPace.leastShare = leastShareWithNumbers
	}
	s.schedule = schedule.Schedule{
		Sides:   []*schedule.Side{{Engine: s.prover.SetUp, Role: schedule.Aid, Pace: ownPace(s.nextSetUp)}},
		Look:    func() schedule.Standing { return s.look(ctx) },
		Memory:  schedule.Memory{FreeLead: s.prover.FreeVertices, Refusal: limits.ErrMemory},
		Threads: p.Threads, Lent: lent, OnAhead: portfolio.timing.OnAhead,
	}
	if p.MemoryLimit > 0 {
		s.schedule.Memory.IsShort = s.isMemoryShort
		s.schedule.Memory.Yields = s.plansComeFirst()
	}
	if allows(s.now, planFinders) {
		s.schedule.Sides = append(s.schedule.Sides, &schedule.Side{Engine: s.finder, Role: schedule.Finder, Pace: s.finderPace})
	}
	s.joinFlowBound()
	return s
}

func (s *strategy) close() {
	s.schedule.Close()
	s.finder.Close()
	s.flows.Close()
	s.prover.Close()
	s.closeLearning()
}

func (s *strategy) closeLearning() {
	if s.learning != nil {
		s.learning.Close()
		s.learning = nil
	}
}

func (s *strategy) aim() aim {
	switch {
	case s.FirstPlan:
		return findOne
	case s.Anytime:
		return improve
	case s.Within > 1 && s.Latency.Source == latency.PDDL:
		return approximate
	}
	return prove
}

func (s *strategy) nextSetUp() (engine.Work, bool) {
	if !s.prover.IsSearching() {
		return 0, false
	}
	return s.prover.SetUp.Next()
}

func (s *strategy) isMemoryShort() bool {
	margin := s.MemoryLimit / memoryMarginDivisor
	return limits.Resident() > s.MemoryLimit-margin-min(margin, maxExtraMargin)
}

// mayNeverEnd reports whether a relaxation has long been searched in a graph that
// may be endless only for want of its limits. A plan bounds the search unless steps are free.
func (s *strategy) mayNeverEnd() bool {
	isRelaxed := s.Problem != s.portfolio.Problem
	if !isRelaxed || !s.now.hasNumbers || s.Counters.Work <= s.portfolio.timing.RelaxedPatience || s.Best.IsSettled() {
		return false
	}
	return s.Best.Plan() == nil || slices.ContainsFunc(s.Task.Operators, func(operator fdr.Operator) bool {
		return len(operator.Updates) > 0 && s.Costs.Floor(operator.Action) == 0
	})
}

func (s *strategy) look(ctx context.Context) schedule.Standing {
	s.tell(&s.portfolio.account) // a heuristic may be given up again
	s.portfolio.observer.OnLook()
	now := schedule.Standing{Plans: s.Best.Changes, Lower: float64(s.Best.Searched()), Waited: s.Latency.Waited()}
	// The published algorithms run to their own end, so that their counters compare.
	now.Settled = s.Best.IsSettled() && (s.Algorithm.IsLazy() || s.Within != 0) || s.mayNeverEnd()
	best := s.Best.Plan()
	if best != nil {
		now.Upper = float64(s.finder.Guess(best.Path))
		if best.Checked {
			s.Asker.HoldBack(nil)
		} else if s.finderPace.isHopeless(now, s.Latency.CountsWaits()) {
			s.finder.Press()
		}
	}
	now.NeedsCheck = (best == nil || !best.Checked) && s.finder.WantsACheck(ctx)
	now.HasPlan = best != nil && !now.NeedsCheck
	return now
}

// run starts again whenever answers take back what a search has relied on, and
// after the finder has had the calls that were held back for it.
func (s *strategy) run(ctx context.Context, start []int32) error {
	if err := s.pruneBeforeAsking(ctx); err != nil {
		return err
	}
	for reserved := !s.IsBudgeted; ; reserved = true {
		setbacks := s.Best.Setbacks
		var err error
		if start != nil {
			err = s.finder.Start(ctx, start)
			start = nil
		}
		if err == nil && !reserved && !s.now.canAffordAll && s.Plain == nil {
			err = s.finder.Reserve(ctx)
		}
		if err == nil {
			err = s.proveWithReserve(ctx)
		}
		if err == nil {
			err = s.weighUpperBounds(ctx)
		}
		if err == nil {
			err = s.weighUnknowns(ctx)
		}
		if err == nil {
			err = s.boundFirstPlan(ctx)
		}
		if errors.Is(err, ledger.ErrOverruled) && !costing.IsEstimatorFailure(err) {
			s.Best.Retract()
			s.forgetSearches()
		} else if err != nil || s.Best.IsSettled() || s.Best.Setbacks == setbacks {
			return err
		}
	}
}

// pruneBeforeAsking comes first, since answers that are counted by edge would not survive a change of graph.
func (s *strategy) pruneBeforeAsking(ctx context.Context) error {
	if !s.now.isExpensive || !allows(s.now, reduction.Pairs) {
		return nil
	}
	graph, err := s.prover.Graph().ByPairs(ctx, pruningBeforeAsking)
	s.prover.Adopt(graph)
	return err
}

func (s *strategy) proveWithReserve(ctx context.Context) error {
	err := s.prove(ctx)
	if errors.Is(err, ledger.ErrHeldBack) {
		if err := s.finder.SpendReserve(ctx); err != nil {
			return err
		}
		err = s.prove(ctx)
	}
	return s.finishWithinBudget(ctx, err)
}

func (s *strategy) prove(ctx context.Context) (err error) {
	if s.WantsGuarantee() && s.Algorithm != problem.ACE {
		err = s.findGuarantee(ctx)
	} else {
		err = s.search(ctx, control.Target{})
	}
	if err != nil || !s.Best.HasTies() {
		return err
	}
	order, err := s.prover.Order(ctx)
	if err != nil {
		return err
	}
	return s.schedule.Run(ctx, []schedule.Stage{{Start: func() engine.Engine {
		s.portfolio.account.use(exactTies)
		return tiebreak.New(s.pruned(), s.Board, s.bestHeuristic(), order)
	}}})
}

// pruned is the problem less the operators that are on no plan.
func (s *strategy) pruned() *problem.Problem {
	graph := s.prover.Graph()
	return &problem.Problem{Task: graph.Task, Space: graph.Space, Plain: s.Plain, Request: s.Request}
}

// bestHeuristic may be nil.
func (s *strategy) bestHeuristic() control.Heuristic {
	if s.learning != nil && !s.prover.Graph().HasPhases { // phases store states in another way
		return s.learning.Heuristic()
	}
	return s.prover.Estimates()
}

// search runs the stages that the table has for a target.
func (s *strategy) search(ctx context.Context, target control.Target) error {
	return s.searchIn(ctx, s.portfolio.situationOf(s.Problem, target))
}

func (s *strategy) searchIn(ctx context.Context, now situation) error {
	s.now = now
	s.finder.SkipLevels = now.target.SkipLevels
	account := &s.portfolio.account
	account.consider(now)
	s.prover.Adopt(s.prover.Graph().ForAnyCosts()) // the rest was for the target before this one
	order, err := s.prover.Order(ctx)
	if err != nil {
		return err
	}
	s.order = order
	var stages []schedule.Stage
	for _, t := range choose(now) {
		if t.stage == nil {
			continue
		}
		stage := t.stage(s)
		start := stage.Start
		stage.Start = func() engine.Engine {
			account.startStage(t.name)
			return start()
		}
		stages = append(stages, stage)
	}
	err = s.schedule.Run(ctx, stages)
	s.tell(account)
	if err == nil && s.Algorithm.IsLazy() && now.target == (control.Target{}) {
		s.portfolio.observer.OnProof()
	}
	return err
}

// finishWithinBudget makes the most of the levels that may still be asked
// after one has run out, so that there is a plan and a bound to report.
func (s *strategy) finishWithinBudget(ctx context.Context, cause error) error {
	var overBudget *ledger.BudgetError
	for err := cause; errors.As(err, &overBudget) && !s.Best.IsSettled() && s.Best.Proven() < s.Best.LeastTight(); {
		s.Asker.HoldBack(nil)
		now := s.portfolio.situationOf(s.Problem, control.Target{SkipLevels: int(s.LastLevel()) - overBudget.Level + 1})
		now.afterBudget = true
		if now.Algorithm != problem.Auto {
			now.Algorithm = problem.Lazy
		}
		err = s.searchIn(ctx, now)
		if err != nil && !errors.As(err, new(*ledger.BudgetError)) {
			return err
		}
	}
	if overBudget != nil && s.Best.Proven() >= fixed.Infinite {
		return nil
	}
	return cause
}

// aids names the heuristics and the pruning in use.
func (s *strategy) aids() []string {
	names := s.prover.SetUp.Names()
	if len(names) == 0 && s.learning != nil {
		names = s.learning.Aids()
	}
	if s.prover.HasDistances() {
		names = append(names, plaingraph.DistancesName)
	}
	names = append(names, s.prover.Graph().Names()...)
	if s.Counters.Dominated > 0 {
		names = append(names, reduction.Dominated)
	}
	for _, name := range [...]string{symbolicSearch, decoupledSearch} {
		if rival := s.rivals[name]; rival != nil && rival.HasLed {
			names = append(names, name)
		}
	}
	if s.flows.HasLed {
		names = append(names, flows.Name)
	}
	return names
}

// tell adds to an account what the engines have used.
func (s *strategy) tell(account *account) {
	account.use(s.aids()...)
	if s.learning != nil {
		account.use(s.learning.Aids()...)
	}
	for name, rival := range s.rivals {
		if rival.HasRun {
			account.use(name)
		} else if rival.HasDeclined {
			account.set(Use{Name: name, Why: unsuitable})
		}
	}
	if s.flows.HasRun {
		account.use(flows.Name)
	}
	if s.flows.HasAsked {
		account.use(flows.Questions)
	}
	if s.finder.HasRun() {
		account.use(planFinders)
	}
}
