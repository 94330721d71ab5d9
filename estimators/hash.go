package estimators

// Hash is the synthetic estimator of Weiss, Felner and Kaminka: three lower
// bounds that multiply the PDDL cost by factors chosen from that cost and a
// seed. Actions that cost 0 are exact. docs/estimators.md lists the factors.
type Hash struct {
	Seed int64
	// FirstFactor is the least factor of level 1; 0 means 1.
	FirstFactor int64
	// Scope defaults to PerEdge, the paper's way of counting calls.
	Scope Scope
	// Intervals adds nested upper bounds, which the paper's estimator lacks.
	Intervals bool
}
