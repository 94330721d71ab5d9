package planner

import (
	"context"
	"errors"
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
	if options.StartPlan != nil || s.rest == nil {
		return s.search(ctx, options, s.proof.lower)
	}
	started := time.Now()
	s.rest = s.restFromZero()
	options.StartPlan = new(planSource(s.rest))
	options.OnWarning = withoutLastPlan(options.OnWarning)
	rest, err := s.price(ctx, s.task, s.rest, options, false)
	if err != nil || !rest.Checked {
		return s.search(ctx, options, s.proof.lower)
	}
	held := s.resultOf(rest, options, started)
	if options.OnPlan != nil {
		options.OnPlan(new(*held))
	}
	if held.Status == Solved {
		return held, nil
	}
	return s.searchBeyond(ctx, options, held)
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

// priced is some steps with what is known of their cost.
type priced struct {
	*Plan
	// isTight tells that no question about them is left.
	isTight  bool
	counters Counters
}

// price is Validate for steps in the present state. Without mayCall, it goes by the answers at hand.
func (s *Session) price(ctx context.Context, task *Task, steps []replan.Step, options Options, mayCall bool) (priced, error) {
	var last Result
	v := &validation{task: task, mayStayLoose: true, Options: Options{
		Estimator: options.Estimator, Hash: options.Hash, Cache: options.Cache, Concurrency: options.Concurrency,
		Epsilon: options.Epsilon, Attempts: options.Attempts, OnConflict: options.OnConflict,
		OnProgress: func(now Progress) { last = *now.Result },
	}}
	if v.Estimator != nil && !mayCall {
		v.MaxCalls = []int64{0}
	}
	revisions := s.revisions()
	plan, err := v.run(ctx, planSource(steps))
	s.noteCalls(last.Calls)
	// Steps count 1 where a negative cost has turned up, and with an estimator, what is a reward depends on the state.
	isRepriced := plan != nil && task.lifted.Metric != nil && plan.UnitCost || options.Estimator != nil && task.mayHaveRewards()
	if isRepriced || revisions != s.revisions() || last.Conflicts > 0 {
		s.proof = proof{}
		if !mayCall {
			return priced{}, errors.New("only a run can price these steps")
		}
	}
	return priced{plan, !v.isLoose, last.Counters}, err
}

// resultOf has the checked rest of the last plan. Its Status is Solved if that meets the request.
func (s *Session) resultOf(rest priced, options Options, started time.Time) *Result {
	r := &report{Options: options, source: s.task, started: started, grounded: started}
	r.mayGain = s.task.mayGain() || s.task.lifted.HasTime() // where a run proves even 0
	result := r.snapshot()
	result.Plan, result.Counters = rest.Plan, rest.counters
	result.Saved = worth(options.prices(), rest.counters.CacheHits) + worth(options.prices(), rest.counters.Reused)
	result.Strategy = "the rest of the last plan, with no search"
	result.Optimal = rest.isTight && s.proof.showsOptimal(rest.Plan, options.Minimize)
	if s.proof.lower != nil {
		result.Techniques = []Technique{{Name: keptProof, Used: true}}
		result.ProvenBound = max(result.ProvenBound, fixed.ToFloat(roundedDown(s.proof.lower)))
		if result.Optimal && options.Minimize != UpperBound {
			result.ProvenBound = rest.Lower
		}
		result.MetricBound = s.metricBound(r, result)
	}
	isMet := result.Optimal
	if options.Within != 0 {
		isMet = result.Ratio() <= options.Within
	}
	if isMet || options.FirstPlan {
		result.Status = Solved
	}
	return result
}

func (s *Session) metricBound(r *report, result *Result) string {
	if result.Optimal && r.Estimator == nil && r.Hash == nil {
		return result.Plan.Metric
	}
	bound := fixed.Decimal(result.ProvenBound)
	if s.task.lifted.HasTime() { // where it includes the initial cost
		bound.Sub(bound, s.task.lifted.InitialCost)
	}
	return r.metricBound(bound)
}

func worth(prices []float64, calls []int64) (sum float64) {
	for level, price := range prices {
		sum += price * float64(calls[level])
	}
	return sum
}

// searchBeyond shows the plan that is held until the run has a checked one of its own, so
// that even a limit which grounding does not meet leaves a plan. A call may have ruled it out.
func (s *Session) searchBeyond(ctx context.Context, options Options, held *Result) (*Result, error) {
	complete := func(result *Result) (lackedPlan bool) {
		hasCalled := slices.ContainsFunc(result.Calls, func(calls int64) bool { return calls > 0 })
		if result.Plan != nil && result.Plan.Checked || hasCalled {
			return false
		}
		result.Plan, result.Optimal = held.Plan, false
		if held.ProvenBound > result.ProvenBound {
			result.ProvenBound, result.MetricBound = held.ProvenBound, held.MetricBound
		}
		return true
	}
	if onProgress := options.OnProgress; onProgress != nil {
		options.OnProgress = func(now Progress) {
			complete(now.Result)
			onProgress(now)
		}
	}
	if onPlan, isFirst := options.OnPlan, true; onPlan != nil {
		options.OnPlan = func(result *Result) {
			if !isFirst || !slices.Equal(result.Plan.Steps, held.Plan.Steps) || !slices.Equal(result.Plan.Schedule, held.Plan.Schedule) {
				onPlan(result)
			}
			isFirst = false
		}
	}
	result, err := s.search(ctx, options, s.proof.lower)
	isAtLimit := result.Status == Timeout || result.Status == OutOfMemory
	if !isAtLimit && result.Status != Interrupted || !complete(result) {
		return result, err
	}
	s.rest = stepsOf(held.Plan)
	if isAtLimit && options.Anytime && options.Within == 0 {
		result.Status, result.Reason = Solved, ""
	}
	return result, err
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
