package functions

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

const (
	millisecond = engine.Millisecond
	second      = engine.Second
)

// When a round on hopeful values hands over a plan that it has not proven best.
const (
	// It searches for a part of what a call is worth, since a better plan wastes fewer.
	patiencePerCall             = 4
	leastPatience, mostPatience = 20 * millisecond, 250 * millisecond
	// Rounds also grow with the run, so that a hard proof is not started again and again.
	patiencePerRun = 16
)

// When a round on guessed values does so.
const (
	// The plan has stopped improving once this part of the round has passed without a gain.
	stallPerRound = 3
	// Gains get smaller while their calls do not, so once there is a plan, rounds grow with the run.
	guessingPerRun = 10
	// One that goes on improving is checked anyway, so that a run that is cut short loses little.
	leastLongRound, longRoundPerRun = 700 * millisecond, 6
	// What follows this share of a time limit is for checking.
	searchTime = 0.9
)

// The share of the work that guessing gets, in percent of that of the proof.
const (
	shareWithoutAPlan = 400
	// A proof is in reach once one round of it has been finished.
	shareToImprove, shareToImproveInReach = 600, 30
	shareToApproximate, shareBesideAProof = 100, 25
	// headStart is what it may spend before the proof has had a turn.
	headStart = second
	// firstAllowance is how long a round may go on without a plan to examine, until that has proven too short.
	firstAllowance = 500 * millisecond
	// fallBackAfter is how long a proof goes on without a checked plan to fall back on, and fallBackTime the same as a share of a time limit.
	fallBackAfter, fallBackTime = 2 * second, 0.5
)

// Guesses are so many standard deviations above the mean where they decide whether a step applies.
const (
	firstCaution, cautionStep = 1, 0.5
	cautionAfterFailure       = 0.1
	leastCaution, mostCaution = -1, 3
	// noCaution takes the lower bounds.
	noCaution = -1000
)

// Which levels are asked about every value.
const (
	// A level before the last may take this long, or as long as so many calls of the last.
	bulkWait, bulkPerLastCall = 2 * second, 20
	// The last is asked in full once searching has taken this much longer than that would.
	frugalStart = 200 * millisecond
)

// When all open values are asked about, so that rounds need no intervals.
const (
	// A task that is solved sooner takes only the calls that its plans need.
	surveyAfter = 400 * millisecond
	// Up to so many times the calls that checking one plan takes are made without waiting for the search to cost as much.
	surveyPerPlan = 2
	// An answer may split its case, so a survey has this many calls for each.
	surveyPerCase = 2
	// It ends after so many steps were tried with nothing to ask, and its walks have about longestWalk steps.
	surveyPatience, longestWalk = 3000, 50
)

const (
	// lookAhead is how many steps after an answer are tested for whether it has spoilt the plan.
	lookAhead = 32
	// questionsPerCall is how many open ones about a schedule allow one more call before it is replayed again.
	questionsPerCall = 8
	// workPerEntry is that of restating one value in one region, and workPerStep that of replaying a step.
	workPerEntry, workPerStep = 3000, 40_000
	// roundedPlaces is how many decimals the values keep until the last rounds of a proof.
	roundedPlaces fixed.Scale = 6
	// farAbove stands for the upper bound of a value that has none, where any value would do.
	farAbove = 1_000_000
)
