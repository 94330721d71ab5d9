// Package relax estimates goal distances in the task where a fact, once true,
// stays true: hmax and LM-cut, which are admissible, and FF and landmarks,
// which guide greedy search. All support conditional effects and axioms.
package relax

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// The relaxation's own facts come before those of the task's variables.
const (
	alwaysFact int32 = iota
	goalFact
	firstTaskFact
)

const (
	noAction  int32 = -1
	noRule    int32 = -1
	unreached       = heuristic.DeadEnd
)

// Relaxation is a task as rules that make facts true. It never changes, so
// any number of evaluators may share it.
type Relaxation struct {
	// offsets[v]+x is the fact that variable v has value x.
	offsets []int32
	facts   int
	// firstOwn is where facts that stand for no value begin again.
	firstOwn    int32
	actionCount int

	rules []rule
	// mentions holds each rule's preconditions, followed by its effects.
	mentions []int32
	origins  []origin
	costs    []int32
	// sharesCosts says that some operator has more than one rule.
	sharesCosts bool
	// waiting is each rule's number of preconditions, negated.
	waiting []int32

	consumers, achievers index
}

// rule has the preconditions mentions[pre:effects], of which there is at least
// one, and the effects mentions[effects:end].
type rule struct{ pre, effects, end uint32 }

// origin says where a rule came from. The rules first to end-1 are the effects
// of one operator, which is paid for once however many of them fire.
type origin struct{ action, first, end int32 }

// New relaxes the task, given one cost per action.
func New(task *fdr.Task, costs []int32) *Relaxation {
	d := newDraft(task)
	for i := range task.Operators {
		if operator := &task.Operators[i]; costs[operator.Action] != heuristic.Unusable {
			d.addOperator(operator)
		}
	}
	for _, axiom := range task.Axioms {
		d.addFree(d.number(axiom.Body), d.fact(fdr.Fact{Var: axiom.Head, Value: 1}))
	}
	d.addNegations()
	d.addFree(d.number(task.Goal), goalFact)

	r := d.relevantPart()
	r.actionCount = len(task.Actions)
	r.consumers = r.indexBy(r.preconditions)
	r.achievers = r.indexBy(r.effects)
	r.costs, r.waiting = make([]int32, len(r.rules)), make([]int32, len(r.rules))
	for i, rule := range r.rules {
		r.waiting[i] = -int32(rule.effects - rule.pre)
		r.sharesCosts = r.sharesCosts || r.origins[i].first != int32(i)
		if action := r.origins[i].action; action != noAction {
			r.costs[i] = costs[action]
		}
	}
	return r
}

func (r *Relaxation) preconditions(id int32) []int32 {
	rule := &r.rules[id]
	return r.mentions[rule.pre:rule.effects]
}

func (r *Relaxation) effects(id int32) []int32 {
	rule := &r.rules[id]
	return r.mentions[rule.effects:rule.end]
}

// index lists rules by fact, all in one array.
type index struct {
	starts, rules []int32
	longest       int
}

func (x *index) of(fact int32) []int32 { return x.rules[x.starts[fact]:x.starts[fact+1]] }

func (r *Relaxation) indexBy(factsOf func(rule int32) []int32) index {
	x := index{starts: make([]int32, r.facts+1)}
	for id := range int32(len(r.rules)) {
		for _, fact := range factsOf(id) {
			x.starts[fact+1]++
		}
	}
	for fact := range r.facts {
		x.longest = max(x.longest, int(x.starts[fact+1]))
		x.starts[fact+1] += x.starts[fact]
	}
	x.rules = make([]int32, x.starts[r.facts])
	next := slices.Clone(x.starts)
	for id := range int32(len(r.rules)) {
		for _, fact := range factsOf(id) {
			x.rules[next[fact]] = id
			next[fact]++
		}
	}
	return x
}
