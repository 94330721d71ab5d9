package temporal

import "github.com/plandem-go/plandem/internal/heuristic"

// What the finders are told.
const (
	// meanCost is what a mean action costs them, and leastCost what each does on top, so that none is free.
	meanCost, leastCost = 1000.0, 5
	// lateWeight is how many times more a time past a deadline counts than another.
	lateWeight = 10
	// lateValue ranks a plan that is a tick late behind all that are not.
	lateValue = 1e100
)

// Sharing work.
const (
	// A turn is a part of all work so far, within these limits. Each may end with a replay.
	shortestTurn, longestTurn heuristic.Work = 1e6, 100e6
	turnsSoFar                               = 20
	// The proof's part of the work is largest where it is the aim, and the task has at most smallTask actions.
	proofShare, lesserProofShare, leastProofShare = 0.6, 0.15, 0.03
	smallTask                                     = 3000
	// proofDelay is the finders' work, for each action, before the proof's set-up is paid for.
	proofDelay = 100_000
	// formPatience is the finders' work without a plan, for each form so far, after which another joins in.
	formPatience heuristic.Work = 1500e6
	// With a plan, another joins in after this much work without a gain. More overlap may shorten the plan.
	overlapPatience, overlapPatiencePerAction heuristic.Work = 300e6, 300_000
	// lesserFormShare is for a form that is not expected to have the best plan.
	lesserFormShare = 0.2
	// With no proof to wait for, a run ends once the finders have gained nothing for
	// stallFactor times the work until their last gain, and at least for these.
	stallFactor                                    = 3
	stallWithPlan, stallWithoutPlan heuristic.Work = 1e9, 20e9
	// What a replay takes for each step, and building the model for each action.
	workPerReplayedStep, workPerAction = 40_000, 5000
)

// Sharing memory.
const (
	// The proof and the finders each get a part of the limit. The rest is for the model and for garbage.
	proofPart, findersPart = 3, 2
	// proofBytes is the proof's part where there is no limit.
	proofBytes = 3 << 30
)
