// Package functions solves a task with estimated functions, in rounds. Each round restates
// it as an ordinary task by what is known, has a Solver find plans of that, and asks about
// the values that they read. Answers only narrow, so a bound carries over.
package functions

import (
	"cmp"
	"context"
	"math/big"
	"time"

	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// Solver works on an ordinary task until it has nothing more to show, or Look says to stop.
type Solver func(ctx context.Context, round Round) error

// Round is one task for a Solver.
type Round struct {
	Task *restate.Restated
	// Objective has no more than Anytime, FirstPlan and Within.
	problem.Objective
	// Starts are earlier plans, which may no longer fit. The last is the one to repair.
	Starts [][]replay.TimedStep
	// Look is called often, and at the end.
	Look func(Sight) (stop bool, err error)
}

// Sight is how a round stands.
type Sight struct {
	// Plans counts the best plans so far. Plan returns the last, and Score is what it has of what is minimized, or nil.
	Plans int
	Plan  func() []replay.TimedStep
	Score *big.Rat
	// Bound is nil until something is proven.
	Bound *big.Rat
	// SetUp is the work of grounding, and Work that since.
	SetUp, Work engine.Work
	// IsOver marks the last look, and IsProven that the plan is the best or that there is none.
	IsOver, IsProven bool
	// Reason may say why there is none.
	Reason string
}

// Config is what a Run needs beside its Judge.
type Config struct {
	Objective  problem.Objective
	IsBudgeted bool
	// HasRewards tells that a step may cost less than 0.
	HasRewards bool
	// HasStart tells that there is a plan to begin from.
	HasStart bool
	Latency  *latency.Model
	Solve    Solver
	// OnPlan hears that the best plan is another, or none.
	OnPlan func()
}

// Run is one search for a plan.
type Run struct {
	*Judge
	Config
	Best *incumbent.Exact[*Plan]
	// Used marks the techniques that have had a round, and Rounds counts those.
	Used   map[string]bool
	Rounds int
	// Open, unless nil, is a plan that may beat the best, and of which no answer can tell.
	Open *Plan
	// Reason may say why there is no plan.
	Reason string

	started time.Time
	// work is that of all rounds, and stance that of the proof.
	work   engine.Work
	stance stance
	proof  struct {
		effort
		// isInReach tells that a round has been proven, and mustFinish that the next has to be.
		isInReach, mustFinish bool
		// mustBeExact tells that rounded values have nothing more to show.
		mustBeExact bool
	}
	guesses struct {
		effort
		// ceiling is the most caution that has not yet left a round without any plan.
		caution, ceiling float64
		// spentAt is one more than the version at which guessing had nothing left to try.
		spentAt int64
	}

	stock   *stock
	surveys surveys

	// renewedAt is the version by which the best plan was replayed, and retractions the ledger's count then.
	renewedAt   int64
	retractions int
	// analyzedTests is one more than the count of tests for which needsIntervals was worked out.
	analyzedTests  int
	needsIntervals bool
}

// effort is that of one kind of round.
type effort struct {
	spent engine.Work
	// allowance is what the next round may take while the other kind is waiting.
	allowance engine.Work
	// last is the plan that was last examined, if it is worth starting from.
	last []replay.TimedStep
}

// NewRun asks nothing.
func NewRun(judge *Judge, config Config) *Run {
	r := &Run{Judge: judge, Config: config, Used: map[string]bool{}, started: time.Now()}
	r.Best = &incumbent.Exact[*Plan]{Objective: config.Objective, OnChange: config.OnPlan}
	r.proof.allowance, r.guesses.allowance = firstAllowance, firstAllowance
	r.guesses.caution, r.guesses.ceiling = firstCaution, mostCaution
	r.Best.HasExceptions = judge.Model.HasTime() && (judge.SeesStates() || config.HasStart)
	return r
}

// Search leaves its plan and its proof with Best. Start, unless nil, is a plan to begin from.
// OnMisfit hears how it fails. The error may be the Refusal.
func (r *Run) Search(ctx context.Context, start []replay.TimedStep, onMisfit func(*Plan)) error {
	err := r.search(ctx, start, onMisfit)
	// The best plan must not rest on less than was learnt, however the search has ended.
	if renewal := r.renewBest(context.WithoutCancel(ctx)); err != nil || renewal != nil {
		return cmp.Or(err, renewal)
	}
	if r.Refusal != nil && !r.Best.IsSettled() {
		return r.Refusal
	}
	return nil
}

func (r *Run) search(ctx context.Context, start []replay.TimedStep, onMisfit func(*Plan)) error {
	if err := unlessOverruled(r.Asker.RecallAll(ctx)); err != nil {
		return err
	}
	if err := r.askInBulk(ctx); err != nil {
		return err
	}
	if start != nil {
		if err := r.startFrom(ctx, start, onMisfit); err != nil {
			return err
		}
	}
	if r.CacheHits[r.lastLevel()-1] > 0 && !r.Best.IsSettled() { // an earlier run may have left all that a plan needs
		if _, err := r.round(ctx, answered, &r.guesses.effort); err != nil {
			return err
		}
	}
	for !r.Best.IsSettled() {
		var err error
		switch {
		case r.isGuessingDue(ctx):
			err = r.guess(ctx)
		case r.stance == exhausted || r.Best.NoClaim && r.hasCheckedPlan():
			return nil
		default:
			err = r.prove(ctx)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if err := r.askInBulk(ctx); err != nil {
			return err
		}
	}
	return r.Best.Verify()
}

func (r *Run) startFrom(ctx context.Context, start []replay.TimedStep, onMisfit func(*Plan)) error {
	r.guesses.last, r.proof.last = start, start
	if _, err := r.examine(ctx, start, nil, nil); err != nil {
		return err
	}
	asGiven, err := r.Replay(ctx, start)
	if err == nil && asGiven.Failure != nil {
		onMisfit(asGiven)
	}
	return err
}

func (r *Run) hasCheckedPlan() bool {
	best, exists := r.Best.Plan()
	return exists && best.Checked
}

// guess gets bolder whenever a round brings nothing, and more careful after a plan that fails.
// With a plan to fall back on, a failure costs little and teaches what no safe plan would.
func (r *Run) guess(ctx context.Context) error {
	g, hadPlan := &r.guesses, r.hasCheckedPlan()
	end, err := r.round(ctx, guessed, &g.effort)
	switch {
	case !hadPlan && r.hasCheckedPlan():
		g.caution = 0
	case end.hasFailed && !hadPlan:
		g.caution = min(g.caution+cautionStep, g.ceiling)
	case end.hasFailed:
		g.caution = min(g.caution+cautionAfterFailure, 0)
	case end.hasLearnt:
	case g.caution > leastCaution:
		g.caution = max(g.caution-cautionStep, leastCaution)
		if !hadPlan && end.isOver {
			g.ceiling = g.caution
		} else if !hadPlan {
			g.allowance *= 2
		}
	case !end.isOver:
		g.allowance *= 2
	case r.Best.NoClaim && g.caution > noCaution: // no proof will try the hopeful plans
		g.caution = noCaution
	default:
		g.spentAt = r.Version() + 1
	}
	return err
}

// prove goes on to the next stance when a finished round leaves nothing to ask.
func (r *Run) prove(ctx context.Context) error {
	s := r.stance
	end, err := r.round(ctx, s, &r.proof.effort)
	if err != nil || r.Best.IsSettled() || s != r.stance {
		return err
	}
	r.proof.isInReach = r.proof.isInReach || end.isProven
	if !end.hasLearnt && !end.isOver {
		r.proof.allowance *= 2
	}
	if end.hasLearnt || !end.isOver {
		return nil
	}
	if best, _ := r.Best.Plan(); r.hasCheckedPlan() && !best.Tight {
		version := r.Version()
		if _, err := r.examine(ctx, best.actions(), nil, nil); err != nil || version != r.Version() {
			return err
		}
	}
	if end.wasRounded {
		r.proof.mustBeExact = true
		return nil
	}
	if !end.isProven && r.Best.Within != 0 && !r.proof.mustFinish {
		r.proof.mustFinish = true
		return nil
	}
	if s == hopeful {
		r.Open = end.examined
	}
	r.stance++
	if s == atUpper && end.isProven && end.hasNothingBetter {
		r.stance = exhausted
	}
	return nil
}

// Relaxation returns the task of a hopeful round, on a Model that differs from the run's only in its goal.
func (r *Run) Relaxation(ctx context.Context, model *restate.Model) (*restate.Restated, error) {
	v, err := r.viewOf(ctx, hopeful)
	if err != nil {
		return nil, err
	}
	return model.Restate(v.Table)
}
