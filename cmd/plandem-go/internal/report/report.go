// Package report explains a run in one HTML page that needs no script, network
// or other file.
package report

import (
	"bytes"
	_ "embed"
	"html/template"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/plandem-go/plandem/planner"
)

// Run is what a page explains.
type Run struct {
	*planner.Result
	// Domain and Problem name the task's files.
	Domain, Problem string
	// Verdict says in a line how the run ended, and Error why it failed, if it did.
	Verdict, Error string
	// Gap is the plan's guarantee as a percentage, or empty if it has none.
	Gap string
	// Exact is set when the costs are the PDDL's own.
	Exact    bool
	Warnings []string
	History  History
	Elapsed  time.Duration
}

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	styleText string
)

// parsed is lazy so that a run without a report does not pay for it.
var parsed = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"number": number, "count": humanize.Comma, "span": span, "percent": percent, "duration": duration,
		"style": func() template.CSS { return template.CSS(styleText) }, //nolint:gosec // our own text
	}).Parse(pageText))
})

type page struct {
	Run
	// Tone colours the verdict: good, fair or bad.
	Tone string
	// Bounded is set when ProvenBound is a claim worth showing.
	Bounded  bool
	Timeline *timeline
	Causes   *causes
	Levels   []level
	AllCalls int64
	Steps    []step
	Overview []column
	Schedule *schedule
	// Free is set where only a schedule's length counts, and its steps cost nothing themselves.
	Free bool
	// Uncertain counts the steps whose bounds differ.
	Uncertain int
}

// HTML renders the page. All names and messages in it stay text.
func (r Run) HTML() ([]byte, error) {
	r.History.Record(r.Elapsed, r.Result)
	p := page{Run: r, Tone: r.tone(), Bounded: isBounded(r.Result), Timeline: newTimeline(r.History.moments, r.Elapsed)}
	if !r.Exact {
		p.Levels, p.AllCalls = levelsOf(r.Counters)
	}
	if r.Plan != nil {
		p.Steps = stepsOf(r.Plan)
		p.Overview, p.Causes = overviewOf(p.Steps), causesOf(p.Steps, r.Result)
		if p.Schedule = scheduleOf(r.Plan); p.Schedule != nil {
			p.Overview = nil // the schedule's chart leads to the steps
			p.Free = !slices.ContainsFunc(p.Steps, func(s step) bool { return s.Lower != 0 || s.Upper != 0 })
		}
		for _, step := range p.Steps {
			if step.IsUncertain() {
				p.Uncertain++
			}
		}
	}
	var text bytes.Buffer
	err := parsed().Execute(&text, p)
	return text.Bytes(), err
}

func (r Run) tone() string {
	switch {
	case r.Plan == nil || !r.Plan.Checked || r.Error != "":
		return "bad"
	case r.Status == planner.Solved && r.Caveat == "":
		return "good"
	}
	return "fair"
}

// isBounded is false before a search starts, for a task with no plan, and where
// a caveat says why nothing is claimed.
func isBounded(result *planner.Result) bool {
	return result.Algorithm != "" && finite(result.ProvenBound) && (result.ProvenBound > 0 || result.Caveat == "")
}

func finite(x float64) bool { return !math.IsInf(x, 0) && !math.IsNaN(x) }

// number groups digits, and drops the noise of floating-point sums.
func number(x float64) string {
	if !finite(x) {
		return "unknown"
	}
	return humanize.Commaf(significant(x, 15))
}

func significant(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return rounded
}

// difference subtracts without showing digits that neither number has.
func difference(larger, smaller float64) float64 {
	if !finite(larger) || larger <= smaller {
		return max(0, larger-smaller)
	}
	lost := int(math.Log10(larger / (larger - smaller)))
	return significant(larger-smaller, max(1, 14-lost))
}

func span(lower, upper float64) string {
	switch {
	case !finite(upper):
		return "at least " + number(lower)
	case lower == upper:
		return number(lower)
	}
	return number(lower) + " to " + number(upper)
}

// share is a part of a whole in percent, and 0 of nothing.
func share(part, whole float64) float64 {
	if whole <= 0 || !finite(whole) {
		return 0
	}
	return math.Round(min(part/whole, 1)*1e4) / 100
}

func percent(share float64) string { return humanize.FtoaWithDigits(math.Round(share*10)/10, 1) + "%" }

func duration(d time.Duration) string {
	switch {
	case d == 0:
		return "0"
	case d < time.Second:
		return number(significant(d.Seconds()*1e3, 3)) + " ms"
	}
	return number(significant(d.Seconds(), 3)) + " s"
}
