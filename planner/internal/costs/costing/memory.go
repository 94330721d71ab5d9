package costing

import (
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/ledger"
)

// memory is a user's cache as the ledger sees it.
type memory struct{ *asker }

// forgetter is a cache that can drop an action's answers of all levels and states.
type forgetter interface {
	Forget(estimator estimators.Description, request estimators.Request) error
}

func (a *asker) masked(label int32, request estimators.Request) estimators.Request {
	request.Args = a.schemaOf(label).Mask(request.Args)
	return request
}

func (m memory) Recall(query ledger.Query) (ledger.Answer, bool, error) {
	query.Retry = 0
	request := m.request(query)
	masked := m.masked(query.Label, request)
	stored, found, err := m.Cache.Lookup(m.description, masked)
	if err == nil && !found && !slices.Equal(masked.Args, request.Args) {
		stored, found, err = m.Cache.Lookup(m.description, request) // as stored before anything was ignored
	}
	if err != nil {
		return ledger.Answer{}, false, Failure{err}
	} else if !found {
		return ledger.Answer{}, false, nil
	}
	answer, err := m.convert(query, stored)
	if err != nil {
		return answer, false, m.blame(query, err)
	}
	if stored.Given.IsSet() && request.State != nil {
		// A request shows no static atoms, so those that the answer rests on may have changed.
		literals, usable := m.encoded().ParseStored(stored.Given.Literals(), m.schemaOf(query.Label))
		if !usable || m.firstFalse(query, literals) != "" {
			return ledger.Answer{}, false, nil
		}
		answer.Given = m.grounder(literals)
	}
	return answer, true, nil
}

func (m memory) RecallGiven(query ledger.Query) (answers []ledger.Answer, _ error) {
	cache, ok := m.Cache.(estimators.GivenCache)
	if !ok {
		return nil, nil
	}
	all, err := cache.LookupGiven(m.description, m.masked(query.Label, m.request(query)))
	if err != nil {
		return nil, Failure{err}
	}
	for _, stored := range all {
		literals, usable := m.encoded().ParseStored(stored.Given.Literals(), m.schemaOf(query.Label))
		if !usable {
			continue
		}
		answer, err := m.convert(query, stored)
		if err != nil {
			return nil, m.blame(query, err)
		}
		answer.Given = m.grounder(literals)
		answers = append(answers, answer)
	}
	return answers, nil
}

func (m memory) Forget(label int32) error {
	if cache, ok := m.Cache.(forgetter); ok {
		return cache.Forget(m.description, m.masked(label, m.request(ledger.Query{Label: label, Level: 1})))
	}
	return nil
}
