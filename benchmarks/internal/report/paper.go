package report

import (
	"fmt"
	"math"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

const allDomains = "All domains"

// savingsBlocks is the paper's Table 2. Its algorithms are BEAUTY, A-BEAUTY-2
// and A-BEAUTY-10, in that order, and its baseline is EI-UCS.
func savingsBlocks(in Input, section suite.Section) []block {
	calls := savingsTable(in, section, callShare, false)
	calls.Title = "Third-level calls (the paper's Table 2)"
	calls.Text = "Percent of EI-UCS's, mean ± standard deviation over runs. " + whyDifferent
	expanded := savingsTable(in, section, func(pair results.Pair) float64 {
		return 100 * float64(pair.Reported.Expanded) / float64(pair.Base.Reported.Expanded)
	}, true)
	expanded.Title = "Expanded states (the paper's Table 2)"
	expanded.Text = "Percent of EI-UCS's, mean ± standard deviation over runs."
	return []block{calls, expanded}
}

func savingsTable(in Input, section suite.Section, value func(results.Pair) float64, ofExpanded bool) block {
	table := block{Header: []string{"Domain", "Runs", "Published runs"}}
	baseline := section.Baselines[0]
	var pairs [3][]results.Pair
	for i := range pairs {
		table.Header = append(table.Header, section.Algorithms[i], "Published")
		pairs[i] = in.comparable(section.Algorithms[i], baseline)
	}
	if len(pairs[0])+len(pairs[1])+len(pairs[2]) == 0 {
		return table
	}
	savings := loadPublished().Savings
	for _, group := range append(in.groups(baseline), allDomains) {
		paper, inPaper := savings[group]
		row, runs := []string{group, "", absent}, 0
		for i, own := range pairs {
			if group != allDomains {
				own = inGroup(own, group)
			}
			theirs := absent
			if inPaper {
				row[2], theirs = fmt.Sprint(paper.Runs), paper.Calls[i].String()
				if ofExpanded {
					theirs = paper.Expanded[i].String()
				}
			}
			row, runs = append(row, measure(own, value).spread(), theirs), max(runs, len(own))
		}
		row[1] = fmt.Sprint(runs)
		table.add(row...)
	}
	return table
}

// iterationBlocks follows A-BEAUTY-10 through its iterations.
func iterationBlocks(in Input, section suite.Section) []block {
	runs := where(in.solved(section.Algorithms[0]), func(result results.Result) bool {
		return result.Reported.Optimal && len(result.Reported.Iterations) > 0
	})
	if len(runs) == 0 {
		return nil
	}
	paper := loadPublished()
	convergence := block{
		Title:  "Convergence of " + section.Algorithms[0] + " (the paper's Table 3)",
		Text:   "The percentage of runs that end in each iteration, and the two bounds on L* after it as percentages of L*, over the runs that reach it.",
		Header: []string{"Iteration", "Runs", "End here", "Published", "Lower bound", "Published", "Upper bound"},
		Chart:  &chart{x: axis{name: "Iteration", whole: true}, y: axis{name: "Percent of L*"}, dots: true},
	}
	pruning := block{
		Title:  "Pruning in " + section.Algorithms[0] + " (the paper's Table 4)",
		Text:   "Pruned nodes as a percentage of those pruned or queued, over the runs that reach each iteration.",
		Header: []string{"Iteration", "Runs", "Pruned", "Published"},
	}
	lower := line{Name: "lower bound"}
	upper := line{Name: "upper bound"}
	theirs := line{Name: "lower bound, published"}
	for i := range int(measure(runs, iterationCount).most()) {
		reached := where(runs, func(result results.Result) bool { return len(result.Reported.Iterations) > i })
		ended := where(reached, func(result results.Result) bool { return len(result.Reported.Iterations) == i+1 })
		lows, highs := boundShares(reached, i)
		pruned := measure(reached, func(result results.Result) float64 {
			round := result.Reported.Iterations[i]
			return 100 * float64(round.Pruned) / float64(round.Pruned+round.Queued)
		})
		convergence.add(fmt.Sprint(i+1), count(reached), fixed(100*float64(len(ended))/float64(len(runs)), 1), nth(paper.Final, i),
			lows.spread(), nth(paper.Bound, i), highs.spread())
		pruning.add(fmt.Sprint(i+1), count(reached), pruned.spread(), nth(paper.Pruned, i))
		lower.points = append(lower.points, point{float64(i + 1), lows.mean()})
		upper.points = append(upper.points, point{float64(i + 1), highs.mean()})
	}
	for i, bound := range paper.Bound {
		theirs.points = append(theirs.points, point{float64(i + 1), bound[0]})
	}
	convergence.Chart.lines = []line{lower, upper, theirs}
	return []block{convergence, pruning, firstPlanBlock(runs, paper)}
}

func iterationCount(result results.Result) float64 { return float64(len(result.Reported.Iterations)) }

// boundShares gives an iteration's two bounds as percentages of L*.
func boundShares(runs []results.Result, i int) (lower, upper sample) {
	lower = measure(runs, func(result results.Result) float64 {
		return 100 * orNaN(result.Reported.Iterations[i].ProvenBound) / orNaN(result.Reported.LowerBound)
	})
	upper = measure(runs, func(result results.Result) float64 {
		return 100 * orNaN(result.Reported.Iterations[i].BestBound) / orNaN(result.Reported.LowerBound)
	})
	return lower, upper
}

func firstPlanBlock(runs []results.Result, paper published) block {
	_, first := boundShares(runs, 0)
	table := block{
		Title:  "The first plan after BEAUTY-PS",
		Text:   "How far above L*, in percent, a plan is that was found on first-level bounds and then estimated fully.",
		Header: []string{"Source", "Mean", "Standard deviation", "Worst"},
	}
	table.add("Ours", fixed(first.mean()-100, 2), fixed(first.deviation(), 2), fixed(first.most()-100, 2))
	table.add("Published", fixed(paper.FirstPlan.Mean, 2), fixed(paper.FirstPlan.Deviation, 2), fixed(paper.FirstPlan.Worst, 2))
	return table
}

// accuracyBlocks is the paper's experiment on accuracy levels. Its baselines are
// EI-UCS, BEAUTY, A-BEAUTY-2 and A-BEAUTY-10, and its algorithms the same four
// with a more accurate first level.
func accuracyBlocks(in Input, section suite.Section) []block {
	settings := [2][]string{section.Baselines, section.Algorithms}
	if len(in.solved(section.Baselines[0])) == 0 || len(in.solved(section.Algorithms[0])) == 0 {
		return nil
	}
	shares := block{
		Title:  "Third-level calls with a more accurate first level",
		Text:   "Percent of EI-UCS's with the same estimator, as means over runs. " + whyDifferent,
		Header: []string{"Domain"},
	}
	for i := 1; i < 4; i++ {
		shares.Header = append(shares.Header, section.Baselines[i], section.Algorithms[i])
	}
	var changes sample
	for _, group := range in.groups(section.Baselines[0]) {
		row := []string{group}
		for i := 1; i < 4; i++ {
			var means [2]float64
			for s, names := range settings {
				means[s] = measure(inGroup(in.comparable(names[i], names[0]), group), callShare).mean()
			}
			row = append(row, fixed(means[0], 1), fixed(means[1], 1))
			changes = append(changes, means[1]-means[0])
		}
		shares.add(row...)
	}
	paper := loadPublished().Accuracy
	summary := block{Title: "The accuracy experiment", Header: []string{"Figure", "Ours", "Published"}}
	summary.add("Largest change in a share, points", fixed(measure(changes, math.Abs).most(), 1), fmt.Sprintf("at most %g", paper.Change))
	for s, names := range settings {
		summary.add("Mean iterations of "+names[3], fixed(measure(in.solved(names[3]), iterationCount).mean(), 2), fmt.Sprint(paper.Iterations[s]))
	}
	return []block{shares, summary}
}
