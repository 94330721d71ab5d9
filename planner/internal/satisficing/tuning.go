package satisficing

import (
	"math"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// Sharing work.
const (
	// A turn is a part of all work so far, within these limits: short enough to
	// be fair on easy tasks, and long enough for caches to warm on hard ones.
	minTurn, maxTurn heuristic.Work = 200_000, 8_000_000
	turnsSoFar                      = 50
	// favour is how many times its share the tactic with the best gain per work gets on top.
	favour = 12
	// gainSpan is the part of all work so far in which a gain fades to 1/e.
	gainSpan = 0.2
	// fadeWork is the work after which a fading tactic has half of its share.
	fadeWork = 300e6
	// leadPerOperator is about what the other tactics need to build their tables.
	leadPerOperator = 600
	// leadWithNumbers is for each operator and variable. The tables for numbers take far longer.
	leadWithNumbers = 4000
	// minPatience is the least work that a search gets before it is started afresh.
	minPatience heuristic.Work = 30_000_000
	endless     heuristic.Work = math.MaxInt64 / 4
	// workPerAttempt makes sure that a tactic whose searches end at once still pauses.
	workPerAttempt = 1000
)

// Sharing memory.
const (
	// bytesPerPart is as much as a tactic gains from. Below minBytesPerPart it gets nowhere.
	bytesPerPart, minBytesPerPart = 64 << 20, 64 << 10
	// The tactics leave a part of the memory limit to the proof, and some to the program's code and garbage.
	proofPart, programBytes = 4, 36 << 20
	// growthRoom allows for arrays that double and for garbage.
	growthRoom = 2
	// ceilingPart is the part of what is left up to which a search that must end may grow.
	ceilingPart = 16
)

// Repair.
const (
	// repairShare is large, since a repaired plan is close to one that was wanted.
	repairShare = 8
	// repairHeadStart is the work that a repair has to itself while there is no plan, beside some for each operator.
	repairHeadStart, repairHeadStartPerOperator = 200e6, 1000
	// repairAttempts tries both kinds of milestones, with and without noise.
	repairAttempts = 4
)

// Tactics.
const (
	// firstNeighbourhood is how many edges the least search near a plan visits.
	firstNeighbourhood = 1 << 12
	// workPerNeighbour lets a fresh plan have about as much work for its neighbourhood as it took to find.
	workPerNeighbour = 400
	// A ruined plan gets a short search, since most are no good, and more after each so many failures.
	ruinPatience, failuresPerPatience = 1_000_000, 30
	// ruinsPerGuide spreads the cost of building an evaluator with other tie-breaks.
	ruinsPerGuide = 8
	// maxStages bounds the searches that one pass through an agenda takes.
	maxStages = 32
	// A beam for a first plan gives up after greedyStall layers without progress,
	// and has memory for a plan of expectedLength.
	greedyStall, expectedLength = 100, 300
)

// Rescheduling.
const (
	// List scheduling gets one part in dispatchPart of the work. It looks 4 steps ahead, doubled fewer than dispatchDoublings times.
	dispatchPart, dispatchDoublings = 2, 7
)

// Goal insertion.
const (
	// hottest is the most that a cycle's first temperature may be, as a part of a goal's mean cost.
	hottest = 0.8
	// One in freshChance of the cycles that follow a fruitless one starts from a new plan.
	freshChance = 2
	// firstCycle is the rounds of the first cycle of annealing. Each is a quarter longer than the last.
	firstCycle = 100
	// One round in reorderChance reorders the steps that do not depend on each other.
	reorderChance = 8
	// timedLimit is how many times more the steps may cost together where the schedule counts, since sharing work takes detours.
	timedLimit = 2
	// roomPatience is how many rounds in a row may fail to make room for a goal that did not fit.
	roomPatience = 100
	// walkRounds is how often a walk goes through the goals, since clearing the way for one may undo another.
	walkRounds = 20
)
