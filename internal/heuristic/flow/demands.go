package flow

import (
	"slices"
)

// demand is a landmark: a plan has one of the achievers, unless one of the facts
// holds at its start, or the parent is no longer open.
type demand struct {
	facts, achievers []int32
	parent           int32
	// onlyWith is nil if the demand is required. Else it is made only of the plans with
	// one of these steps, of which none has two. That is how optional goals count.
	onlyWith []int32
	// site is the place at which all achievers leave their mover, or none.
	site int32
}

// demandFinder chains back from the goals, and from the steps that a plan may have once.
type demandFinder struct {
	*model
	start *view
	// These have the facts and the achievers of the required demands, and of those that share the present root.
	isRequired, isKnown map[string]bool
	room                int
}

func (m *model) findDemands() {
	f := demandFinder{model: m, start: m.startView(), isKnown: map[string]bool{}, room: achieversPerStep*len(m.steps) + maxDemands}
	for fact, count := range m.goals {
		if count > 0 {
			f.addFacts([]int32{int32(fact)}, none, nil)
		}
	}
	f.chainBack(0)
	f.isRequired = f.isKnown
	for fact := range m.facts {
		if steps := m.consumers[fact]; m.isSpentOnce(fact) && f.start.holds.has(fact) {
			f.addOptional(steps)
			for i := range steps {
				if len(steps) > 1 && len(steps) <= maxChoices && m.steps[steps[i]].fleet == nil {
					f.addOptional(steps[i : i+1])
				}
			}
		}
	}
	m.demandsAt = make([][]int32, m.places)
	for i, d := range m.demands {
		if d.site != none && d.onlyWith == nil {
			m.demandsAt[d.site] = append(m.demandsAt[d.site], int32(i))
		}
	}
}

func stepsKey(steps []int32) string { return string(appendList([]byte{'s'}, steps)) }

func (f *demandFinder) addOptional(steps []int32) {
	if len(steps) == 0 || f.isRequired[stepsKey(steps)] {
		return
	}
	f.isKnown = map[string]bool{}
	first := len(f.demands)
	f.add(demand{achievers: steps, parent: none, onlyWith: steps})
	f.chainBack(first)
}

func (f *demandFinder) addFacts(facts []int32, parent int32, onlyWith []int32) {
	key := string(appendList([]byte{'f'}, facts))
	if f.start.holdsAny(facts) || f.isKnown[key] || f.isRequired[key] || len(facts) > maxAlternatives {
		return
	}
	f.isKnown[key] = true
	var achievers []int32
	for _, fact := range facts {
		for _, index := range f.producers[fact] {
			if !slices.ContainsFunc(f.steps[index].pre, func(pre int32) bool { return slices.Contains(facts, pre) }) {
				achievers = append(achievers, index)
			}
		}
	}
	slices.Sort(achievers)
	achievers = slices.Compact(achievers)
	f.isKnown[stepsKey(achievers)] = true
	f.add(demand{facts: facts, achievers: achievers, parent: parent, onlyWith: onlyWith})
}

func (f *demandFinder) add(d demand) {
	if len(f.demands) == maxDemands || len(d.achievers) > f.room {
		return
	}
	f.room -= len(d.achievers)
	d.site = none
	if len(d.achievers) > 0 {
		d.site = f.steps[d.achievers[0]].to
	}
	if slices.ContainsFunc(d.achievers, func(index int32) bool { return f.steps[index].to != d.site }) {
		d.site = none
	}
	f.demands = append(f.demands, d)
}

// chainBack adds, for each variable that all achievers of a demand test, a demand for one of those values.
func (f *demandFinder) chainBack(first int) {
	for next := first; next < len(f.demands); next++ {
		d := f.demands[next]
		if len(d.achievers) == 0 {
			continue
		}
		for _, fact := range f.steps[d.achievers[0]].pre {
			if facts := f.testedBy(d.achievers, f.variableOf[fact]); facts != nil {
				f.addFacts(facts, int32(next), d.onlyWith)
			}
		}
	}
}

// testedBy returns nil if some step does not test the variable, or if all of
// them are its own, which the cuts for connectivity see to.
func (f *demandFinder) testedBy(steps []int32, variable int32) (facts []int32) {
	areOwn := true
	for _, index := range steps {
		s := &f.steps[index]
		at := slices.IndexFunc(s.pre, func(fact int32) bool { return f.variableOf[fact] == variable })
		if at < 0 {
			return nil
		}
		facts = append(facts, s.pre[at])
		areOwn = areOwn && s.pre[at] == s.from
	}
	if areOwn {
		return nil
	}
	slices.Sort(facts)
	return slices.Clone(slices.Compact(facts))
}
