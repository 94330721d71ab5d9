// Package workers spreads jobs of a few microseconds over threads. Waking a
// goroutine takes longer than such a job, so idle workers spin for a moment
// before they sleep, and the caller works while it waits.
package workers

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// MaxPending is how many jobs may be submitted and not yet waited for.
const MaxPending = 256

const (
	spinsPerYield = 1 << 9
	// On a busy machine a spinning thread may be keeping the awaited one from its
	// core. So a worker's patience halves whenever it runs out, and doubles with a job.
	leastPatience, mostPatience = 1 << 13, 1 << 17
	// nap is how long the caller gives up its core to a worker that is late.
	nap = 20 * time.Microsecond
)

// Job is a piece of work that can be submitted again once it was waited for.
type Job struct {
	// Run receives the worker's number; 0 is the caller of Wait.
	Run func(worker int)

	done     atomic.Bool
	panicked string
}

// Pool is used by one goroutine. Its workers start with the first job.
type Pool struct {
	threads int
	// lent counts the threads that are busy elsewhere. So many workers sleep.
	lent    *atomic.Int32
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

// New returns a pool of so many threads, the caller's included. Lent may be nil.
func New(threads int, lent *atomic.Int32) *Pool {
	return &Pool{threads: threads, lent: cmp.Or(lent, new(atomic.Int32)), wake: make(chan struct{}, threads)}
}

// Close stops the workers. All jobs must have been waited for.
func (p *Pool) Close() {
	if !p.closed.Swap(true) {
		close(p.wake)
		p.workers.Wait()
	}
}

// Submit queues a job.
func (p *Pool) Submit(job *Job) {
	job.done.Store(false)
	p.ring[p.submitted.Load()%MaxPending].Store(job)
	p.submitted.Add(1)
	if !p.started {
		p.started = true
		for worker := 1; worker < p.threads; worker++ {
			p.workers.Go(func() { p.serve(worker) })
		}
	}
	if p.sleepers.Load() > p.lent.Load() {
		select {
		case p.wake <- struct{}{}:
		default:
		}
	}
}

// Wait runs queued jobs until this one is done, and repeats its panic if it had one.
func (p *Pool) Wait(job *Job) {
	for spins := 1; !job.done.Load(); spins++ {
		switch {
		case p.runNext(0):
			spins = 0
		case spins > mostPatience:
			time.Sleep(nap)
		case spins%spinsPerYield == 0:
			runtime.Gosched()
		}
	}
	if job.panicked != "" {
		panic(job.panicked)
	}
}

func (p *Pool) serve(worker int) {
	patience := mostPatience
	for spins := 1; !p.closed.Load(); spins++ {
		switch {
		case p.isLent(worker):
			p.sleepers.Add(1)
			<-p.wake
			p.sleepers.Add(-1)
		case p.runNext(worker):
			if spins > 1 {
				patience = min(2*patience, mostPatience)
			}
			spins = 0
		case spins >= patience:
			patience = max(patience/2, leastPatience)
			spins = 0
			p.sleepers.Add(1)
			if p.claimed.Load() == p.submitted.Load() {
				<-p.wake
			}
			p.sleepers.Add(-1)
		case spins%(mostPatience/8) == 0:
			runtime.Gosched()
		}
	}
}

func (p *Pool) isLent(worker int) bool { return worker+int(p.lent.Load()) >= p.threads }

func (p *Pool) runNext(worker int) bool {
	next := p.claimed.Load()
	if next >= p.submitted.Load() {
		return false
	}
	if job := p.ring[next%MaxPending].Load(); p.claimed.CompareAndSwap(next, next+1) {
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
