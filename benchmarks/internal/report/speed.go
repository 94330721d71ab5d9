package report

import (
	"cmp"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

func searchSeconds(result results.Result) float64 {
	return result.Reported.Seconds.Search + result.Reported.Seconds.Estimate
}

func nanosPerEdge(result results.Result) float64 {
	return 1e9 * searchSeconds(result) / float64(result.Reported.Generated)
}

func bytesPerState(result results.Result) float64 {
	return float64(result.PeakBytes) / float64(result.Reported.States)
}

func evaluationRate(result results.Result) float64 {
	return float64(result.Reported.Evaluated) / searchSeconds(result)
}

func throughputBlocks(in Input, section suite.Section) []block {
	summary := block{
		Title:  "Search speed",
		Text:   "Geometric means over solved tasks. Time per edge covers search and estimation; seconds and memory cover the whole process.",
		Header: []string{"Algorithm", "Tasks", "Seconds", "Peak MiB", "Million edges a second", "ns per edge", "Worst ns per edge", "Bytes per state"},
	}
	details := block{
		Title:  "Search speed on each task",
		Header: []string{"Task", "Algorithm", "Seconds", "Peak MiB", "States", "Edges", "Million edges a second", "ns per edge", "Bytes per state"},
	}
	for _, name := range in.present(section.Algorithms) {
		solved := in.solved(name)
		nanos := measure(solved, nanosPerEdge)
		summary.add(name, count(solved), figure(measure(solved, wallSeconds).geometricMean()), figure(measure(solved, peakMiB).geometricMean()),
			figure(1e3/nanos.geometricMean()), figure(nanos.geometricMean()), figure(nanos.most()),
			figure(measure(solved, bytesPerState).geometricMean()))
	}
	for _, result := range in.Results {
		if result.Solved() && slices.Contains(section.Algorithms, result.Algorithm.Name) {
			details.add(label(result), result.Algorithm.Name, figure(result.WallSeconds), figure(peakMiB(result)),
				humanize.Comma(result.Reported.States), humanize.Comma(result.Reported.Generated),
				figure(1e3/nanosPerEdge(result)), figure(nanosPerEdge(result)), figure(bytesPerState(result)))
		}
	}
	return []block{summary, details}
}

// relativeBlocks sets each algorithm against the baseline in the same position.
func relativeBlocks(in Input, section suite.Section) []block {
	table := block{
		Title:  "Our algorithms against each other",
		Text:   "The algorithm's figure over the baseline's, as a geometric mean and on the worst task.",
		Header: []string{"Algorithm", "Baseline", "Tasks", "Speed-up", "Edge rate", "Least edge rate", "Memory ratio", "Worst memory ratio"},
	}
	for i := range min(len(section.Algorithms), len(section.Baselines)) {
		pairs := in.comparable(section.Algorithms[i], section.Baselines[i])
		if len(pairs) == 0 {
			continue
		}
		rate := measure(pairs, func(pair results.Pair) float64 { return nanosPerEdge(pair.Base) / nanosPerEdge(pair.Result) })
		memory := measure(pairs, memoryRatio)
		table.add(section.Algorithms[i], section.Baselines[i], count(pairs), figure(measure(pairs, speedUp).geometricMean()),
			figure(rate.geometricMean()), figure(rate.least()), figure(memory.geometricMean()), figure(memory.most()))
	}
	return []block{table}
}

func evaluationBlocks(in Input, section suite.Section) []block {
	ours := in.solved(section.Algorithms[0])
	table := block{
		Title:  "Heuristic evaluations a second",
		Text:   "Evaluated states over search time. Our search time includes setting the heuristic up; a peer's figures are read from its output, and Fast Downward's is CPU time.",
		Header: []string{"Task", "Evaluations", section.Algorithms[0]},
	}
	if len(ours) == 0 {
		return nil
	}
	for _, result := range ours {
		table.add(label(result), humanize.Comma(result.Reported.Evaluated), figure(evaluationRate(result)))
	}
	table.add("Geometric mean", absent, figure(measure(ours, evaluationRate).geometricMean()))
	for _, peer := range in.names(isPeer) {
		table.Header = append(table.Header, peer, "Ratio to "+peer)
		theirs := results.ByInstance(in.Results, peer)
		var rates, ratios sample
		for i, result := range ours {
			cells := []string{absent, absent}
			if base, found := theirs[result.Instance]; found && base.Solved() && evaluationRate(base) > 0 && finite(evaluationRate(base)) {
				rate, ratio := evaluationRate(base), evaluationRate(result)/evaluationRate(base)
				rates = append(rates, rate)
				ratios = append(ratios, ratio)
				cells = []string{figure(rate), figure(ratio)}
			}
			table.Rows[i] = append(table.Rows[i], cells...)
		}
		table.Rows[len(ours)] = append(table.Rows[len(ours)], figure(rates.geometricMean()), figure(ratios.geometricMean()))
	}
	return []block{table}
}

// completed reports whether a search ran to its end, with or without a plan.
func completed(result results.Result) bool {
	return result.Solved() || result.Outcome == results.NoPlan
}

func scalingBlocks(in Input, section suite.Section) []block {
	summary := block{
		Title:  "Growth from the smallest search to the largest",
		Text:   "Each domain's largest search over its smallest. Bytes per state are the whole process's peak over the states stored.",
		Header: []string{"Algorithm", "Domain", "From states", "To states", "Time per edge", "Bytes per state"},
	}
	details := block{
		Title:  "Cost per edge and per state",
		Header: []string{"Algorithm", "Task", "States", "Edges", "ns per edge", "Bytes per state"},
		Chart:  &chart{x: axis{name: "Million states"}, y: axis{name: "ns per edge"}, dots: true},
	}
	for _, name := range in.present(section.Algorithms) {
		var times, sizes sample
		for _, series := range results.ByGroup(where(results.Named(in.Results, name), completed)) {
			slices.SortFunc(series, func(a, b results.Result) int { return cmp.Compare(a.Reported.States, b.Reported.States) })
			curve := line{Name: name + " on " + series[0].Group()}
			for _, result := range series {
				details.add(name, label(result), humanize.Comma(result.Reported.States), humanize.Comma(result.Reported.Generated),
					figure(nanosPerEdge(result)), figure(bytesPerState(result)))
				curve.points = append(curve.points, point{float64(result.Reported.States) / 1e6, nanosPerEdge(result)})
			}
			details.Chart.lines = append(details.Chart.lines, curve)
			if first, last := series[0], series[len(series)-1]; len(series) > 1 {
				slower := nanosPerEdge(last) / nanosPerEdge(first)
				larger := bytesPerState(last) / bytesPerState(first)
				times, sizes = append(times, slower), append(sizes, larger)
				summary.add(name, first.Group(), humanize.Comma(first.Reported.States), humanize.Comma(last.Reported.States), figure(slower), figure(larger))
			}
		}
		if len(times) > 0 {
			summary.add(name, "Geometric mean", absent, absent, figure(times.geometricMean()), figure(sizes.geometricMean()))
		}
	}
	return []block{summary, details}
}

func accessBlocks(in Input, _ suite.Section) []block {
	if in.Access == nil {
		return nil
	}
	table := block{
		Title:  "Cost of a random memory access",
		Text:   "Dependent reads each wait for the one before; overlapped reads run side by side, as in a search that prefetches.",
		Header: []string{"Table", "Dependent, ns", "Overlapped, ns"},
	}
	table.add(humanize.IBytes(uint64(in.Access.TableBytes)), figure(in.Access.Dependent), figure(in.Access.Overlapped))
	return []block{table}
}
