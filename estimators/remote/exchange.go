package remote

import (
	"fmt"

	"github.com/plandem-go/plandem/estimators"
)

type progress uint8

const (
	unsent progress = iota
	awaited
	replied
)

// exchange matches replies to requests with consecutive ids.
type exchange struct {
	requests []estimators.Request
	deliver  func(index int, answer estimators.Answer)
	hidden   secrets
	warnings *warnings
	firstID  int64
	progress []progress
	// unanswered counts the awaited requests, and received the replied ones.
	unanswered, received int
	// oldest indexes the first request with no reply, and upcoming the first unsent one.
	oldest, upcoming int
}

func newExchange(firstID int64, requests []estimators.Request, hidden secrets, deliver func(int, estimators.Answer)) *exchange {
	return &exchange{requests: requests, deliver: deliver, hidden: hidden, firstID: firstID, progress: make([]progress, len(requests))}
}

func (e *exchange) allSent() bool { return e.upcoming == len(e.requests) }

func (e *exchange) done() bool { return e.received == len(e.requests) }

// next returns the first request not yet sent, and counts it as sent.
func (e *exchange) next(levels []estimators.Scope) wireRequest {
	index := e.upcoming
	e.progress[index] = awaited
	e.unanswered++
	for !e.allSent() && e.progress[e.upcoming] != unsent {
		e.upcoming++
	}
	return toWire(e.firstID+int64(index), e.requests[index], levels)
}

// run counts the next unsent requests that are of one level, up to most.
func (e *exchange) run(most int) (count int) {
	for i := e.upcoming; i < len(e.requests) && count < most && e.requests[i].Level == e.requests[e.upcoming].Level; i++ {
		if e.progress[i] == unsent {
			count++
		}
	}
	return count
}

// rewind makes the awaited requests unsent again.
func (e *exchange) rewind() {
	for i := e.oldest; i < e.upcoming; i++ {
		if e.progress[i] == awaited {
			e.progress[i] = unsent
		}
	}
	e.unanswered, e.upcoming = 0, e.oldest
}

func (e *exchange) accept(reply *wireReply) error {
	id, err := reply.id(e.hidden)
	if err != nil {
		return e.fault(err)
	}
	index := id - e.firstID
	if index < 0 || index >= int64(len(e.requests)) || e.progress[index] == unsent {
		return e.fault(fmt.Errorf("it replied to id %d, which no open request has", id))
	}
	if e.progress[index] == replied {
		return failure(e.requests[index], fmt.Errorf("it replied twice to id %d", id))
	}
	e.progress[index] = replied
	e.unanswered--
	e.received++
	for e.oldest < len(e.requests) && e.progress[e.oldest] == replied {
		e.oldest++
	}
	reply.warnOfKeys(e.warnings, e.hidden)
	answer, err := reply.answer(e.hidden)
	if err != nil {
		return failure(e.requests[index], err)
	}
	answer.Also, err = reply.also(e.warnings, e.hidden)
	e.deliver(int(index), answer) // which is good, whatever came with it
	if err != nil {
		return failure(e.requests[index], err)
	}
	return nil
}

// fault lays an error that names no request at the one waiting longest.
func (e *exchange) fault(err error) error {
	if e.unanswered > 1 {
		return fmt.Errorf("the estimator failed on %s (the oldest of %d open requests): %w", e.requests[e.oldest], e.unanswered, err)
	}
	return failure(e.requests[min(e.oldest, len(e.requests)-1)], err)
}

func failure(request estimators.Request, err error) error {
	return fmt.Errorf("the estimator failed on %s: %w", request, err)
}
