package remote

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"sync"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/estimators/internal/parallel"
)

// Service is an estimator behind an HTTP or HTTPS address.
type Service struct {
	endpoint    *endpoint
	retrier     *retrier
	options     Options
	description estimators.Description
	nextID      int64
}

// Dial fetches a service's description. The context covers only that.
func Dial(ctx context.Context, url string, options Options) (*Service, error) {
	options = options.withDefaults()
	endpoint, err := newEndpoint(url, options)
	if err != nil {
		return nil, err
	}
	s := &Service{endpoint: endpoint, retrier: newRetrier(options), options: options, nextID: 1}
	body, err := s.call(ctx, http.MethodGet, nil)
	if err == nil {
		s.description, err = parseDescription(body, endpoint.hidden)
	}
	if err != nil {
		endpoint.client.CloseIdleConnections()
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("cannot use the estimator at %s: %w", public(endpoint.url), err))
	}
	return s, nil
}

// Describe returns what the service said of itself.
func (s *Service) Describe() estimators.Description { return s.description }

// Estimate returns one answer per request, in order.
func (s *Service) Estimate(ctx context.Context, requests []estimators.Request) ([]estimators.Answer, error) {
	return parallel.Gather(ctx, requests, s.Stream)
}

// Stream hands over the answers of each POST as it ends. Calls of deliver never overlap.
func (s *Service) Stream(ctx context.Context, requests []estimators.Request, deliver func(index int, answer estimators.Answer)) error {
	firstID, size := s.nextID, s.batchSize(len(requests))
	s.nextID += int64(len(requests))
	var delivering sync.Mutex
	return parallel.Spread(ctx, (len(requests)+size-1)/size, s.options.Concurrency, func(ctx context.Context, batch int) error {
		start := batch * size
		part := requests[start:min(start+size, len(requests))]
		return s.post(ctx, newExchange(firstID+int64(start), part, s.endpoint.hidden, func(i int, answer estimators.Answer) {
			delivering.Lock()
			defer delivering.Unlock()
			deliver(start+i, answer)
		}))
	})
}

// batchSize spreads a wave over all connections, so that it overlaps even if
// the service works through each array in order. Under a rate limit POSTs are
// what is scarce, so they are filled.
func (s *Service) batchSize(requests int) int {
	size := requests
	if s.options.Rate <= 0 {
		size = (requests-1)/s.options.Concurrency + 1
	}
	return max(1, min(size, s.options.Batch))
}

func (s *Service) post(ctx context.Context, e *exchange) error {
	batch := make([]wireRequest, len(e.requests))
	for i := range batch {
		batch[i] = e.next(s.description.Levels)
	}
	body, err := json.Marshal(batch)
	if err == nil {
		body, err = s.call(ctx, http.MethodPost, body)
	}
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

func (s *Service) call(ctx context.Context, method string, body []byte) ([]byte, error) {
	return s.retrier.do(ctx, func() ([]byte, error) { return s.endpoint.fetch(ctx, method, body) })
}

// Close releases the connections.
func (s *Service) Close() error {
	s.endpoint.client.CloseIdleConnections()
	return nil
}
