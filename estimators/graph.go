package estimators

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/plandem-go/plandem/estimators/internal/parallel"
)

// EdgeFunc bounds the cost of the edge with a label that leaves a vertex, in
// whole units below 2^56, by a level counted from 1. An upper bound of
// search.Infinite is unknown, and such a lower bound removes the edge.
type EdgeFunc func(ctx context.Context, from []uint64, label int32, level int) (lower, upper int64, err error)

// EdgeBatchFunc returns one answer per request, in order. The requests are distinct.
type EdgeBatchFunc func(ctx context.Context, requests []EdgeRequest) ([]EdgeAnswer, error)

// GraphOptions say how an EdgeBatchFunc is called.
type GraphOptions struct {
	// Concurrency is how many calls may run at once, and Batch the most requests in one. 0 means 1.
	Concurrency, Batch int
	// Attempts is how often a search asks a question while its answer is Unknown. It defaults to 3.
	Attempts int
}

// GraphCosts are the costs of a graph of your own. Any number of searches may
// use them, also at once, and then share their answers.
type GraphCosts struct {
	// Calls counts the requests by level. Read it between searches.
	Calls []int64

	ladders  []int
	options  GraphOptions
	estimate EdgeBatchFunc

	// asking gives each search its turn, so that no two ask the same question.
	asking sync.Mutex
	// saving guards Calls and answers among the calls of one turn.
	saving  sync.Mutex
	answers map[edgeQuestion]EdgeAnswer
}

type edgeQuestion struct {
	from  string
	label int32
	level int
}

func questionOf(request EdgeRequest) edgeQuestion {
	words := make([]byte, 0, 64)
	for _, word := range request.From {
		words = binary.AppendUvarint(words, word)
	}
	return edgeQuestion{string(words), request.Label, request.Level}
}

// ForGraph returns the costs that search.New needs for a graph of your own.
// Edges with label i have ladders[i] levels, at least one. Each level is asked
// at most once per edge, calls never overlap, and answers are intersected.
func ForGraph(ladders []int, estimate EdgeFunc) *GraphCosts {
	if estimate == nil {
		return ForGraphBatches(ladders, GraphOptions{}, nil)
	}
	return ForGraphBatches(ladders, GraphOptions{}, func(ctx context.Context, requests []EdgeRequest) ([]EdgeAnswer, error) {
		lower, upper, err := estimate(ctx, requests[0].From, requests[0].Label, requests[0].Level)
		return []EdgeAnswer{{Lower: lower, Upper: upper, HasUpper: true}}, err
	})
}

// ForGraphBatches is ForGraph for a function that answers several requests in one
// call, whose calls may overlap, or whose answers say more than two bounds.
func ForGraphBatches(ladders []int, options GraphOptions, estimate EdgeBatchFunc) *GraphCosts {
	options.Concurrency = max(options.Concurrency, 1)
	options.Batch = max(options.Batch, 1)
	costs := &GraphCosts{options: options, estimate: estimate, answers: map[edgeQuestion]EdgeAnswer{}}
	levels := 1
	for _, length := range ladders {
		costs.ladders = append(costs.ladders, max(length, 1))
		levels = max(levels, length)
	}
	costs.Calls = make([]int64, levels)
	return costs
}

// Ladders returns the number of levels of each label.
func (c *GraphCosts) Ladders() []int { return slices.Clone(c.ladders) }

// Options returns how the function is called.
func (c *GraphCosts) Options() GraphOptions { return c.options }

// Estimate is Answer for the bounds of one edge.
func (c *GraphCosts) Estimate(ctx context.Context, from []uint64, label int32, level int) (lower, upper int64, err error) {
	answers, err := c.Answer(ctx, []EdgeRequest{{From: from, Label: label, Level: level}})
	if err != nil {
		return 0, 0, err
	}
	return answers[0].Lower, answers[0].Upper, nil
}

// Answer serves distinct requests from the saved answers, and the rest from the
// function. Every answer has an Upper, which may be search.Infinite, and must not
// be changed. Those that came before an error are saved too.
func (c *GraphCosts) Answer(ctx context.Context, requests []EdgeRequest) ([]EdgeAnswer, error) {
	c.asking.Lock()
	defer c.asking.Unlock()
	answers := make([]EdgeAnswer, len(requests))
	var open []int
	for i, request := range requests {
		if err := c.checkRequest(request); err != nil {
			return nil, request.blame(err)
		}
		saved, found := c.answers[questionOf(request)]
		if !found {
			open = append(open, i)
		}
		answers[i] = saved
	}
	if len(open) == 0 {
		return answers, nil
	}
	batches := slices.Collect(slices.Chunk(open, c.options.Batch))
	err := parallel.Spread(ctx, len(batches), c.options.Concurrency, func(ctx context.Context, job int) error {
		return c.call(ctx, requests, batches[job], answers)
	})
	if err != nil {
		return nil, err
	}
	return answers, nil
}

func (c *GraphCosts) checkRequest(request EdgeRequest) error {
	switch {
	case c.estimate == nil:
		return errors.New("estimators.ForGraph was given a nil EdgeFunc")
	case request.Label < 0 || int(request.Label) >= len(c.ladders) || request.Level < 1 || request.Level > c.ladders[request.Label]:
		return errors.New("the ladders given to estimators.ForGraph have no such level")
	}
	return nil
}

// call asks the requests at some places, and puts their answers in the same places.
func (c *GraphCosts) call(ctx context.Context, requests []EdgeRequest, places []int, answers []EdgeAnswer) error {
	batch := make([]EdgeRequest, len(places))
	for i, place := range places {
		batch[i] = requests[place]
		batch[i].From = slices.Clone(batch[i].From)
	}
	stated, err := c.callSafely(ctx, batch)
	c.saving.Lock()
	defer c.saving.Unlock()
	for _, place := range places {
		c.Calls[requests[place].Level-1]++
	}
	if err == nil && len(stated) != len(places) {
		err = fmt.Errorf("the function gave %d answers to %d requests", len(stated), len(places))
	}
	if err != nil {
		return requests[places[0]].blame(err)
	}
	for i, place := range places {
		answer, fault := c.normal(requests[place], stated[i])
		if fault != nil {
			err = cmp.Or(err, requests[place].blame(fault))
			continue
		}
		answers[place] = answer
		c.save(requests[place], answer)
	}
	return err
}

// callSafely makes an error of a panic that might be on a goroutine where the caller cannot recover it.
func (c *GraphCosts) callSafely(ctx context.Context, batch []EdgeRequest) (answers []EdgeAnswer, err error) {
	if c.options.Concurrency > 1 {
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
		}()
	}
	return c.estimate(ctx, batch)
}

func (c *GraphCosts) save(request EdgeRequest, answer EdgeAnswer) {
	if !answer.Unknown {
		c.answers[questionOf(request)] = answer
	}
	for _, other := range answer.Also {
		if _, isAnswered := c.answers[questionOf(other.About)]; !isAnswered {
			c.save(other.About, other.Answer)
		}
	}
}

// Release forgets the saved answers. The garbage collector does as much for
// costs that are no longer used.
func (c *GraphCosts) Release() {
	c.asking.Lock()
	defer c.asking.Unlock()
	c.answers = map[edgeQuestion]EdgeAnswer{}
}
