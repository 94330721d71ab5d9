// Package lifted searches a task without grounding it: it finds each state's
// actions by joins (Corrêa et al. 2020). That is slow, but suits tasks with short
// plans in which few of very many actions ever apply, as in chemical synthesis.
package lifted

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/pddl/ast"
)

// bytesPerState covers a node, its entries in the map and the queue, and their room to grow.
const bytesPerState = 192

// Outcome is how a search stands.
type Outcome int

// The outcomes. Only a search that is Open can go on.
const (
	Open Outcome = iota
	Solved
	Unsolvable
	// Unsupported is a task beyond STRIPS with negation, equality and constant whole costs.
	Unsupported
	OutOfMemory
)

// Step is an instance of an action schema.
type Step struct {
	Schema int32
	Args   []int32
}

type node struct {
	key    string
	cost   int64
	parent int32
	step   Step
}

// Search is a uniform-cost search by the PDDL's costs, which can pause.
type Search struct {
	Outcome Outcome

	task      *ast.Task
	poll      *interrupt.Poll
	schemas   []*schema
	goal      literals
	relations []relation
	// cheapest is the least that a step costs.
	cheapest int64

	// room is the bytes that further states may take.
	room   int64
	nodes  []node
	places map[string]int32
	open   heap.Heap[int64, uint32, int32]
	// best is the node of the cheapest goal so far, or -1.
	best int32

	tuple []int32
	next  state
	key   []byte
}

// New prepares a search, that keeps to about so many bytes, and whose work the poll counts.
func New(task *ast.Task, memory int64, poll *interrupt.Poll) *Search {
	s := &Search{task: task, poll: poll, room: memory, cheapest: math.MaxInt32, best: -1, places: map[string]int32{}}
	for i := range task.Actions {
		s.schemas = append(s.schemas, newSchema(task, &task.Actions[i]))
	}
	goal := reader{literals: &s.goal, task: task}
	if slices.Contains(s.schemas, nil) || !goal.read(task.Goal, false) || len(s.goal.equal)+len(s.goal.differ) > 0 {
		return &Search{Outcome: Unsupported}
	}
	s.loadRelations()
	s.reach(nil, node{parent: -1})
	return s
}

func (s *Search) loadRelations() {
	s.relations = make([]relation, len(s.task.Predicates))
	for p, predicate := range s.task.Predicates {
		s.relations[p].known = join.NewTable(predicate.Arity, s.poll)
	}
	for _, initial := range s.task.Init {
		s.atomOf(initial, nil)
		s.relations[initial.Predicate].initial++
	}
	// The goal's atoms become known without being true, as those of effects do.
	changed := slices.Concat(s.goal.holds, s.goal.fails)
	for _, schema := range s.schemas {
		s.cheapest = min(s.cheapest, schema.cost)
		changed = append(append(changed, schema.add...), schema.drop...)
	}
	for _, a := range changed {
		s.relations[a.Predicate].changes = true
	}
}

// Run searches until the outcome is known, or the poll has counted so many more steps.
func (s *Search) Run(steps int64) {
	if s.Outcome != Open {
		return
	}
	for end := s.poll.Steps() + steps; s.Outcome == Open && s.poll.Steps() < end; {
		switch {
		case s.best >= 0 && (len(s.open) == 0 || s.open[0].Key+s.cheapest >= s.nodes[s.best].cost):
			s.Outcome = Solved
		case len(s.open) == 0:
			s.Outcome = Unsolvable
		default:
			if entry := s.open.Pop(); entry.Key == s.nodes[entry.Value].cost {
				s.expand(entry.Value)
			}
		}
	}
	if s.Outcome == OutOfMemory {
		*s = Search{Outcome: OutOfMemory}
	}
}

// Cost is that of the Plan.
func (s *Search) Cost() int64 { return s.nodes[s.best].cost }

// Plan is a cheapest one, if the search is Solved.
func (s *Search) Plan() (plan []Step) {
	for at := s.best; s.nodes[at].parent >= 0; at = s.nodes[at].parent {
		plan = append(plan, s.nodes[at].step)
	}
	slices.Reverse(plan)
	return plan
}

func (s *Search) expand(parent int32) {
	from, cost := stateOf(s.nodes[parent].key), s.nodes[parent].cost
	db, tables := join.NewDatabase(s.task, s.poll), s.tablesOf(from)
	for index, schema := range s.schemas {
		if slices.ContainsFunc(schema.types, func(t int) bool { return len(s.task.Types[t].Objects) == 0 }) {
			continue
		}
		query := s.queryOf(schema, db, tables)
		query.Each(make([]int32, len(schema.slots)), func() bool {
			args := query.Witness()
			s.next = append(s.next[:0], from...)
			s.poll.Step(2 * (len(schema.drop) + len(schema.add)))
			for _, dropped := range schema.drop {
				s.next = s.set(s.next, s.atomOf(dropped, args), false)
			}
			for _, added := range schema.add {
				s.next = s.set(s.next, s.atomOf(added, args), true)
			}
			s.reach(s.next, node{cost: cost + schema.cost, parent: parent, step: Step{int32(index), args}})
			return s.Outcome == Open
		})
	}
}

// reach keeps a way to a state if it is the cheapest so far. It copies the step's arguments.
func (s *Search) reach(to state, way node) {
	s.key = appendKey(s.key[:0], to)
	place, known := s.places[string(s.key)]
	switch {
	case known && s.nodes[place].cost <= way.cost:
		return
	case known:
		way.key = s.nodes[place].key
	case s.room <= 0 || len(s.nodes) == math.MaxInt32:
		s.Outcome = OutOfMemory
		return
	default:
		way.key = string(s.key)
		place = int32(len(s.nodes))
		s.nodes = append(s.nodes, node{})
		s.room -= int64(bytesPerState + len(s.key) + 4*len(way.step.Args))
		s.places[way.key] = place
	}
	way.step.Args = slices.Clone(way.step.Args)
	s.nodes[place] = way
	s.open.Push(heap.Entry[int64, uint32, int32]{Key: way.cost, Tie: uint32(place), Value: place})
	if s.isGoal(to) && (s.best < 0 || way.cost < s.nodes[s.best].cost) {
		s.best = place
	}
}

func (s *Search) isGoal(in state) bool {
	holds := func(a ast.Atom) bool { return s.holds(in, s.atomOf(a, nil)) }
	s.poll.Step(16)
	return !slices.ContainsFunc(s.goal.holds, func(a ast.Atom) bool { return !holds(a) }) && !slices.ContainsFunc(s.goal.fails, holds)
}
