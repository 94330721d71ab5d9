package planner

import (
	"context"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/replan"
)

const (
	// lastPlan names the rest of a session's plan as a file.
	lastPlan = "the last plan"
	// keptProof is the technique that needs no search.
	keptProof = "kept proof"
)

func (s *Session) solve(ctx context.Context, options Options) (*Result, error) {
	if err := s.task.checkUse(ctx, "Solve"); err != nil {
		return &Result{Status: Failed}, err
	}
	if err := options.Check(); err != nil {
		return &Result{Status: Failed}, err
	}
	s.options.StartPlan = nil // it is for the first state
	s.endLeg()
	if s.task.lifted.HasTime() && options.epsilon().Cmp(Options{Epsilon: s.proof.epsilon}.epsilon()) != 0 {
		s.proof = proof{}
	}
	if s.answers != nil {
		defer s.answers.EndRun()
	}
	options = options.withDefaults()
	if options.Algorithm != Auto { // the others start from nothing, so that their counters compare
		return s.search(ctx, options, nil)
	}
	if options.StartPlan == nil && s.rest != nil {
		rest := s.restFromZero()
		if result := s.confirm(ctx, rest, options); result != nil {
			return result, nil
		}
		options.StartPlan = new(planSource(rest))
		options.OnWarning = withoutLastPlan(options.OnWarning)
	}
	return s.search(ctx, options, s.proof.lower)
}

// restFromZero moves a schedule forward as far as no timed change minds.
func (s *Session) restFromZero() []replan.Step {
	if len(s.rest) == 0 || s.rest[0].Start == nil || replan.AwaitsChanges(s.task.lifted) {
		return s.rest
	}
	return replan.Shifted(s.rest, s.rest[0].Start)
}

func planSource(steps []replan.Step) pddl.Source {
	var text strings.Builder
	for _, step := range steps {
		text.WriteString(step.String() + "\n")
	}
	return pddl.Source{Name: lastPlan, Data: []byte(text.String() + "; end\n")}
}

// withoutLastPlan drops the warnings that a plan no longer fits, which is to be expected.
func withoutLastPlan(warn func(pddl.Diagnostic)) func(pddl.Diagnostic) {
	return func(warning pddl.Diagnostic) {
		if warning.File != lastPlan {
			warn(warning)
		}
	}
}

// price is Validate for steps in the present state. Without mayCall, an answer that is not at hand is an error.
func (s *Session) price(ctx context.Context, task *Task, steps []replan.Step, options Options, mayCall bool) (*Plan, Counters, error) {
	var last Result
	quiet := Options{
		Estimator: options.Estimator, Hash: options.Hash, Cache: options.Cache, Concurrency: options.Concurrency,
		Epsilon: options.Epsilon, Attempts: options.Attempts, OnConflict: options.OnConflict,
		OnProgress: func(now Progress) { last = *now.Result },
	}
	if quiet.Estimator != nil && !mayCall {
		quiet.MaxCalls = []int64{0}
	}
	revisions := s.revisions()
	plan, err := Validate(ctx, task, planSource(steps), quiet)
	s.noteCalls(last.Calls)
	// Steps count 1 where a negative cost has turned up, and with an estimator, what is a reward depends on the state.
	isRepriced := plan != nil && task.lifted.Metric != nil && plan.UnitCost || options.Estimator != nil && task.mayHaveRewards()
	if isRepriced || revisions != s.revisions() || last.Conflicts > 0 {
		s.proof = proof{}
	}
	return plan, last.Counters, err
}

// confirm returns the rest of the last plan if the proof shows it optimal, and else nil.
func (s *Session) confirm(ctx context.Context, rest []replan.Step, options Options) *Result {
	if s.proof.lower == nil {
		return nil
	}
	started := time.Now()
	plan, counters, err := s.price(ctx, s.task, rest, options, false)
	if err != nil || !s.proof.meets(plan, options) {
		return nil
	}
	r := &report{Options: options, source: s.task, started: started, grounded: started}
	result := r.snapshot()
	result.Status, result.Plan, result.Optimal = Solved, plan, true
	result.Counters = counters
	result.Saved = worth(options.prices(), counters.CacheHits) + worth(options.prices(), counters.Reused)
	result.Strategy = "the rest of the last plan, with no search"
	result.Techniques = []Technique{{Name: keptProof, Used: true}}
	result.ProvenBound = plan.Lower
	if options.Minimize == UpperBound {
		result.ProvenBound = min(fixed.ToFloat(s.proof.lower), plan.Lower)
	}
	result.MetricBound = r.metricBound(fixed.Decimal(result.ProvenBound))
	if options.Estimator == nil && options.Hash == nil {
		result.MetricBound = plan.Metric
	}
	s.rest = rest
	if options.OnPlan != nil {
		options.OnPlan(new(*result))
	}
	return result
}

func worth(prices []float64, calls []int64) (sum float64) {
	for level, price := range prices {
		sum += price * float64(calls[level])
	}
	return sum
}

// search runs the planner with a bound that is proven already, or nil, and keeps what it finds.
func (s *Session) search(ctx context.Context, options Options, proven *big.Rat) (*Result, error) {
	task := *s.task
	task.provenBefore = roundedDown(proven)
	revisions := s.revisions()
	result, err := Solve(ctx, &task, options)
	s.noteCalls(result.Calls)
	isRevised := revisions != s.revisions() || result.Conflicts > 0
	if proven != nil && proven.Sign() > 0 {
		result.Techniques = append(result.Techniques, Technique{Name: keptProof, Used: true})
	}
	if isRevised && proven != nil && result.ProvenBound <= fixed.ToFloat(proven) {
		result.Optimal, result.ProvenBound, result.MetricBound = false, 0, ""
		if task.mayGain() {
			result.ProvenBound = -unknown
		}
		result.Caveat = "the estimator has changed an answer on which the bound of the last run may rest; solve again for a proof"
	}
	if result.Plan != nil {
		s.rest = stepsOf(result.Plan)
	}
	found := proofOf(result, options)
	switch {
	case isRevised || result.Caveat != "" || s.answers != nil && s.answers.Expires():
		s.proof = proof{}
	case err != nil || found.lower == nil:
	case result.Optimal || s.proof.lower == nil || found.lower.Cmp(s.proof.lower) > 0:
		s.proof = found
	}
	return result, err
}

func (s *Session) revisions() int {
	if s.answers == nil {
		return 0
	}
	return s.answers.Revisions()
}

func (s *Session) noteCalls(calls []int64) {
	if s.answers == nil {
		return
	}
	for level, scope := range s.options.Estimator.Describe().Levels {
		if scope == estimators.PerEdge && level < len(calls) {
			s.answers.NoteCalls(calls[level])
		}
	}
}

func stepsOf(plan *Plan) []replan.Step {
	steps := slices.Grow([]replan.Step{}, len(plan.Steps))
	for i, step := range plan.Steps {
		kept := replan.Step{Name: step.Action}
		if plan.Schedule != nil {
			kept.Start = fixed.Decimal(plan.Schedule[i].Start)
			if !plan.Schedule[i].Instant {
				kept.Duration = fixed.Decimal(plan.Schedule[i].Duration)
			}
		}
		steps = append(steps, kept)
	}
	return steps
}
