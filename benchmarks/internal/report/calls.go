package report

import (
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/benchmarks/internal/verdict"
)

// callShare is a pair's last-level calls as a percentage of its baseline's.
func callShare(pair results.Pair) float64 { return 100 * lastCalls(pair.Result) / lastCalls(pair.Base) }

func inGroup[T interface{ Group() string }](items []T, group string) []T {
	return where(items, func(item T) bool { return item.Group() == group })
}

// groups lists the domains that an algorithm has results in.
func (in Input) groups(algorithm string) []string {
	var names []string
	for _, group := range results.ByGroup(results.Named(in.Results, algorithm)) {
		names = append(names, group[0].Group())
	}
	return names
}

func meanOverDomains(pairs []results.Pair) float64 {
	return measure(results.ByGroup(pairs), func(group []results.Pair) float64 { return measure(group, callShare).mean() }).mean()
}

func sharesBlocks(in Input, section suite.Section) []block {
	baseline, names := section.Baselines[0], in.present(section.Algorithms)
	if len(names) == 0 || len(in.solved(baseline)) == 0 {
		return nil
	}
	table := block{
		Title:  "Last-level calls against " + baseline,
		Text:   fmt.Sprintf("Calls of the last level as a percentage of those of %s: the mean over the runs that both solve.", baseline),
		Header: slices.Concat([]string{"Domain"}, names),
	}
	groups := in.groups(baseline)
	for _, title := range append(slices.Clone(groups), "Mean over domains", "Runs compared") {
		table.add(title)
	}
	for _, name := range names {
		pairs := in.comparable(name, baseline)
		var column []string
		for _, group := range groups {
			column = append(column, fixed(measure(inGroup(pairs, group), callShare).mean(), 1))
		}
		column = append(column, fixed(meanOverDomains(pairs), 1), count(pairs)+" of "+count(results.Named(in.Results, baseline)))
		for i, cell := range column {
			table.Rows[i] = append(table.Rows[i], cell)
		}
	}
	return []block{table}
}

func referenceBlocks(in Input, _ suite.Section) []block {
	table := block{
		Title: "BEAUTY against the reference",
		Text: fmt.Sprintf("BEAUTY's third-level calls as a percentage of EI-UCS's. The reference is the authors' planner with its queue ordered as "+
			"the paper's pseudo-code says; a domain may differ from it by %g points.", verdict.ShareTolerance),
		Header: []string{"Domain", "Runs", "Ours", "Reference", "Difference", "Runs with equal expansions"},
	}
	for _, share := range verdict.Shares(in.Results) {
		table.add(share.Group, fmt.Sprint(share.Runs), fixed(share.Ours, 1), fixed(share.Reference, 1),
			fixed(share.Ours-share.Reference, 1), fmt.Sprint(share.EqualExpansions))
	}
	return []block{table}
}

// guaranteeBlocks sets each algorithm against the baseline in the same
// position; both have the same --within.
func guaranteeBlocks(in Input, section suite.Section) []block {
	table := block{
		Title: "Last-level calls against the guarantee B",
		Text: "Over the runs in which both searches end by themselves, whether or not they meet B. " +
			"A complete search meets B whenever any plan does; ACE may miss it.",
		Header: []string{
			"B", "Algorithm", "Baseline", "Runs", "Meets B", "Baseline meets B", "Mean calls", "Baseline's mean calls",
			"Share of all calls, %", "Runs with more calls",
		},
		Chart: &chart{x: axis{name: "B"}, y: axis{name: "Mean last-level calls, plus 1", logarithmic: true}, dots: true},
	}
	var ours, theirs line
	for i := range min(len(section.Algorithms), len(section.Baselines)) {
		all := results.Pairs(in.Results, section.Algorithms[i], section.Baselines[i])
		pairs := where(all, func(pair results.Pair) bool { return completed(pair.Result) && completed(pair.Base) })
		if len(pairs) == 0 {
			continue
		}
		factor := pairs[0].Algorithm.Number("within")
		calls := measure(pairs, func(pair results.Pair) float64 { return lastCalls(pair.Result) }).mean()
		baseCalls := measure(pairs, func(pair results.Pair) float64 { return lastCalls(pair.Base) }).mean()
		table.add(fixed(factor, -1), section.Algorithms[i], section.Baselines[i], count(pairs)+" of "+count(all),
			count(where(pairs, func(pair results.Pair) bool { return pair.Solved() })),
			count(where(pairs, func(pair results.Pair) bool { return pair.Base.Solved() })),
			figure(calls), figure(baseCalls), figure(100*calls/baseCalls),
			count(where(pairs, func(pair results.Pair) bool { return lastCalls(pair.Result) > lastCalls(pair.Base) })))
		ours = line{Name: pairs[0].Algorithm.Flag("alg"), points: append(ours.points, point{factor, calls + 1})}
		theirs = line{Name: pairs[0].Base.Algorithm.Flag("alg"), points: append(theirs.points, point{factor, baseCalls + 1})}
	}
	table.Chart.lines = []line{ours, theirs}
	return []block{table}
}
