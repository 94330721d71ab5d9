package remote

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"time"
)

// converse keeps the child supplied with requests until all are answered.
//
// Only the oldest open request is on the clock. So a child that works through
// its input in order has the whole time-out for each request, however many
// wait behind it.
func (c *Child) converse(ctx context.Context, e *exchange) error {
	if err := c.receive(e, c.unread); err != nil {
		return err
	}
	c.unread = nil
	clock, timed := time.NewTimer(c.options.Timeout), -1
	defer clock.Stop()
	var unwritten []byte
	for !e.done() {
		var permitted, overdue <-chan time.Time
		var input chan<- []byte
		unwritten, permitted = c.encode(e, unwritten)
		if unwritten = c.process.offer(unwritten); len(unwritten) > 0 {
			input = c.process.input
		}
		if e.unanswered() > 0 {
			if overdue = clock.C; timed != e.oldest {
				timed = e.oldest
				clock.Reset(c.options.Timeout)
			}
		}
		select {
		case input <- unwritten:
			c.process.handedOver++
			unwritten = nil
		case lines, open := <-c.process.output:
			if !open {
				return e.fault(c.process.ending())
			}
			if err := c.receive(e, lines); err != nil {
				return err
			}
		case <-permitted:
		case <-overdue:
			if len(c.process.output) > 0 { // it is we who were held up
				clock.Reset(0)
				continue
			}
			return e.fault(fmt.Errorf("timed out after %v with no reply: %s", c.options.Timeout, flushHint))
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// encode appends the requests that may be sent now. If the rate limit holds one
// back, permitted tells when to try again.
func (c *Child) encode(e *exchange, text []byte) (_ []byte, permitted <-chan time.Time) {
	for e.sent < len(e.requests) && e.unanswered() < c.options.Concurrency {
		if c.options.Rate > 0 && !c.limiter.Allow() {
			wait := min((1-c.limiter.Tokens())/c.options.Rate, 1)
			return text, time.After(time.Duration(wait * float64(time.Second)))
		}
		text = e.next(c.description.Levels).appendLine(text)
	}
	return text, nil
}

// receive delivers every good reply among the lines, and returns the first fault.
func (c *Child) receive(e *exchange, lines []byte) (fault error) {
	for line := range bytes.Lines(lines) {
		if len(trimMessage(line)) == 0 {
			continue
		}
		reply, err := decodeLine(line)
		switch {
		case err != nil && fault == nil:
			fault = e.fault(fmt.Errorf("expected a JSON reply on one line (logs belong on standard error), found: %s", c.hidden.excerpt(string(line))))
		case err == nil && !c.forget(&reply):
			fault = cmp.Or(fault, e.accept(&reply))
		}
	}
	return fault
}

// forget tells whether a reply is a late one to a cancelled wave.
func (c *Child) forget(reply *wireReply) bool {
	if len(c.abandoned) == 0 {
		return false
	}
	id, err := reply.id(c.hidden)
	late := err == nil && c.abandoned[id]
	delete(c.abandoned, id)
	return late
}
