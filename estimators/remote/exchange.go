package remote

import (
	"fmt"

	"github.com/plandem-go/plandem/estimators"
)

// exchange matches replies to requests with consecutive ids.
type exchange struct {
	requests []estimators.Request
	deliver  func(index int, answer estimators.Answer)
	hidden   secrets
	firstID  int64
	replied  []bool
	// sent and received count requests; oldest indexes the first with no reply.
	sent, received, oldest int
}

func newExchange(firstID int64, requests []estimators.Request, hidden secrets, deliver func(int, estimators.Answer)) *exchange {
	return &exchange{requests: requests, deliver: deliver, hidden: hidden, firstID: firstID, replied: make([]bool, len(requests))}
}

// next returns the first request not yet sent, and counts it as sent.
func (e *exchange) next(levels []estimators.Scope) wireRequest {
	e.sent++
	return toWire(e.firstID+int64(e.sent-1), e.requests[e.sent-1], levels)
}

func (e *exchange) unanswered() int { return e.sent - e.received }

func (e *exchange) done() bool { return e.received == len(e.requests) }

func (e *exchange) accept(reply *wireReply) error {
	id, err := reply.id(e.hidden)
	if err != nil {
		return e.fault(err)
	}
	if id < e.firstID || id >= e.firstID+int64(e.sent) {
		return e.fault(fmt.Errorf("it replied to id %d, which no open request has", id))
	}
	index := int(id - e.firstID)
	if e.replied[index] {
		return failure(e.requests[index], fmt.Errorf("it replied twice to id %d", id))
	}
	e.replied[index] = true
	e.received++
	for e.oldest < len(e.replied) && e.replied[e.oldest] {
		e.oldest++
	}
	answer, err := reply.answer(e.hidden)
	if err != nil {
		return failure(e.requests[index], err)
	}
	e.deliver(index, answer)
	return nil
}

// fault lays an error that names no request at the one waiting longest.
func (e *exchange) fault(err error) error {
	if others := e.unanswered() - 1; others > 0 {
		return fmt.Errorf("the estimator failed on %s (the oldest of %d open requests): %w", e.requests[e.oldest], others+1, err)
	}
	return failure(e.requests[min(e.oldest, len(e.requests)-1)], err)
}

func failure(request estimators.Request, err error) error {
	return fmt.Errorf("the estimator failed on %s: %w", request, err)
}
