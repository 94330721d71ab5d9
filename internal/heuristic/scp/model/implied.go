package model

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// maxImplied bounds the facts kept for one derived fact, so that long chains
// of axioms stay linear.
const maxImplied = 256

// implications finds basic facts that hold wherever a derived fact does.
type implications struct {
	task  *Task
	known map[fdr.Fact][]fdr.Fact
}

func newImplications(task *Task) implications {
	return implications{task, map[fdr.Fact][]fdr.Fact{}}
}

// split turns a conjunction into a Condition. If the implied facts contradict
// each other it leaves them out and reports that.
func (m implications) split(facts []fdr.Fact) (condition Condition, satisfiable bool) {
	basic := len(facts)
	for basic > 0 && m.task.IsDerived(facts[basic-1].Var) {
		basic--
	}
	condition = Condition{facts[:basic], facts[basic:]}
	if basic == len(facts) {
		return condition, true
	}
	all := m.ofAll(facts)
	for i := 1; i < len(all); i++ {
		if all[i].Var == all[i-1].Var {
			return condition, false
		}
	}
	return Condition{all, condition.Derived}, true
}

func (m implications) ofAll(facts []fdr.Fact) []fdr.Fact {
	var all []fdr.Fact
	for _, fact := range facts {
		all = append(all, m.of(fact)...)
	}
	slices.SortFunc(all, func(a, b fdr.Fact) int { return cmp.Or(cmp.Compare(a.Var, b.Var), cmp.Compare(a.Value, b.Value)) })
	return slices.Compact(all)
}

func (m implications) of(fact fdr.Fact) []fdr.Fact {
	if !m.task.IsDerived(fact.Var) {
		return []fdr.Fact{fact}
	}
	implied, known := m.known[fact]
	if known {
		return implied
	}
	m.known[fact] = nil // A cycle of axioms implies nothing.
	if fact.Value == 1 {
		implied = m.ofAny(m.task.Bodies[fact.Var])
	} else {
		implied = m.ofNone(m.task.Bodies[fact.Var])
	}
	m.known[fact] = implied[:min(len(implied), maxImplied)]
	return m.known[fact]
}

// ofAny returns what all the bodies have in common.
func (m implications) ofAny(bodies [][]fdr.Fact) []fdr.Fact {
	if len(bodies) == 0 {
		return nil
	}
	common := m.ofAll(bodies[0])
	for _, body := range bodies[1:] {
		if len(common) == 0 {
			break
		}
		other := m.ofAll(body)
		common = slices.DeleteFunc(common, func(fact fdr.Fact) bool { return !slices.Contains(other, fact) })
	}
	return common
}

// ofNone negates the bodies that are one two-valued fact.
func (m implications) ofNone(bodies [][]fdr.Fact) []fdr.Fact {
	var negated []fdr.Fact
	for _, body := range bodies {
		if len(body) == 1 && (m.task.IsDerived(body[0].Var) || m.task.Domain[body[0].Var] == 2) {
			negated = append(negated, fdr.Fact{Var: body[0].Var, Value: 1 - body[0].Value})
		}
	}
	return m.ofAll(negated)
}
