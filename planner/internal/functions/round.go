package functions

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
	"github.com/plandem-go/plandem/planner/internal/portfolio"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// ending is what a round has come to.
type ending struct {
	// isOver tells that searching it longer would bring nothing, and isProven that a proof shows so.
	isOver, isProven bool
	// hasNothingBetter tells that none of its plans beats the best.
	hasNothingBetter bool
	hasLearnt        bool
	// hasImproved tells that it has brought a better checked plan, and hasFailed that its last could not be carried out.
	hasImproved, hasFailed bool
	examined               *Plan
	wasRounded             bool
}

// round is one under way.
type round struct {
	*Run
	ending
	view
	stance stance
	effort *effort
	task   *restate.Restated
	// version, retractions and refusal are what its task rests on.
	version     int64
	retractions int
	refusal     *ledger.BudgetError
	// isLast tells that the task is an ordinary one, and surveyAt is the run's work at which the round gives way to asking.
	isLast   bool
	surveyAt engine.Work
	// last is the latest sight. Plans were counted to seen when it had done the work seenAt, and to judged when one was last examined.
	last         Sight
	seen, judged int
	seenAt       engine.Work
}

func (r *Run) round(ctx context.Context, s stance, kind *effort) (ending, error) {
	before, replayed := r.work, r.replayed
	v, err := r.viewOf(ctx, s)
	if err != nil {
		return ending{}, err
	}
	if (s == atUpper || s == wary) && !v.differs {
		return ending{isOver: true, isProven: true}, nil
	}
	n := &round{Run: r, view: v, stance: s, effort: kind, version: r.Version(), retractions: r.Retractions, refusal: r.Refusal}
	if n.task, err = r.Model.Restate(v.Table); err != nil {
		return ending{}, err
	}
	n.isLast, n.surveyAt = s == hopeful && r.isOrdinary(), never
	if v.HasIntervals && r.needsIntervals {
		n.surveyAt = r.surveyDueAt()
	}
	r.Used[n.technique()] = true
	r.Rounds++
	n.wasRounded = v.isRounded
	err = r.Solve(ctx, Round{
		Task: n.task, Objective: n.objective(), Starts: n.starts(),
		Look: func(sight Sight) (bool, error) { return n.look(ctx, sight) },
	})
	r.work += n.last.SetUp + n.last.Work + workPerStep*(r.replayed-replayed)
	kind.spent += r.work - before
	return n.ending, err
}

func (n *round) technique() string {
	switch {
	case n.guesser != nil:
		return portfolio.GuessedValues
	case n.stance != hopeful:
		return portfolio.WorstValues
	case n.HasIntervals:
		return portfolio.ValueIntervals
	}
	return portfolio.HopefulValues
}

func (n *round) objective() problem.Objective {
	switch goal := n.Best.Objective; {
	case goal.FirstPlan || goal.NoClaim && n.guesser == nil:
		return problem.Objective{FirstPlan: true}
	case n.guesser != nil:
		return problem.Objective{Anytime: true}
	case n.stance == hopeful && !n.proof.mustFinish:
		return problem.Objective{Within: goal.Within, Anytime: goal.Anytime && n.isLast}
	}
	return problem.Objective{}
}

func (n *round) starts() (starts [][]replay.TimedStep) {
	if best, exists := n.Best.Plan(); exists && best.Checked {
		starts = append(starts, best.actions())
	}
	if n.effort.last != nil {
		starts = append(starts, n.effort.last)
	}
	return starts
}

// limit is the Score from which a plan of this round is of no use, or nil.
func (n *round) limit() *big.Rat {
	if n.stance == hopeful {
		return n.Best.Enough()
	}
	return n.Best.ToBeat()
}

func (n *round) look(ctx context.Context, sight Sight) (stop bool, err error) {
	n.last = sight
	if sight.Plans != n.seen {
		n.seen, n.seenAt = sight.Plans, sight.Work
	}
	n.takeProof(sight)
	isPending := sight.Plans != n.judged && !reaches(sight.Score, n.limit())
	if isPending && !n.Best.IsSettled() && n.isDue(ctx, sight) {
		if err := n.examineLast(ctx); err != nil {
			return true, err
		}
		isPending = false
	}
	n.hasNothingBetter = reaches(sight.Bound, n.limit()) || sight.IsProven && sight.Plans == 0
	n.isProven = sight.IsProven || n.hasNothingBetter
	n.isOver = sight.IsOver || n.hasNothingBetter
	if n.isOver || n.hasLearnt || n.Best.IsSettled() {
		return true, nil
	}
	if n.work+sight.Work >= n.surveyAt {
		return true, nil
	}
	isLimited := n.guesser != nil && !n.Best.NoClaim || n.guesser == nil && n.asksOnlyWhatIsProven() && !n.isLast
	if isLimited && sight.Work >= max(n.effort.allowance, n.work/guessingPerRun) && (!isPending || n.guesser == nil) {
		n.effort.last = nil
		return true, nil
	}
	return false, nil
}

func (n *round) takeProof(sight Sight) {
	switch {
	case n.retractions != n.Retractions:
	case n.stance == hopeful && sight.IsProven && sight.Plans == 0:
		n.Reason = sight.Reason
		n.Best.ProveUnsolvable()
	case n.stance == hopeful:
		n.Best.Prove(sight.Bound)
	case n.stance == atUpper && n.Best.WantsGuarantee() && n.Refusal == nil && !n.HasUndecided():
		n.Best.ProveUpper(sight.Bound)
	}
}

// isDue reports whether the solver's best plan is worth its calls now.
func (n *round) isDue(ctx context.Context, sight Sight) bool {
	patience := min(max(n.Latency.Call(n.lastLevel())/patiencePerCall, leastPatience), mostPatience)
	switch {
	case sight.IsOver || n.isLast:
		return true
	case n.guesser == nil:
		boundsNothing := sight.Bound == nil && n.Model.HasTime() // so it would never be finished
		return (!n.asksOnlyWhatIsProven() || n.proof.isInReach || boundsNothing) && sight.Work >= patience+n.work/patiencePerRun
	case n.hasUsed(ctx, searchTime):
		return true
	}
	if n.hasCheckedPlan() {
		patience += n.work / guessingPerRun
	}
	hasStalled := sight.Work >= patience && sight.Work-n.seenAt >= sight.Work/stallPerRound
	return hasStalled || sight.Work >= max(leastLongRound, n.work/longRoundPerRun)
}

func (n *round) examineLast(ctx context.Context) (err error) {
	n.judged = n.last.Plans
	steps := n.last.Plan()
	n.notePlan(steps)
	limit, toBeat := n.limit(), n.Best.ToBeat()
	if n.Best.NoClaim {
		limit = nil
	}
	if n.examined, err = n.examine(ctx, steps, limit, n.guesser); err != nil {
		return err
	}
	n.hasLearnt = n.Version() != n.version || n.Refusal != n.refusal
	n.hasFailed = n.examined.Failure != nil
	n.hasImproved = n.hasImproved || n.hasCheckedPlan() && !reaches(n.Best.ToBeat(), toBeat)
	n.effort.last = slices.Clip(steps)
	return nil
}
