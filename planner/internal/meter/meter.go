// Package meter counts and limits the work of code that only knows a context,
// such as grounding. No clock is read, so a result is the same on every run.
package meter

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/plandem-go/plandem/internal/heuristic"
)

// perLook is about the work that grounding does between two looks at its context.
const perLook heuristic.Work = 50_000

// ErrSpent is the error of a Context whose work is used up.
var ErrSpent = errors.New("the work allowed is used up")

// Context charges for each call of Err. Its Done channel is its parent's.
type Context struct {
	context.Context //nolint:containedctx // it is a context itself
	spent           atomic.Int64
	limit           heuristic.Work
}

// New returns a Context that ends once more than the limit is spent.
func New(parent context.Context, limit heuristic.Work) *Context {
	return &Context{Context: parent, limit: limit}
}

// Err is the parent's error, or ErrSpent.
func (c *Context) Err() error { return c.Spend(perLook) }

// Spend charges for some work, and returns what Err does.
func (c *Context) Spend(work heuristic.Work) error {
	spent := c.spent.Add(work)
	if err := c.Context.Err(); err != nil || spent <= c.limit {
		return err
	}
	return ErrSpent
}

// Spent is the work so far.
func (c *Context) Spent() heuristic.Work { return c.spent.Load() }

// Left is the work that may still be done. It may be negative.
func (c *Context) Left() heuristic.Work { return c.limit - c.Spent() }
