// Package satisficing finds good plans quickly, without proving them optimal.
// Several searches take turns until one has a first plan, and then several ways
// of improving it do, each in step with what it has gained. docs/anytime.md
// describes them.
package satisficing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
	"github.com/plandem-go/plandem/statespace"
)

var errReleased = errors.New("the search was released")

// Timeline places steps in time.
type Timeline = worker.Timeline

// Model is a task with the costs that its plans are judged by.
type Model struct {
	Task *fdr.Task
	// Costs has one cost per action, as package heuristic describes. With
	// EdgeCost they only guide, but Unusable still removes the action.
	Costs []int32
	// EdgeCost, if set, is the cost of an action in a packed state, or
	// heuristic.Unusable. Several threads may call it at once during Run. Its
	// answers may change only with SetModel.
	EdgeCost func(vertex []uint64, action int32) int32
	// Space is the one whose vertices EdgeCost reads. Only a task with fluents needs it.
	Space *statespace.Space
	// NewTimeline, if set, has plans judged by their schedules, and Costs only guide.
	// Each thread may call it. It is the same in all models of one Search.
	NewTimeline func() Timeline
	// MemoryLimit is the bytes that the whole process may use, or 0 for any number.
	MemoryLimit int64
	// OnTactic, if set, hears of each tactic that starts, during Run and from one thread at a time.
	OnTactic func(name string)
}

// Search is an anytime search that runs in instalments. On one thread, the plans
// that it finds do not depend on how its work is divided. One goroutine may use
// it at a time.
type Search struct {
	model Model
	best  *worker.BestPlan
	// portfolio is nil until Run needs it, and turns has each thread's unfinished one.
	portfolio *portfolio
	turns     []turn
	pruning   pruning

	// changed says that the model is not yet the portfolio's.
	changed bool
	offered [][]int32
	// reported is the plan that Run returned last.
	reported worker.Plan
	work     heuristic.Work
	err      error
}

// New prepares a search. All real work is left to Run. Call Release when done.
func New(model Model, threads int) *Search {
	s := &Search{best: worker.NewBestPlan(), turns: make([]turn, max(threads, 1)), reported: worker.Plan{Cost: fixed.Infinite}}
	s.SetModel(model)
	return s
}

// SetModel changes the costs, and perhaps the operators, of the same variables
// and actions. Searches go on where they were if the task and its usable actions
// are the same. The best plan is priced again, and repaired if it must be.
func (s *Search) SetModel(model Model) {
	if model.Task != s.model.Task {
		s.pruning.forget()
	}
	if s.portfolio != nil && (model.Task != s.model.Task || !s.portfolio.problem.Accepts(model.Costs)) {
		s.dropPortfolio()
	}
	s.model, s.changed = model, true
}

// Offer gives the search a plan from elsewhere to improve. If the steps are no
// plan, it repairs them. A later offer ends the repair of an earlier one.
func (s *Search) Offer(steps []int32) {
	s.offered = append(s.offered, slices.DeleteFunc(slices.Clone(steps), func(action int32) bool {
		return action < 0 || int(action) >= len(s.model.Costs)
	}))
}

// Run goes on for about the given work on each thread, or until it has a first
// plan. If it has a plan that is cheaper, by the current model, than the one
// returned last, it returns its actions, even beside an error; otherwise nil. The
// empty plan is not nil. After the context's error it can be run again; any other
// error, such as lack of memory, is final.
func (s *Search) Run(ctx context.Context, work heuristic.Work) (plan []int32, err error) {
	if s.err != nil || s.model.Task.Unsolvable != "" {
		return nil, s.err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	start := s.work
	s.catchUp()
	for s.err == nil && err == nil && s.work-start < work && !s.best.IsOptimal() && (s.reported.Exists() || !s.best.Plan().Exists()) {
		err = s.pruneIfDue(ctx)
		if err == nil && !s.best.IsOptimal() {
			s.runThreads(ctx, min(work-(s.work-start), s.workUntilPruning()))
			err = ctx.Err()
		}
	}
	if best := s.best.Plan(); best.IsBetter(s.reported) {
		plan, s.reported = append([]int32{}, best.Steps...), best
	}
	return plan, cmp.Or(s.err, err)
}

// Exhausted reports that the search is over until the model changes: the last
// plan is the cheapest, and if there was none, the task has none.
func (s *Search) Exhausted() bool {
	return s.err == nil && (s.model.Task.Unsolvable != "" || !s.changed && s.best.IsOptimal())
}

// Work is the total spent so far by the busiest thread of each Run.
func (s *Search) Work() heuristic.Work { return s.work }

// Release frees the search's memory. It cannot be run afterwards.
func (s *Search) Release() {
	s.dropPortfolio()
	s.err = errReleased
}

func (s *Search) dropPortfolio() {
	if p := s.portfolio; p != nil {
		s.endTurns()
		stopAll(slices.Concat(p.tactics, p.repairs))
		if len(p.repairs) > 0 {
			s.offered = slices.Insert(s.offered, 0, p.damaged)
		}
		s.portfolio = nil
	}
}

func (s *Search) endTurns() {
	for i := range s.turns {
		if s.turns[i].worker != nil {
			s.portfolio.settle(&s.turns[i], false)
		}
	}
}

// catchUp takes in the last model and the plans offered.
func (s *Search) catchUp() {
	if s.portfolio == nil {
		problem, work := worker.NewProblem(cmp.Or(s.pruning.task, s.model.Task))
		s.portfolio = &portfolio{problem: problem, best: s.best, onTactic: s.model.OnTactic, threads: len(s.turns), seed: uint64(s.work), pricer: worker.New(problem, s.best, 0)}
		s.work, s.changed = s.work+work, true
	}
	p := s.portfolio
	pricer := p.pricer
	before := pricer.Work()
	if s.changed {
		p.memoryLimit = s.model.MemoryLimit
		p.problem.CostSpace = s.model.Space
		p.problem.NewTimeline = s.model.NewTimeline
		p.problem.SetCosts(s.model.Costs, s.model.EdgeCost)
		pricer.Charge(2 * len(s.model.Costs))
		if old := s.best.Reset(); old.Exists() {
			s.offered = slices.Insert(s.offered, 0, old.Steps)
		}
		s.changed = false
		if s.reported.Steps != nil {
			steps := s.reported.Steps
			s.reported = pricer.Submit(steps)
			s.reported.Steps = steps
		}
	}
	pricer.Resources() // so that no thread has to find them for the pricer
	pricer.Submit(nil)
	for _, steps := range s.offered {
		if !pricer.Submit(steps).Exists() {
			s.endTurns()
			p.startRepair(steps)
		}
	}
	s.offered, s.work = nil, s.work+pricer.Work()-before
}

// runThreads has each thread spend some work, unless a first plan or a proof comes sooner.
func (s *Search) runThreads(ctx context.Context, work heuristic.Work) {
	p := s.portfolio
	if p.tactics == nil || p.improving != s.best.Plan().Exists() {
		s.endTurns()
		p.switchTactics()
	}
	spent, errs := make([]heuristic.Work, len(s.turns)), make([]error, len(s.turns))
	var group sync.WaitGroup
	for i, alone := 1, p.repairGoesAlone(); i < len(s.turns) && !alone; i++ {
		group.Go(func() {
			// Nothing above this goroutine could report a panic.
			defer func() {
				if cause := recover(); cause != nil {
					errs[i] = fmt.Errorf("%v\n%s", cause, debug.Stack())
				}
			}()
			spent[i], errs[i] = p.run(ctx, &s.turns[i], work)
		})
	}
	spent[0], errs[0] = p.run(ctx, &s.turns[0], work)
	group.Wait()
	s.work, s.err = s.work+slices.Max(spent), cmp.Or(errs...)
}

// run is one thread's part.
func (p *portfolio) run(ctx context.Context, t *turn, work heuristic.Work) (total heuristic.Work, err error) {
	for total < work && err == nil && ctx.Err() == nil && !p.best.IsOptimal() && p.improving == p.best.Plan().Exists() {
		if t.worker == nil {
			*t = p.next()
		}
		spent, ended := t.worker.Resume(min(t.length-t.spent, work-total))
		total += spent
		t.spent += spent
		err = t.worker.Err
		if ended || t.spent >= t.length || t.worker.IsWaiting() {
			p.settle(t, ended)
		}
	}
	return total, err
}
