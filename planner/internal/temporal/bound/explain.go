package bound

import (
	"slices"

	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// longestChain bounds the causes that an explanation follows.
const longestChain = 3

// Explain says why the last Makespan found no way to the goal.
func (p *CriticalPath) Explain(s *Situation) string {
	for i, literal := range p.Goal.Literals {
		if p.goalTime(s, i) == model.Never {
			return "the goal " + p.Spell(literal) + " is unreachable" + p.whyUnreached(literal, longestChain)
		}
	}
	return "the goal is unreachable: no step that can be carried out changes what its comparisons or alternatives read"
}

func (p *CriticalPath) whyUnreached(literal model.Literal, causes int) string {
	at := slices.IndexFunc(p.actions, func(index int32) (sets bool) {
		for _, event := range []*model.Event{&p.Actions[index].Start, &p.Actions[index].End} {
			p.EachWrite(event, func(set model.Literal) { sets = sets || set == literal }, func(int32) {})
		}
		return sets
	})
	if at < 0 {
		if action, bounds := p.SpellDurationless(literal); action != "" {
			return ": " + action + " would make it true, but no duration meets " + bounds
		}
		return ": no step that can be carried out makes " + p.Spell(literal) + " true"
	}
	action := &p.Actions[p.actions[at]]
	text := ": " + p.SpellAction(action) + " would make it true, but "
	for _, part := range []struct {
		*model.Condition
		moment string
	}{{&action.Start.Needs, ""}, {&action.Invariant, " over all"}, {&action.End.Needs, " at its end"}} {
		for _, needed := range part.Literals {
			if p.Init.Has(needed) || p.arrivals[needed] < model.Never {
				continue
			}
			text += "needs " + p.Spell(needed) + part.moment
			if causes > 1 {
				text += p.whyUnreached(needed, causes-1)
			}
			return text
		}
	}
	for i := range p.tests {
		isOwn := slices.ContainsFunc(p.consumers[p.testFact(i)], func(c consumer) bool { return int(c.event/2) == at })
		if isOwn && p.arrivals[p.testFact(i)] == model.Never {
			return text + "has a comparison or a choice of conditions that never holds"
		}
	}
	return text + "cannot be carried out in the time that the timed literals in :init leave for it"
}
