package probe

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

// class is the sampled actions that differ only in ignored parameters.
type class struct {
	labels []int32
	// edges are those that have been made questions.
	edges []edge
}

// question is an edge that is asked up its ladder.
type question struct {
	edge
	class *class
	// levels are those still to be asked.
	levels  []int
	answers []exchange
	// repeats is set if it is also asked twice.
	repeats bool
}

type exchange struct {
	request estimators.Request
	answer  estimators.Answer
}

// classes groups the sampled actions that the estimator covers, by action name and in random order.
func (p *prober) classes() (byName [][]*class) {
	index, classes := map[string]int{}, map[string]*class{}
	for label, action := range p.sample.subjects {
		if len(p.sample.states[label]) == 0 || len(p.ladder(action.Name, action.Args)) == 0 {
			continue
		}
		if _, known := index[action.Name]; !known {
			index[action.Name], byName = len(byName), append(byName, nil)
		}
		key := action.Name + " " + strings.Join(p.schemas.Of(action.Name, action.Args).Mask(action.Args), " ")
		if classes[key] == nil {
			classes[key] = &class{}
			byName[index[action.Name]] = append(byName[index[action.Name]], classes[key])
		}
		classes[key].labels = append(classes[key].labels, int32(label))
	}
	for _, list := range byName {
		p.random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
	}
	return byName
}

// chooseQuestions takes the action names in turn. Where states matter, an action
// comes up again in another one once all of its name have had a turn.
func (p *prober) chooseQuestions() (questions []*question) {
	const repeatEvery = 3
	byName, seesStates := p.classes(), slices.Contains(p.description.Levels, estimators.PerEdge)
	for turn := range 2 * p.Questions {
		before := len(questions)
		for _, list := range byName {
			c := list[turn%len(list)]
			label := pick(c.labels, p.random)
			e := edge{pick(p.sample.states[label], p.random), label}
			if len(questions) < p.Questions && !slices.Contains(c.edges, e) && (seesStates || len(c.edges) == 0) {
				action := p.sample.subjects[label]
				c.edges = append(c.edges, e)
				questions = append(questions, &question{edge: e, class: c, levels: p.ladder(action.Name, action.Args), repeats: turn%repeatEvery == 0})
			}
		}
		if len(questions) == p.Questions || len(questions) == before && !seesStates {
			break
		}
	}
	return questions
}
