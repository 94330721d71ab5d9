// Package temporal solves tasks with time. The plan finders work on the task
// restated as sequences, and judge each by its schedule. Beside them, a search
// over events raises the lower bound until it meets the best plan. docs/time.md describes both.
package temporal

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/limits"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/planner/internal/temporal/bound"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
	"github.com/plandem-go/plandem/planner/internal/temporal/proof"
	"github.com/plandem-go/plandem/planner/internal/temporal/timeline"
)

// Request is what a Solver is asked for.
type Request struct {
	problem.Request
	// Epsilon is the least time between two events that interfere.
	Epsilon *big.Rat
	// Start, unless nil, is steps to begin from. They need be no plan, and may lack times.
	Start []replay.TimedStep
	// OnLook is called between turns, and OnFault with each plan of the finders that fails its replay. Neither is nil.
	OnLook  func()
	OnFault func(error)
}

// Solver leaves its plans and its proof with an incumbent, which may have some already. Call Close when done.
type Solver struct {
	Best     *incumbent.Timed
	Counters control.Counters
	// Caveat says why the run cannot prove its plan best, or is "".
	Caveat string

	request  Request
	grounded *Grounded
	model    *model.Model
	tables   *timeline.Tables
	// actions is by the key of an instance, and has those that are reachable in time, as reachable does.
	actions   map[string]int32
	reachable []int32

	finders []*finder
	// untried are the forms that have no finder yet.
	untried  []*form
	lastForm *form
	// known is the best schedule, or the steps to start from.
	known []model.Step
	// leastLate is by how much that misses its deadlines, while there is no plan. It is 0 if no late one is known either.
	leastLate model.Time

	bounds      *bound.Bounds
	proof       *proof.Search
	isProofOver bool
	// proofErr is why the proof was given up.
	proofErr error
	// cutoff is the cost of the plan cutoffOf, as the proof counts it.
	cutoff   fixed.Rational
	cutoffOf *replay.Schedule

	finderWork, proofWork, lastGain, lastFormAt heuristic.Work
	uses                                        map[string]string
	tactics                                     map[string]bool
}

// New returns a Solver for a task that the Grounded serves. The error is that of the context.
func New(ctx context.Context, grounded *Grounded, task *ast.Task, request Request, best *incumbent.Timed) (*Solver, error) {
	s := &Solver{Best: best, request: request, grounded: grounded, untried: grounded.forms, uses: map[string]string{}, tactics: map[string]bool{}}
	if grounded.Unsolvable != "" {
		best.ProveComplete(grounded.Unsolvable)
		return s, nil
	}
	var err error
	if s.model, err = model.Build(ctx, task, grounded.instances, request.Epsilon); err != nil {
		return nil, err
	}
	s.tables = timeline.NewTables(s.model)
	s.boundByPath()
	for _, name := range []string{Envelopes, StartsAndEnds} {
		if !slices.ContainsFunc(grounded.forms, func(f *form) bool { return f.name == name }) {
			s.note(name, false, "it would be the same as the one before")
		}
	}
	return s, ctx.Err()
}

// Close frees the searches' memory.
func (s *Solver) Close() {
	s.keepFinders(func(*finder) bool { return false })
	s.proof = nil
}

// Work is the total so far.
func (s *Solver) Work() heuristic.Work { return s.finderWork + s.proofWork }

// Run goes on until the request is met, or nothing more is to be expected.
func (s *Solver) Run(ctx context.Context) error {
	if s.request.Start != nil && s.model != nil {
		s.takeStart()
	}
	for !s.Best.IsSettled() {
		s.request.OnLook()
		var err error
		switch turn := min(max(s.Work()/turnsSoFar, shortestTurn), longestTurn); {
		case ctx.Err() != nil:
			err = ctx.Err()
		case s.isProofDue():
			err = s.prove(ctx, turn)
		case s.hasFinders() && !s.hasStalled():
			err = s.find(ctx, turn)
		default:
			return s.proofErr
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Solver) hasFinders() bool { return len(s.finders)+len(s.untried) > 0 }

func (s *Solver) isProofDue() bool {
	switch {
	case s.isProofOver:
		return false
	case !s.hasFinders():
		return true
	case s.finderWork < proofDelay*heuristic.Work(len(s.reachable)):
		return false
	}
	isAim := !s.request.Anytime && !s.request.FirstPlan
	share := lesserProofShare
	if isSmall := len(s.reachable) <= smallTask; isAim && isSmall && s.Best.Plan() != nil {
		share = proofShare
	} else if !isAim && !isSmall {
		share = leastProofShare
	}
	return float64(s.proofWork) < share*float64(s.Work())
}

func (s *Solver) hasStalled() bool {
	idle := s.finderWork - s.lastGain
	switch {
	case !s.isProofOver:
		return false
	case s.Best.Plan() == nil:
		return idle > stallWithoutPlan
	}
	return !s.request.Anytime && idle > max(stallWithPlan, stallFactor*s.lastGain)
}

// takeStart keeps the steps as they are if they are a plan, and has the finders schedule or repair them.
func (s *Solver) takeStart() {
	steps := s.request.Start
	isTimed := !slices.ContainsFunc(steps, func(step replay.TimedStep) bool { return step.Start == nil })
	if isTimed {
		_ = s.Best.Offer(steps, s.timing()) // the user has been told if they do not fit
	}
	s.known = []model.Step{}
	for i, step := range steps {
		instance := model.Instance{Schema: int32(step.Action)}
		for _, object := range step.Args {
			instance.Args = append(instance.Args, int32(object))
		}
		action, exists := s.actions[instance.Key()]
		if !exists {
			continue
		}
		placed := model.Step{Action: action, Start: 2 * model.Time(i)}
		if isTimed {
			placed.Start = model.Floor(s.model.Ticks(fixed.Exactly(step.Start)))
			placed.End = placed.Start + s.model.Actions[action].Duration.Least
		}
		if isTimed && step.Duration != nil {
			placed.End = placed.Start + model.Floor(s.model.Ticks(fixed.Exactly(step.Duration)))
		}
		s.known = append(s.known, placed)
	}
}

func (s *Solver) timing() replay.Timing {
	return replay.Timing{Epsilon: s.request.Epsilon, Tolerance: s.model.Tolerance()}
}

// offer hands the incumbent a schedule.
func (s *Solver) offer(steps []model.Step) error {
	timed := make([]replay.TimedStep, len(steps))
	for i, step := range steps {
		action := &s.model.Actions[step.Action]
		timed[i] = replay.TimedStep{Step: replay.Step{Action: int(action.Schema)}, Start: s.model.Number(step.Start).Rat()}
		for _, object := range action.Args {
			timed[i].Args = append(timed[i].Args, ast.Term(object))
		}
		if !action.IsInstant {
			timed[i].Duration = s.model.Number(step.End - step.Start).Rat()
		}
	}
	before := s.Best.Plan()
	err := s.Best.Offer(timed, s.timing())
	s.finderWork += workPerReplayedStep * heuristic.Work(len(steps))
	if s.Best.Plan() != before {
		s.lastGain = s.finderWork
	}
	return err
}

// find gives the finder that has had least a turn.
func (s *Solver) find(ctx context.Context, turn heuristic.Work) error {
	if s.isFormDue() {
		return s.addFinder(ctx)
	}
	f := slices.MinFunc(s.finders, func(a, b *finder) int { return cmp.Compare(a.work, b.work) })
	before := f.Work()
	plan, err := f.Run(ctx, turn)
	spent := max(f.Work()-before, 1)
	s.finderWork += spent
	f.work += heuristic.Work(float64(spent) / f.share)
	if plan != nil {
		s.take(f, plan)
	}
	s.keepFinders(func(other *finder) bool { return !other.Exhausted() })
	if errors.Is(err, limits.ErrMemory) && ctx.Err() == nil && len(s.finders) > 1 {
		s.keepFinders(func(other *finder) bool { return other != f })
		return nil
	}
	return err
}

// isFormDue reports that those in use seem to have no plan, or no better one.
func (s *Solver) isFormDue() bool {
	switch {
	case len(s.untried) == 0:
		return false
	case len(s.finders) == 0:
		return true
	case s.Best.Plan() == nil && s.finderWork > formPatience*heuristic.Work(len(s.grounded.forms)-len(s.untried)):
		return true
	case s.Best.Plan() == nil && s.leastLate == 0:
		return false
	}
	idle := s.finderWork - max(s.lastGain, s.lastFormAt)
	return idle > max(s.lastGain, overlapPatience, overlapPatiencePerAction*heuristic.Work(len(s.reachable)))
}

// take offers a finder's plan. Until one is on time, the least late one leads.
func (s *Solver) take(f *finder, plan []int32) {
	steps, late := f.stepsOf(plan)
	f.hasPlan = true
	before := s.Best.Plan()
	if late > 0 {
		if before == nil && (s.leastLate == 0 || late < s.leastLate) {
			s.leastLate, s.lastGain = late, s.finderWork
			s.lead(f, steps)
		}
		return
	}
	if err := s.offer(steps); err != nil {
		s.request.OnFault(err)
	}
	if s.Best.Plan() == before {
		return
	}
	if before == nil {
		s.keepFinders(func(other *finder) bool { return other.hasPlan })
	}
	s.lead(f, steps)
}

// lead gives the form with the best steps most of the work, and hands them to those that are split further.
func (s *Solver) lead(f *finder, steps []model.Step) {
	s.known = steps
	for i, other := range s.finders {
		if other.hasPlan || s.Best.Plan() != nil {
			other.share = lesserFormShare
		}
		if i > slices.Index(s.finders, f) {
			other.offer(steps)
		}
	}
	f.share = 1
}

func (s *Solver) keepFinders(isKept func(*finder) bool) {
	s.finders = slices.DeleteFunc(s.finders, func(f *finder) bool {
		if !isKept(f) {
			f.Release()
			return true
		}
		return false
	})
}

func (s *Solver) addFinder(ctx context.Context) error {
	next := s.untried[0]
	s.untried = s.untried[1:]
	// The grounder takes a step that only shortens others to be of no use.
	durationsVary := slices.ContainsFunc(s.model.Actions, func(a model.Action) bool { return len(a.Start.Limits)+len(a.End.Limits) > 0 })
	work, err := s.grounded.ground(ctx, next, durationsVary || s.model.Unbounded != "")
	if err != nil {
		return err
	}
	s.finderWork += work
	s.lastFormAt = s.finderWork
	s.note(next.name, next.task.Unsolvable == "", "the task has no plan in this form")
	if next.task.Unsolvable != "" {
		return nil
	}
	f := s.newFinder(next)
	for _, other := range s.finders {
		f.work = max(f.work, other.work)
	}
	if next.name == StartsAndEnds || s.Best.Plan() != nil {
		f.share = lesserFormShare
	}
	if s.known != nil {
		f.offer(s.known)
	}
	s.finders, s.lastForm = append(s.finders, f), next
	return nil
}
