package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/planner"
)

// probe tries the estimator, and turns its findings into an error.
func (r *run) probe(ctx context.Context, files []string, source costSource, options planner.ProbeOptions, result *planner.Result) error {
	estimator, failure := r.openEstimator(ctx, source)
	if failure != nil {
		estimator = nil
	}
	task, err := r.lintAndLoad(ctx, files, estimator)
	if err != nil {
		return err
	}
	if failure != nil {
		return &planner.EstimatorError{Err: failure}
	}
	r.update(func() { r.latest.Phase = "checking" })
	report, err := planner.Probe(ctx, task, estimator, options)
	if report == nil {
		return err
	}
	r.update(func() { r.probed = report })
	result.Estimator, result.Calls = estimator.Describe().Name, report.Calls
	if len(report.Findings) == 0 {
		return err
	}
	message := "the estimator has " + spelling.Count(len(report.Findings), "fault") + ":"
	for _, finding := range report.Findings {
		message += "\n  " + finding.Kind + ": " + finding.Message
	}
	return &planner.EstimatorError{Err: errors.New(message)}
}

func (r *run) lintAndLoad(ctx context.Context, files []string, estimator estimators.Estimator) (*planner.Task, error) {
	for _, file := range files {
		if info, err := os.Stat(file); err == nil && !info.Mode().IsRegular() {
			return r.load(ctx, files[0], files[1], estimator) // a pipe can be read only once
		}
	}
	if err := r.lint(ctx, files, estimator); err != nil {
		return nil, err
	}
	return planner.Load(ctx, files[0], files[1])
}

// probeText says what was tried. The findings come with the error.
func probeText(report *planner.ProbeReport) (text []byte) {
	if report == nil {
		return nil
	}
	for i, calls := range report.Calls {
		text = fmt.Appendf(text, "level %d: %s", i+1, spelling.Count(int(calls), "call"))
		if latency := report.Latency[i]; latency > 0 {
			text = fmt.Appendf(text, ", about %v each", latency.Round(time.Microsecond))
		}
		text = append(text, '\n')
	}
	var trials []string
	for _, kind := range slices.Sorted(maps.Keys(report.Trials)) {
		trials = append(trials, fmt.Sprint(kind, " ", report.Trials[kind]))
	}
	if len(trials) == 0 {
		return text
	}
	return fmt.Appendf(text, "trials: %s\n", strings.Join(trials, ", "))
}

// probeObject has the keys that check --estimator adds to the JSON object.
type probeObject struct {
	Findings []findingObject `json:"findings"`
	Latency  []*json.Number  `json:"latency"`
	Trials   map[string]int  `json:"trials"`
}

type findingObject struct {
	Kind    string `json:"kind"`
	Level   int    `json:"level"`
	Message string `json:"message"`
}

func probeObjectOf(report *planner.ProbeReport) *probeObject {
	if report == nil {
		return nil
	}
	o := &probeObject{Findings: []findingObject{}, Latency: make([]*json.Number, len(report.Latency)), Trials: report.Trials}
	for _, finding := range report.Findings {
		o.Findings = append(o.Findings, findingObject{finding.Kind, finding.Level, translate(finding.Message)})
	}
	for i, latency := range report.Latency {
		if latency > 0 {
			o.Latency[i] = seconds(latency)
		}
	}
	return o
}
