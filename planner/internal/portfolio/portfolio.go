// Package portfolio chooses the techniques for a problem from one table, and
// has one schedule run them.
package portfolio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/monotone"
	"github.com/plandem-go/plandem/planner/internal/optimal/prover"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// Observer hears how a run is going. None of its functions may be nil, or change the board.
type Observer struct {
	// OnLook is called between turns.
	OnLook func()
	// OnPath hears of each path of A-BEAUTY, and OnIteration of each of its iterations.
	OnPath      func(ledger.Path) error
	OnIteration prover.Rounds
	// OnRound hears of each round of LazySP, and OnProof of the end of a search for L* that may have had some.
	OnRound prover.Rounds
	OnProof func()
}

// Portfolio solves one problem. Call Close when done.
type Portfolio struct {
	*problem.Problem
	*shared.Board
	timing   Timing
	observer Observer
	account  account
	// relaxed is the problem without its loose limits, or nil.
	relaxed *problem.Problem
	// strategy is that of the problem or its relaxation, whichever is being solved.
	strategy *strategy
}

// New returns a portfolio that has done nothing yet.
func New(p *problem.Problem, board *shared.Board, timing Timing, observer Observer) *Portfolio {
	portfolio := &Portfolio{Problem: p, Board: board, timing: timing, observer: observer}
	if task := problem.WithoutLooseLimits(p.Task); task != nil {
		portfolio.relaxed = &problem.Problem{Task: task}
	}
	portfolio.account.consider(portfolio.situationOf(p, control.Target{}))
	if lifted := p.Task.Lifted; lifted.Ran {
		portfolio.account.use(liftedSearch)
	} else if lifted.LeftOut != "" && portfolio.account.served[liftedSearch] {
		portfolio.account.set(Use{Name: liftedSearch, Why: lifted.LeftOut})
	}
	return portfolio
}

// Run leaves its plans and its proof with the incumbent. Start, unless nil, is
// a plan to begin from, which is repaired if it does not fit the task.
func (p *Portfolio) Run(ctx context.Context, start []int32) error {
	if lifted := p.Task.Lifted; lifted.Settled {
		p.account.startStage(liftedSearch)
		p.Best.Prove(lifted.Cost)
		if err := p.Offer(p.Space, lifted.Plan); err != nil || p.Best.IsSettled() {
			return err
		}
		return fmt.Errorf("the lifted search proved the cost %d, which its plan does not have", lifted.Cost)
	}
	if allows(p.situationOf(p.Problem, control.Target{}), relaxedLimits) {
		p.account.use(relaxedLimits)
		err := p.solveRelaxed(ctx, start)
		// A bound of the relaxation holds for the task. But a limit may bind a plan,
		// or be all that keeps the other numbers small.
		needsLimits := errors.Is(err, incumbent.ErrInvalidPlan) || p.NumberFault() != nil || err == nil && p.strategy.mayNeverEnd()
		if !needsLimits {
			return err
		}
		p.strategy.tell(&p.account)
		p.Close()
		p.Candidate = nil
	}
	p.strategy = newStrategy(ctx, p, p.Problem)
	return p.strategy.findAlone(ctx, p.strategy.runAroundUnknowns(ctx, start))
}

func (p *Portfolio) solveRelaxed(ctx context.Context, start []int32) error {
	p.strategy = newStrategy(ctx, p, p.On(p.relaxed.Task))
	// The relaxation lacks the steps that only serve a limit, so it might lose a plan that has some.
	if start != nil && shared.IsPlan(p.Space, start) {
		if err := p.Offer(p.Space, start); err != nil {
			return err
		}
	}
	return p.strategy.findAlone(ctx, p.strategy.runAroundUnknowns(ctx, start))
}

// Close frees the engines' memory.
func (p *Portfolio) Close() {
	if p.strategy != nil {
		p.strategy.close()
	}
}

// Work is about what the engines at hand have spent, and the same on every run.
func (p *Portfolio) Work() engine.Work {
	if p.strategy == nil {
		return 0
	}
	pace := p.strategy.finderPace
	return max(pace.seen.Proof, p.Counters.Work) + pace.spent
}

// NumberFault is nil unless a search has met a number too large to hold.
func (p *Portfolio) NumberFault() error {
	if p.strategy == nil {
		return p.Space.Err()
	}
	return cmp.Or(p.strategy.prover.Graph().Space.Err(), p.strategy.Space.Err(), p.Space.Err())
}

func (p *Portfolio) situationOf(on *problem.Problem, target control.Target) situation {
	costs := p.Costs
	s := situation{
		Request: p.Request, target: target,
		hasNumbers: len(on.Task.Fluents) > 0, hasLooseLimits: p.relaxed != nil, costsVary: costs.PerEdge(),
		source: p.Latency.Source, levels: int(p.LastLevel()), isExpensive: p.Latency.IsExpensive(),
		seesStates: costs.SeesStates(), countsEdges: costs.NeedsIDs(), sharesAnswers: costs.Shares(),
		canAffordAll: !p.IsBudgeted, isRounded: costs.Rounded,
	}
	s.hasNumericVariables = slices.ContainsFunc(on.Task.Variables, monotone.MayBeNumber)
	s.isPlainGraph = on.Plain != nil
	s.hasBoundedEdges = s.isPlainGraph && on.Plain.HasBounds
	s.generalises = s.seesStates && p.answersGeneralise()
	if !s.seesStates && !s.countsEdges {
		questions := costs.CountUnfinished()
		s.hasQuestionsLeft = questions > 0
		s.canAffordAll = costs.Affords(budgetMargin * int64(questions))
	}
	return s
}

func (p *Portfolio) answersGeneralise() bool {
	general, particular := p.Costs.Generality()
	return particular <= particularPatience+particularPerGeneral*general
}
