package ledger

import (
	"context"
	"fmt"
	"runtime/debug"
)

// Launch is Refine by Next that returns once its first calls are under way.
// Until land is called, the Book may be read but has none of their answers, and
// nothing may be asked. Land waits for the rest, and must be called once.
//
// If the edges are distinct, none is kept back for another's answer to cover it.
func (l *Ledger) Launch(ctx context.Context, edges []Edge, distinct bool) (land func() error) {
	departed, cleared, result := make(chan struct{}), make(chan struct{}), make(chan error, 1)
	l.launch = &launch{distinct: distinct, departed: departed, cleared: cleared}
	go func() {
		defer func() {
			if cause := recover(); cause != nil {
				result <- &panicked{cause, debug.Stack()}
			}
		}()
		result <- l.Refine(ctx, edges, Next)
	}()
	select {
	case <-departed:
	case err := <-result: // nothing had to be asked
		result <- err
	}
	return func() error {
		close(cleared)
		err := <-result
		l.launch = nil
		if fault, ok := err.(*panicked); ok { //nolint:errorlint // it is never wrapped
			panic(fault)
		}
		return err
	}
}

// launch is a call of Launch that has not landed.
type launch struct {
	distinct bool
	// departed is closed, and then nil, when the first calls are made. Their
	// answers are held until cleared is closed.
	departed, cleared chan struct{}
}

// panicked carries an estimator's panic to the goroutine that asked.
type panicked struct {
	cause any
	stack []byte
}

func (p *panicked) Error() string { return fmt.Sprintf("%v\n%s", p.cause, p.stack) }

// depart lets the caller of Launch go on, and returns what waits for it to land.
func (h *launch) depart() (hold func()) {
	if h == nil || h.departed == nil {
		return func() {}
	}
	close(h.departed)
	h.departed = nil
	return func() { <-h.cleared }
}

// IsPerEdge reports whether a level's answers depend on the vertex.
func (l *Book) IsPerEdge(level int32) bool { return l.config.PerEdge[level-1] }
