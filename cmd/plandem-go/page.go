package main

import (
	"time"

	"github.com/plandem-go/plandem/cmd/plandem-go/internal/report"
	"github.com/plandem-go/plandem/planner"
)

// page is the report that --report asks for, and what is gathered for it.
type page struct {
	file            *outputFile
	domain, problem string
	history         report.History
}

// openPage refuses, before any work, a report that could not be written.
func (r *run) openPage(path, domain, problem string, inputs []string) error {
	if path == "" {
		return nil
	}
	file, err := newOutputFile("report", path, inputs)
	if err != nil {
		return err
	}
	if r.planFile != nil && file.is(r.planFile.name) {
		return usagef("the report and the plan file are both %s", path)
	}
	r.page = &page{file: file, domain: domain, problem: problem}
	return nil
}

// writePage also reports a failed run, so that no older page stands for it.
// After wrong usage there was no run.
func (r *run) writePage(result *planner.Result, failure error) error {
	if r.page == nil || errorCode(failure) == exitUsage && result.Plan == nil {
		return nil
	}
	shown := *result
	shown.Spent, shown.Saved = money(result.Spent), money(result.Saved)
	explained := report.Run{
		Result: &shown, Domain: r.page.domain, Problem: r.page.problem, Verdict: r.verdict(result),
		Gap: gapPercent(result), Exact: r.exact, History: r.page.history, Elapsed: time.Since(r.started),
	}
	if failure != nil {
		explained.Error = message(failure)
	}
	for _, warning := range r.warnings {
		explained.Warnings = append(explained.Warnings, warning.String())
	}
	html, err := explained.HTML()
	if err != nil {
		return err
	}
	return r.page.file.write(html)
}
