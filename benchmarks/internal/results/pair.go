package results

import (
	"slices"

	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// Result is a run with its record.
type Result struct {
	suite.Run
	*Record
}

// Pair is a result beside another algorithm's on the same instance.
type Pair struct {
	Result
	Base Result
}

// Named returns one algorithm's results.
func Named(all []Result, algorithm string) []Result {
	var own []Result
	for _, result := range all {
		if result.Algorithm.Name == algorithm {
			own = append(own, result)
		}
	}
	return own
}

// ByInstance indexes one algorithm's results.
func ByInstance(all []Result, algorithm string) map[suite.Instance]Result {
	index := map[suite.Instance]Result{}
	for _, result := range Named(all, algorithm) {
		index[result.Instance] = result
	}
	return index
}

// Pairs matches an algorithm's results with those of a baseline.
func Pairs(all []Result, algorithm, baseline string) []Pair {
	bases := ByInstance(all, baseline)
	var pairs []Pair
	for _, result := range Named(all, algorithm) {
		if base, found := bases[result.Instance]; found {
			pairs = append(pairs, Pair{result, base})
		}
	}
	return pairs
}

// BothSolved keeps the pairs that can be compared.
func BothSolved(pairs []Pair) []Pair {
	return slices.DeleteFunc(slices.Clone(pairs), func(pair Pair) bool { return !pair.Solved() || !pair.Base.Solved() })
}

// Group is the domain that a result is listed under.
func (r Result) Group() string { return r.Task.Group }

// ByGroup splits results or pairs by domain, in the order of first appearance.
func ByGroup[T interface{ Group() string }](items []T) [][]T {
	var groups [][]T
	positions := map[string]int{}
	for _, item := range items {
		if _, seen := positions[item.Group()]; !seen {
			positions[item.Group()] = len(groups)
			groups = append(groups, nil)
		}
		position := positions[item.Group()]
		groups[position] = append(groups[position], item)
	}
	return groups
}
