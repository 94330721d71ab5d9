// Package model restates a ground task in the form that abstractions are built
// from, with the indexes they share. Nothing in it changes after New.
package model

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// Task is a ground task whose conditions are split into a basic and a derived
// part. Abstractions range over the basic variables only.
type Task struct {
	// Domain is the number of values of each basic variable.
	Domain []int32
	// FirstFact numbers the basic facts: value x of v is FirstFact[v]+x. It
	// ends with their count.
	FirstFact []int32
	// Init has the axioms applied.
	Init      []int32
	Goal      Condition
	Operators []Operator
	// Writers lists, per basic variable, the operators that may change it.
	Writers [][]int32
	// Layers holds the axioms in the order of their evaluation.
	Layers [][]fdr.Axiom
	// Bodies lists, per variable, the bodies of the axioms that derive it.
	Bodies [][][]fdr.Fact
	// Dependents lists, per variable, the heads of the axioms that read it.
	Dependents [][]int32

	axiomSize int
	// watchers lists each operator under one fact that it needs, or after the
	// last fact if it needs none.
	watchers [][]int32
	mutexes  mutexMatrix
}

// Condition is a conjunction. Basic includes what Derived is known to imply,
// so an abstraction that ignores Derived still sees some of it.
type Condition struct{ Basic, Derived []fdr.Fact }

// Holds reports whether the condition is true in the state.
func (c Condition) Holds(state []int32) bool {
	return fdr.Holds(c.Basic, state) && fdr.Holds(c.Derived, state)
}

// Operator is a ground operator less the conditions that its precondition
// decides. Costs are partitioned per operator, which is finer than per action.
type Operator struct {
	Action      int32
	Pre         Condition
	Effects     []fdr.Fact
	Conditional []fdr.ConditionalEffect
	// Certain is the Effects that no conditional effect can overwrite.
	Certain []fdr.Fact
}

// WorkToModel is about what New spends on the task.
func WorkToModel(source *fdr.Task) heuristic.Work {
	work := heuristic.Work(200*len(source.Variables) + 200*len(source.Axioms) + 30*len(source.Mutexes))
	for i := range source.Operators {
		operator := &source.Operators[i]
		work += heuristic.Work(100 + 20*(len(operator.Pre)+len(operator.Effects)) + 100*len(operator.Conditional))
	}
	return work
}

// New restates the task.
func New(ctx context.Context, source *fdr.Task) (*Task, error) {
	t := &Task{FirstFact: []int32{0}, Init: slices.Clone(source.Init)}
	for _, variable := range source.Variables {
		if !variable.Derived {
			t.Domain = append(t.Domain, int32(len(variable.Atoms)))
			t.FirstFact = append(t.FirstFact, int32(t.Facts()+len(variable.Atoms)))
		}
	}
	t.indexAxioms(source)
	t.derive(t.Init)
	implied := newImplications(t)
	t.Goal, _ = implied.split(source.Goal)
	t.Writers, t.watchers = make([][]int32, len(t.Domain)), make([][]int32, t.Facts()+1)
	t.Operators = make([]Operator, 0, len(source.Operators))
	for i := range source.Operators {
		if i%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if pre, satisfiable := implied.split(source.Operators[i].Pre); satisfiable {
			t.addOperator(&source.Operators[i], pre)
		}
	}
	return t, t.indexMutexes(ctx, source.Mutexes)
}

// Facts is the number of basic facts.
func (t *Task) Facts() int { return int(t.FirstFact[len(t.FirstFact)-1]) }

// Number returns a basic fact's number.
func (t *Task) Number(fact fdr.Fact) int32 { return t.FirstFact[fact.Var] + fact.Value }

// IsDerived reports whether axioms set the variable.
func (t *Task) IsDerived(v int32) bool { return int(v) >= len(t.Domain) }

func (t *Task) indexAxioms(source *fdr.Task) {
	t.Bodies = make([][][]fdr.Fact, len(source.Variables))
	t.Dependents = make([][]int32, len(source.Variables))
	start := 0
	for i, axiom := range source.Axioms {
		t.Bodies[axiom.Head] = append(t.Bodies[axiom.Head], axiom.Body)
		t.axiomSize += 1 + len(axiom.Body)
		for _, fact := range axiom.Body {
			t.Dependents[fact.Var] = appendNew(t.Dependents[fact.Var], axiom.Head)
		}
		if i+1 == len(source.Axioms) || source.Variables[source.Axioms[i+1].Head].Layer != source.Variables[axiom.Head].Layer {
			t.Layers, start = append(t.Layers, source.Axioms[start:i+1]), i+1
		}
	}
}

func (t *Task) addOperator(source *fdr.Operator, pre Condition) {
	id := int32(len(t.Operators))
	operator := Operator{Action: source.Action, Pre: pre, Effects: source.Effects, Certain: source.Effects}
	if len(source.Conditional) > 0 {
		operator.Certain = slices.Clone(source.Effects)
	}
	for _, effect := range source.Effects {
		t.Writers[effect.Var] = append(t.Writers[effect.Var], id)
	}
	for _, effect := range source.Conditional {
		when, possible := undecided(effect.When, pre)
		if !possible {
			continue
		}
		operator.Conditional = append(operator.Conditional, fdr.ConditionalEffect{When: when, Set: effect.Set})
		operator.Certain = slices.DeleteFunc(operator.Certain, func(fact fdr.Fact) bool { return fact.Var == effect.Set.Var })
		t.Writers[effect.Set.Var] = appendNew(t.Writers[effect.Set.Var], id)
	}
	watched, widest := int32(t.Facts()), int32(0)
	for _, fact := range pre.Basic {
		if t.Domain[fact.Var] > widest {
			watched, widest = t.Number(fact), t.Domain[fact.Var]
		}
	}
	t.watchers[watched] = append(t.watchers[watched], id)
	t.Operators = append(t.Operators, operator)
}

// undecided returns the facts that pre leaves open, unless it contradicts one.
func undecided(facts []fdr.Fact, pre Condition) (open []fdr.Fact, possible bool) {
	for _, fact := range facts {
		value := max(ValueIn(pre.Basic, fact.Var), ValueIn(pre.Derived, fact.Var))
		if value < 0 {
			open = append(open, fact)
		} else if value != fact.Value {
			return nil, false
		}
	}
	return open, true
}

// ValueIn returns the value that sorted facts give a variable, or -1.
func ValueIn(facts []fdr.Fact, v int32) int32 {
	for _, fact := range facts {
		if fact.Var >= v {
			if fact.Var == v {
				return fact.Value
			}
			break
		}
	}
	return -1
}

// appendNew appends an item unless it is the last one already.
func appendNew(list []int32, item int32) []int32 {
	if len(list) > 0 && list[len(list)-1] == item {
		return list
	}
	return append(list, item)
}
