package verdict

import (
	"fmt"
	"math"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
)

// ShareTolerance is how many points a domain's mean share of third-level calls
// may differ from the reference, which broke ties and dropped facts in its own way.
const ShareTolerance = 5.0

// Share is BEAUTY's third-level calls as a percentage of EI-UCS's: the mean over
// those runs of one domain that have a reference.
type Share struct {
	Group           string
	Runs            int
	Ours, Reference float64
	// EqualExpansions counts the runs in which both expanded as many states.
	EqualExpansions int
}

// Shares returns one Share per domain.
func Shares(all []results.Result) []Share {
	var shares []Share
	for _, group := range results.ByGroup(beautyPairs(all)) {
		share := Share{Group: group[0].Task.Group}
		for _, pair := range group {
			known := pair.Task.References[pair.Seed]
			if known.BeautyCalls == nil || known.EIUCSCalls == nil || *known.EIUCSCalls == 0 {
				continue
			}
			share.Runs++
			share.Ours += 100 * pair.Reported.LastCalls() / pair.Base.Reported.LastCalls()
			share.Reference += 100 * *known.BeautyCalls / *known.EIUCSCalls
			if pair.Reported.Expanded == pair.Base.Reported.Expanded {
				share.EqualExpansions++
			}
		}
		if share.Runs > 0 {
			share.Ours /= float64(share.Runs)
			share.Reference /= float64(share.Runs)
			shares = append(shares, share)
		}
	}
	return shares
}

func beautyPairs(all []results.Result) []results.Pair {
	return results.BothSolved(results.Pairs(all, "beauty", "eiucs"))
}

func unequalExpansions(all []results.Result) (failures []string) {
	for _, pair := range beautyPairs(all) {
		if ours, base := pair.Reported.Expanded, pair.Base.Reported.Expanded; ours != base {
			failures = append(failures, fmt.Sprintf("%s: expanded %d states, and eiucs %d", pair.Run, ours, base))
		}
	}
	return failures
}

func distantShares(all []results.Result) (failures []string) {
	for _, share := range Shares(all) {
		if math.IsNaN(share.Ours) || math.Abs(share.Ours-share.Reference) > ShareTolerance {
			failures = append(failures, fmt.Sprintf("%s: beauty makes %.1f%% of the third-level calls of eiucs, and the reference %.1f%%",
				share.Group, share.Ours, share.Reference))
		}
	}
	return failures
}
