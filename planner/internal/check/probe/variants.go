package probe

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

const (
	// statesPerGiven is how many other states test one "given".
	statesPerGiven = 2
	// mostExtremes is how many may test its ranges of numbers.
	mostExtremes = 4
	// mostCandidates is how many edges are looked at to choose a variant.
	mostCandidates = 400
)

// variants returns the requests that are promised the same answer, and most likely to get another.
func (p *prober) variants(q *question, asked exchange) (trials []trial) {
	covers, sound := p.reach(q, asked)
	if !sound {
		return nil
	}
	if asked.answer.Given.IsSet() && asked.request.State != nil {
		for _, other := range p.otherStates(q, asked, covers) {
			trials = append(trials, trial{Given, asked, other})
		}
	}
	if other, found := p.otherObjects(q, asked.request, covers); found {
		trials = append(trials, trial{Ignores, asked, other})
	}
	if q.repeats {
		trials = append(trials, trial{Repeat, asked, asked.request})
	}
	return trials
}

// reach returns a test for whether an answer would serve another request of its class.
func (p *prober) reach(q *question, asked exchange) (covers func(edge, estimators.Request) bool, sound bool) {
	request, texts := asked.request, asked.answer.Given.Literals()
	literals, err := p.vocabulary.Parse(texts, p.schemas.Of(request.Name(), request.Args))
	firstFalse := func(r estimators.Request) string {
		return p.vocabulary.FirstFalse(literals, r.Args, r.State, r.Values)
	}
	switch perAction := request.State == nil; {
	case perAction && len(texts) > 0:
		p.report(State, request, fmt.Sprintf(`%s has "given": %s, but its answer is used in every state: %s`, request, list(texts), declareEdge))
	case err != nil:
		p.report(Given, request, fmt.Sprintf("%s: %v", request, err))
	case firstFalse(request) != "":
		p.report(Given, request, fmt.Sprintf(`%s has %s in "given", which is false in the request's own state`, request, firstFalse(request)))
	default:
		return func(e edge, other estimators.Request) bool {
			return other.Cost == request.Cost && (perAction || texts == nil && e.state == q.state || texts != nil && firstFalse(other) == "")
		}, true
	}
	return nil, false
}

// candidates returns some of the sampled requests about these actions that an answer covers.
func (p *prober) candidates(q *question, labels []int32, level int, covers func(edge, estimators.Request) bool) (found []estimators.Request) {
	for _, i := range p.random.Perm(len(labels))[:min(len(labels), mostCandidates)] {
		states := p.sample.states[labels[i]]
		chosen := p.random.Perm(len(states))[:min(len(states), max(1, mostCandidates/len(labels)))]
		if own, applies := slices.BinarySearch(states, q.state); applies {
			chosen = append(chosen, own)
		}
		for _, j := range chosen {
			e := edge{states[j], labels[i]}
			if request := p.request(e, level); e != q.edge && covers(e, request) {
				found = append(found, request)
			}
		}
	}
	return found
}

// otherObjects prefers objects that have had fewer turns, since one van in five may
// be the odd one, and then a near state, so that the objects are what is tested.
func (p *prober) otherObjects(q *question, request estimators.Request, covers func(edge, estimators.Request) bool) (best estimators.Request, found bool) {
	others := slices.DeleteFunc(slices.Clone(q.class.labels), func(label int32) bool { return label == q.label })
	candidates := p.candidates(q, others, request.Level, covers)
	if len(candidates) == 0 {
		return best, false
	}
	changes := func(other estimators.Request) (keys []string) {
		for i, arg := range other.Args {
			if arg != request.Args[i] {
				keys = append(keys, fmt.Sprint(request.Level, " ", request.Name(), " ", i, " ", arg))
			}
		}
		return keys
	}
	novelty := func(other estimators.Request) (sum float64) {
		for _, key := range changes(other) {
			sum += 1 / float64(1+p.tried[key])
		}
		return sum
	}
	best = slices.MinFunc(candidates, func(a, b estimators.Request) int {
		return cmp.Or(cmp.Compare(novelty(b), novelty(a)), len(differences(request, a))-len(differences(request, b)))
	})
	for _, key := range changes(best) {
		p.tried[key]++
	}
	return best, true
}

// otherStates chooses states that together differ from the request's in as much as they can.
func (p *prober) otherStates(q *question, asked exchange, covers func(edge, estimators.Request) bool) (chosen []estimators.Request) {
	request := asked.request
	candidates, varied := p.candidates(q, []int32{q.label}, request.Level, covers), map[string]bool{}
	chosen = extremes(asked, candidates)
	for _, other := range chosen {
		for _, difference := range differences(request, other) {
			varied[difference] = true
		}
	}
	for range max(statesPerGiven-len(chosen), 1) {
		var best estimators.Request
		var most []string
		for _, other := range candidates {
			if fresh := slices.DeleteFunc(differences(request, other), func(d string) bool { return varied[d] }); len(fresh) > len(most) {
				best, most = other, fresh
			}
		}
		if len(most) == 0 {
			break
		}
		for _, difference := range most {
			varied[difference] = true
		}
		chosen = append(chosen, best)
	}
	return chosen
}

// extremes has the candidates at both ends of the range that a "given" claims for a number, where a wrong threshold shows.
func extremes(asked exchange, candidates []estimators.Request) (ends []estimators.Request) {
	given := strings.ToLower(strings.Join(asked.answer.Given.Literals(), " "))
	for _, name := range slices.Sorted(maps.Keys(asked.request.Values)) {
		if !strings.Contains(given, name) || len(candidates) == 0 {
			continue
		}
		byNumber := func(a, b estimators.Request) int { return cmp.Compare(a.Values[name], b.Values[name]) }
		for _, end := range []estimators.Request{slices.MinFunc(candidates, byNumber), slices.MaxFunc(candidates, byNumber)} {
			isChosen := slices.ContainsFunc(ends, func(other estimators.Request) bool { return byNumber(other, end) == 0 })
			if byNumber(asked.request, end) != 0 && !isChosen && len(ends) < mostExtremes {
				ends = append(ends, end)
			}
		}
	}
	return ends
}

// list spells the first few literals.
func list(literals []string) string {
	const most = 12
	if len(literals) > most {
		return fmt.Sprintf("[%s and %d more]", strings.Join(literals[:most], " "), len(literals)-most)
	}
	return "[" + strings.Join(literals, " ") + "]"
}
