// Package job is what every way of finding or improving a plan runs in: a
// coroutine that counts its work, with the problem and the best plan at hand.
package job

import (
	"errors"
	"iter"
	"math/rand/v2"

	"github.com/plandem-go/plandem/internal/heuristic"
)

var errStopped = errors.New("the job was stopped")

// Job is one function that runs in instalments. Costs may change while it is
// paused, so what it remembers of them is a guess once Revision has moved on.
type Job struct {
	*Problem
	Best   *Incumbent
	Random *rand.Rand
	// MaxBytes is about the most that the job should store.
	MaxBytes int
	// Gain sums the fractions by which the job has improved the best plan.
	Gain float64
	// Err is why the job ended early.
	Err error

	stepper
	work, pauseAt heuristic.Work
	resume        func() (struct{}, bool)
	stop          func()
	pause         func(struct{}) bool
	// polished is the version of the best plan that the job has no more use for.
	polished int64
}

// New returns a job that has nothing to run yet.
func New(problem *Problem, best *Incumbent, seed uint64) *Job {
	return &Job{Problem: problem, Best: best, Random: rand.New(rand.NewPCG(seed, 1)), polished: -1}
}

// abort unwinds a job, so that its searches need not pass errors up.
type abort struct{ err error }

// Begin sets the function that Resume runs.
func (j *Job) Begin(run func(*Job)) {
	j.resume, j.stop = iter.Pull(func(pause func(struct{}) bool) {
		defer func() {
			if cause := recover(); cause != nil {
				aborted, ok := cause.(abort)
				if !ok {
					panic(cause)
				}
				j.Err = aborted.err
			}
		}()
		j.pause = pause
		run(j)
	})
}

// Resume goes on for about the given work, or until the job waits or ends.
func (j *Job) Resume(work heuristic.Work) (spent heuristic.Work, ended bool) {
	before := j.work
	j.pauseAt = before + work
	_, paused := j.resume()
	return j.work - before, !paused
}

// Stop ends a job that is not running, and frees its memory.
func (j *Job) Stop() { j.stop() }

// Work is the total spent so far.
func (j *Job) Work() heuristic.Work { return j.work }

// Charge counts work.
func (j *Job) Charge(work int) { j.work += heuristic.Work(work) }

// Spend counts work, and is where the job may be paused or stopped.
func (j *Job) Spend(work heuristic.Work) {
	if j.work += work; j.work >= j.pauseAt {
		j.yield()
	}
}

// PauseSoon makes the next Spend pause, because there is news for whoever resumed the job.
func (j *Job) PauseSoon() { j.pauseAt = 0 }

func (j *Job) yield() {
	if !j.pause(struct{}{}) {
		j.Check(errStopped)
	}
}

// Check ends the job if there is an error.
func (j *Job) Check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// AwaitPlanAfter pauses until the best plan has another version.
func (j *Job) AwaitPlanAfter(version int64) {
	if j.polished = version; j.IsWaiting() {
		j.yield()
	}
}

// IsWaiting reports that the job must not be resumed yet.
func (j *Job) IsWaiting() bool { return j.polished == j.Best.Plan().Version }
