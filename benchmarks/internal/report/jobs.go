package report

import (
	"math"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

func proven(result results.Result) bool { return result.Solved() && result.Reported.Optimal }

// chargedSeconds adds a job's pretended latencies to the wall time. Calls that
// were in flight together are charged once; a run that does not say which
// pays for each.
func chargedSeconds(result results.Result) float64 {
	seconds, said := result.WallSeconds, result.Reported
	if job := result.Task.Job; job != nil {
		for level := range min(len(said.Calls), len(job.Latency)) {
			waits := said.Calls[level]
			if level < len(said.Waits) && said.Waits[level] > 0 {
				waits = said.Waits[level]
			}
			seconds += float64(waits) * job.Latency[level]
		}
	}
	return seconds
}

func jobBlocks(in Input, section suite.Section) []block {
	table := block{
		Title: "Jobs",
		Text: "Geometric means over the seeds that each solved. Charged time is wall time plus, at each level, " +
			"the latency times the calls that were made one after another.",
		Header: []string{"Job", "Algorithm", "Seeds", "Proven", "Proven within the limit, charged", "Last-level calls", "Of precomputing's", "Seconds", "Charged seconds"},
	}
	for _, job := range results.ByGroup(in.Results) {
		for _, name := range in.names(anyone) {
			own := results.Named(job, name)
			if len(own) == 0 {
				continue
			}
			solved := where(own, func(result results.Result) bool { return result.Solved() })
			inTime := where(own, func(result results.Result) bool {
				return proven(result) && chargedSeconds(result) <= in.Sweep.LimitSeconds
			})
			table.add(job[0].Group(), name, count(own), count(where(own, proven)), count(inTime), figure(geometricCalls(solved)),
				fixed(measure(solved, shareOfQuestions).geometricMean(), 3),
				figure(measure(solved, wallSeconds).geometricMean()), figure(measure(solved, chargedSeconds).geometricMean()))
		}
	}
	return []block{table, jobRatios(in, section)}
}

// geometricCalls counts a run without any call as one, which keeps it in the mean.
func geometricCalls(all []results.Result) float64 {
	return measure(all, atLeastOneCall).geometricMean()
}

func atLeastOneCall(result results.Result) float64 { return max(lastCalls(result), 1) }

// shareOfQuestions needs no run of precomputing, which a large job would not finish.
func shareOfQuestions(result results.Result) float64 {
	if job := result.Task.Job; job != nil && job.Questions > 0 {
		return atLeastOneCall(result) / float64(job.Questions)
	}
	return math.NaN()
}

func jobRatios(in Input, section suite.Section) block {
	table := block{
		Title:  "Jobs against the alternatives",
		Text:   "Ours over the baseline's, as geometric means over the seeds that both solved.",
		Header: []string{"Job", "Ours", "Baseline", "Both solved", "Calls ratio", "Worst calls ratio", "Charged time ratio", "Worst cost ratio"},
	}
	for _, job := range results.ByGroup(in.Results) {
		for _, name := range section.Algorithms {
			for _, baseline := range section.Baselines {
				pairs := results.Pairs(job, name, baseline)
				if len(pairs) == 0 || name == baseline {
					continue
				}
				both := results.BothSolved(pairs)
				calls := ratios(both, atLeastOneCall)
				table.add(job[0].Group(), name, baseline, count(both), fixed(calls.geometricMean(), 2), fixed(calls.most(), 2),
					fixed(ratios(both, chargedSeconds).geometricMean(), 2), fixed(ratios(both, planCost).most(), 3))
			}
		}
	}
	return table
}

// ratios divides each result's value by its baseline's.
func ratios(pairs []results.Pair, value func(results.Result) float64) sample {
	return measure(pairs, func(pair results.Pair) float64 { return value(pair.Result) / value(pair.Base) })
}
