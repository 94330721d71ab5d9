package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"
)

var errClosed = errors.New("the estimator is closed")

// launch starts a process, in place of any earlier one.
func (c *Child) launch() error {
	c.swapping.Lock()
	defer c.swapping.Unlock()
	if c.closed {
		return errClosed
	}
	process, err := startProcess(c.words)
	if err != nil {
		return fmt.Errorf("cannot start the estimator: %w", err)
	}
	c.process, c.unread, c.abandoned = process, nil, map[int64]bool{}
	return nil
}

func (c *Child) isClosed() bool {
	c.swapping.Lock()
	defer c.swapping.Unlock()
	return c.closed
}

// readProfile sends the text, if any, and reads a description.
func (c *Child) readProfile(ctx context.Context, text []byte) (profile, error) {
	overdue := time.After(c.options.Timeout)
	for {
		for len(c.unread) > 0 {
			var line []byte
			if line, c.unread, _ = bytes.Cut(c.unread, []byte("\n")); len(trimMessage(line)) > 0 && !c.isLate(line) {
				found, err := parseProfile(line, c.hidden)
				c.process.longLines.Store(true)
				return found, err
			}
		}
		var input chan<- []byte
		if len(text) > 0 {
			input = c.process.input
		}
		select {
		case input <- text:
			c.process.handedOver++
			text = nil
		case lines, open := <-c.process.output:
			if c.unread = lines; !open {
				return profile{}, fmt.Errorf("%w before describing itself", c.process.ending())
			}
		case <-overdue:
			return profile{}, fmt.Errorf("timed out after %v with no description: %s", c.options.Timeout, flushHint)
		case <-ctx.Done():
			return profile{}, ctx.Err()
		}
	}
}

// isLate reports whether a line that should be a description has replies to a cancelled call.
func (c *Child) isLate(line []byte) bool {
	if len(c.abandoned) == 0 {
		return false
	}
	reply, _ := decode[wireReply](line) // what is neither is reported as a description
	return reply.ID != nil || bytes.HasPrefix(trimMessage(line), []byte("["))
}

// persist converses until all is answered, with a new process whenever one dies.
//
// Nobody knows which request killed a child, so the oldest open one is charged,
// and goes to the next child alone. An innocent one is then answered, and the
// window widens again from there.
func (c *Child) persist(ctx context.Context, e *exchange) error {
	err := c.resume(ctx, e, c.window())
	for suspect, restarts := -1, 0; isDeath(err) && ctx.Err() == nil; restarts++ {
		if suspect != e.oldest {
			suspect, restarts = e.oldest, 0
		}
		if c.options.Restarts < 0 || c.isClosed() {
			break
		} else if restarts == c.options.Restarts {
			return fmt.Errorf("%w, and this request has used up Options.Restarts (%d)", err, restarts)
		}
		c.process.stop(0) // which completes its standard error
		if !c.restarted {
			c.restarted = true
			c.warnings.once(fmt.Sprintf("%v; it is started again whenever it dies%s", err, c.process.stderrTail.report(c.hidden)))
		}
		e.rewind()
		c.down = true
		err = c.resume(ctx, e, 1)
	}
	return err
}

func (c *Child) resume(ctx context.Context, e *exchange, window int) error {
	if c.down {
		if err := c.restart(ctx); err != nil {
			return e.fault(fmt.Errorf("after a restart, %w", err))
		}
		c.down = false
	}
	return c.converse(ctx, e, window)
}

// restart brings a new process to where the old one was.
func (c *Child) restart(ctx context.Context) error {
	c.process.stop(0)
	if err := c.launch(); err != nil {
		return err
	}
	found, err := c.readProfile(ctx, nil)
	if err == nil && found.wantsTask && c.task != nil {
		found, err = c.readProfile(ctx, c.task.line)
		found.wantsTask = true
	}
	if err == nil && !found.sameAnswers(c.profile) {
		err = errChanged
	}
	return err
}

var errChanged = errors.New("its description has changed, so its answers cannot be mixed with the earlier ones")

// sameAnswers leaves out latency, price and concurrency, which an estimator may measure as it starts.
func (p profile) sameAnswers(other profile) bool {
	p.Latency, p.Price, p.concurrency = other.Latency, other.Price, other.concurrency
	return reflect.DeepEqual(p, other)
}
