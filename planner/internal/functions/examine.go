package functions

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
)

// examination asks about one plan, cheapest level first, while it may become the best.
type examination struct {
	*Run
	steps []replay.TimedStep
	// limit, unless nil, is the cost at which the plan is of no more use.
	limit *big.Rat
	// guesser, unless nil, says what the steps ahead are expected to cost. Otherwise they cost their least.
	guesser *values.Guesser
	// version is what was known before. The round that found the plan would find it
	// again, so nothing stops the asking until more is.
	version int64
}

// examine offers the plan unless it fails, and returns it as last replayed.
func (r *Run) examine(ctx context.Context, steps []replay.TimedStep, limit *big.Rat, guesser *values.Guesser) (*Plan, error) {
	e := examination{r, steps, limit, guesser, r.Version()}
	plan, err := e.climb(ctx)
	if err != nil {
		return nil, err
	}
	return plan, r.Best.Verify()
}

func (e *examination) climb(ctx context.Context) (*Plan, error) {
	for level, isOver := int32(1), false; ; level++ {
		plan, err := e.offer(ctx)
		if err != nil || isOver || level > e.lastLevel() || e.Best.IsMet() || e.isSpoilt(plan) {
			return plan, err
		}
		isDue := func(read values.Reading) bool { return read.Next <= level }
		if plan.Failure == nil && !slices.ContainsFunc(plan.Reads(), isDue) {
			continue
		}
		w := &walk{Judge: e.Judge, level: level, mends: true, onlyChecks: e.Best.FirstPlan && plan.Failure == nil && plan.Doubt == nil}
		if err := e.watch(ctx, w, plan); err != nil {
			return nil, err
		}
		walked, err := w.run(ctx, e.steps)
		if err != nil {
			return nil, err
		}
		isOver = walked == nil
	}
}

// offer replays the plan afresh, so that what is claimed rests on nothing but the answers in force.
func (e *examination) offer(ctx context.Context) (*Plan, error) {
	if err := e.renewBest(ctx); err != nil {
		return nil, err
	}
	plan, err := (&walk{Judge: e.Judge, mends: true}).run(ctx, e.steps)
	if err == nil && plan.Failure == nil {
		e.Best.Offer(plan)
	}
	return plan, err
}

func (e *examination) isSpoilt(plan *Plan) bool {
	return e.Version() != e.version && (plan.Failure != nil || reaches(plan.Lower, e.limit))
}

// watch ends a walk once the plan is spoilt, or known well enough.
func (e *examination) watch(ctx context.Context, w *walk, known *Plan) error {
	if e.Model.HasTime() {
		e.watchInTime(ctx, w)
		return nil
	}
	expected := known
	if e.guesser != nil {
		guessed, err := (&walk{Judge: e.Judge, guesser: e.guesser, mends: true}).run(ctx, e.steps)
		if err != nil {
			return err
		}
		if guessed.Failure == nil {
			expected = guessed
		}
	}
	least, most := expected.rests(lowerOf), known.rests(upperOf)
	w.costsTooMuch = func(left int, belief replay.Belief) bool {
		// Mending may have changed the number of steps, which blurs only when the asking stops.
		rest := least[max(len(least)-1-left, 0)]
		return expected.Failure == nil && reaches(sum(belief.Cost().Lower, rest), e.limit)
	}
	w.isOver = func(left int, belief replay.Belief) (bool, error) {
		done := len(e.steps) - left
		if w.costsTooMuch(left, belief) {
			return true, nil
		}
		if known.Checked && len(known.Steps) == len(e.steps) && e.isWithinFactor(sum(belief.Cost().Upper, most[done])) {
			return true, nil
		}
		if e.guesser != nil {
			return false, nil
		}
		ahead, err := (&walk{Judge: e.Judge, mends: true, belief: belief}).goOn(ctx, e.steps[done:][:min(left, lookAhead)], left <= lookAhead)
		return err == nil && (ahead.Failure != nil || reaches(ahead.Lower, e.limit)), err
	}
	return nil
}

func (e *examination) isWithinFactor(upper *big.Rat) bool {
	bound := e.Best.Bound()
	return e.Best.Within != 0 && bound != nil && bound.Sign() > 0 && reaches(new(big.Rat).Mul(bound, fixed.Decimal(e.Best.Within)), upper)
}

// renewBest takes up what was learnt since the best plan was replayed.
func (r *Run) renewBest(ctx context.Context) error {
	if r.retractions != r.Retractions {
		r.retractions, r.stance = r.Retractions, hopeful
		r.Best.Retract()
	}
	best, exists := r.Best.Plan()
	if r.renewedAt == r.Version() || !exists {
		r.renewedAt = r.Version()
		return nil
	}
	plan, err := r.Replay(ctx, best.actions())
	if err != nil {
		return err
	}
	r.renewedAt = r.Version()
	if plan.Failure != nil || !plan.isAsKnown(best) {
		r.Best.Renew(plan, plan.Failure == nil)
	}
	return nil
}

func (p *Plan) isAsKnown(before *Plan) bool {
	same := func(a, b *big.Rat) bool { return a == b || a != nil && b != nil && a.Cmp(b) == 0 }
	return slices.EqualFunc(p.Reads(), before.Reads(), func(a, b values.Reading) bool {
		return same(a.Lower, b.Lower) && same(a.Upper, b.Upper) && a.Level == b.Level && a.Next == b.Next && IsSure(a) == IsSure(b)
	})
}
