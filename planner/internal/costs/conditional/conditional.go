// Package conditional writes into a task what answers with a "given" have taught:
// a finite one is a conditional cost, and an infeasible one a precondition.
// Heuristics that know nothing of estimators can then use both.
package conditional

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// maxCases bounds the parts into which one operator is split.
const maxCases = 24

// Split returns a task in which an action is split into the cases that answers
// tell apart, and a lower bound for each of its actions. The cases of an action
// cover every state in which it is not known to be infeasible.
func Split(task *fdr.Task, costs *ledger.Book) (*fdr.Task, []fixed.Cost) {
	split := *task
	room := len(task.Operators) + min(maxCases*len(costs.Rules()), len(task.Operators)/4)
	split.Actions, split.Operators = make([]fdr.Action, 0, room), make([]fdr.Operator, 0, room)
	bounds := make([]fixed.Cost, 0, room)
	add := func(operator fdr.Operator, bound fixed.Cost) {
		split.Actions, bounds = append(split.Actions, task.Actions[operator.Action]), append(bounds, bound)
		operator.Action = int32(len(bounds) - 1)
		split.Operators = append(split.Operators, operator)
	}
	for i, operator := range task.Operators {
		rules := costs.RulesOf(operator.Action)
		switch {
		case len(rules) > 0:
			for _, part := range casesOf(task, costs, operator, rules) {
				operator.Pre = part.facts
				add(operator, part.bound)
			}
		case i > 0 && task.Operators[i-1].Action == operator.Action:
			operator.Action = int32(len(bounds) - 1)
			split.Operators = append(split.Operators, operator)
		default:
			add(operator, costs.Floor(operator.Action))
		}
	}
	return &split, bounds
}

// EachCase visits the cases into which Split divides an operator, and reports false if no answer tells any apart.
func EachCase(task *fdr.Task, costs *ledger.Book, operator fdr.Operator, visit func(pre []fdr.Fact, bound fixed.Cost)) bool {
	rules := costs.RulesOf(operator.Action)
	if len(rules) == 0 {
		return false
	}
	for _, part := range casesOf(task, costs, operator, rules) {
		visit(part.facts, part.bound)
	}
	return true
}

// Restrict returns a task with the same actions, less the states in which they
// are known to be infeasible.
func Restrict(task *fdr.Task, costs *ledger.Book) *fdr.Task {
	restricted := *task
	restricted.Operators = make([]fdr.Operator, 0, len(task.Operators)+len(task.Operators)/16)
	for _, operator := range task.Operators {
		removals := slices.DeleteFunc(costs.RulesOf(operator.Action), func(rule ledger.Rule) bool { return !removes(rule) })
		if len(removals) == 0 {
			restricted.Operators = append(restricted.Operators, operator)
			continue
		}
		for _, part := range casesOf(task, costs, operator, removals) {
			operator.Pre = part.facts
			restricted.Operators = append(restricted.Operators, operator)
		}
	}
	return &restricted
}

func removes(rule ledger.Rule) bool { return rule.Lower >= fixed.Infinite }

// part is the states where some facts hold, with a lower bound in all of them.
type part struct {
	facts []fdr.Fact
	bound fixed.Cost
}

type splitter struct {
	task  *fdr.Task
	costs *ledger.Book
	label int32
	// spare is how many more cases may be made.
	spare int
}

func casesOf(task *fdr.Task, costs *ledger.Book, operator fdr.Operator, rules []ledger.Rule) []part {
	// Comparisons of numbers cannot be preconditions here, so such rules go unused.
	rules = slices.DeleteFunc(rules, func(rule ledger.Rule) bool { return len(rule.When.Ranges) > 0 })
	slices.SortStableFunc(rules, func(a, b ledger.Rule) int {
		return cmp.Or(cmp.Compare(b.Lower/fixed.Infinite, a.Lower/fixed.Infinite), len(a.When.Tests)-len(b.When.Tests))
	})
	s := splitter{task, costs, operator.Action, maxCases - 1}
	return s.split(operator.Pre, rules)
}

// split builds a decision tree, on the rules that say most first.
func (s *splitter) split(facts []fdr.Fact, rules []ledger.Rule) []part {
	var holding, possible []ledger.Rule
	next := int32(-1)
	for _, rule := range rules {
		open, fails := judge(rule, facts)
		if fails {
			continue
		}
		if possible = append(possible, rule); open < 0 {
			holding = append(holding, rule)
		} else if next < 0 && len(s.task.Variables[open].Atoms)-1 <= s.spare {
			next = open
		}
	}
	whole := []part{{facts, s.costs.Under(s.label, holding).Lower}}
	if whole[0].bound >= fixed.Infinite {
		s.spare++
		return nil
	} else if next < 0 {
		return whole
	}
	values := len(s.task.Variables[next].Atoms)
	s.spare -= values - 1
	at, _ := slices.BinarySearchFunc(facts, next, byVariable)
	var parts []part
	gains := false
	for value := range int32(values) {
		below := s.split(slices.Insert(slices.Clone(facts), at, fdr.Fact{Var: next, Value: value}), possible)
		gains = gains || len(below) != 1 || below[0].bound != whole[0].bound || len(below[0].facts) != len(facts)+1
		parts = append(parts, below...)
	}
	if !gains {
		return whole
	}
	return parts
}

func byVariable(fact fdr.Fact, variable int32) int { return cmp.Compare(fact.Var, variable) }

// judge returns a variable on which a rule still depends where the facts hold, or -1.
func judge(rule ledger.Rule, facts []fdr.Fact) (open int32, fails bool) {
	open = -1
	for _, test := range rule.When.Tests {
		if at, known := slices.BinarySearchFunc(facts, test.Var, byVariable); known && (facts[at].Value == test.Value) == test.Negated {
			return -1, true
		} else if !known && open < 0 {
			open = test.Var
		}
	}
	return open, false
}
