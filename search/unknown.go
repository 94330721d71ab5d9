package search

import (
	"errors"

	"github.com/plandem-go/plandem/internal/ledger"
)

// aroundUnknowns runs an algorithm on a caller's graph. It first takes every
// undecided edge as possible, which proves the bound. If the path then has one,
// it runs the algorithm again without them.
func (s *Search) aroundUnknowns(algorithm func() (Result, error)) (Result, error) {
	for {
		result, err := algorithm()
		if err == nil && result.Unknown > 0 {
			result, err = s.avoidUnknowns(algorithm, result)
		} else {
			result = s.forCaller(result)
		}
		if !errors.Is(err, ledger.ErrOverruled) { // a volunteered answer has decided an edge
			return result, err
		}
		s.forgetProofs()
	}
}

func (s *Search) avoidUnknowns(algorithm func() (Result, error), hopeful Result) (Result, error) {
	s.hopeful = &hopeful
	s.costs.AvoidUndecided(true)
	defer func() {
		s.costs.AvoidUndecided(false)
		s.forgetProofs()
		s.hopeful = nil
		s.controls.Proven = hopeful.Proven
	}()
	result, err := algorithm()
	if result.Path == nil {
		result = hopeful
	}
	return s.forCaller(result), err
}

// forgetProofs drops what was derived from bounds that may have fallen since.
func (s *Search) forgetProofs() {
	s.controls.Proven = 0
	s.h.use(nil)
}

// forCaller takes back the claims that an undecided edge could overturn.
func (s *Search) forCaller(result Result) Result {
	if !s.isCallers || !s.costs.HasUndecided() {
		return result
	}
	if s.hopeful != nil {
		result.Proven = s.hopeful.Proven
	}
	minimized := result.Lower
	if !s.provesLower {
		minimized = result.Upper
	}
	result.Optimal = result.Optimal && result.Unknown == 0 && minimized <= result.Proven
	return result
}
