package main

import (
	"math/big"
	"strconv"

	"github.com/plandem-go/plandem/planner"
)

// hasOwnMetric reports whether a bound is proven on a metric that is not simply the plan's cost.
func hasOwnMetric(result *planner.Result) bool {
	bound, err := strconv.ParseFloat(result.MetricBound, 64)
	const rounding = 1e-12 // a decimal that never ends is cut there
	return err == nil && (result.Maximize || max(bound-result.ProvenBound, result.ProvenBound-bound) > rounding)
}

func (s style) metricBound(result *planner.Result) string {
	text := "no plan has a metric below " + result.MetricBound
	if result.Maximize {
		text = "no plan has a metric above " + result.MetricBound
	}
	if !s.exact {
		text += ", by the estimator's costs"
	}
	return text
}

// describeMetric says how far a plan with exact costs may be from the best.
func describeMetric(t *planText, result *planner.Result) {
	metric, _ := new(big.Rat).SetString(result.Plan.Metric)
	distance, _ := new(big.Rat).SetString(result.MetricBound)
	distance.Abs(distance.Sub(distance, metric))
	places, _ := distance.FloatPrec()
	if known(result.Ratio()) {
		t.comment("ratio, by cost: %s", roundUp(exactRatio(result.Plan.Upper, result.ProvenBound), 4))
	}
	t.comment("This plan's metric is %s, at most %s from the best possible.", result.Plan.Metric, distance.FloatString(places))
}
