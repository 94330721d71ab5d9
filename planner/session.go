package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/answers"
	"github.com/plandem-go/plandem/planner/internal/replan"
)

// Session plans again and again while a plan is carried out and the world changes.
// It keeps its estimator's answers, its last plan and as much of its proof as still holds.
//
// A change that makes no sense is a *UsageError. After any error of Advance, Update
// or Forget, the task is as it was. Calls wait for each other, so a callback must make none.
type Session struct {
	mutex   sync.Mutex
	options Options
	task    *Task
	// answers is nil without an Estimator.
	answers *answers.Store
	// rest is what is left of the last plan, and nil before the first.
	rest  []replan.Step
	proof proof
	// leg is nil unless steps with time were carried out since the last Solve or Update.
	// The times of rest count from its start, and proof is as it was there.
	leg *replan.Leg
}

// Change is news of the world. Atoms and values are spelt as in PDDL, as "(at van a)" and "(fuel van)".
type Change struct {
	// Add and Remove list the atoms that are now true and false.
	Add, Remove []string
	Values      map[string]float64
	// Goals, unless nil, replace the whole goal with its preferences. Each is a PDDL condition.
	Goals []string
	// Elapsed is time that has passed with no step under way, before the other changes.
	// It applies only to a task with time.
	Elapsed float64
}

// NewSession starts from a task's initial state, and shows the task to the estimator.
// The caller closes the options' Estimator and Cache after the last use.
func NewSession(ctx context.Context, task *Task, options Options) (*Session, error) {
	if err := task.checkUse(ctx, "NewSession"); err != nil {
		return nil, err
	}
	if _, err := options.prepared(ctx, task); err != nil {
		return nil, task.classify(err, options)
	}
	s := &Session{options: options, task: task}
	if options.Estimator != nil {
		s.answers = answers.New(options.Cache)
		s.options.Cache = s.answers
	}
	return s, nil
}

// Solve is the function Solve from the present state, with the session's options.
// Costs, bounds and times count from that state, and counters from this call.
func (s *Session) Solve(ctx context.Context) (*Result, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.solve(ctx, s.options)
}

// SolveWith is Solve with other options for one call. Their Estimator, Hash, Cache
// and Concurrency are passed over for the session's.
func (s *Session) SolveWith(ctx context.Context, options Options) (*Result, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	options.Estimator, options.Hash = s.options.Estimator, s.options.Hash
	options.Cache, options.Concurrency = s.options.Cache, s.options.Concurrency
	return s.solve(ctx, options)
}

// Advance takes steps that were carried out, in their order, as "(drive van a b)".
// They need not be the last plan's. The estimator is asked for any value of a function
// that they read and that is not known yet. In a task with time, one may be given as
// "START: (name args) [DURATION]", counted from the last Solve or Update.
func (s *Session) Advance(ctx context.Context, steps ...string) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := s.task.checkUse(ctx, "Advance"); err != nil || len(steps) == 0 {
		return err
	}
	done, err := replan.ReadSteps(ctx, s.task.lifted, steps)
	if err != nil {
		return refused(ctx, err)
	}
	rest, placed := replan.Cross(s.rest, done)
	if s.task.lifted.HasTime() {
		err = s.advanceInTime(ctx, done, placed)
	} else {
		err = s.advance(ctx, done)
	}
	if err == nil {
		s.rest = rest
	}
	return err
}

func (s *Session) advance(ctx context.Context, steps []replan.Step) error {
	var done priced
	needsValues := suppliesFunctions(s.options.Estimator)
	if needsValues || s.proof.lower != nil {
		var err error
		done, err = s.price(ctx, &Task{lifted: replan.WithoutGoal(s.task.lifted)}, steps, s.options, needsValues)
		if faults, isInvalid := errors.AsType[*pddl.Error](err); isInvalid && needsValues {
			return &UsageError{"the steps cannot have been carried out: " + faults.Diagnostics[0].Message}
		}
		if err != nil && needsValues {
			return err
		}
	}
	next, err := replan.Advance(ctx, s.task.lifted, withValues(steps, done.Plan))
	if err != nil {
		return refused(ctx, err)
	}
	s.proof = s.proofAfter(done)
	s.task = &Task{lifted: next}
	return nil
}

// withValues gives steps the bounds on the estimated values that they read in a plan, which may be nil.
func withValues(steps []replan.Step, plan *Plan) []replan.Step {
	if plan == nil || plan.Values == nil {
		return steps
	}
	steps = slices.Clone(steps)
	for i := range steps {
		steps[i].Values = map[string]replan.Bounds{}
		for name, bounds := range plan.Values[i] {
			steps[i].Values[name] = replan.Bounds(bounds)
		}
	}
	return steps
}

func (s *Session) advanceInTime(ctx context.Context, stated, placed []replan.Step) error {
	leg := s.leg
	if leg == nil {
		leg = replan.NewLeg(s.task.lifted, Options{Epsilon: cmp.Or(s.proof.epsilon, s.options.Epsilon)}.givenTiming())
		if suppliesFunctions(s.options.Estimator) {
			leg.Supply = s.supplyLeg
		}
	}
	leg, err := leg.With(ctx, stated, placed)
	if errors.As(err, new(*EstimatorError)) {
		return err
	}
	if err != nil {
		return refused(ctx, err)
	}
	s.leg = leg
	s.task = &Task{lifted: leg.Task}
	return nil
}

// supplyLeg asks for the values that steps with time have read.
func (s *Session) supplyLeg(ctx context.Context, origin *ast.Task, steps []replan.Step) ([]replan.Step, error) {
	options := s.options
	options.Epsilon = cmp.Or(s.proof.epsilon, options.Epsilon)
	done, err := s.price(ctx, &Task{lifted: replan.WithoutGoal(origin)}, steps, options, true)
	if faults, isInvalid := errors.AsType[*pddl.Error](err); isInvalid {
		return nil, &replay.ScheduleFailure{Reason: faults.Diagnostics[0].Message}
	}
	if err != nil {
		return nil, err
	}
	if options.seesStates() { // the bound is about schedules that keep their distance from what answers test
		s.proof = proof{}
	}
	return withValues(stepsOf(done.Plan), done.Plan), nil
}

// endLeg makes the present the time 0 of the plan and the proof.
func (s *Session) endLeg() {
	if s.leg != nil {
		s.rest = replan.Shifted(s.rest, s.leg.Elapsed)
		s.proof = s.proof.less(s.leg.Cost, s.leg.Cost)
		s.leg = nil
	}
}

// Update changes facts, numbers and goals. It is no error to state what is true already.
func (s *Session) Update(ctx context.Context, change Change) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := s.task.checkUse(ctx, "Update"); err != nil {
		return err
	}
	before, err := s.waited(ctx, change.Elapsed)
	if err != nil {
		return refused(ctx, err)
	}
	next, difference, err := replan.Apply(ctx, before, replan.Change{Add: change.Add, Remove: change.Remove, Values: change.Values, Goals: change.Goals})
	if err = cmp.Or(err, s.checkEstimated(difference)); err != nil {
		return refused(ctx, err)
	}
	if difference.IsEmpty() && change.Elapsed == 0 {
		return nil
	}
	answersHold, err := s.showChange(ctx, before, next, difference)
	if err != nil {
		return err
	}
	s.endLeg()
	hasMovedChanges := change.Elapsed > 0 && replan.AwaitsChanges(s.task.lifted)
	if !answersHold || hasMovedChanges || !s.keepsProof(before, next, difference) {
		s.proof = proof{}
	}
	s.rest = replan.Shifted(s.rest, fixed.Decimal(change.Elapsed))
	s.task = &Task{lifted: next}
	return nil
}

func (s *Session) waited(ctx context.Context, time float64) (*ast.Task, error) {
	switch {
	case time == 0:
		return s.task.lifted, nil
	case !(time > 0) || math.IsInf(time, 1):
		return nil, fmt.Errorf("the elapsed time must be a finite number of at least 0, not %v", time)
	case !s.task.lifted.HasTime():
		return nil, errors.New("no time elapses in a task without durative actions or timed literals; set the value of its clock")
	}
	return replan.Wait(ctx, s.task.lifted, s.options.givenTiming(), fixed.Decimal(time))
}

// checkEstimated refuses a value that the estimator's would override.
func (s *Session) checkEstimated(difference replan.Difference) error {
	if s.options.Estimator == nil || s.options.Estimator.Describe().Floor {
		return nil
	}
	for _, shift := range difference.Shifts {
		if shift.IsFunction && s.isEstimated(shift.Name) {
			return fmt.Errorf("cannot set %s, whose values the estimator supplies: forget its answer, and it is asked again", shift.Name)
		}
	}
	return nil
}

func (s *Session) isEstimated(function string) bool {
	return s.options.Estimator != nil &&
		slices.ContainsFunc(s.options.Estimator.Describe().Functions, func(name string) bool { return strings.EqualFold(name, function) })
}

// taskFollower is a TaskReader that can tell whether its answers outlast a change of static facts.
type taskFollower interface{ FollowsTasks() bool }

// showChange gives new static facts to an estimator that reads them, and reports whether its answers still hold.
func (s *Session) showChange(ctx context.Context, before, next *ast.Task, difference replan.Difference) (bool, error) {
	estimator := s.options.Estimator
	_, readsTasks := estimator.(estimators.TaskReader)
	isStatic := func(shift replan.Shift) bool { return replan.IsStatic(before, shift) }
	if !readsTasks || !slices.ContainsFunc(difference.Shifts, isStatic) {
		return true, nil
	}
	version := estimator.Describe().Version
	if _, err := s.options.prepared(ctx, &Task{lifted: next}); err != nil {
		return false, s.task.classify(err, s.options)
	}
	if estimator.Describe().Version != version {
		return false, nil
	}
	if follower, ok := estimator.(taskFollower); ok && follower.FollowsTasks() {
		return true, nil
	}
	s.answers.Distrust()
	return false, nil
}

// Forget withdraws the estimator's answers that fit a pattern, such as
// "(drive * a b)" or "(travel a *)", and returns how many they were. They leave
// the Cache too if it has a method Withdraw, as that of package cache does.
func (s *Session) Forget(patterns ...string) (int, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := s.task.checkUse(context.Background(), "Forget"); err != nil {
		return 0, err
	}
	if s.answers == nil {
		return 0, &UsageError{"there are no answers to forget without Options.Estimator; a value of the PDDL is changed by an update"}
	}
	set, err := replan.Patterns(s.task.lifted, patterns)
	if err != nil {
		return 0, &UsageError{err.Error()}
	}
	if len(set) == 0 {
		return 0, nil
	}
	count, isLasting, err := s.answers.Withdraw(s.options.Estimator.Describe().Name, set)
	if err != nil {
		return 0, &EstimatorError{err}
	}
	if !isLasting {
		s.options.withDefaults().OnWarning(pddl.Diagnostic{
			Severity: pddl.Warning, Message: "the cache cannot withdraw answers, so only this session passes them over",
		})
	}
	// A plan may take a step any number of times, so no share of the bound is safe.
	s.proof = proof{}
	return count, nil
}

// Problem returns the present state and goal as the text of a problem for the same domain.
func (s *Session) Problem(ctx context.Context) (string, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if err := s.task.checkUse(ctx, "Problem"); err != nil {
		return "", err
	}
	return replan.Problem(ctx, s.task.lifted, nil)
}

func refused(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return &UsageError{err.Error()}
}
