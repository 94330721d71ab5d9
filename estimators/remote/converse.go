package remote

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/plandem-go/plandem/estimators/internal/parallel"
)

// converse keeps the child supplied with requests until all are answered. It
// may hold window requests at first, and one more for each that it answers.
//
// Only the oldest open request is on the clock. So a child that works through
// its input in order has the whole time-out for each request, however many
// wait behind it.
func (c *Child) converse(ctx context.Context, e *exchange, window int) error {
	if err := c.receive(e, c.unread); err != nil {
		return err
	}
	c.unread = nil
	clock, timed, earlier := time.NewTimer(c.options.Timeout), -1, e.received
	defer clock.Stop()
	var unwritten []byte
	for !e.done() {
		var permitted, overdue <-chan time.Time
		var input chan<- []byte
		unwritten, permitted = c.encode(e, unwritten, min(window+e.received-earlier, c.window()))
		if unwritten = c.process.offer(unwritten); len(unwritten) > 0 {
			input = c.process.input
		}
		if e.unanswered > 0 {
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
				c.awaitStragglers(ctx, e)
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

// awaitStragglers takes the answers that follow a fault closely.
func (c *Child) awaitStragglers(ctx context.Context, e *exchange) {
	ctx, cancel := context.WithTimeout(ctx, parallel.Grace)
	defer cancel()
	for e.unanswered > 0 {
		select {
		case lines, open := <-c.process.output:
			if !open {
				return
			}
			_ = c.receive(e, lines) // the first fault is the one reported
		case <-ctx.Done():
			return
		}
	}
}

// encode appends the lines that may be sent now. If the rate limit holds one
// back, permitted tells when to try again.
func (c *Child) encode(e *exchange, text []byte, window int) (_ []byte, permitted <-chan time.Time) {
	for !e.allSent() {
		// A batch waits for room rather than going half full.
		count := e.run(min(c.profile.batchSize(c.options), window))
		if e.unanswered+count > window {
			break
		}
		if c.options.Rate > 0 && !c.limiter.Allow() {
			wait := min((1-c.limiter.Tokens())/c.options.Rate, 1)
			return text, time.After(time.Duration(wait * float64(time.Second)))
		}
		if c.profile.batch > 0 {
			text = e.appendArray(text, count, c.profile.Levels)
		} else {
			text = e.next(c.profile.Levels).appendTo(text)
		}
		text = append(text, '\n')
	}
	return text, nil
}

// receive delivers every good reply among the lines, and returns the first fault.
func (c *Child) receive(e *exchange, lines []byte) (fault error) {
	for line := range bytes.Lines(lines) {
		var err error
		switch message := trimMessage(line); {
		case len(message) == 0:
		case message[0] == '[' && c.profile.batch > 0:
			var replies []wireReply
			if replies, err = decode[[]wireReply](message); err == nil {
				for i := range replies {
					fault = cmp.Or(fault, c.accept(e, &replies[i]))
				}
			}
		default:
			var reply wireReply
			if reply, err = decodeLine(line); err == nil {
				fault = cmp.Or(fault, c.accept(e, &reply))
			}
		}
		// A line with no end was cut off by the child's death, which is the real fault.
		if err != nil && fault == nil && bytes.HasSuffix(line, []byte("\n")) {
			fault = e.fault(errors.New("expected a JSON reply on one line (logs belong on standard error), found: " + c.hidden.excerpt(string(line))))
		}
	}
	return fault
}

// accept drops a late reply to a cancelled call, and passes on any other.
func (c *Child) accept(e *exchange, reply *wireReply) error {
	if len(c.abandoned) > 0 {
		if id, err := reply.id(c.hidden); err == nil && c.abandoned[id] {
			delete(c.abandoned, id)
			return nil
		}
	}
	return e.accept(reply)
}
