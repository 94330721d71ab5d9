package portfolio

import (
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Timing says after how much work the techniques join in.
type Timing struct {
	// FrugalStart is how long LazySP runs whatever the latency seems to be.
	FrugalStart engine.Work
	// Pruning is tried once the task has proven not to be easy, and once more with a large budget.
	Pruning []reduction.Attempt
	// Race is when a symbolic search joins, once all pruning has been tried.
	Race engine.Work
	// FlowBound is when that joins, beyond what its own set-up takes. With 0 it goes first.
	FlowBound engine.Work
	// BoundAsksAtOnce has it ask the estimator before any search, whatever the calls are worth.
	BoundAsksAtOnce bool
	// RelaxedPatience is how long a relaxation that still has numbers may be searched with no end in sight.
	RelaxedPatience engine.Work
	// Hurried makes a search pause whenever it can, so that even a tiny one changes its ways.
	Hurried bool
	// OnAhead is that of the schedule.
	OnAhead func(engine.Side)
}

// UsualTiming suits tasks of any size.
func UsualTiming() Timing {
	const ms = engine.Millisecond
	return Timing{
		FrugalStart: 10 * ms,
		Pruning:     []reduction.Attempt{{After: 10 * ms, Budget: 60 * ms}, {After: 400 * ms, Budget: 3 * engine.Second}},
		Race:        400 * ms,
		FlowBound:   50 * ms,
		// Most tasks have a first plan by then.
		RelaxedPatience: 2 * engine.Second,
	}
}

const (
	// pruningBeforeAsking is worth it where calls are expensive, since every
	// operator that it drops may spare one.
	pruningBeforeAsking = 100 * engine.Millisecond
	// storedPerExpanded turns a count of states into one of Lazy's last-level calls.
	storedPerExpanded = 4
	// lazyAsksOneIn is the part of all actions that Lazy is taken to ask about.
	lazyAsksOneIn = 4
	// Counting the actions that have levels left reads them all, so it waits for one answer in recountDivisor of them.
	recountDivisor = 256
	// A few answers without "given" do not show that none will have one.
	particularPatience, particularPerGeneral = 24, 4
	// budgetMargin is how many times a budget must cover all questions to count as no limit.
	budgetMargin = 2
	// memoryMarginDivisor and maxExtraMargin leave room for what a search allocates between two looks.
	memoryMarginDivisor, maxExtraMargin = 16, 64 << 20
)

// The finder's share of the work, in percent.
const (
	// Without a plan, a run that is cut short would have nothing to show.
	shareForAFallBack = 20
	// Free actions can make the last layer of A* endless, and then only a plan ends it.
	leastShareWithNumbers = 20
	// A proof that is in reach gains little from better plans.
	shareBesideAProof, shareWhileItPays = 2, 8
	// One that is out of reach still raises the bound, and the guess may be wrong.
	shareWhenStuck, shareOutOfReach = 15, 60
	// A better plan is half of a proof within a factor.
	shareToApproximate = 75
	// Checking may rule out plan after plan.
	shareToCheck = 85
	// Where plans come first, the proof runs on so that an easy task ends.
	shareToImprove, shareToImproveAlone, shareToFindOne = 70, 93, 95
)

// The finder's turns.
const (
	// One is worth starting from leastTurn on. After longestTurn the shares are judged anew.
	leastTurn, longestTurn = 2 * engine.Millisecond, 40 * engine.Millisecond
	// turnsSoFar makes turns longer as a run does, since each is handed to a thread.
	turnsSoFar = 64
	// finderSetUpPerOperator is about what goal insertion needs for a first plan, on a task with numbers.
	finderSetUpPerOperator = 4000
)

// A rival's share, in percent, and its turns.
const (
	// trial is its work before it is judged.
	trial, shareOnTrial = 150 * engine.Millisecond, 30
	// setUpExcuse is the work of setting up that it is not judged by.
	setUpExcuse = 200 * engine.Millisecond
	// One that is far behind still gets some, since bounds rise in steps.
	shareAhead, shareClose, shareBehind, shareFarBehind = 90, 25, 5, 2
	// shareOnPromise is that of one which seems ahead, but has the lower bound after half as much work as the lead.
	shareOnPromise = 50
	// closeLag and farLag are in doublings of work.
	closeLag, farLag = 1, 6
	// rivalTurn keeps the processor's caches warm.
	rivalTurn = 10 * engine.Millisecond
	// finishLine is how far above both bounds the two are compared, if no plan is nearer.
	finishLine = 1.25
	// leastRise is the part of that line which a stalled bound is taken to gain with each doubling.
	leastRise = 0.004
)

// How the rise of a bound is judged.
const (
	// leastEvidence is the work before which it says little, and hopelessAfter
	// that from which a plan to fall back on is worth paying for.
	leastEvidence, hopelessAfter = 400 * engine.Millisecond, 4 * engine.Second
	// quicklyHopelessAfter takes its place where a plan is checked in a few waits.
	quicklyHopelessAfter = engine.Second
	// lookBack is how many doublings count. Bounds rise in steps.
	lookBack = 3
	// reach is how many more doublings anyone would wait for.
	reach = 12
)

// After a proof, upper bounds are weighed with as much work and as many questions as the proof took.
const (
	// These let a small task be weighed in full.
	leastSpareQuestions = 64
	leastTiesWork       = 100 * engine.Millisecond
	// The search against unknown steps covers the ground of the proof again, but on exact fractions.
	unknownsWorkFactor = 4
	// A plan whose bounds are close has little to gain, so it gets only this part.
	narrowTiesDivisor = 8
	// The look for a better guarantee only words a warning, so it gets this part.
	saferDivisor = 4
)

// The flow bound's share, in percent, and its turns.
const (
	// It is judged after boundTrial and twice its set-up.
	boundTrial, boundShareOnTrial = 20 * engine.Millisecond, 15
	// While it is ahead and rising it gets half of the run, unless plans come first.
	boundShareAhead, boundShareBesidePlans, boundShareClose, boundShareBehind = 50, 20, 8, 1
	// It is close from closeBound times the searches' bound on, and rising while it gains notableRise.
	closeBound, notableRise = 0.9, 0.005
	// Its calls at the cheap levels may be worth this part of the run's work, and so may those at the last.
	boundShareOfCalls = 20
	// After hopelessAfter, a proof that needs more doublings of work than this would take minutes.
	reachOfALongRun = 6
	// Credit does not pile up while it is idle.
	boundTurn, longestBoundCredit = 5 * engine.Millisecond, 200 * engine.Millisecond
	// These are about its work for a first bound.
	flowSetUpPerOperator, flowSetUpPerNumericOperator = 1500, 3000
	// After a first plan it gets that, leastFirstBound, and one part in firstBoundDivisor of the run's work.
	leastFirstBound, firstBoundDivisor = engine.Millisecond, 10
)
