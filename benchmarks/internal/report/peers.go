package report

import (
	"slices"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

func speedUp(pair results.Pair) float64     { return pair.Base.WallSeconds / pair.WallSeconds }
func memoryRatio(pair results.Pair) float64 { return peakMiB(pair.Result) / peakMiB(pair.Base) }

// likePeers are our algorithms that solve what a peer solves: the task with its own costs.
func likePeers(algorithm *suite.Algorithm) bool {
	return isOurs(algorithm) && algorithm.Estimator() == "pddl"
}

// rivals names our algorithms to set against peers.
func (in Input) rivals() []string {
	if names := in.names(likePeers); len(names) > 0 {
		return names
	}
	return in.names(isOurs)
}

func peerSummary(in Input) []block {
	table := block{
		Title: "Against peers",
		Text: "Whole processes, as geometric means over the tasks that both solve. Speed-up is the peer's wall time over ours; memory is our peak over " +
			"the peer's, first with all the peer's processes and then with its largest alone.",
		Header: []string{
			"Ours", "Peer", "Solved", "Peer solved", "Coverage ratio", "Both solved", "Speed-up", "Least speed-up", "On task",
			"Memory ratio", "Against largest process", "Worst memory ratio",
		},
	}
	for _, peer := range in.names(isPeer) {
		for _, name := range in.rivals() {
			pairs := results.Pairs(in.Results, name, peer)
			ours := where(pairs, func(pair results.Pair) bool { return pair.Solved() })
			theirs := where(pairs, func(pair results.Pair) bool { return pair.Base.Solved() })
			both, slowest := results.BothSolved(pairs), absent
			if len(both) > 0 {
				slowest = label(highest(both, func(pair results.Pair) float64 { return -speedUp(pair) }).Result)
			}
			speed, memory := measure(both, speedUp), measure(both, memoryRatio)
			largest := measure(both, func(pair results.Pair) float64 { return float64(pair.PeakBytes) / float64(pair.Base.LargestBytes) })
			table.add(name, peer, count(ours), count(theirs), figure(float64(len(ours))/float64(len(theirs))), count(both),
				figure(speed.geometricMean()), figure(speed.least()), slowest,
				figure(memory.geometricMean()), figure(largest.geometricMean()), figure(memory.most()))
		}
	}
	return []block{table}
}

// peerDetails has a table of tasks for each peer, or one of our times if there is no peer.
func peerDetails(in Input) []block {
	var tables []block
	for _, peer := range in.names(isPeer) {
		table := block{Title: "Each task against " + peer, Header: []string{"Task", peer + " s", peer + " MiB"}}
		var ours []map[suite.Instance]results.Result
		for _, name := range in.rivals() {
			table.Header = append(table.Header, name+" s", name+" speed-up", name+" memory ratio")
			ours = append(ours, results.ByInstance(in.Results, name))
		}
		for _, base := range results.Named(in.Results, peer) {
			row := []string{label(base), timeOrOutcome(base), figure(peakMiB(base))}
			for _, index := range ours {
				cells := []string{timeOrOutcome(index[base.Instance]), absent, absent}
				if pair := (results.Pair{Result: index[base.Instance], Base: base}); pair.Record != nil && pair.Solved() && base.Solved() {
					cells[1], cells[2] = figure(speedUp(pair)), figure(memoryRatio(pair))
				}
				row = append(row, cells...)
			}
			table.add(row...)
		}
		tables = append(tables, table)
	}
	if len(tables) == 0 {
		return []block{timesByTask(in)}
	}
	return tables
}

// timesByTask gives each task's wall time with its first seed.
func timesByTask(in Input) block {
	return byTask(in, block{Title: "Seconds on each task", Text: "With the task's first seed."}, timeOrOutcome)
}

// byTask fills a table with a row for each task and a column for each algorithm.
func byTask(in Input, table block, text func(results.Result) string) block {
	names := in.names(anyone)
	table.Header = slices.Concat([]string{"Task"}, names)
	rows := map[*suite.Task][]string{}
	for _, result := range in.Results {
		if rows[result.Task] == nil {
			rows[result.Task] = slices.Concat([]string{result.Task.Name}, slices.Repeat([]string{absent}, len(names)))
			table.add(rows[result.Task]...)
		}
		if cell := &rows[result.Task][1+slices.Index(names, result.Algorithm.Name)]; *cell == absent {
			*cell = text(result)
		}
	}
	return table
}

func timeOrOutcome(result results.Result) string {
	switch {
	case result.Record == nil:
		return absent
	case result.Solved():
		return figure(result.WallSeconds)
	}
	return string(result.Outcome)
}
