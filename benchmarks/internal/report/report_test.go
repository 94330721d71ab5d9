package report_test

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/benchmarks"
	"github.com/plandem-go/plandem/benchmarks/internal/report"
	"github.com/plandem-go/plandem/benchmarks/internal/results"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

// fixture builds results whose figures can be worked out by hand.
type fixture struct {
	report.Input
	tasks map[string]*suite.Task
}

func newFixture(sections ...suite.Section) *fixture {
	sweep := &suite.Sweep{Settings: suite.Settings{LimitSeconds: 20, Report: sections}}
	return &fixture{report.Input{Sweep: sweep}, map[string]*suite.Task{}}
}

// add records a solved run of "NAME FLAGS" on "GROUP/TASK". A name that starts with "peer" is a peer.
func (f *fixture) add(algorithm, task string, seconds float64, lastCalls int64) *results.Record {
	words := strings.Fields(algorithm)
	defined := suite.Algorithm{Name: words[0], Flags: words[1:]}
	if strings.HasPrefix(defined.Name, "peer") {
		defined.Peer = &suite.Peer{}
	}
	if len(results.Named(f.Results, defined.Name)) == 0 {
		f.Sweep.Algorithms = append(f.Sweep.Algorithms, defined)
	}
	if f.tasks[task] == nil {
		f.tasks[task] = &suite.Task{Name: task, Group: strings.Split(task, "/")[0]}
	}
	record := &results.Record{Outcome: results.Solved, WallSeconds: seconds, PeakBytes: 100 << 20, LargestBytes: 50 << 20}
	record.Reported.Calls, record.Reported.Seconds.Search = []int64{0, 0, lastCalls}, seconds
	f.Results = append(f.Results, results.Result{Run: suite.Run{Instance: suite.Instance{Task: f.tasks[task]}, Algorithm: &defined}, Record: record})
	return record
}

func (f *fixture) file(t *testing.T, name string) string {
	dir := t.TempDir()
	require.NoError(t, report.Write(dir, f.Input))
	text, err := os.ReadFile(filepath.Join(dir, name))
	require.NoError(t, err)
	return string(text)
}

func section(kind, algorithms, baselines string) suite.Section {
	return suite.Section{Kind: kind, Algorithms: strings.Fields(algorithms), Baselines: strings.Fields(baselines)}
}

func TestSharesAreMeansOverDomainsAndTable2IsOverRuns(t *testing.T) {
	f := newFixture(section("shares", "b", "e"), section("savings", "b x y", "e"))
	for i, task := range []string{"barman/1", "barman/2", "mine/1"} {
		f.add("e", task, 1, 100)
		f.add("b", task, 1, []int64{10, 30, 80}[i])
	}
	f.add("e", "mine/2", 1, 100)
	f.add("b", "mine/2", 1, 1).Outcome = results.Timeout
	text := f.file(t, "report.md")
	assert.Contains(t, text, "| Mean over domains | 50.0 |\n| Runs compared | 3 of 4 |")
	assert.Contains(t, text, "| barman | 2 | 495 | 20.0 ± 14.1 | 58.23 ± 4.52 | – | 49.27 ± 13.29 |")
	assert.Contains(t, text, "| All domains | 3 | 914 | 40.0 ± 36.1 | 60.82 ± 11.57 |")
}

func TestIterationTables(t *testing.T) {
	f := newFixture(section("iterations", "a", ""))
	said := &f.add("a", "d/1", 1, 1).Reported
	said.Optimal, said.LowerBound = true, new(50.0)
	said.Iterations = []results.Iteration{
		{ProvenBound: new(20.0), BestBound: new(55.0), Counters: results.Counters{Queued: 9}},
		{ProvenBound: new(50.0), BestBound: new(50.0), Counters: results.Counters{Pruned: 1, Queued: 3}},
	}
	text := f.file(t, "report.md")
	assert.Contains(t, text, "| 1 | 1 | 0.0 | 0 | 40.0 ± 0.0 | 40 ± 7 | 110.0 ± 0.0 |\n| 2 | 1 | 100.0 |")
	assert.Contains(t, text, "| 2 | 1 | 25.0 ± 0.0 | 1 ± 5 |")
	assert.Contains(t, text, "| Ours | 10.00 | 0.00 | 10.00 |\n| Published | 0.82 | 3.31 | 33.33 |")
}

func TestAccuracyTables(t *testing.T) {
	f := newFixture(section("accuracy", "E B T N", "e b t n"))
	for name, calls := range map[string]int64{"e": 100, "b": 60, "t": 50, "n": 40, "E": 200, "B": 122, "T": 94, "N": 80} {
		f.add(name, "d/1", 1, calls)
	}
	text := f.file(t, "report.md")
	assert.Contains(t, text, "| d | 60.0 | 61.0 | 50.0 | 47.0 | 40.0 | 40.0 |")
	assert.Contains(t, text, "| 3.0 | at most 1 |")
}

func TestPeerRatiosCoverTasksThatBothSolve(t *testing.T) {
	f := newFixture(section("evaluations", "auto", ""))
	for i, task := range []string{"d/1", "d/2", "d/3"} {
		f.add("auto", task, 1, 0).Reported.Evaluated = 600
		peer := f.add("peer", task, []float64{2, 8, 20}[i], 0)
		peer.PeakBytes, peer.Reported.Evaluated = 400<<20, 800
	}
	f.Results[5].Outcome = results.Timeout
	text := f.file(t, "report.md")
	assert.Contains(t, text, "| auto | peer | 3 | 2 | 1.50 | 2 | 4.00 | 2.00 | d/1 | 0.250 | 2.00 | 0.250 |")
	assert.Contains(t, text, "| Geometric mean | – | 600 | 200 | 3.00 |")
}

func TestLatencyUsesEquation2(t *testing.T) {
	f := newFixture(section("latency", "auto", "eager lazy"), section("latency-curve", "eager lazy", ""))
	for i, task := range []string{"d/1", "d/2"} {
		f.add("auto --latency 100ms", task, 2, 20)
		f.add("eager", task, 1, []int64{0, 630}[i])
		f.add("lazy", task, 3, 10)
	}
	text := f.file(t, "report.md")
	assert.Contains(t, text, "| auto | 100ms | 2 of 2 | 4.00 | lazy | 1.00 | 2.00 | 4.00 | d/1 |")
	assert.Contains(t, text, "| lazy | 2 | 3.00 | 3.00 | 3.00 | 3.00 | 3.01 | 4.00 |")

	f.Results[0].Outcome = results.Timeout
	assert.Contains(t, f.file(t, "report.md"), "| auto | 100ms | 1 of 2 | 4.00 | lazy | 1.00 | 2.00 |", "a time-out must not improve the ratio")
}

func TestGuaranteesCountRunsThatMissB(t *testing.T) {
	f := newFixture(section("guarantees", "auto", "ace"))
	f.add("auto --within 2", "d/1", 1, 10)
	f.add("ace --within 2", "d/1", 1, 5)
	f.add("auto --within 2", "d/2", 1, 10)
	f.add("ace --within 2", "d/2", 1, 75).Outcome = results.NoPlan
	assert.Contains(t, f.file(t, "report.md"), "| 2 | auto | ace | 2 of 2 | 2 | 1 | 10.0 | 40.0 | 25.0 | 1 |")
}

func TestSpeedAndScaling(t *testing.T) {
	f := newFixture(section("scaling", "a", ""), section("relative", "b", "a"), section("throughput", "b", ""))
	f.add("a", "d/large", 15, 0).Reported.Counters = results.Counters{Generated: 1e8, States: 20e6}
	f.add("a", "d/small", 1, 0).Reported.Counters = results.Counters{Generated: 1e7, States: 2e6}
	f.add("b", "d/small", 4, 0).Reported.Counters = results.Counters{Generated: 2e7, States: 1 << 20}
	text := f.file(t, "report.md")
	assert.Contains(t, text, "| a | d | 2,000,000 | 20,000,000 | 1.50 | 0.100 |")
	assert.Contains(t, text, "| b | a | 1 | 0.250 | 0.500 | 0.500 | 1.00 | 1.00 |")
	assert.Contains(t, text, "| b | 1 | 4.00 | 100 | 5.00 | 200 | 200 | 100 |")
}

func TestNamesStayText(t *testing.T) {
	const task = `=1+1/<script>a|b</script>"`
	f := newFixture()
	f.add("peer<b>/../x", task, 1, 0)
	f.add("@ours", task, 1, 0)
	f.Failures = []string{task}

	page := f.file(t, "report.html")
	assert.NotContains(t, page, "<script")
	assert.NotContains(t, page, "<b>")
	assert.Contains(t, page, "&lt;script&gt;a|b")
	assert.Contains(t, page, "<svg")
	assert.Contains(t, f.file(t, "report.md"), `| =1+1/\<script>a\|b\</script>" |`)
	rows, err := csv.NewReader(strings.NewReader(f.file(t, "runs.csv"))).ReadAll()
	require.NoError(t, err)
	assert.Equal(t, []string{"'" + task, "'@ours"}, rows[2][:2])
	assert.Contains(t, f.file(t, "tables/04-each-task-against-peer-b-x.csv"), "'=1+1")
}

func TestEverySuiteIsReportedWhenNothingWasSolved(t *testing.T) {
	for _, name := range suite.Names() {
		text, err := benchmarks.Files.ReadFile("suites/" + name + ".json")
		require.NoError(t, err)
		var file struct {
			Report     []suite.Section
			Algorithms []string
		}
		require.NoError(t, json.Unmarshal(text, &file))
		f := newFixture(file.Report...)
		assert.Contains(t, f.file(t, "report.html"), "0 of 0", name)
		for _, algorithm := range append(file.Algorithms, "peer") {
			f.add(algorithm, "d/1", 20, 0).Outcome = results.Timeout
		}
		assert.NotRegexp(t, "NaN|Inf", f.file(t, "report.html"), name)
		for _, section := range file.Report {
			assert.Subset(t, file.Algorithms, append(section.Algorithms, section.Baselines...), name)
		}
	}
}

func TestWrongSectionsAreRefused(t *testing.T) {
	require.ErrorContains(t, report.Check([]suite.Section{section("pie", "", "")}), "none of accuracy")
	require.ErrorContains(t, report.Check([]suite.Section{section("shares", "a", "")}), "1 baselines")
}
