package probe

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/plandem-go/plandem/estimators"
)

// climb asks the questions at one level, and then their variants.
func (p *prober) climb(ctx context.Context, questions []*question, level int) error {
	questions = slices.DeleteFunc(slices.Clone(questions), func(q *question) bool { return len(q.levels) == 0 || q.levels[0] != level })
	var requests []estimators.Request
	for _, q := range questions {
		requests = append(requests, p.request(q.edge, level))
	}
	shown, err := p.showStates(ctx, questions, level)
	if err != nil {
		return err
	}
	answers, err := p.ask(ctx, requests)
	if errors.Is(err, errFault) && len(shown) > 0 && p.Levels[level-1].Calls == int64(len(shown)+len(requests)) {
		p.report(State, requests[0], fmt.Sprintf(`%s is answered when the request has a "state", and fails without one: %s`, requests[0], declareEdge))
	}
	if err != nil {
		return err
	}
	var trials []trial
	for i, answer := range answers {
		q, asked := questions[i], exchange{requests[i], answer}
		p.checkLadder(q, asked)
		q.levels, q.answers = q.levels[1:], append(q.answers, asked)
		if (answer.Final || answer.Infeasible) && !p.description.Nested {
			q.levels = nil
		}
		trials = append(trials, p.variants(q, asked)...)
		if err := p.tryAlso(ctx, asked); err != nil {
			return err
		}
		if i < len(shown) {
			if err := p.judge(ctx, trial{State, asked, p.sample.request(q.edge, level)}, shown[i]); err != nil {
				return err
			}
		}
	}
	return p.try(ctx, trials)
}

// request spells an edge as the planner would.
func (p *prober) request(e edge, level int) estimators.Request {
	request := p.sample.request(e, level)
	if p.description.Levels[level-1] == estimators.PerAction {
		request.State, request.Values = nil, nil
	}
	return request
}

// showStates asks an action level with the states, which the planner never sends
// there. It comes first, since an estimator that needs them fails without.
func (p *prober) showStates(ctx context.Context, questions []*question, level int) ([]estimators.Answer, error) {
	if p.description.Levels[level-1] != estimators.PerAction || p.callsLeft(level) < 2*len(questions) {
		return nil, nil
	}
	var requests []estimators.Request
	for _, q := range questions {
		requests = append(requests, p.sample.request(q.edge, level))
	}
	return p.ask(ctx, requests)
}

// checkLadder holds an answer against the PDDL's cost and the levels before it.
func (p *prober) checkLadder(q *question, asked exchange) {
	request, answer := asked.request, asked.answer
	if p.description.Floor {
		if p.Trials[Floor]++; !answer.Infeasible && above(request.Cost, upperOf(answer)) {
			p.report(Floor, request, fmt.Sprintf(`%s is %s, below its PDDL cost of %v, which "floor" calls a lower bound`, request, spell(answer), request.Cost))
		}
	}
	for _, before := range q.answers {
		earlier := before.answer
		both := fmt.Sprintf("%s is %s, but level %d said %s", request, spell(answer), before.request.Level, spell(earlier))
		if p.Trials[Contradiction]++; p.description.Nested {
			p.Trials[Nested]++
		}
		switch {
		case answer.Infeasible:
			if !earlier.Infeasible && !math.IsInf(upperOf(earlier), 1) && !p.warned {
				p.warned = true
				p.Warn(both + ": an upper bound lets a step count as checked, so leave it out where the action may prove infeasible")
			}
		case earlier.Infeasible, above(answer.Lower, upperOf(earlier)), above(earlier.Lower, upperOf(answer)):
			p.report(Contradiction, request, both)
		case p.description.Nested && (answer.Lower > 0 && above(earlier.Lower, answer.Lower) || answer.HasUpper && above(answer.Upper, upperOf(earlier))):
			p.report(Nested, request, both+`, and "nested" promises that each answer lies inside those before it`)
		}
	}
}
