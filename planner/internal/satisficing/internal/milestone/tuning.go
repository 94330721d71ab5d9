package milestone

// The limits of one insertion.
const (
	// triesPerPlace bounds the extensions that are tried, for each place in the plan and for extraPlaces more.
	triesPerPlace, extraPlaces = 20, 20
	// maxAlike bounds the labels at one place that are equally far with the goal.
	maxAlike = 5
	// maxNextValues bounds the values that a goal's variable may pass through next, such as the vans that could carry a parcel.
	maxNextValues = 5
	// maxLookBack bounds how many milestones before a failure a refill may come.
	maxLookBack = 40
	// maxParts bounds the insertions for one numeric goal.
	maxParts = 100
	// maxTracked bounds the vehicles whose detours are estimated, and so the table of appointments.
	maxTracked = 64
)

// What a round of reinsertion does. A chance of n is one in n.
const (
	// maxRemoved bounds the goals that are taken out at once, and as many again may follow from them.
	maxRemoved = 20
	// maxAdded bounds the goals, of those that the plan lacked, that are tried too.
	maxAdded = 4
	// maxNoise, in 256ths, bounds how much longer a choice seems than it is, as a part of a step or of a mean leg.
	maxNoise    = 200
	noiseChance = 3
	// Deriving all legs again is slow, and pays only where another search made them.
	afreshChance = 4
	// A new setting seldom pays, and once found it stays.
	settingChance = 16
	// An optional goal that does not pay alone may pay with its neighbours.
	boldChance, boldness = 3, 4
)

// Sharing work, where plans are judged by their schedules.
const (
	// maxCompared bounds the plans that one insertion schedules.
	maxCompared = 4
	// heaviestBurden bounds how many times a vehicle's overtime counts.
	heaviestBurden = 4
)

// The work, in about nanoseconds, that the callees do not count.
const (
	workPerLeg      = 100
	workPerLabel    = 30
	workPerEntry    = 30
	workPerStepRead = 50
	workPerWayEntry = 100
)
