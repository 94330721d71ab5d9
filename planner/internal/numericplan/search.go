// Package numericplan finds good plans for tasks with fluents, without proving
// them optimal. Best-first searches with different heuristics take turns: first
// greedily, then with falling weights below the cost of the best plan, from
// which needless steps are dropped meanwhile.
package numericplan

import (
	"context"
	"errors"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing"
	"github.com/plandem-go/plandem/statespace"
)

var errReleased = errors.New("the search was released")

// Search is an anytime search that runs in instalments. The plans that it finds
// do not depend on how its work is divided. One goroutine may use it at a time.
type Search struct {
	model satisficing.Model
	space *statespace.Space
	work  heuristic.Work
	ended bool
	err   error

	// The world and the workers are made by the first Run under a model.
	world   *world
	workers []*turn

	offered            [][]int32
	best               []int32
	bestCost, reported fixed.Cost
	lastReturned       []int32
}

// worker is one way to find plans.
type worker interface {
	// advance takes a small step. It may return a plan, and reports whether to go on.
	advance() (plan []int32, more bool, err error)
	release()
}

// turn is a worker with the work that it has had. The one with the least is next.
type turn struct {
	worker
	had heuristic.Work
}

// New prepares a search in the space whose vertices model.EdgeCost reads. It
// uses one thread. All real work is left to Run. Call Release when done.
func New(model satisficing.Model, space *statespace.Space, _ int) *Search {
	return &Search{model: model, space: space, ended: model.Task.Unsolvable != "", bestCost: fixed.Infinite, reported: fixed.Infinite}
}

// SetModel changes the costs of the same task, and starts again from the best plan.
func (s *Search) SetModel(model satisficing.Model) {
	s.dismiss()
	if s.best != nil {
		s.Offer(s.best)
	}
	if s.world != nil && model.Task != s.model.Task {
		s.world = nil
	}
	s.model, s.ended, s.best, s.bestCost = model, s.err != nil || model.Task.Unsolvable != "", nil, fixed.Infinite
}

// Offer gives the search a plan from elsewhere to improve. It need not be valid.
func (s *Search) Offer(steps []int32) { s.offered = append(s.offered, append([]int32{}, steps...)) }

// Run goes on for about the given work. It returns the best plan, even beside an
// error, if that is cheaper by the current model than the one returned last;
// otherwise nil. The empty plan is not nil. After the context's error it can be
// run again; any other error is final.
func (s *Search) Run(ctx context.Context, work heuristic.Work) (plan []int32, err error) {
	if s.ended {
		return nil, s.err
	}
	start := s.work
	if s.workers == nil {
		if err := s.begin(ctx); err != nil {
			return nil, err
		}
	}
	for _, steps := range s.offered {
		s.consider(steps)
	}
	s.offered = nil
	for !s.ended && s.work-start < work && err == nil {
		s.err = s.advance()
		s.ended, err = s.ended || s.err != nil, ctx.Err()
	}
	if s.bestCost < s.reported {
		plan, s.lastReturned, s.reported = append([]int32{}, s.best...), s.best, s.bestCost
	}
	if s.ended {
		s.dismiss()
		err = s.err
	}
	return plan, err
}

// Exhausted reports that the search is over: the last plan is the cheapest by
// the given costs, and if there was none, the task has none.
func (s *Search) Exhausted() bool { return s.ended && s.err == nil }

// Work is the total spent so far.
func (s *Search) Work() heuristic.Work { return s.work }

// Release frees the search's memory. It cannot be run afterwards.
func (s *Search) Release() {
	if s.dismiss(); !s.ended {
		s.ended, s.err = true, errReleased
	}
}

func (s *Search) dismiss() {
	for _, t := range s.workers {
		t.release()
	}
	s.workers = nil
}

func (s *Search) begin(ctx context.Context) error {
	world, err := newWorld(ctx, s.model, s.space, s.world, &s.work)
	if err != nil {
		return err
	}
	s.world = world
	if s.reported = fixed.Infinite; s.lastReturned != nil {
		s.reported = s.world.price(s.lastReturned)
	}
	for _, style := range s.world.styles() {
		s.workers = append(s.workers, &turn{worker: s.world.newBestFirst(style, greedy)})
	}
	return nil
}

func (s *Search) advance() error {
	next := slices.MinFunc(s.workers, func(a, b *turn) int { return int(min(max(a.had-b.had, -1), 1)) })
	before := s.work
	plan, more, err := next.advance()
	next.had += s.work - before
	if plan != nil {
		s.consider(plan)
	}
	if _, isComplete := next.worker.(*bestFirst); !more && isComplete || s.bestCost == 0 {
		s.ended = true
		return errors.Join(err, s.space.Err())
	}
	if !more {
		s.workers = slices.DeleteFunc(s.workers, func(t *turn) bool { return t == next })
	}
	return err
}

// consider keeps a plan if it is valid and the cheapest so far, and turns the workers to beating it.
func (s *Search) consider(plan []int32) {
	cost := s.world.price(plan)
	if cost >= s.bestCost {
		return
	}
	if s.best == nil {
		s.dismiss()
		for _, style := range s.world.styles() {
			s.workers = append(s.workers, &turn{worker: s.world.newBestFirst(style, weights[0])})
		}
	}
	s.best, s.bestCost, s.world.best, s.world.below = plan, cost, plan, cost
	for _, t := range s.workers {
		if e, ok := t.worker.(*eliminator); ok {
			e.adopt(plan)
			return
		}
	}
	e := &eliminator{world: s.world}
	e.adopt(plan)
	s.workers = append(s.workers, &turn{e, s.workers[0].had - headStart})
}

// headStart lets a new plan be shortened before the searches go on.
const headStart = 20_000_000
