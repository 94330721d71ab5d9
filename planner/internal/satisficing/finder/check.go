package finder

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// account decides when the finder may make calls.
type account struct {
	// paid is the work that its calls have been worth.
	paid engine.Work
	// groundwork is the part of that for a first checked plan and for obstacles.
	groundwork engine.Work
	started    time.Time
	// pressed makes a checked plan the first thing to get, and broke tells that a budget forbids it.
	pressed, broke bool
	// budget is the calls by level that the run began with.
	budget []int64
}

func newAccount(p *problem.Problem, board *shared.Board) account {
	a := account{started: time.Now(), pressed: p.Anytime || p.FirstPlan}
	for level := range int(board.LastLevel()) {
		a.budget = append(a.budget, board.Costs.CallsLeft(level+1))
	}
	return a
}

// check asks about the candidate, a level at a time, while it may still become
// the incumbent and the calls are affordable.
func (f *Finder) check(ctx context.Context) error {
	for f.candidate != nil && f.isPromising() && (!f.Best.FirstPlan || !f.hasCheckedPlan()) {
		_, level := f.Costs.Sum(f.candidate)
		if level > f.LastLevel() {
			return nil
		}
		edges := f.Costs.Loose(f.candidate, level)
		if f.isStillSteering(level, len(edges)) {
			return nil
		}
		isFirstCheck := !f.hasCheckedPlan() && f.isPressed(ctx)
		if !isFirstCheck && !f.affords(ctx, level, len(edges)) {
			return nil
		}
		if f.Costs.CallsLeft(int(level)) != ledger.Unlimited {
			edges = f.thriftily(edges)
		}
		err := f.pay(ctx, level, edges)
		if isFirstCheck {
			f.account.groundwork = f.account.paid
		}
		if offerErr := f.offer(); offerErr != nil {
			return offerErr
		} else if errors.As(err, new(*ledger.BudgetError)) {
			f.account.broke = true
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// pay asks a level about some edges, and books the calls that this has really taken.
func (f *Finder) pay(ctx context.Context, level int32, edges []ledger.Edge) error {
	before := f.Costs.Calls[level-1] + f.Costs.CacheHits[level-1]
	err := f.Asker.Refine(ctx, edges, ledger.Next)
	calls := f.Costs.Calls[level-1] + f.Costs.CacheHits[level-1] - before
	if !f.Latency.CountsWaits() {
		calls = int64(len(edges))
	}
	f.account.paid += f.Latency.Wait(level, int(calls)) + 1
	f.model.isDue = true
	return err
}

// isStillSteering puts off the first calls for a plan while the estimator's guesses
// may yet lead to a better one, for about as long as those calls would take.
func (f *Finder) isStillSteering(level int32, calls int) bool {
	const least, most = 5 * engine.Millisecond, 200 * engine.Millisecond
	return f.Costs.SawGuess && f.hasRun && f.account.paid == 0 && !f.search.Exhausted() && f.work() < min(max(f.Latency.Wait(level, calls), least), most)
}

// thriftily leaves for later the steps that need no check, and those that
// follow one which may well rule the plan out.
func (f *Finder) thriftily(edges []ledger.Edge) []ledger.Edge {
	if unchecked := slices.DeleteFunc(slices.Clone(edges), func(e ledger.Edge) bool { return f.Costs.Known(e).IsChecked() }); len(unchecked) > 0 {
		return unchecked[:1]
	}
	return edges
}

func (f *Finder) isPromising() bool {
	if f.Costs.IsBroken(f.candidate) || f.Costs.CountUndecided(f.candidate) > 0 {
		return false
	}
	best := f.Best.Plan()
	return best == nil || !best.Checked || f.forecast.Sum(f.candidate) < best.Ceiling()
}

// Press makes a checked plan the first thing to get, as when a proof is out of reach.
func (f *Finder) Press() { f.account.pressed = true }

// WantsACheck reports whether the finder is ready to pay for a checked plan at any price.
func (f *Finder) WantsACheck(ctx context.Context) bool {
	return f.Latency.Source != latency.PDDL && f.isPressed(ctx) && !f.account.broke
}

// Guess is what a path is expected to cost once all is known of it.
func (f *Finder) Guess(path ledger.Path) fixed.Cost {
	if f.forecast == nil {
		bounds, _ := f.Costs.Sum(path)
		return bounds.Lower
	}
	return f.forecast.Sum(path)
}

// isPressed is also true once half of a run's time has passed.
func (f *Finder) isPressed(ctx context.Context) bool {
	deadline, limited := ctx.Deadline()
	f.account.pressed = f.account.pressed || limited && time.Since(f.account.started) > time.Until(deadline)
	return f.account.pressed
}

// The finder's calls may be worth this part of the run's work.
const (
	// A proof will ask what it needs, and a plan to fall back on is seldom used.
	besideAProof = 0.1
	whenPressed  = 0.5
	// Where calls cost nothing but their waits, those are as good a use of time as the search.
	whenOnlyTimeCounts = 1
	// The plan that is handed over should have its answers.
	nearTheEnd, endShare = 2, 6
)

func (f *Finder) affords(ctx context.Context, level int32, calls int) bool {
	if f.account.broke || level > f.LastLevel()-int32(f.SkipLevels) || int64(calls) > f.Costs.CallsLeft(int(level)) {
		return false
	}
	cost, share := f.Latency.Wait(level, calls), besideAProof
	if deadline, limited := ctx.Deadline(); limited && time.Until(deadline) < time.Since(f.account.started)/endShare {
		share = nearTheEnd
	} else if f.isPressed(ctx) && f.Latency.CountsWaits() {
		share = whenOnlyTimeCounts
		cost -= f.account.groundwork // or the first gains would wait for it to be worked off
	} else if f.isPressed(ctx) {
		share = whenPressed
	} else if level == f.LastLevel() { // calls count then, not only the wait for them
		cost = engine.Work(calls) * f.Latency.Call(level)
	}
	return float64(f.account.paid+cost) <= share*float64(f.work()+f.Counters.Work)
}

// Reserve holds back from the other engines the calls that checking a plan would take.
func (f *Finder) Reserve(ctx context.Context) error {
	const glance = 20 * engine.Millisecond
	if f.search == nil { // the length of some plan tells how much that is
		if err := f.improve(ctx, glance); err != nil {
			return err
		}
	}
	reserve := make([]int64, len(f.account.budget))
	for level, budget := range f.account.budget {
		if budget != ledger.Unlimited {
			reserve[level] = max(budget/2, 2*int64(len(f.candidate)))
		}
	}
	f.Asker.HoldBack(reserve)
	return nil
}

// SpendReserve gets a checked plan, and leaves what remains to all.
func (f *Finder) SpendReserve(ctx context.Context) error {
	f.Asker.HoldBack(nil)
	defer f.pressForNow()()
	return f.insist(ctx, engine.Second+3*f.Counters.Work)
}

// pressForNow is Press until the function that it returns is called.
func (f *Finder) pressForNow() (relent func()) {
	wasPressed := f.account.pressed
	f.account.pressed = true
	return func() { f.account.pressed = wasPressed }
}
