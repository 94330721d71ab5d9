// Package satisficing finds good plans quickly, without proving them optimal. It
// gets a first plan by greedy best-first search, and then alternates between
// polishing the best plan and weighted A* below its cost, much as LAMA does.
package satisficing

import (
	"context"
	"errors"
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// lookInterval is the work between two looks at the context.
const lookInterval heuristic.Work = 1_000_000

var errReleased = errors.New("the search was released")

// Search is an anytime search that runs in instalments. The plans that it finds
// do not depend on how its work is divided. One goroutine may use it at a time.
type Search struct {
	task  *fdr.Task
	costs []int32

	// The strategy is a coroutine, which pauses when work reaches pauseAt.
	resume        func() (struct{}, bool)
	stop          func()
	pause         func(struct{}) bool
	work, pauseAt heuristic.Work
	ended         bool
	err           error

	offered  []int32
	best     []int32
	bestCost fixed.Cost
	reported fixed.Cost

	*mover
	random *rand.Rand
}

// Model is a task with the costs that its plans are judged by.
type Model struct {
	Task *fdr.Task
	// Costs has one cost per action, as package heuristic describes.
	Costs []int32
	// EdgeCost, if set, is the cost of an action in a packed state, or
	// heuristic.Unusable. Several threads may call it at once during Run.
	EdgeCost func(vertex []uint64, action int32) int32
}

// New prepares a search. All real work is left to Run. Call Release when done.
func New(model Model, threads int) *Search {
	return &Search{
		task: model.Task, costs: model.Costs, bestCost: fixed.Infinite, reported: fixed.Infinite,
		ended: model.Task.Unsolvable != "", random: rand.New(rand.NewPCG(1, 1)),
	}
}

// SetModel changes the costs, and perhaps the preconditions, of the same
// variables and actions.
func (s *Search) SetModel(model Model) {
	s.Release()
	work, best := s.work, s.best
	*s = *New(model, 1)
	s.work, s.offered = work, best
}

// Offer gives the search a plan from elsewhere to improve. It need not be valid.
func (s *Search) Offer(steps []int32) { s.offered = append([]int32{}, steps...) }

// adoptOffered keeps the offered plan if it is valid.
func (s *Search) adoptOffered() {
	steps, vertex := s.offered, append([]uint64{}, s.start...)
	s.offered = nil
	for _, action := range steps {
		s.expand(vertex)
		edge := slices.Index(s.edges.Labels, action)
		if edge < 0 || s.costs[action] == heuristic.Unusable {
			return
		}
		copy(vertex, s.target(edge))
	}
	if steps != nil && s.walker.IsGoal(vertex) {
		s.offer(steps)
	}
}

// Run goes on for about the given work. If it found a plan cheaper than those
// returned before, it returns the best one's actions, even beside an error;
// otherwise nil. The empty plan is not nil. After the context's error it can be
// run again; any other error, such as lack of memory, is final.
func (s *Search) Run(ctx context.Context, work heuristic.Work) (plan []int32, err error) {
	if s.resume == nil && !s.ended {
		s.resume, s.stop = iter.Pull(func(pause func(struct{}) bool) {
			s.pause = pause
			s.err = s.pursue()
		})
	}
	for start := s.work; !s.ended && s.work-start < work; {
		if err = ctx.Err(); err != nil {
			break
		}
		s.pauseAt = s.work + min(lookInterval, work-(s.work-start))
		_, paused := s.resume()
		s.ended = !paused
	}
	if s.mover != nil {
		s.adoptOffered()
	}
	if s.bestCost < s.reported {
		plan, s.reported = append([]int32{}, s.best...), s.bestCost
	}
	if s.err != nil {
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
	if s.ended {
		return
	}
	if s.stop != nil {
		s.stop()
	}
	s.ended, s.err = true, errReleased
}

// spend counts work, and is where the strategy waits for the next Run.
func (s *Search) spend(work heuristic.Work) error {
	if s.work += work; s.work >= s.pauseAt && !s.pause(struct{}{}) {
		return errReleased
	}
	return nil
}

// offer keeps a valid plan if it is the cheapest so far.
func (s *Search) offer(plan []int32) {
	if cost := s.costOf(plan); cost < s.bestCost {
		s.best, s.bestCost = plan, cost
	}
}

func (s *Search) costOf(plan []int32) (cost fixed.Cost) {
	for _, action := range plan {
		cost += fixed.Cost(s.costs[action])
	}
	return cost
}
