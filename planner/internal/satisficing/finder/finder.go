// Package finder is the engine that finds and improves plans without proving
// anything. With an estimator it plans on guessed costs, and pays only for
// plans that may become the incumbent.
package finder

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/forecast"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// improver is a search for ever cheaper plans, as package satisficing describes.
type improver interface {
	Run(ctx context.Context, work engine.Work) ([]int32, error)
	SetModel(satisficing.Model)
	Offer(steps []int32)
	Exhausted() bool
	Work() engine.Work
	Release()
}

// Finder is an engine.Side.
type Finder struct {
	*problem.Problem
	*shared.Board
	threads int
	// SkipLevels is how many of the last levels the proof leaves unasked for now.
	SkipLevels int

	search                  improver
	model                   model
	forecast                *forecast.Forecast
	rulesSeen, removalsSeen int
	// overhead is the work beside the improver's.
	overhead engine.Work

	// candidate is the improver's best plan, which may lack answers.
	candidate ledger.Path
	// heard is the incumbent's count of changes when the improver last got its plan.
	heard   int
	account account
	caution caution
	survey  obstacleSurvey
	// turn is the one under way.
	turn struct {
		// work and paid are as they were before it.
		work, paid, budget engine.Work
		found              []int32
		tactics            []string
	}
	hasRun bool
	// started has the tactics of the turns that were published.
	started map[string]bool
}

// New returns a finder that starts to work when it is first run.
func New(p *problem.Problem, board *shared.Board) *Finder {
	f := &Finder{Problem: p, Board: board, threads: 1, started: map[string]bool{}, account: newAccount(p, board)}
	if p.Anytime || p.FirstPlan { // beside a proof, the other threads are the proof's
		f.threads = p.Threads
	}
	return f
}

// HasStarted reports whether a tactic of package satisficing has had a turn.
func (f *Finder) HasStarted(tactic string) bool { return f.started[tactic] }

// HasRun reports whether it has had a turn.
func (f *Finder) HasRun() bool { return f.hasRun }

// Close frees the finder's memory.
func (f *Finder) Close() {
	if f.search != nil {
		f.search.Release()
	}
}

func (f *Finder) work() engine.Work {
	if f.search == nil {
		return 0
	}
	return f.search.Work() + f.overhead
}

// IsIndependent holds once answers can no longer change the costs that the search reads.
func (f *Finder) IsIndependent() bool { return f.AreCostsFinal() && f.hasRun }

// Prepare tells the search what was learnt, and the best plan.
func (f *Finder) Prepare(ctx context.Context) error {
	f.turn.work, f.turn.paid = f.work(), f.account.paid
	defer f.Asker.HoldBack(f.Asker.HoldBack(nil))
	if err := f.renewModel(ctx); err != nil {
		return err
	}
	if best := f.Best.Plan(); best != nil && f.heard != f.Best.Changes {
		f.search.Offer(best.Path.Labels())
	}
	f.heard = f.Best.Changes
	return nil
}

// Work implements engine.Side.
func (f *Finder) Work(ctx context.Context, budget engine.Work) (err error) {
	f.turn.budget = budget
	f.turn.found, err = f.search.Run(ctx, budget)
	return err
}

// Publish offers the plan and has it checked. The finder is never done while an
// estimator's answers may still change what is best.
func (f *Finder) Publish(ctx context.Context) (spent engine.Work, done bool, err error) {
	defer f.Asker.HoldBack(f.Asker.HoldBack(nil))
	err = f.adoptFound()
	if err == nil && ctx.Err() == nil {
		err = f.check(ctx)
	}
	if err == nil && ctx.Err() == nil {
		err = f.walkIfDue(ctx)
	}
	if err == nil && ctx.Err() == nil {
		err = f.surveyObstaclesIfDue(ctx)
	}
	spent = f.work() - f.turn.work
	if f.isSpent() {
		return max(spent, f.turn.budget), f.Latency.Source == latency.PDDL, err
	}
	return max(spent, 1), false, err
}

// isSpent reports whether the last turn has left nothing to search or to ask.
func (f *Finder) isSpent() bool { return f.search.Exhausted() && f.account.paid == f.turn.paid }

func (f *Finder) adoptFound() error {
	f.hasRun = true
	for _, name := range f.turn.tactics {
		f.started[name] = true
	}
	f.turn.tactics = nil
	if f.turn.found == nil {
		return nil
	}
	path, err := f.Follow(f.Space, f.turn.found)
	if err != nil {
		return err
	}
	f.turn.found = nil
	f.candidate = f.Costs.Pin(path)
	f.Candidate = f.candidate
	return f.offer()
}

// improve takes a turn without checking its plan.
func (f *Finder) improve(ctx context.Context, budget engine.Work) error {
	if err := f.Prepare(ctx); err != nil {
		return err
	}
	err := f.Work(ctx, budget)
	return cmp.Or(f.adoptFound(), err)
}

func (f *Finder) offer() error {
	const workPerStep = 3000
	wasCurrent := f.heard == f.Best.Changes
	err := f.Best.Offer(f.candidate)
	f.overhead += workPerStep * engine.Work(len(f.candidate))
	if wasCurrent {
		f.heard = f.Best.Changes
	}
	return err
}

// Start begins from a user's plan, which is repaired if it does not fit the task.
func (f *Finder) Start(ctx context.Context, actions []int32) error {
	defer f.pressForNow()()
	if err := f.renewModel(ctx); err != nil {
		return err
	}
	f.search.Offer(actions)
	if !shared.IsPlan(f.Space, actions) {
		return f.insist(ctx, engine.Second)
	}
	path, err := f.Follow(f.Space, actions)
	if err != nil {
		return err
	}
	f.candidate = path
	if err := f.offer(); err != nil {
		return err
	}
	return f.check(ctx)
}

// insist works until there is a checked plan, or for as long as the patience allows.
func (f *Finder) insist(ctx context.Context, patience engine.Work) error {
	const turn = 10 * engine.Millisecond
	for spent := engine.Work(0); spent < patience && !f.hasCheckedPlan() && !f.account.broke; {
		work, _, err := engine.TakeTurn(ctx, f, turn)
		if err != nil || f.isSpent() {
			return err
		}
		spent += work
	}
	return nil
}

func (f *Finder) hasCheckedPlan() bool {
	best := f.Best.Plan()
	return best != nil && best.Checked
}
