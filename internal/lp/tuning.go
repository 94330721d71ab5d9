package lp

// The tolerances of floating point, for rows and costs of about size 1.
const (
	// A variable counts as negative below -primalTolerance, and a reduced cost below -dualTolerance.
	primalTolerance, dualTolerance = 1e-7, 1e-10
	// perturbation must exceed dualTolerance to break ties, and be too small to change which basis is best.
	perturbation = 1e-7
	// drift is what rounding may take off a reduced cost between two factorizations.
	drift = 1e-8
	// leastPivot keeps rounding noise from being taken for a coefficient.
	leastPivot = 1e-7
	// negligible entries are dropped, which keeps vectors sparse.
	negligible = 1e-12
	// pivotMismatch is how far a pivot's two computations may differ before the factors are renewed.
	pivotMismatch = 1e-6
	// leastWeight keeps a steepest-edge weight positive despite rounding.
	leastWeight = 1e-4
	// A factorization takes no pivot below this part of the largest in its column.
	pivotThreshold = 0.1
)

const (
	// maxUpdates is the number of pivots after which solving with them takes longer than factorizing.
	maxUpdates = 64
	// A variable with a negative reduced cost is first held at firstHold, which is small beside
	// most counts, and then at holdGrowth times as much. Beyond lastHold the arithmetic has failed.
	firstHold, holdGrowth, lastHold = 0.1, 8, 1e13
	// At least so many lazy columns may join at once, since each look for them reads the whole program.
	leastJoining = 200
	// maxFamilyPivots ends a solve early, with a bound that is weaker but as sound.
	maxFamilyPivots = 600
)

// The check in whole numbers.
const (
	// usualDenominator is divisible by every number up to 16, and by 1000.
	usualDenominator = 720720 * 100 * 16
	// maxSum keeps every sum far from overflow.
	maxSum = 1 << 60
	// tolerableLoss is the part of a bound that rounding may take before another denominator is tried.
	tolerableLoss = 1e-5
	// maxRepairs bounds the passes that lower multipliers, which need not end soon on a cycle of free columns.
	maxRepairs = 24
)
