package bestfirst

const (
	// boost is the number of extra turns that progress earns the favoured queues.
	// It is the same for all, or the one with the most would starve the others.
	boost = 300
	// noveltyPart is the part of a search's memory that novelty may take on top.
	noveltyPart = 8
	// maxRivals is how many recent states of a group may dominate a new one. More would make a step slow.
	maxRivals = 8
	// maxUnevaluatedSteps keeps one step of the search short, since numbers can count for ever.
	maxUnevaluatedSteps = 20_000
)
