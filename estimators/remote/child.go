package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"golang.org/x/time/rate"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/internal/parallel"
	"github.com/plandem-go/plandem/internal/text/commandline"
	"github.com/plandem-go/plandem/pddl/ast"
)

const flushHint = "does it end each line with a newline and flush its output, as print(..., flush=True) does in Python? If it is just slow, raise Options.Timeout"

// Child is an estimator in a child process. One that dies is started again.
// After any other fault it is stopped, and every further call returns that fault.
type Child struct {
	words    []string
	options  Options
	limiter  *rate.Limiter
	hidden   secrets
	warnings *warnings
	profile  profile

	// swapping guards process and closed against a Close during a call.
	swapping sync.Mutex
	process  *process
	closed   bool

	// busy is held for the length of a call, and guards the rest.
	busy   sync.Mutex
	task   *taskMessage
	nextID int64
	// abandoned holds the ids that cancelled calls left unanswered.
	abandoned map[int64]bool
	// unread is output that came together with the description.
	unread    []byte
	restarted bool
	// down is set while no process is ready for requests.
	down bool
	// ended is set once the child is stopped for good.
	ended error
}

// Start runs a command, with no shell, and reads its description. The context
// covers only the start. Words are split at spaces outside quotes.
func Start(ctx context.Context, command string, options Options) (*Child, error) {
	words, err := commandline.Words(command)
	if err != nil {
		return nil, fmt.Errorf("cannot start the estimator: %w", err)
	}
	c := &Child{
		words: words, options: options.withDefaults(), limiter: options.limiter(),
		hidden: secrets{options.Token}, warnings: newWarnings(options), nextID: 1,
	}
	if err := c.launch(); err != nil {
		return nil, err
	}
	if c.profile, err = c.readProfile(ctx, nil); err != nil {
		err = c.fail(fmt.Errorf("the estimator %q did not start: %w", c.hidden.excerpt(command), err))
		return nil, cmp.Or(ctx.Err(), err)
	}
	return c, nil
}

// Describe returns what the child last said of itself.
func (c *Child) Describe() estimators.Description { return c.profile.Description }

// Concurrency is how many requests are worth sending at once, and so the value
// for the planner's option of that name.
func (c *Child) Concurrency() int {
	return cmp.Or(c.options.Concurrency, c.profile.concurrency, c.window())
}

// window is the most unanswered requests. Even a child that takes them one by one
// gains by having the next ones in its pipe.
func (c *Child) window() int {
	return cmp.Or(c.options.Concurrency, max(defaultConcurrency, c.profile.batchSize(c.options), c.profile.concurrency))
}

// ReadTask shows the task to a child that has asked for it.
func (c *Child) ReadTask(ctx context.Context, task *ast.Task) error {
	c.busy.Lock()
	defer c.busy.Unlock()
	if err := cmp.Or(c.ended, ctx.Err()); err != nil || !c.profile.wantsTask {
		return err
	}
	message := newTaskMessage(task)
	if c.task != nil && c.task.id == message.id {
		return nil
	}
	var found profile
	var err error
	if c.task != nil && (!c.profile.followsTasks || c.down) { // a process sees one task in its life
		c.process.stop(exitGrace)
		if err = c.launch(); err == nil {
			_, err = c.readProfile(ctx, nil)
		}
	}
	if err == nil {
		found, err = c.readProfile(ctx, message.line)
	}
	if err != nil {
		err = c.fail(fmt.Errorf("the estimator failed on the task: %w", err))
		return cmp.Or(ctx.Err(), err)
	}
	found.wantsTask = true
	c.task, c.profile = message, found
	return nil
}

// FollowsTasks reports whether answers hold after a change of static facts, as far as their Given does.
func (c *Child) FollowsTasks() bool { return !c.profile.wantsTask || c.profile.followsTasks }

// Estimate returns one answer per request, in order.
func (c *Child) Estimate(ctx context.Context, requests []estimators.Request) ([]estimators.Answer, error) {
	return parallel.Gather(ctx, requests, c.Stream)
}

// Stream hands over each answer as it arrives, on the caller's goroutine. After
// a fault, the requests under way have a second to be answered.
func (c *Child) Stream(ctx context.Context, requests []estimators.Request, deliver func(index int, answer estimators.Answer)) error {
	c.busy.Lock()
	defer c.busy.Unlock()
	if err := cmp.Or(c.ended, ctx.Err()); err != nil || len(requests) == 0 {
		return err
	}
	if c.profile.wantsTask && c.task == nil {
		return errNoTask
	}
	if c.profile.batch > 0 {
		requests, deliver = byLevel(requests, deliver)
	}
	e := newExchange(c.nextID, requests, c.hidden, deliver)
	e.warnings = c.warnings
	c.nextID += int64(len(requests))
	err := c.persist(ctx, e)
	if err == nil {
		return nil
	}
	// Answers that are already here have been paid for.
	for waiting := len(c.process.output); waiting > 0 && !c.down; waiting-- {
		err = firstFault(ctx, err, c.receive(e, <-c.process.output))
	}
	if !errors.Is(err, ctx.Err()) {
		err = c.fail(err)
	}
	for i, progress := range e.progress {
		if progress == awaited {
			c.abandoned[e.firstID+int64(i)] = true
		}
	}
	return cmp.Or(ctx.Err(), err)
}

// firstFault keeps the earlier error, unless that is a mere interruption.
func firstFault(ctx context.Context, earlier, later error) error {
	if later != nil && errors.Is(earlier, ctx.Err()) {
		return later
	}
	return earlier
}

// fail stops the child and adds its last words to the error.
func (c *Child) fail(err error) error {
	c.process.stop(exitGrace / 10)
	c.ended = fmt.Errorf("%w%s", err, c.process.stderrTail.report(c.hidden))
	return c.ended
}

// Close ends the child's input, gives it a moment to exit, and kills whatever
// is left of it. It does not wait for a call under way, which then fails.
func (c *Child) Close() error {
	c.swapping.Lock()
	c.closed = true
	process := c.process
	c.swapping.Unlock()
	if !c.busy.TryLock() {
		process.stop(0)
		return nil
	}
	defer c.busy.Unlock()
	if c.ended == nil {
		c.ended = errClosed
		if len(c.abandoned) > 0 {
			process.stop(0)
		} else {
			process.stop(exitGrace)
		}
	}
	return nil
}
