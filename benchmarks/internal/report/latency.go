package report

import (
	"math"
	"slices"
	"time"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

const equation = "Total time is the paper's Equation 2: the measured wall time plus the last-level calls times their latency. "

func totalTime(result results.Result, latency time.Duration) float64 {
	return result.WallSeconds + lastCalls(result)*latency.Seconds()
}

func latencyCurveBlocks(in Input, section suite.Section) []block {
	names := in.present(section.Algorithms)
	if len(section.Algorithms) == 0 {
		names = in.names(func(algorithm *suite.Algorithm) bool { return algorithm.Estimator() != "pddl" })
	}
	solvers := map[suite.Instance]int{}
	for _, name := range names {
		for _, result := range in.solved(name) {
			solvers[result.Instance]++
		}
	}
	table := block{
		Title:  "Total time against estimator latency",
		Text:   equation + "Seconds, as geometric means over the runs that all these algorithms solve. The lowest line at your estimator's latency suits it best.",
		Header: []string{"Algorithm", "Runs"},
		Chart:  &chart{x: axis{name: "Latency of a last-level call, seconds", logarithmic: true}, y: axis{name: "Total seconds", logarithmic: true}},
	}
	marks := []time.Duration{0, time.Microsecond, 10 * time.Microsecond, 100 * time.Microsecond, time.Millisecond, 100 * time.Millisecond}
	for _, mark := range marks {
		table.Header = append(table.Header, mark.String())
	}
	for _, name := range names {
		common := where(in.solved(name), func(result results.Result) bool { return solvers[result.Instance] == len(names) })
		if len(common) == 0 {
			return nil
		}
		at := func(latency time.Duration) float64 {
			return measure(common, func(result results.Result) float64 { return totalTime(result, latency) }).geometricMean()
		}
		row, curve := []string{name, count(common)}, line{Name: name}
		for _, mark := range marks {
			row = append(row, figure(at(mark)))
		}
		for exponent := 1.0; exponent <= 8; exponent += 0.25 {
			latency := time.Duration(math.Ceil(math.Pow(10, exponent)))
			curve.points = append(curve.points, point{latency.Seconds(), at(latency)})
		}
		table.add(row...)
		table.Chart.lines = append(table.Chart.lines, curve)
	}
	return []block{table}
}

// latencyBlocks judges each algorithm at the latency that its flags tell it,
// against the baselines, which do not adapt.
func latencyBlocks(in Input, section suite.Section) []block {
	table := block{
		Title: "Choosing by latency",
		Text: equation + "Ratios are the algorithm's total time over a fixed choice's, as geometric means: first over the one fixed algorithm that " +
			"solves most and is fastest on average, then over whichever is fastest on each task. " +
			"An unsolved run counts with what it had used, so a row's true figures are higher unless it solves all.",
		Header: []string{"Algorithm", "Latency", "Solved", "Total seconds", "Best fixed", "Ratio", "Ratio to each task's best", "Worst task", "On task"},
	}
	fixedNames := in.present(section.Baselines)
	if len(fixedNames) == 0 {
		return nil
	}
	for _, name := range in.present(section.Algorithms) {
		runs := results.Named(in.Results, name)
		latency, _ := time.ParseDuration(runs[0].Algorithm.Flag("latency")) // No flag is no latency.
		total := func(result results.Result) float64 { return totalTime(result, latency) }
		best := bestFixed(in, fixedNames, total)
		toBest := overFastest(in, []string{best}, total)
		toFastest := overFastest(in, fixedNames, total)
		worst := highest(runs, toFastest)
		table.add(name, latency.String(), count(in.solved(name))+" of "+count(runs), figure(measure(runs, total).geometricMean()),
			best, figure(measure(runs, toBest).geometricMean()),
			figure(measure(runs, toFastest).geometricMean()), figure(toFastest(worst)), label(worst))
	}
	return []block{table}
}

// overFastest returns a function that divides a run's total time by the least of
// the named algorithms that solve its instance, and is NaN if none does.
func overFastest(in Input, names []string, total func(results.Result) float64) func(results.Result) float64 {
	times := map[suite.Instance]sample{}
	for _, name := range names {
		for _, result := range in.solved(name) {
			times[result.Instance] = append(times[result.Instance], total(result))
		}
	}
	return func(result results.Result) float64 { return total(result) / times[result.Instance].least() }
}

func bestFixed(in Input, names []string, total func(results.Result) float64) string {
	most := slices.Max(measure(names, func(name string) float64 { return float64(len(in.solved(name))) }))
	leaders := where(names, func(name string) bool { return len(in.solved(name)) == int(most) })
	return highest(leaders, func(name string) float64 { return -measure(in.solved(name), total).geometricMean() })
}
