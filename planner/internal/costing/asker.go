package costing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// asker translates between the ledger's numbers and an estimator's names.
type asker struct {
	External
	actions     Actions
	description estimators.Description
	scale       fixed.Scale
	allLevels   []int
	// warnedOfRounding keeps that warning to one.
	warnedOfRounding bool
}

// noise is the size below which a bound is taken for a float's attempt at 0.
const noise = 1e-12

// streamer is an estimator that hands over each answer as it arrives, so that
// the cache has it even if the rest of its wave never does.
type streamer interface {
	Stream(ctx context.Context, requests []estimators.Request, deliver func(index int, answer estimators.Answer)) error
}

func (a *asker) request(query ledger.Query) estimators.Request {
	action := a.actions.List[query.Label]
	request := estimators.Request{
		Level: query.Level, Action: action.Name, Args: action.Args,
		Cost: a.actions.Scale.Float(a.actions.variant(query.From, query.Label)),
	}
	if a.description.Levels[query.Level-1] == estimators.PerEdge {
		request.State = a.actions.Atoms(query.From)
	}
	return request
}

func (a *asker) recall(query ledger.Query) (ledger.Answer, bool, error) {
	stored, found, err := a.Cache.Lookup(a.description, a.request(query))
	if err != nil {
		return ledger.Answer{}, false, Failure{err}
	} else if !found {
		return ledger.Answer{}, false, nil
	}
	answer, err := a.convert(query, stored)
	return answer, true, err
}

func (a *asker) ask(ctx context.Context, queries []ledger.Query) ([]ledger.Answer, error) {
	requests := make([]estimators.Request, len(queries))
	for i, query := range queries {
		requests[i] = a.request(query)
	}
	answers, faults := make([]ledger.Answer, len(queries)), make([]error, len(queries))
	err := a.stream(ctx, requests, func(i int, answer estimators.Answer) {
		if answers[i], faults[i] = a.convert(queries[i], answer); faults[i] == nil && a.Cache != nil {
			faults[i] = a.Cache.Store(a.description, requests[i], answer)
		}
	})
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err = cmp.Or(cmp.Or(faults...), err); err != nil {
		return nil, Failure{err}
	}
	return answers, nil
}

func (a *asker) stream(ctx context.Context, requests []estimators.Request, deliver func(int, estimators.Answer)) error {
	if streaming, ok := a.Estimator.(streamer); ok {
		return streaming.Stream(ctx, requests, deliver)
	}
	answers, err := a.Estimator.Estimate(ctx, requests)
	if err != nil {
		return err
	}
	if len(answers) != len(requests) {
		return fmt.Errorf("the estimator gave %d answers to %d requests", len(answers), len(requests))
	}
	for i, answer := range answers {
		deliver(i, answer)
	}
	return nil
}

func (a *asker) convert(query ledger.Query, answer estimators.Answer) (ledger.Answer, error) {
	interval, err := a.interval(answer)
	if err != nil {
		err = Failure{fmt.Errorf("the estimator's answer for %s at level %d: %w", a.actions.name(query.Label), query.Level, err)}
	}
	if answer.Infeasible && a.OnInfeasible != nil {
		a.OnInfeasible(query.Label)
	}
	if err == nil && interval.Lower == 0 && answer.Lower >= noise && !a.warnedOfRounding {
		a.warnedOfRounding = true
		a.warn(fmt.Sprintf("bounds keep %d decimal places, so the lower bound %v of %s counts as 0: use a smaller unit",
			a.scale, answer.Lower, a.actions.name(query.Label)))
	}
	return ledger.Answer{Interval: interval, Final: answer.Final}, err
}

// interval rounds outwards, so that it still encloses the true cost.
func (a *asker) interval(answer estimators.Answer) (interval ledger.Interval, err error) {
	if !answer.HasUpper {
		answer.Upper = math.Inf(1)
	}
	switch {
	case answer.Infeasible:
		return ledger.Exactly(fixed.Infinite), nil
	case math.IsNaN(answer.Lower) || math.IsNaN(answer.Upper):
		return interval, errors.New("a bound is not a number")
	case answer.Lower < 0 || answer.Upper < 0:
		return interval, fmt.Errorf("the bound %v is negative", min(answer.Lower, answer.Upper))
	case math.IsInf(answer.Lower, 1):
		return interval, errors.New("the lower bound is infinite; answer \"infeasible\" to remove an edge")
	case answer.Lower > answer.Upper:
		return interval, fmt.Errorf("the lower bound %v is above the upper bound %v", answer.Lower, answer.Upper)
	}
	if interval.Lower, _, err = a.scale.FromFloat(answer.Lower); err != nil {
		return interval, fmt.Errorf("%v is above the limit of %.2g: %w, or answer \"infeasible\" to remove an edge", answer.Lower, a.scale.Float(fixed.MaxEdge), err)
	}
	// An upper bound too large to hold, such as 1e99 for "no idea", is as good as none.
	if _, interval.Upper, err = a.scale.FromFloat(answer.Upper); err != nil {
		interval.Upper = fixed.Infinite
	}
	return interval, nil
}
