package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/internal/parallel"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Service is an estimator behind an HTTP or HTTPS address.
type Service struct {
	endpoint *endpoint
	retrier  *retrier
	options  Options
	warnings *warnings
	profile  profile
	task     *taskMessage
	nextID   int64
	// accepted, if not 0, is the size that batches keep to since one was too large.
	accepted atomic.Int64
	// reminders counts the times that the task was sent again.
	reminders atomic.Int64
}

// Dial fetches a service's description. The context covers only that.
func Dial(ctx context.Context, url string, options Options) (*Service, error) {
	options = options.withDefaults()
	options.Concurrency = cmp.Or(options.Concurrency, defaultConcurrency)
	endpoint, err := newEndpoint(url, options)
	if err != nil {
		return nil, err
	}
	s := &Service{endpoint: endpoint, retrier: newRetrier(options), options: options, warnings: newWarnings(options), nextID: 1}
	if s.profile, err = s.readProfile(ctx, http.MethodGet, nil); err != nil {
		endpoint.client.CloseIdleConnections()
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot use the estimator at %s: %w", public(endpoint.url), err))
	}
	return s, nil
}

func (s *Service) readProfile(ctx context.Context, method string, body []byte) (profile, error) {
	body, err := s.retrier.do(ctx, func() ([]byte, error) { return s.endpoint.fetch(ctx, method, body) })
	if err != nil {
		return profile{}, err
	}
	found, err := parseProfile(body, s.endpoint.hidden)
	found.wantsTask = found.wantsTask || method == http.MethodPost
	return found, err
}

// Describe returns what the service last said of itself.
func (s *Service) Describe() estimators.Description { return s.profile.Description }

// Concurrency is how many requests are worth sending at once, and so the value
// for the planner's option of that name.
func (s *Service) Concurrency() int {
	return max(s.options.Concurrency, s.profile.batchSize(s.options))
}

// ReadTask shows the task to a service that has asked for it.
func (s *Service) ReadTask(ctx context.Context, task *ast.Task) error {
	if !s.profile.wantsTask {
		return nil
	}
	message := newTaskMessage(task)
	s.task, s.endpoint.taskID = nil, message.id
	found, err := s.readProfile(ctx, http.MethodPost, message.line)
	if err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("the estimator failed on the task: %w", err))
	}
	s.task, s.profile = message, found
	return nil
}

// FollowsTasks reports whether answers hold after a change of static facts, as far as their Given does.
func (s *Service) FollowsTasks() bool { return !s.profile.wantsTask || s.profile.followsTasks }

// Estimate returns one answer per request, in order.
func (s *Service) Estimate(ctx context.Context, requests []estimators.Request) ([]estimators.Answer, error) {
	return parallel.Gather(ctx, requests, s.Stream)
}

// Stream hands over the answers of each POST as it ends. After a fault, the
// POSTs under way have a second to end. Calls of deliver never overlap.
func (s *Service) Stream(ctx context.Context, requests []estimators.Request, deliver func(index int, answer estimators.Answer)) error {
	if s.profile.wantsTask && s.task == nil {
		return errNoTask
	}
	if s.profile.batch > 0 {
		requests, deliver = byLevel(requests, deliver)
	}
	firstID, cuts := s.nextID, s.cut(requests)
	s.nextID += int64(len(requests))
	var delivering sync.Mutex
	return parallel.Spread(ctx, len(cuts)-1, s.options.Concurrency, func(ctx context.Context, batch int) error {
		for start, end := cuts[batch], cuts[batch+1]; start < end; {
			size := min(end-start, cmp.Or(int(s.accepted.Load()), end))
			err := s.post(ctx, newExchange(firstID+int64(start), requests[start:start+size], s.endpoint.hidden, func(i int, answer estimators.Answer) {
				delivering.Lock()
				defer delivering.Unlock()
				deliver(start+i, answer)
			}))
			switch {
			case err == nil:
				start += size
			case size > 1 && hasStatus(err, http.StatusRequestEntityTooLarge):
				s.accepted.Store(int64(size / 2))
			default:
				return err
			}
		}
		return nil
	})
}

// cut returns the bounds of a call's batches. It spreads the requests over all
// connections, so that they overlap even if the service works through each array
// in order. They are filled if the service asks for batches, or under a rate
// limit, where POSTs are what is scarce.
func (s *Service) cut(requests []estimators.Request) []int {
	size := cmp.Or(s.options.Batch, defaultBatch)
	if s.profile.batch > 0 {
		size = s.profile.batchSize(s.options)
	} else if s.options.Rate <= 0 {
		size = min(size, (len(requests)-1)/s.options.Concurrency+1)
	}
	cuts := []int{0}
	for i := 1; i <= len(requests); i++ {
		if i == len(requests) || i-cuts[len(cuts)-1] == size || s.profile.batch > 0 && requests[i].Level != requests[i-1].Level {
			cuts = append(cuts, i)
		}
	}
	return cuts
}

func (s *Service) post(ctx context.Context, e *exchange) error {
	e.warnings = s.warnings
	batch := e.appendArray(nil, len(e.requests), s.profile.Levels)
	refusals := 0
	body, err := s.retrier.do(ctx, func() ([]byte, error) {
		body, err := s.endpoint.fetch(ctx, http.MethodPost, batch)
		if s.task != nil && hasStatus(err, http.StatusPreconditionRequired) {
			refusals++
			return nil, s.remind(ctx, refusals, err)
		}
		return body, err
	})
	if err != nil {
		return e.fault(err)
	}
	return acceptArray(e, body)
}

// acceptArray delivers every good reply in a body, and returns the first fault.
func acceptArray(e *exchange, body []byte) (fault error) {
	replies, err := decode[[]wireReply](body)
	if err != nil {
		return e.fault(fmt.Errorf("expected a JSON array of replies, found: %s", cmp.Or(e.hidden.excerpt(string(body)), "nothing")))
	}
	for i := range replies {
		if err := e.accept(&replies[i]); fault == nil {
			fault = err
		}
	}
	if fault == nil && !e.done() {
		return e.fault(errors.New("its array has no reply to this request"))
	}
	return fault
}

// Close releases the connections.
func (s *Service) Close() error {
	s.endpoint.client.CloseIdleConnections()
	return nil
}
