package estimators

import (
	"fmt"
	"hash/fnv"
)

// Hash is the synthetic estimator of Weiss, Felner and Kaminka: three lower
// bounds that multiply the PDDL cost by factors chosen from that cost and a
// seed. Actions that cost 0 are exact.
type Hash struct {
	Seed int64
	// FirstFactor is the least factor of level 1; 0 means 1.
	FirstFactor int64
	// Scope defaults to PerEdge, the paper's way of counting calls.
	Scope Scope
	// Intervals adds nested upper bounds, which the paper's estimator lacks.
	Intervals bool
}

// HashLevels is the length of a Hash ladder.
const HashLevels = 3

// Factors returns what a level, counted from 1, multiplies the PDDL cost of an
// action such as "(drive van a b)" by. A decimal cost is hashed by its whole
// part. The upper factor is 0 unless Intervals is set.
func (h Hash) Factors(action string, cost int64, level int) (lower, upper int64) {
	// The paper's Table 1: remainder r takes column r+1.
	column := (cost%9 + h.Seed%9 + 9) % 9
	f1 := max(h.FirstFactor, 1) + column%3
	f2 := f1 + 1 + column/3
	lowers := [HashLevels]int64{f1, f2, f2 + 1}
	if !h.Intervals {
		return lowers[level-1], 0
	}
	// Slack that differs between equally dear actions makes U* a problem of its own.
	digest := fnv.New32a()
	_, _ = fmt.Fprintf(digest, "%d %s", h.Seed, action) // a digest cannot fail
	digits := int64(digest.Sum32())
	u3 := lowers[2] + digits%3
	u2 := u3 + 1 + digits/3%3
	uppers := [HashLevels]int64{u2 + 1 + digits/9%3, u2, u3}
	return lowers[level-1], uppers[level-1]
}
