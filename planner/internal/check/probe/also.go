package probe

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

// trialsPerAlso is how many of the answers that came with one are asked for in turn.
const trialsPerAlso = 2

// checkAlso refuses the volunteered answers that the planner would.
func (p *prober) checkAlso(asked estimators.Request, answer estimators.Answer) error {
	for i, v := range answer.Also.Answers() {
		question, err := costing.SubjectOf(v, asked, p.description, p.schemas)
		if err == nil {
			_, err = p.vocabulary.Parse(v.Answer.Given.Literals(), p.schemas.Of(question.Name(), question.Args))
		}
		if err = cmp.Or(err, checkAnswer(v.Answer)); err != nil {
			return fmt.Errorf(`entry %d of "also": %w`, i+1, err)
		}
		p.warnOfMisfit(question)
	}
	return nil
}

func (p *prober) warnOfMisfit(question estimators.Request) {
	if p.warnedOfMisfit {
		return
	}
	if warning := p.signatures.Misfit(question, p.schemas.Of(question.Name(), question.Args)); warning != "" {
		p.warnedOfMisfit = true
		p.Warn(warning)
	}
}

// tryAlso asks some of the questions that an answer has volunteered for.
func (p *prober) tryAlso(ctx context.Context, asked exchange) error {
	also, tried := asked.answer.Also.Answers(), 0
	for _, i := range p.random.Perm(len(also))[:min(len(also), mostCandidates)] {
		request, found := p.requestFor(also[i], asked.request)
		if !found || p.found[topic{Also, request.Name(), request.Level}] {
			continue
		}
		answers, err := p.ask(ctx, []estimators.Request{request})
		if len(answers) == 0 {
			return err
		}
		p.Trials[Also]++
		if excludes(also[i].Answer, answers[0]) {
			p.report(Also, request, fmt.Sprintf(`%s is %s, but the "also" of %s says %s`, request, spell(answers[0]), asked.request, spell(also[i].Answer)))
		}
		if tried++; tried == trialsPerAlso {
			break
		}
	}
	return nil
}

// requestFor finds a sampled request that a valid volunteered answer would serve.
func (p *prober) requestFor(v estimators.Volunteered, asked estimators.Request) (_ estimators.Request, found bool) {
	question, _ := costing.SubjectOf(v, asked, p.description, p.schemas)
	literals, _ := p.vocabulary.Parse(v.Answer.Given.Literals(), p.schemas.Of(question.Name(), question.Args))
	label, exists := p.labelOf(question)
	if !exists {
		return question, false
	}
	states := p.sample.states[label]
	for _, state := range states[:min(len(states), mostCandidates)] {
		request := p.request(edge{state, label}, question.Level)
		if p.vocabulary.FirstFalse(literals, request.Args, request.State, request.Values) == "" {
			return request, true
		}
	}
	return question, false
}

func (p *prober) labelOf(question estimators.Request) (label int32, exists bool) {
	key := func(name string, args []string) string { return name + " " + strings.Join(args, " ") }
	if p.labels == nil {
		p.labels = map[string]int32{}
		for label, action := range p.sample.subjects {
			p.labels[key(action.Name, action.Args)] = int32(label)
		}
	}
	label, exists = p.labels[key(question.Name(), question.Args)]
	return label, exists
}
