package probe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

// noise is the share of a number by which floating-point sums may differ.
const noise = 1e-12

// ask returns the answers to as many of the first requests, all of one level, as the budget allows.
func (p *prober) ask(ctx context.Context, requests []estimators.Request) ([]estimators.Answer, error) {
	if len(requests) == 0 || p.callsLeft(requests[0].Level) == 0 {
		return nil, nil
	}
	level := requests[0].Level
	requests = requests[:min(len(requests), p.callsLeft(level))]
	p.Levels[level-1].Calls += int64(len(requests))
	p.Trials[Protocol] += len(requests)
	began := time.Now()
	answers, err := p.Estimator.Estimate(ctx, requests)
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err == nil && len(answers) != len(requests) {
		err = fmt.Errorf("the estimator gave %d answers to %d requests", len(answers), len(requests))
	}
	for i := 0; err == nil && i < len(answers); i++ {
		if err = cmp.Or(checkAnswer(answers[i]), p.checkAlso(requests[i], answers[i])); err != nil {
			err = fmt.Errorf("%s: %w", requests[i], err)
		}
	}
	if err != nil {
		p.report(Protocol, requests[0], err.Error())
		return nil, errFault
	}
	if len(requests) == 1 {
		p.timings[level-1] = append(p.timings[level-1], time.Since(began))
	}
	return answers, nil
}

func checkAnswer(answer estimators.Answer) error {
	switch lower, upper := answer.Lower, upperOf(answer); {
	case answer.Infeasible:
	case math.IsNaN(lower) || math.IsNaN(upper):
		return errors.New("a bound is not a number")
	case min(lower, upper) < -noise:
		return fmt.Errorf("the bound %v is negative", min(lower, upper))
	case math.IsInf(lower, 1):
		return errors.New(`the lower bound is infinite; answer "infeasible" to remove an edge`)
	case above(lower, upper):
		return fmt.Errorf("the lower bound %v is above the upper bound %v", lower, upper)
	}
	return costing.CheckExtras(answer)
}

func upperOf(answer estimators.Answer) float64 {
	if answer.HasUpper {
		return answer.Upper
	}
	return math.Inf(1)
}

// above reports whether a exceeds b by more than noise.
func above(a, b float64) bool { return a > b && a-b > noise*max(1, b) }

// excludes reports whether no step can have both answers at one level.
func excludes(a, b estimators.Answer) bool {
	if a.Infeasible != b.Infeasible {
		return !a.Infeasible && !math.IsInf(upperOf(a), 1) || !b.Infeasible && !math.IsInf(upperOf(b), 1)
	}
	return !a.Infeasible && (above(a.Lower, upperOf(b)) || above(b.Lower, upperOf(a)))
}

// same lets an unknown stand for any answer that it does not exclude.
func same(a, b estimators.Answer) bool {
	if a.Unknown || b.Unknown {
		return !excludes(a, b)
	}
	if a.Infeasible || b.Infeasible {
		return a.Infeasible == b.Infeasible
	}
	return !above(a.Lower, b.Lower) && !above(b.Lower, a.Lower) && !above(upperOf(a), upperOf(b)) && !above(upperOf(b), upperOf(a)) && a.Final == b.Final
}

func spell(answer estimators.Answer) (text string) {
	switch {
	case answer.Infeasible:
		return "infeasible"
	case answer.Unknown:
		text = fmt.Sprintf("unknown and at least %v", answer.Lower)
	case math.IsInf(upperOf(answer), 1):
		text = fmt.Sprintf("at least %v", answer.Lower)
	case answer.Lower == answer.Upper:
		text = fmt.Sprintf("exactly %v", answer.Lower)
	default:
		text = fmt.Sprintf("between %v and %v", answer.Lower, answer.Upper)
	}
	if answer.Final {
		text += " (final)"
	}
	return text
}
