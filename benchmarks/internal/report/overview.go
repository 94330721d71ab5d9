package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/internal/text/spelling"
)

// fact is a line at the head of the report.
type fact struct{ Name, Value string }

func facts(in Input) []fact {
	var commits, machines []string
	for _, result := range in.Results {
		machines = append(machines, result.Hardware.String())
		if isOurs(result.Algorithm) {
			commits = append(commits, fmt.Sprintf("%s (build %s)", result.Commit, result.Build))
		}
	}
	return []fact{
		{"Suite", in.Sweep.Description},
		{"Command", commandLine(in.Sweep.Invocation)},
		{"Commit", distinct(commits)},
		{"Hardware", distinct(machines)},
		{"Limits", fmt.Sprintf("%s and %s a run", in.Sweep.TimeLimit(), humanize.IBytes(uint64(in.Sweep.MemoryLimit())))},
		{"Runs", fmt.Sprintf("%d of %d, on %s", len(in.Results), len(in.Sweep.Runs()), spelling.Count(len(in.Sweep.Tasks), "task"))},
	}
}

func distinct(texts []string) string {
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), "; ")
}

// commandLine quotes words for a POSIX shell, so that the line can be pasted.
func commandLine(words []string) string {
	quoted := slices.Clone(words)
	for i, word := range quoted {
		if word == "" || strings.ContainsAny(word, " \t\n!\"#$&'()*;<>?[\\]^`{|}~") {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func wallSeconds(result results.Result) float64 { return result.WallSeconds }
func peakMiB(result results.Result) float64     { return float64(result.PeakBytes) / mebibyte }
func lastCalls(result results.Result) float64   { return result.Reported.LastCalls() }

func outcomes(in Input) block {
	table := block{
		Title:  "Outcomes",
		Text:   "Solved means that the request was met within the limits. Time and memory are geometric means over each algorithm's own solved runs.",
		Header: []string{"Algorithm", "Runs", "Solved", "No plan", "Out of time", "Out of memory", "Failed", "Unsolved with a plan", "Seconds", "MiB"},
	}
	for _, name := range in.names(anyone) {
		own, solved := results.Named(in.Results, name), in.solved(name)
		ended := func(kinds ...results.Outcome) string {
			return count(where(own, func(result results.Result) bool { return slices.Contains(kinds, result.Outcome) }))
		}
		table.add(name, count(own), count(solved), ended(results.NoPlan, results.Unsolvable), ended(results.Timeout),
			ended(results.OutOfMemory), ended(results.Failed, results.Crash, results.Invalid),
			count(where(own, func(result results.Result) bool { return !result.Solved() && result.Plan != nil })),
			figure(measure(solved, wallSeconds).geometricMean()), figure(measure(solved, peakMiB).geometricMean()))
	}
	return table
}

func solvedOverTime(in Input) block {
	table := block{
		Title:  "Solved runs against time",
		Text:   "How many runs were solved within each wall time.",
		Header: []string{"Algorithm"},
		Chart:  &chart{x: axis{name: "Seconds", logarithmic: true}, y: axis{name: "Runs solved", whole: true}},
	}
	limit := in.Sweep.LimitSeconds
	marks := append(where([]float64{0.01, 0.1, 1, 10, 100, 1000}, func(mark float64) bool { return mark < limit }), limit)
	for _, mark := range marks {
		table.Header = append(table.Header, fmt.Sprintf("%g s", mark))
	}
	for _, name := range in.names(anyone) {
		times := measure(in.solved(name), wallSeconds)
		slices.Sort(times)
		row, steps := []string{name}, line{Name: name}
		for _, mark := range marks {
			row = append(row, count(where(times, func(seconds float64) bool { return seconds <= mark })))
		}
		for i, seconds := range times {
			steps.points = append(steps.points, point{seconds, float64(i)}, point{seconds, float64(i + 1)})
		}
		steps.points = append(steps.points, point{limit, float64(len(times))})
		table.add(row...)
		table.Chart.lines = append(table.Chart.lines, steps)
	}
	return table
}

// unfinished lists the runs that ended in something other than an answer or a limit.
func unfinished(in Input) block {
	table := block{Title: "Errors and crashes", Header: []string{"Task", "Algorithm", "Outcome", "Message"}}
	for _, result := range in.Results {
		if result.Outcome == results.Failed || result.Outcome == results.Crash {
			table.add(label(result), result.Algorithm.Name, string(result.Outcome), result.Message)
		}
	}
	return table
}

// runsTable has a row per run. The columns before wall_seconds are the same on
// every machine for runs that finish.
func runsTable(in Input) block {
	table := block{Header: []string{
		"task", "algorithm", "seed", "outcome", "optimal", "pddl_cost", "lower_bound", "upper_bound", "proven_bound", "last_level_calls",
		"ground_actions", "expanded", "generated", "states", "evaluated", "wall_seconds", "cpu_seconds", "search_seconds", "peak_bytes",
	}}
	for _, result := range in.Results {
		said := result.Reported
		seed := ""
		cost := math.NaN()
		if result.Algorithm.Seeded() {
			seed = fmt.Sprint(result.Seed)
		}
		if result.Plan != nil {
			cost = result.Plan.Cost
		}
		row := []string{result.Task.Name, result.Algorithm.Name, seed, string(result.Outcome), strconv.FormatBool(said.Optimal)}
		for _, value := range []float64{
			cost, orNaN(said.LowerBound), orNaN(said.UpperBound), orNaN(said.ProvenBound), said.LastCalls(),
			float64(said.GroundActions), float64(said.Expanded), float64(said.Generated), float64(said.States), float64(said.Evaluated),
			result.WallSeconds, result.CPUSeconds, searchSeconds(result), float64(result.PeakBytes),
		} {
			row = append(row, fixed(value, -1))
		}
		table.add(row...)
	}
	return table
}
