package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// planCost is the true cost of a result's checked plan, or NaN.
func planCost(result results.Result) float64 {
	switch {
	case result.Record == nil || result.Plan == nil || result.Reported.Unchecked():
		return math.NaN()
	case result.Task.Job != nil:
		return orNaN(result.Plan.Upper)
	}
	return result.Plan.Cost
}

// qualityBlocks scores as the competitions' satisficing tracks do.
func qualityBlocks(in Input, _ suite.Section) []block {
	names, best := in.names(anyone), map[*suite.Task]float64{}
	for _, result := range in.Results {
		if least, found := best[result.Task]; result.Solved() && finite(planCost(result)) && (!found || planCost(result) < least) {
			best[result.Task] = planCost(result)
		}
	}
	score := func(name string) float64 {
		return measure(in.solved(name), func(result results.Result) float64 {
			if planCost(result) == 0 {
				return 1
			}
			return best[result.Task] / planCost(result)
		}).sum()
	}
	solved := func(name string) float64 { return float64(len(in.solved(name))) }
	table := block{
		Title: "Plan quality",
		Text: "A solved task scores the least cost that any planner here found, over the planner's own. " +
			"The ratios are to the peer that is best by the same measure.",
		Header: []string{"Algorithm", "Solved", "IPC quality score", "Solved over best peer", "Score over best peer"},
	}
	peers := in.names(isPeer)
	for _, name := range names {
		table.add(name, count(in.solved(name)), fixed(score(name), 2),
			fixed(solved(name)/measure(peers, solved).most(), 2), fixed(score(name)/measure(peers, score).most(), 2))
	}
	return []block{table, byTask(in, block{Title: "Cost on each task"}, func(result results.Result) string {
		if !result.Solved() {
			return string(result.Outcome)
		}
		return fixed(planCost(result), -1)
	})}
}

// planBlocks lists every run's plan, proven or not, against the best that is known otherwise.
func planBlocks(in Input, section suite.Section) []block {
	table := block{
		Title: "Each run's plan",
		Text: "The true cost of each checked plan. The reference is the task list's optimum or best known cost, or else the best plan of a baseline. " +
			"The gap is the cost over the run's own proven bound.",
		Header: []string{"Task", "Algorithm", "Outcome", "Cost", "Over reference", "Proven gap", "Last-level calls", "Seconds", "Charged seconds", "MiB"},
	}
	for _, result := range in.Results {
		reference := orNaN(cmp.Or(result.Task.Cost, result.Task.Best))
		if !finite(reference) {
			reference = measure(where(in.Results, func(other results.Result) bool {
				return other.Task == result.Task && slices.Contains(section.Baselines, other.Algorithm.Name)
			}), planCost).least()
		}
		outcome, cost := string(result.Outcome), planCost(result)
		if proven(result) {
			outcome = "optimal"
		} else if result.Reported.Unchecked() {
			outcome += ", unchecked"
		}
		table.add(label(result), result.Algorithm.Name, outcome, fixed(cost, -1), fixed(cost/reference, 3),
			fixed(cost/orNaN(result.Reported.ProvenBound), 2), fixed(lastCalls(result), 0),
			figure(result.WallSeconds), figure(chargedSeconds(result)), figure(peakMiB(result)))
	}
	return []block{table}
}

func valSummary(in Input) block {
	table := block{
		Title:  "Plans checked by VAL",
		Text:   "A plan that VAL rejects fails the sweep. Where it cannot read the task, the plan was only replayed by our own validator.",
		Header: []string{"Algorithm", "Plans", "Accepted", "Task unreadable", "Unreadable domains"},
	}
	if in.Sweep.VAL == "" {
		return table
	}
	for _, name := range in.names(anyone) {
		plans := where(results.Named(in.Results, name), func(r results.Result) bool { return r.Plan != nil || r.Outcome == results.Invalid })
		said := func(verdict results.VALVerdict) []results.Result {
			return where(plans, func(result results.Result) bool { return result.Plan != nil && result.Plan.VAL == verdict })
		}
		if !slices.Contains(in.names(isOurs), name) && len(said(results.VALAccepted))+len(said(results.VALUnreadable)) == 0 {
			continue
		}
		var domains []string
		for _, result := range said(results.VALUnreadable) {
			domains = append(domains, result.Group())
		}
		table.add(name, count(plans), count(said(results.VALAccepted)), fmt.Sprint(len(domains)), distinct(domains))
	}
	return table
}
