// Package bound gives lower bounds on what the rest of a timed plan costs: by
// the critical path, by the work that falls on like resources, and by the costs of steps.
package bound

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// Situation is where a plan has got to. Its state is the machine's.
type Situation struct {
	*model.Machine
	// No event to come is before Floor, nor before the Labels of the slots that it waits for.
	Floor  model.Time
	Labels []Label
	// Running has the earliest ends of the actions that are under way.
	Running []model.Step
	// Passed counts the timed events.
	Passed int32
}

// Label is the earliest time of a slot.
type Label struct {
	Slot model.Slot
	Time model.Time
}

// CriticalPath is hmax over starts and ends: the earliest time of each if nothing were ever undone.
//
// Event 2i is the start of actions[i], 2i+1 its end, and the timed events follow.
// Facts are the literals, then that a place was written, then that an action has run its time, and then the tests.
type CriticalPath struct {
	*model.Model
	actions []int32
	// position is by the model's action.
	position []int32

	consumers [][]consumer
	// literals lists those that have consumers, and tests likewise.
	literals []model.Literal
	tests    []*model.Test
	// enabled lists, by place, the facts of the tests that a write may make true.
	enabled [][]int32
	effects [][]int32
	needs   []int32
	// waiters lists the events by the slots that they are sure to wait for.
	waiters map[model.Slot][]int32
	// achievers has, for each part of the goal, the events that may make it true.
	achievers [][]int32
	size      int

	waiting         []int32
	times, arrivals []model.Time
	queue           heap.Heap[model.Time, int32, struct{}]
	Work            heuristic.Work
}

type consumer struct {
	event int32
	gap   model.Time
}

// NewCriticalPath takes the actions that plans may use.
func NewCriticalPath(m *model.Model, actions []int32) *CriticalPath {
	events := 2*len(actions) + len(m.Timed)
	p := &CriticalPath{
		Model: m, actions: actions, position: make([]int32, len(m.Actions)), consumers: make([][]consumer, 3*m.Places()+len(actions)),
		enabled: make([][]int32, m.Places()), effects: make([][]int32, events), needs: make([]int32, events),
	}
	supports := m.Supporters()
	for i, index := range actions {
		p.position[index] = int32(i)
		action, start := &m.Actions[index], int32(2*i)
		p.require(&action.Start.Needs, start, m.Separation)
		p.require(&action.End.Needs, start+1, m.Separation)
		p.consume(p.ranFact(start), start+1, 0)
		switch {
		case action.Duration.Least == 0: // an invariant need never hold
		case supports(&action.Start):
			p.require(&action.Invariant, start+1, action.Duration.Least)
		default:
			p.require(&action.Invariant, start, 0)
		}
	}
	for literal := range model.Literal(2 * m.Places()) {
		if len(p.consumers[literal]) > 0 {
			p.literals = append(p.literals, literal)
		}
	}
	p.listEffects()
	p.Work = heuristic.Work(60 * p.size)
	return p
}

func (p *CriticalPath) writtenFact(place int32) int32 { return int32(2*p.Places()) + place }
func (p *CriticalPath) ranFact(event int32) int32     { return int32(3*p.Places()) + event/2 }
func (p *CriticalPath) testFact(test int) int32       { return int32(3*p.Places() + len(p.actions) + test) }

func (p *CriticalPath) isTimed(event int32) bool { return int(event) >= 2*len(p.actions) }

func (p *CriticalPath) event(event int32) *model.Event {
	switch {
	case p.isTimed(event):
		return &p.Timed[int(event)-2*len(p.actions)].Event
	case event%2 == 0:
		return &p.Actions[p.actions[event/2]].Start
	}
	return &p.Actions[p.actions[event/2]].End
}

func (p *CriticalPath) consume(fact, event int32, gap model.Time) {
	p.consumers[fact] = append(p.consumers[fact], consumer{event, gap})
	p.needs[event]++
	p.size++
}

func (p *CriticalPath) require(condition *model.Condition, event int32, gap model.Time) {
	for _, literal := range condition.Literals {
		p.consume(int32(literal), event, gap)
	}
	for i := range condition.Rest {
		test := &condition.Rest[i]
		if test.ReadsDuration {
			continue
		}
		fact := p.testFact(len(p.tests))
		p.tests, p.consumers = append(p.tests, test), append(p.consumers, nil)
		p.consume(fact, event, gap)
		for _, place := range test.Places {
			p.enabled[place] = append(p.enabled[place], fact)
		}
	}
}

func (p *CriticalPath) listEffects() {
	// goalsOf lists the parts of the goal that a fact may make true.
	goalsOf := map[int32][]int{}
	for i, literal := range p.Goal.Literals {
		goalsOf[int32(literal)] = []int{i}
	}
	for i, test := range p.Goal.Rest {
		for _, place := range test.Places {
			goalsOf[p.writtenFact(place)] = append(goalsOf[p.writtenFact(place)], len(p.Goal.Literals)+i)
		}
	}
	p.achievers = make([][]int32, len(p.Goal.Literals)+len(p.Goal.Rest))
	for event := range int32(len(p.effects)) {
		add := func(fact int32, isUsed bool) {
			if isUsed {
				p.effects[event] = append(p.effects[event], fact)
				p.size++
			}
			for _, goal := range goalsOf[fact] {
				p.achievers[goal] = append(p.achievers[goal], event)
			}
		}
		write := func(place int32) { add(p.writtenFact(place), len(p.enabled[place]) > 0) }
		p.EachWrite(p.event(event), func(literal model.Literal) {
			add(int32(literal), len(p.consumers[literal]) > 0)
			write(literal.Place())
		}, write)
	}
}

func (p *CriticalPath) waitersOf(slot model.Slot) []int32 {
	if p.waiters != nil {
		return p.waiters[slot]
	}
	p.waiters = map[model.Slot][]int32{}
	var access model.Access
	for event := range int32(2 * len(p.actions)) {
		access.Clear()
		p.Touch(&p.event(event).Effects, &access)
		if event%2 == 0 {
			p.Begin(p.actions[event/2], &access)
		}
		for _, waited := range access.Waits {
			p.waiters[waited] = append(p.waiters[waited], event)
		}
		p.Work += heuristic.Work(50 * len(access.Waits))
	}
	return p.waiters[slot]
}

// Makespan is the least of any plan that goes on from a situation, or model.Never if none does.
func (p *CriticalPath) Makespan(s *Situation) (makespan model.Time) {
	p.explore(s)
	for _, running := range s.Running {
		makespan = max(makespan, p.finishOf(2*p.position[running.Action]+1))
	}
	for i := range p.achievers {
		makespan = max(makespan, p.goalTime(s, i))
	}
	return makespan
}

// IsReachable reports whether the last Makespan found a way to carry an action out.
func (p *CriticalPath) IsReachable(action int32) bool {
	return p.finishOf(2*p.position[action]) < model.Never
}

func (p *CriticalPath) goalTime(s *Situation, goal int) model.Time {
	literals := p.Goal.Literals
	if goal < len(literals) && s.Has(literals[goal]) || goal >= len(literals) && s.IsTrue(p.Goal.Rest[goal-len(literals)].Formula) {
		return 0
	}
	least := model.Never
	for _, event := range p.achievers[goal] {
		least = min(least, p.finishOf(event))
	}
	return least
}

// finishOf is the least makespan of a plan that has an event.
func (p *CriticalPath) finishOf(event int32) model.Time {
	switch {
	case p.waiting[event] != 0:
		return model.Never
	case p.isTimed(event):
		return 0
	case event%2 == 0:
		return max(p.times[event], p.finishOf(event+1))
	}
	return p.times[event]
}

func (p *CriticalPath) explore(s *Situation) {
	p.waiting = append(p.waiting[:0], p.needs...)
	p.times = fill(p.times, len(p.needs), s.Floor)
	p.arrivals = fill(p.arrivals, len(p.consumers), model.Never)
	p.Work += heuristic.Work(200 + 4*p.size + 2*len(p.arrivals))
	for _, label := range s.Labels {
		for _, event := range p.waitersOf(label.Slot) {
			p.times[event] = max(p.times[event], label.Time)
		}
	}
	for _, literal := range p.literals {
		if s.Has(literal) {
			p.grant(int32(literal))
		}
	}
	for i, test := range p.tests {
		if s.IsTrue(test.Formula) {
			p.grant(p.testFact(i))
		}
	}
	for _, running := range s.Running {
		p.reach(p.ranFact(2*p.position[running.Action]), running.End)
	}
	for i := range p.Timed {
		event := 2*len(p.actions) + i
		p.times[event] = p.Timed[i].Early
		if i < int(s.Passed) {
			p.waiting[event] = -1
		}
	}
	for event, waiting := range p.waiting {
		if waiting == 0 {
			p.fire(int32(event))
		}
	}
	for len(p.queue) > 0 {
		if next := p.queue.Pop(); next.Key == p.arrivals[next.Tie] {
			p.settle(next.Tie, next.Key)
		}
		p.Work += 40
	}
}

func fill(list []model.Time, length int, value model.Time) []model.Time {
	list = slices.Grow(list[:0], length)[:length]
	for i := range list {
		list[i] = value
	}
	return list
}

// grant takes a fact that holds already.
func (p *CriticalPath) grant(fact int32) {
	p.arrivals[fact] = -model.Never
	for _, c := range p.consumers[fact] {
		p.waiting[c.event]--
	}
}

func (p *CriticalPath) reach(fact int32, time model.Time) {
	if time < p.arrivals[fact] {
		p.arrivals[fact] = time
		p.queue.Push(heap.Entry[model.Time, int32, struct{}]{Key: time, Tie: fact})
	}
}

func (p *CriticalPath) settle(fact int32, time model.Time) {
	if place := fact - p.writtenFact(0); place >= 0 && int(place) < p.Places() {
		for _, test := range p.enabled[place] {
			p.reach(test, time)
		}
	}
	for _, c := range p.consumers[fact] {
		p.times[c.event] = max(p.times[c.event], time+c.gap)
		p.waiting[c.event]--
		if p.waiting[c.event] == 0 {
			p.fire(c.event)
		}
	}
}

// fire gives an event whose conditions are reached its time, unless that is past its windows.
func (p *CriticalPath) fire(event int32) {
	time := p.times[event]
	if !p.isTimed(event) {
		action := &p.Actions[p.actions[event/2]]
		var end, late model.Time
		switch {
		case event%2 == 0 && action.Duration.Least > 0:
			time, end, late = action.Fit(time, 0, action.Duration)
		case event%2 == 0:
			end = time
		case action.Duration.Least > 0:
			_, time, late = action.Fit(0, time, model.Duration{Most: model.Never})
		}
		if late > 0 {
			p.waiting[event] = -1
			return
		}
		time, end = min(time, model.Horizon), min(end, model.Horizon)
		p.times[event] = time
		if event%2 == 0 {
			p.reach(p.ranFact(event), end)
		}
	}
	for _, fact := range p.effects[event] {
		p.reach(fact, time)
	}
}
