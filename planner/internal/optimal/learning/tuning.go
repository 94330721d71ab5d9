package learning

import "github.com/plandem-go/plandem/planner/internal/shared/engine"

// What the steps of the search weigh.
const (
	workPerExpansion  = 400
	workPerNewEdge    = 100
	workPerArc        = 50
	workPerSkippedArc = 1
	// workPerLabel and workPerRule are those of a forecast, and workPerUniformLabel of a look at a label's bound.
	workPerLabel, workPerRule, workPerUniformLabel = 20, 20, 2
	// workPerOperator and workPerSplitRule are those of writing the answers into the task.
	workPerOperator, workPerSplitRule = 150, 500
	// checkpointWork lies between two looks at the other engines and the heuristic.
	checkpointWork = 200_000
)

// Walks.
const (
	// An expansion relaxes the arcs that lie within one part in soonDivisor of the
	// front. Most of the others are never needed.
	soonDivisor = 32
	// A hasty walk adds one part in hasteDivisor to h, which gets it across near ties.
	hasteDivisor = 48
	// The queue moves one part in nearDivisor of its entries into the heap at a time,
	// judged by queueSamples of them.
	nearDivisor, queueSamples = 16, 64
	// backUpsPerLook is how many vertices are backed up between two looks at the context.
	backUpsPerLook = 1024
)

// The heuristic.
const (
	// A new one starts with the lesser of two parts of the search so far: it may
	// be one of many, so a long search gives each a smaller share.
	earlyCreditDivisor             = 3
	lateCreditBase                 = engine.Second / 4
	lateCreditDivisor              = 24
	leastCredit        engine.Work = 4 * engine.Millisecond
	// It is kept for as long as that, and for one part in keepDivisor of the search,
	// since all stored vertices have to be evaluated again.
	keepDivisor = 8
	// triesPerSample bounds the look for an expanded vertex among the stored ones.
	triesPerSample = 2048
	// symmetryBudget is spent before the first round. The symmetries must save more
	// than they add to workPerSymmetricEdge.
	symmetryBudget, workPerSymmetricEdge = 400 * engine.Millisecond, 500
)

// Cheap levels.
const (
	// One is asked about all actions if that takes no longer than the search has, plus
	// waitsForAllActions waits for the last level.
	waitsForAllActions = 2
	// One is asked about every generated edge if the last level is leastSpeedUp times
	// as slow, until that has taken as long as all else plus waitsForAllEdges waits.
	leastSpeedUp, waitsForAllEdges = 20, 32
)

// The choice of questions.
const (
	// leastSurvival keeps a path that is likely to be infeasible from passing for the optimum.
	leastSurvival = 0.3
	// The target is the best of a few guesses, so L* tends to lie below it.
	gapToCover = 0.8
	// No more is asked of a path whose chance to be feasible has fallen to enoughDoubt.
	enoughDoubt = 0.6
	// A round is worth making after each call if that takes as long as roundsPerCall of them.
	roundsPerCall = 20
	// A step with likelyRisk is supposed to be infeasible.
	likelyRisk = 0.5

	// A sweep is due when the graph reaches less than sweepNear of the way to the
	// target, and goes to sweepFar. The last part in lastStretchDivisor is not worth dividing.
	sweepNear, sweepFar, lastStretchDivisor = 0.2, 0.6, 64

	// Filling a wait may take one part in fillDivisor of it, and fillPerRound times as
	// long as the round did, plus leastFill. A shorter wait than leastWaitToTopUp is not worth its calls.
	fillDivisor, fillPerRound, leastFill = 3, 4, 5 * engine.Millisecond
	leastWaitToTopUp                     = 5 * engine.Millisecond
	// Topping up looks at choicesPerPlace questions for each that it takes. An edge
	// counts 1/e as much if it is one part in fadeDivisor of the way to the target.
	choicesPerPlace, fadeDivisor = 3, 4
)

// Asking about everything.
const (
	// A search of less than leastSearchBeforeSurvey is not worth any calls.
	leastSearchBeforeSurvey = 100 * engine.Millisecond
	// Where waits are filled, they are a part of asking everything anyway, so only the
	// search is lost: it may take one part in surveyDivisor of what the rest would.
	// One call at a time, the search may take as long as the rest.
	surveyDivisor = 4
	// Where answers remove edges, each round starts nearly afresh and is longer than the
	// last. The search then gets one part in earlySurveyDivisor, and down to one in
	// earliestSurveyDivisor once it has passed one part in waitedDivisor of its waits.
	earlySurveyDivisor, earliestSurveyDivisor, waitedDivisor = 8, 24, 3
	// It ends if its waits promise to take surveyOverrun times as long as was guessed.
	surveyOverrun = 2
	// More questions than mostSurveyed would not fit in memory, however quick they are.
	mostSurveyed = 1 << 20
	// waitsPerInstalment are sent together, unless answers come unasked.
	waitsPerInstalment = 8
)
