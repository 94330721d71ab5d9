// Package interrupt ends deeply nested work early. As in go/parser, it unwinds
// with a private panic, which Recover turns back into an error.
package interrupt

import "context"

// stepsPerCheck keeps checks far below a millisecond apart, and their cost negligible.
const stepsPerCheck = 2048

type abort struct{ err error }

// Poll watches a context on behalf of one goroutine.
type Poll struct {
	// Subject names the part of the task that the steps are now taken for, if any.
	Subject string
	// OnCheck, if set, is called after each check of the context.
	OnCheck func()
	check   func() error
	steps   int
	// counted has the steps up to the end of the current stretch.
	counted int64
	// checks counts them by Subject, and busiest is the one with most.
	checks  map[string]int
	busiest string
}

// NewPoll returns a Poll that checks the context at its first step.
func NewPoll(ctx context.Context) *Poll { return &Poll{check: ctx.Err, checks: map[string]int{}} }

// Step counts small units of work, and aborts if the context has ended.
func (p *Poll) Step(units int) {
	p.steps -= units
	if p.steps < 0 {
		p.poll()
	}
}

func (p *Poll) poll() {
	p.counted = p.Steps() + stepsPerCheck
	p.steps = stepsPerCheck
	if err := p.check(); err != nil {
		Abort(err)
	}
	if p.Subject != "" {
		p.checks[p.Subject]++
		if p.checks[p.Subject] > p.checks[p.busiest] {
			p.busiest = p.Subject
		}
	}
	if p.OnCheck != nil {
		p.OnCheck()
	}
}

// Steps counts all so far.
func (p *Poll) Steps() int64 { return p.counted - int64(p.steps) }

// Busiest is the Subject that has taken the most steps, or "" if none has taken many.
func (p *Poll) Busiest() string { return p.busiest }

// Abort unwinds to the nearest Recover.
func Abort(err error) { panic(abort{err}) }

// Recover, when deferred, stores the error of an Abort. Other panics go on.
func Recover(err *error) {
	switch cause := recover().(type) {
	case nil:
	case abort:
		*err = cause.err
	default:
		panic(cause)
	}
}
