package flow

// What is read off the task.
const (
	// With fewer than leastPlaces values, a variable has no set that a cut could close off.
	leastPlaces = 3
	// A variable is a gauge only if it changes at one in so many of its mover's places.
	gaugePlacesOneIn = 4
	// A mover keeps the gauges that change most, since each adds to every step.
	maxVariableGauges, maxFluentGauges = 2, 3
	// A gauge with at most maxExactLevels values is merged with the places in full.
	maxExactLevels = 12
	// It is preferred to a gauge with up to exactWorth different limits.
	exactWorth = 3
	// maxRoom keeps products of amounts and lengths in range.
	maxRoom = 1 << 34
	// A demand for one of more than maxAlternatives facts says next to nothing.
	maxAlternatives = 32
	// Each demand takes a minimum cut in every round, and all together may list so many times all steps.
	maxDemands, achieversPerStep = 3000, 8
	// maxChoices is the size up to which each of the steps that exclude each other is a demand of its own.
	maxChoices = 4
)

// The size of the program. It keeps to some hundred megabytes.
const (
	maxNodes, maxArcs, maxEntries = 12_000, 400_000, 8_000_000
	// A fleet is dense with more than denseMoves for each place. Of those, the nearMoves
	// cheapest into and out of a place are in the program at first.
	denseMoves, nearMoves = 12, 5
	// A cut is dropped after maxIdle rounds without a multiplier.
	maxIdle = 4
)

// The search for cuts and levels.
const (
	// A cut that is missed by less than leastViolation would hardly raise the bound.
	leastViolation = 0.02
	// tiny is a flow that counts as none.
	tiny = 1e-6
	// More cuts of a kind in one round would mostly say the same.
	maxCutsPerRound, maxCapacityCutsPerRound = 200, 40
	// maxGrowth bounds the places of a capacity cut.
	maxGrowth = 200
	// landmarkBudget is the work of one run of LM-cut.
	landmarkBudget = 20_000_000
	// longestMove is about what the costliest move measures in a row on cargo.
	longestMove = 1 << 12
	// After costs have changed, moves are measured again once the bound has gained cargoGain.
	cargoGain = 0.02
	// labelsPerNode is how many ways to a node are followed when levels are refined.
	labelsPerNode = 3
	// maxSweeps bounds the passes that find the least level of each place.
	maxSweeps = 32
	// A round that adds less than slowGain of the bound is slow. After some of those in a
	// row, places are merged with levels, and after many the bound is left as it is.
	slowGain, slowBeforeLevels, slowBeforeEnd = 0.001, 3, 60
)

// fineCost is about what the costliest step costs in a Function's Rest, and
// finestScale the most that costs are multiplied by for that.
const fineCost, finestScale = 1 << 17, 240
