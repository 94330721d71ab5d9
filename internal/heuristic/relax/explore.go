package relax

import "github.com/plandem-go/plandem/internal/heuristic"

// What the steps of an exploration cost.
const (
	workPerFact     = 20
	workPerConsumer = 1
	workPerRule     = 8
)

// explorer is what every evaluator needs to reach facts in order of value.
type explorer struct {
	*Relaxation
	values []int32
	// status is negative while a rule waits for that many preconditions.
	status []int32
	ready  []int32
	agenda agenda
	work   heuristic.Work
}

func (r *Relaxation) newExplorer() explorer {
	return explorer{
		Relaxation: r,
		values:     make([]int32, r.facts),
		status:     make([]int32, len(r.rules)),
		ready:      make([]int32, r.consumers.longest),
	}
}

// Work is the total that this evaluator has spent.
func (e *explorer) Work() heuristic.Work { return e.work }

// begin forgets the last exploration and puts the state's facts on the agenda.
func (e *explorer) begin(state []int32) {
	e.agenda.reset()
	copy(e.status, e.waiting)
	e.values[0] = unreached
	for filled := 1; filled < len(e.values); filled *= 2 {
		copy(e.values[filled:], e.values[:filled])
	}
	for v, offset := range e.offsets {
		fact := offset + state[v]
		if e.values[fact] = 0; len(e.consumers.of(fact)) > 0 {
			e.agenda.push(0, fact)
		}
	}
	e.values[alwaysFact] = 0
	e.agenda.push(0, alwaysFact)
	e.work += heuristic.Work(50 + 2*len(state) + (len(e.status)+len(e.values))/8)
}

// release returns the rules that waited only for this fact. Which those are
// is hard to predict, so they are gathered without a branch.
func (e *explorer) release(fact int32) []int32 {
	consumers, status, ready, n := e.consumers.of(fact), e.status, e.ready, 0
	for _, id := range consumers {
		missing := status[id] + 1
		status[id], ready[n] = missing, id
		n += count(missing == 0)
	}
	e.charge(len(consumers), n)
	return ready[:n]
}

func (e *explorer) charge(consumers, rules int) {
	e.work += heuristic.Work(workPerFact + workPerConsumer*consumers + workPerRule*rules)
}
