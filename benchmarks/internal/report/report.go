// Package report turns a sweep's results into a web page, a Markdown file and
// CSV tables.
package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/benchmarks/internal/machine"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
	"github.com/plandem-go/plandem/planner"
)

// Input is all that a report is made from.
type Input struct {
	Sweep    *suite.Sweep
	Results  []results.Result
	Failures []string
	// Access is nil where the cost of a memory access was not measured.
	Access *machine.Access
}

// block is a titled part of the report with a table, a chart or both. Its
// strings are plain text; each format escapes them.
type block struct {
	Title, Text string
	Header      []string
	Rows        [][]string
	Chart       *chart
}

func (b *block) add(cells ...string) { b.Rows = append(b.Rows, cells) }

// analysis makes the blocks of one kind of section.
type analysis struct {
	blocks func(Input, suite.Section) []block
	// algorithms and baselines are how many of each it needs at least.
	algorithms, baselines int
}

// AccessKind is the kind of section that needs Input.Access.
const AccessKind = "memory-access"

func analyses() map[string]analysis {
	return map[string]analysis{
		"shares":        {sharesBlocks, 1, 1},
		"savings":       {savingsBlocks, 3, 1},
		"iterations":    {iterationBlocks, 1, 0},
		"accuracy":      {accuracyBlocks, 4, 4},
		"reference":     {referenceBlocks, 0, 0},
		"latency-curve": {latencyCurveBlocks, 0, 0},
		"latency":       {latencyBlocks, 1, 1},
		"guarantees":    {guaranteeBlocks, 1, 1},
		"throughput":    {throughputBlocks, 1, 0},
		"relative":      {relativeBlocks, 1, 1},
		"evaluations":   {evaluationBlocks, 1, 0},
		"scaling":       {scalingBlocks, 1, 0},
		"quality":       {qualityBlocks, 0, 0},
		"plans":         {planBlocks, 0, 0},
		"harmless":      {harmlessBlocks, 0, 0},
		"jobs":          {jobBlocks, 1, 1},
		AccessKind:      {accessBlocks, 0, 0},
	}
}

// Check refuses sections that could not be made, so that a sweep does not run in vain.
func Check(sections []suite.Section) error {
	known := analyses()
	for _, section := range sections {
		kind, found := known[section.Kind]
		if !found {
			return &planner.UsageError{Message: fmt.Sprintf("the report section %q is none of %s",
				section.Kind, strings.Join(slices.Sorted(maps.Keys(known)), ", "))}
		}
		if len(section.Algorithms) < kind.algorithms || len(section.Baselines) < kind.baselines {
			return &planner.UsageError{Message: fmt.Sprintf("the report section %q needs at least %d algorithms and %d baselines",
				section.Kind, kind.algorithms, kind.baselines)}
		}
	}
	return nil
}

// Write puts report.html, report.md, runs.csv and tables/*.csv into a folder.
func Write(dir string, input Input) error {
	if err := Check(input.Sweep.Report); err != nil {
		return err
	}
	page := document{Title: "Benchmark: " + input.Sweep.Name, Facts: facts(input), Failures: input.Failures, Blocks: blocks(input)}
	if err := writeCSV(dir, page, runsTable(input)); err != nil {
		return err
	}
	if err := writeMarkdown(dir, page); err != nil {
		return err
	}
	return writeHTML(dir, page)
}

// document is a report before it takes a format.
type document struct {
	Title    string
	Facts    []fact
	Failures []string
	Blocks   []block
}

// blocks leaves out what the results do not cover, as after a filter.
func blocks(input Input) []block {
	all := slices.Concat([]block{outcomes(input), valSummary(input)}, peerSummary(input), olderBlocks(input))
	sections := input.Sweep.Report
	if len(sections) == 0 {
		sections = []suite.Section{{Kind: "latency-curve"}}
	}
	known := analyses()
	for _, section := range sections {
		made := known[section.Kind].blocks(input, section)
		if section.Title != "" && len(made) > 0 {
			made[0].Title = section.Title
		}
		all = append(all, made...)
	}
	all = slices.Concat(all, []block{solvedOverTime(input)}, peerDetails(input), []block{unfinished(input)})
	return slices.DeleteFunc(all, func(b block) bool { return len(b.Rows) == 0 })
}

// present keeps the names of the algorithms that have results.
func (in Input) present(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return len(results.Named(in.Results, name)) == 0 })
}

// names lists the algorithms that have results and meet a condition.
func (in Input) names(keep func(*suite.Algorithm) bool) []string {
	var names []string
	for i := range in.Sweep.Algorithms {
		if algorithm := &in.Sweep.Algorithms[i]; keep(algorithm) {
			names = append(names, algorithm.Name)
		}
	}
	return in.present(names)
}

func anyone(*suite.Algorithm) bool           { return true }
func isPeer(algorithm *suite.Algorithm) bool { return algorithm.Peer != nil }
func isOurs(algorithm *suite.Algorithm) bool { return algorithm.Ours() }

func (in Input) solved(algorithm string) []results.Result {
	return where(results.Named(in.Results, algorithm), func(result results.Result) bool { return result.Solved() })
}

func (in Input) comparable(algorithm, baseline string) []results.Pair {
	return results.BothSolved(results.Pairs(in.Results, algorithm, baseline))
}

// label names a result's instance.
func label(result results.Result) string {
	if result.Algorithm.Seeded() && result.Seed != 0 {
		return fmt.Sprintf("%s, seed %d", result.Task.Name, result.Seed)
	}
	return result.Task.Name
}
