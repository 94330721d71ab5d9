package probe

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

const declareEdge = `describe this level as "edge"`

// trial is a request that is promised the answer of an earlier one.
type trial struct {
	kind    string
	earlier exchange
	request estimators.Request
}

func (p *prober) try(ctx context.Context, trials []trial) error {
	trials = slices.DeleteFunc(trials, p.isSettled)
	requests := make([]estimators.Request, len(trials))
	for i, t := range trials {
		requests[i] = t.request
	}
	answers, err := p.ask(ctx, requests)
	for i := 0; i < len(answers) && err == nil; i++ {
		err = p.judge(ctx, trials[i], answers[i])
	}
	return err
}

// isSettled reports whether a trial can tell nothing new. Answers that change by
// themselves fail every trial, and an untrue "given" those of "ignores" that rest on it.
func (p *prober) isSettled(t trial) bool {
	found := func(kind string) bool { return p.found[topic{kind, t.request.Name(), t.request.Level}] }
	return found(t.kind) || found(Repeat) || found(Given) && len(differences(t.earlier.request, t.request)) > 0
}

func (p *prober) judge(ctx context.Context, t trial, answer estimators.Answer) error {
	first := t.earlier
	if p.Trials[t.kind]++; same(first.answer, answer) || p.isSettled(t) {
		return nil
	}
	if t.kind != Repeat {
		again, err := p.ask(ctx, []estimators.Request{first.request})
		if err != nil {
			return err
		}
		if len(again) == 1 && !same(first.answer, again[0]) {
			t.kind, answer = Repeat, again[0]
		}
	}
	p.report(t.kind, first.request, fmt.Sprintf("%s is %s", first.request, spell(first.answer))+t.explain(spell(answer)))
	return nil
}

// explain goes on from the first answer to the one that differs.
func (t trial) explain(answer string) string {
	var promise, place string
	if literals := t.earlier.answer.Given.Literals(); literals != nil {
		promise = " given " + list(literals)
	}
	if changes := differences(t.earlier.request, t.request); len(changes) > 0 {
		place = " in a state that differs by " + list(changes)
	}
	switch t.kind {
	case Repeat:
		return fmt.Sprintf(", and %s when it is asked again: fix the seed, or answer with bounds that hold for every run", answer)
	case State:
		return fmt.Sprintf(`, but %s when the request has a "state", which the planner never sends to an "action" level: %s`, answer, declareEdge)
	case Given:
		return fmt.Sprintf(`%s, but %s%s, where that holds too: "given" leaves out something that the answer depends on`, promise, answer, place)
	}
	blame := `"ignores" names a parameter that matters`
	if place != "" {
		blame += `, or "given" leaves something out`
	}
	return fmt.Sprintf("%s, but (%s %s) is %s%s: %s", promise, t.request.Name(), strings.Join(t.request.Args, " "), answer, place, blame)
}
