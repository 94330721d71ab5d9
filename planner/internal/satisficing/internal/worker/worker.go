// Package worker is what every way of finding or improving a plan runs in: a
// coroutine that counts its work, with the problem and the best plan at hand.
package worker

import (
	"errors"
	"iter"
	"math/rand/v2"

	"github.com/plandem-go/plandem/internal/heuristic"
)

var errStopped = errors.New("the worker was stopped")

// Worker is one function that runs in instalments. Costs may change while it is
// paused, so what it remembers of them is a guess once Revision has moved on.
type Worker struct {
	*Problem
	Best   *BestPlan
	Random *rand.Rand
	// MaxBytes is about the most that the worker should store.
	MaxBytes int
	// Ceiling is how far a search that must end may raise that.
	Ceiling int
	// Gain sums the fractions by which the worker has improved the best plan.
	Gain float64
	// Err is why the worker ended early.
	Err error

	stepper
	scheduler
	work, pauseAt heuristic.Work
	resume        func() (struct{}, bool)
	stop          func()
	pause         func(struct{}) bool
	// polished is the version of the best plan that the worker has no more use for.
	polished int64
}

// New returns a worker that has nothing to run yet.
func New(problem *Problem, best *BestPlan, seed uint64) *Worker {
	return &Worker{Problem: problem, Best: best, Random: rand.New(rand.NewPCG(seed, 1)), polished: -1}
}

// abort unwinds a worker, so that its searches need not pass errors up.
type abort struct{ err error }

// Begin sets the function that Resume runs.
func (w *Worker) Begin(run func(*Worker)) {
	w.resume, w.stop = iter.Pull(func(pause func(struct{}) bool) {
		defer func() {
			if cause := recover(); cause != nil {
				aborted, ok := cause.(abort)
				if !ok {
					panic(cause)
				}
				w.Err = aborted.err
			}
		}()
		w.pause = pause
		run(w)
	})
}

// Resume goes on for about the given work, or until the worker waits or ends.
func (w *Worker) Resume(work heuristic.Work) (spent heuristic.Work, ended bool) {
	before := w.work
	w.pauseAt = before + work
	_, paused := w.resume()
	return w.work - before, !paused
}

// Shuffle puts a list in a random order.
func Shuffle[T any](w *Worker, list []T) {
	w.Random.Shuffle(len(list), func(a, b int) { list[a], list[b] = list[b], list[a] })
}

// Stop ends a worker that is not running, and frees its memory.
func (w *Worker) Stop() { w.stop() }

// Work is the total spent so far.
func (w *Worker) Work() heuristic.Work { return w.work }

// Charge counts work.
func (w *Worker) Charge(work int) { w.work += heuristic.Work(work) }

// Spend counts work, and is where the worker may be paused or stopped.
func (w *Worker) Spend(work heuristic.Work) {
	w.work += work
	if w.work >= w.pauseAt {
		w.yield()
	}
}

// PauseSoon makes the next Spend pause, because there is news for whoever resumed the worker.
func (w *Worker) PauseSoon() { w.pauseAt = 0 }

func (w *Worker) yield() {
	if !w.pause(struct{}{}) {
		w.Check(errStopped)
	}
}

// Check ends the worker if there is an error.
func (w *Worker) Check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// AwaitPlanAfter pauses until the best plan has another version.
func (w *Worker) AwaitPlanAfter(version int64) {
	w.polished = version
	if w.IsWaiting() {
		w.yield()
	}
}

// IsWaiting reports that the worker must not be resumed yet.
func (w *Worker) IsWaiting() bool { return w.polished == w.Best.Plan().Version }
