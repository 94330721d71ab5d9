package cartesian

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// relaxedRule adds facts once its conditions are reached. Derived variables'
// true values are numbered after the basic facts; false ones always hold.
type relaxedRule struct {
	conditions, adds []int32
	// operator is -1 for an axiom.
	operator int32
}

// landmarks finds facts without which the delete relaxation misses the goal.
type landmarks struct {
	task    *model.Task
	rules   []relaxedRule
	readers [][]int32
	goal    []int32
	size    int
	// candidates are the untested facts of one relaxed plan.
	candidates []fdr.Fact

	missing  []int32
	achiever []int32
}

func newLandmarks(task *model.Task, meter *model.Meter) *landmarks {
	l := &landmarks{task: task, readers: make([][]int32, task.Facts()+len(task.Init)-len(task.Domain))}
	for i := range task.Operators {
		operator := &task.Operators[i]
		l.addRule(int32(i), operator.Effects, operator.Pre.Basic, operator.Pre.Derived)
		for _, effect := range operator.Conditional {
			l.addRule(int32(i), []fdr.Fact{effect.Set}, operator.Pre.Basic, operator.Pre.Derived, effect.When)
		}
	}
	for head, bodies := range task.Bodies {
		for _, body := range bodies {
			l.addRule(-1, []fdr.Fact{{Var: int32(head), Value: 1}}, body)
		}
	}
	l.goal = l.numbers(task.Goal.Basic, task.Goal.Derived)
	l.missing, l.achiever = make([]int32, len(l.rules)), make([]int32, len(l.readers))
	meter.Add(20 * l.size)
	l.collectCandidates(l.explore(fdr.Fact{Var: -1}, meter))
	return l
}

func (l *landmarks) addRule(operator int32, adds []fdr.Fact, conditions ...[]fdr.Fact) {
	rule := relaxedRule{l.numbers(conditions...), l.numbers(adds), operator}
	for _, fact := range rule.conditions {
		l.readers[fact] = append(l.readers[fact], int32(len(l.rules)))
	}
	l.rules = append(l.rules, rule)
	l.size += 2 + len(rule.conditions) + len(rule.adds)
}

func (l *landmarks) numbers(lists ...[]fdr.Fact) []int32 {
	numbers := make([]int32, 0, len(lists[0]))
	for _, facts := range lists {
		for _, fact := range facts {
			if !l.task.IsDerived(fact.Var) {
				numbers = append(numbers, l.task.Number(fact))
			} else if fact.Value == 1 {
				numbers = append(numbers, int32(l.task.Facts()-len(l.task.Domain))+fact.Var)
			}
		}
	}
	return numbers
}

// explore returns the facts that can be reached before the avoided one.
func (l *landmarks) explore(avoided fdr.Fact, meter *model.Meter) factSet {
	reached, barred := newFactSet(len(l.readers)), int32(-1)
	if avoided.Var >= 0 {
		barred = l.task.Number(avoided)
	}
	var queue []int32
	reach := func(fact, rule int32) {
		if fact != barred && !reached.has(fact) {
			reached.add(fact)
			queue, l.achiever[fact] = append(queue, fact), rule
		}
	}
	fire := func(rule int32) {
		r := &l.rules[rule]
		if r.operator < 0 || model.ValueIn(l.task.Operators[r.operator].Certain, avoided.Var) != avoided.Value || barred < 0 {
			for _, fact := range r.adds {
				reach(fact, rule)
			}
		}
	}
	for v := range l.task.Domain {
		reach(l.task.FirstFact[v]+l.task.Init[v], -1)
	}
	for rule := range l.rules {
		l.missing[rule] = int32(len(l.rules[rule].conditions))
		if l.missing[rule] == 0 {
			fire(int32(rule))
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, rule := range l.readers[queue[i]] {
			l.missing[rule]--
			if l.missing[rule] == 0 {
				fire(rule)
			}
		}
	}
	meter.Add(200 + 3*l.size)
	return reached
}

func (l *landmarks) collectCandidates(reached factSet) {
	needed := slices.Clone(l.goal)
	for i := 0; i < len(needed); i++ {
		fact := needed[i]
		if !reached.has(fact) || l.achiever[fact] < 0 {
			continue
		}
		reached.remove(fact)
		needed = append(needed, l.rules[l.achiever[fact]].conditions...)
		if int(fact) < l.task.Facts() {
			after, _ := slices.BinarySearch(l.task.FirstFact, fact+1)
			l.candidates = append(l.candidates, fdr.Fact{Var: int32(after - 1), Value: fact - l.task.FirstFact[after-1]})
		}
	}
}

// testNext takes one candidate. If it is a landmark, the result is the box of
// the facts that can hold before it; otherwise it is nil.
func (l *landmarks) testNext(meter *model.Meter) factSet {
	box := l.explore(l.candidates[0], meter)
	l.candidates = l.candidates[1:]
	if slices.ContainsFunc(l.goal, func(fact int32) bool { return !box.has(fact) }) {
		return box
	}
	return nil
}
