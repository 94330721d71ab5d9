package costing

import (
	"fmt"
	"hash/fnv"

	"github.com/plandem-go/plandem/estimators"
)

// HashLevels is the length of a Hash ladder.
const HashLevels = 3

// HashFactors returns what a level, counted from 1, multiplies the PDDL cost of an
// action such as "(drive van a b)" by. A decimal cost is hashed by its whole
// part. The upper factor is 0 unless Intervals is set.
func HashFactors(h estimators.Hash, action string, cost int64, level int) (lower, upper int64) {
	// The paper's Table 1: remainder r takes column r+1.
	column := (cost%9 + h.Seed%9 + 9) % 9
	f1 := max(h.FirstFactor, 1) + column%3
	f2 := f1 + 1 + column/3
	lowers := [HashLevels]int64{f1, f2, f2 + 1}
	if !h.Intervals {
		return lowers[level-1], 0
	}
	// Slack that differs between equally expensive actions makes U* a problem of its own.
	digest := fnv.New32a()
	_, _ = fmt.Fprintf(digest, "%d %s", h.Seed, action) // a digest cannot fail
	digits := int64(digest.Sum32())
	u3 := lowers[2] + digits%3
	u2 := u3 + 1 + digits/3%3
	uppers := [HashLevels]int64{u2 + 1 + digits/9%3, u2, u3}
	return lowers[level-1], uppers[level-1]
}
