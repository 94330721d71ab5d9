// Package workers spreads jobs of a few microseconds over threads. Waking a
// goroutine takes longer than such a job, so idle workers spin for a moment
// before they sleep, and the caller works while it waits.
package workers

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// MaxPending is how many jobs may be submitted and not yet waited for.
const MaxPending = 256

const (
	spinsPerYield = 1 << 9
	spinsPerSleep = 1 << 17
)

// Job is a piece of work that can be submitted again once it was waited for.
type Job struct {
	// Run receives the worker's number; 0 is the caller of Wait.
	Run func(worker int)

	done     atomic.Bool
	panicked string
}

// Crew is used by one goroutine. Its workers start with the first job.
type Crew struct {
	threads int
	started bool
	wake    chan struct{}
	workers sync.WaitGroup
	ring    [MaxPending]atomic.Pointer[Job]

	// The padding gives the counters that threads fight over a cache line each.
	_         [64]byte
	submitted atomic.Uint64
	sleepers  atomic.Int32
	closed    atomic.Bool
	_         [64]byte
	claimed   atomic.Uint64
	_         [64]byte
}

// New returns a crew of so many threads, the caller's included.
func New(threads int) *Crew {
	return &Crew{threads: threads, wake: make(chan struct{}, threads)}
}

// Close stops the workers. All jobs must have been waited for.
func (c *Crew) Close() {
	if !c.closed.Swap(true) {
		close(c.wake)
		c.workers.Wait()
	}
}

// Submit queues a job.
func (c *Crew) Submit(job *Job) {
	job.done.Store(false)
	c.ring[c.submitted.Load()%MaxPending].Store(job)
	c.submitted.Add(1)
	if !c.started {
		c.started = true
		for worker := 1; worker < c.threads; worker++ {
			c.workers.Go(func() { c.serve(worker) })
		}
	}
	if c.sleepers.Load() > 0 {
		select {
		case c.wake <- struct{}{}:
		default:
		}
	}
}

// Wait runs queued jobs until this one is done, and repeats its panic if it had one.
func (c *Crew) Wait(job *Job) {
	for spins := 1; !job.done.Load(); spins++ {
		if !c.runNext(0) && spins%spinsPerYield == 0 {
			runtime.Gosched()
		}
	}
	if job.panicked != "" {
		panic(job.panicked)
	}
}

func (c *Crew) serve(worker int) {
	for spins := 1; !c.closed.Load(); spins++ {
		switch {
		case c.runNext(worker):
			spins = 0
		case spins%spinsPerSleep == 0:
			c.sleepers.Add(1)
			if c.claimed.Load() == c.submitted.Load() {
				<-c.wake
			}
			c.sleepers.Add(-1)
		case spins%(spinsPerSleep/8) == 0:
			runtime.Gosched()
		}
	}
}

func (c *Crew) runNext(worker int) bool {
	next := c.claimed.Load()
	if next >= c.submitted.Load() {
		return false
	}
	if job := c.ring[next%MaxPending].Load(); c.claimed.CompareAndSwap(next, next+1) {
		job.run(worker)
	}
	return true
}

func (j *Job) run(worker int) {
	defer func() {
		if cause := recover(); cause != nil {
			j.panicked = fmt.Sprintf("%v\n%s", cause, debug.Stack())
		}
		j.done.Store(true)
	}()
	j.Run(worker)
}
