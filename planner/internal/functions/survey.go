package functions

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// stock is what is known at one version.
type stock struct {
	version int64
	// cases is by label. Open counts those that can still be asked about.
	cases [][]values.Case
	open  int
	// isExact tells that each case is one number or none for good, so that the task is an ordinary one.
	isExact bool
}

func (r *Run) takeStock() *stock {
	if r.stock != nil && r.stock.version == r.Version() {
		return r.stock
	}
	s := &stock{version: r.Version(), cases: make([][]values.Case, len(r.Subjects)), isExact: true}
	for label := range s.cases {
		s.cases[label] = r.Cases(int32(label))
		for _, c := range s.cases[label] {
			if c.IsDefined() && !c.IsFinal() {
				s.open++
			}
			s.isExact = s.isExact && (!c.IsDefined() || c.IsFinal() && c.IsPoint() && !c.IsUndecided)
		}
	}
	r.stock = s
	return s
}

// isOrdinary reports whether one round can do all that is left, with no need to guess or to start again.
func (r *Run) isOrdinary() bool {
	return r.stance == hopeful && !r.Model.HasTime() && r.takeStock().isExact
}

// surveys is the state of asking about all open values. Rounds on intervals are far weaker than
// ordinary ones and their plans fail early, so each brings only an answer or two.
type surveys struct {
	// calls counts those of all surveys, and planCalls is the most values that one plan has read.
	calls, planCalls int
	// notBefore is the work after which one may follow another that has left values open.
	notBefore engine.Work
}

const never engine.Work = math.MaxInt64

// notePlan counts the values that it takes to check a plan.
func (r *Run) notePlan(steps []replay.TimedStep) {
	var read atomset.Set
	for _, step := range steps {
		for _, value := range r.Model.ValuesOf(&step.Step) {
			read.Add(value)
		}
	}
	r.surveys.planCalls = max(r.surveys.planCalls, len(read.Atoms))
}

// surveyDueAt is the work from which asking about all open values is cheaper than searching on, if rounds carry intervals.
func (r *Run) surveyDueAt() engine.Work {
	open, last := r.takeStock().open, r.lastLevel()
	_, particular := r.Generality()
	if open == 0 || particular > 0 || r.Refusal != nil || r.Latency.IsPaid(last) || 2*int64(open) > r.CallsLeft(int(last)) {
		return never
	}
	dueAt := max(surveyAfter, r.surveys.notBefore)
	if calls := r.surveys.calls + open; calls > surveyPerPlan*r.surveys.planCalls {
		return max(dueAt, r.Latency.Wait(last, calls))
	}
	return dueAt
}

func (r *Run) surveyIfDue(ctx context.Context) error {
	if r.Best.IsSettled() || r.work < max(surveyAfter, r.surveys.notBefore) || r.work < r.surveyDueAt() {
		return nil
	}
	if isLessBetter, err := r.isLessBetter(ctx, r.takeStock().cases); isLessBetter || err != nil {
		return err
	}
	before, replayed, version := r.Calls[r.lastLevel()-1], r.replayed, r.Version()
	err := r.survey(ctx, before+int64(surveyPerCase*r.takeStock().open))
	r.surveys.calls += int(r.Calls[r.lastLevel()-1] - before)
	r.work += workPerStep * (r.replayed - replayed)
	r.surveys.notBefore = 2 * r.work
	if r.Version() == version { // what is open is out of its reach
		r.surveys.notBefore = never
	}
	return err
}

// survey asks what is open along random walks, since only a state that can be reached may be
// sent to an estimator. It ends when the last level has had so many calls in all.
func (r *Run) survey(ctx context.Context, mostCalls int64) error {
	if err := r.ask(ctx, r.Needed(r.lastLevel())); err != nil {
		return err
	}
	w := &walk{Judge: r.Judge}
	start, err := r.machine.Start(ctx, w.supply)
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(uint64(r.surveys.calls), 0))
	belief, learntAt := start, r.replayed
	for r.replayed-learntAt < surveyPatience && r.takeStock().open > 0 && r.Calls[r.lastLevel()-1] < mostCalls && r.Refusal == nil {
		version := r.Version()
		next, open, err := r.lookAround(ctx, belief)
		if err == nil {
			err = r.ask(ctx, open[:min(int64(len(open)), mostCalls-r.Calls[r.lastLevel()-1])])
		}
		switch _, particular := r.Generality(); {
		case err != nil || particular > 0:
			return err
		case version != r.Version():
			learntAt = r.replayed
		case len(next) == 0 || random.IntN(longestWalk) == 0:
			belief = start
		default:
			belief = next[random.IntN(len(next))]
		}
	}
	return nil
}

// lookAround tries every step, and lists the questions of those that get as far as reading a value.
func (j *Judge) lookAround(ctx context.Context, belief replay.Belief) (next []replay.Belief, open []ledger.Edge, _ error) {
	j.replayed++ // so that a task with no steps uses up its patience too
	for _, step := range j.outline.Steps {
		w := &walk{Judge: j, belief: belief}
		if err := w.apply(ctx, step); err == nil {
			next = append(next, w.belief)
		} else if !isFailure(err) {
			return nil, nil, err
		}
		if len(w.reads) == 0 {
			continue
		}
		for _, value := range j.Model.ValuesOf(&step) {
			read, _ := j.Read(value, belief.Situations[0])
			if len(read.Open) > 0 && !slices.Contains(open, read.Open[0]) {
				open = append(open, read.Open[0])
			}
		}
	}
	return next, open, nil
}
