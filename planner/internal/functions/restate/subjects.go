package restate

import (
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
)

// Subjects lists the values that some steps, the goal and the axioms may read. The error is that of the context.
func (m *Model) Subjects(ctx context.Context, steps []replay.Step) ([]values.Subject, error) {
	var subjects []values.Subject
	var seen atomset.Set
	stated := m.statedValues()
	add := func(reads []read, args []ast.Term) {
		for _, r := range reads {
			m.eachValue(r, args, func(value ast.Atom) {
				at, isNew := seen.Add(value)
				if isNew {
					subjects = append(subjects, m.subject(value, stated))
				}
				subjects[at].IsNeeded = subjects[at].IsNeeded || r.isNeeded
			})
		}
	}
	for _, step := range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		add(m.reads[step.Action], step.Args)
	}
	add(m.others, nil)
	return subjects, nil
}

// ValuesOf lists those that a step may read, or the goal if it is nil.
func (m *Model) ValuesOf(step *replay.Step) (all []ast.Atom) {
	reads, args := m.others, []ast.Term(nil)
	if step != nil {
		reads, args = m.reads[step.Action], step.Args
	}
	for _, r := range reads {
		m.eachValue(r, args, func(value ast.Atom) { all = append(all, value) })
	}
	return all
}

func (m *Model) eachValue(r read, args []ast.Term, visit func(ast.Atom)) {
	m.eachTuple(r.free, nil, func(objects []ast.Term) {
		visit(ast.Atom{Predicate: r.Function, Args: mapped(r.Args, func(term ast.Term) ast.Term {
			if at := slices.Index(termsOf(r.free), term); at >= 0 {
				return objects[at]
			}
			return bind(term, args)
		})})
	})
}

func bind(term ast.Term, args []ast.Term) ast.Term {
	if term.IsVariable() {
		return args[term.Slot()]
	}
	return term
}

func (m *Model) eachTuple(variables []ast.Variable, chosen []ast.Term, visit func([]ast.Term)) {
	if len(variables) == 0 {
		visit(chosen)
		return
	}
	for _, object := range m.Types[variables[0].Type].Objects {
		m.eachTuple(variables[1:], append(chosen, ast.Term(object)), visit)
	}
}

// statedValues finds what :init gives a function that no action changes, or nil.
func (m *Model) statedValues() func(ast.Atom) *big.Rat {
	var keys atomset.Set
	var numbers []*big.Rat
	for index, function := range m.Functions {
		if function.Changes || !m.IsEstimated[index] && len(m.priced) == 0 {
			continue
		}
		for _, entry := range function.Values {
			keys.Add(ast.Atom{Predicate: index, Args: termsOfObjects(entry.Args)})
			numbers = append(numbers, entry.Value)
		}
	}
	return func(value ast.Atom) *big.Rat {
		if at := keys.Find(value); at >= 0 {
			return numbers[at]
		}
		return nil
	}
}

// subject gives a priced action the part of its PDDL cost that is the same in every state.
func (m *Model) subject(value ast.Atom, stated func(ast.Atom) *big.Rat) values.Subject {
	action := m.priced[value.Predicate]
	if action == nil {
		return values.Subject{Value: value, Name: m.Functions[value.Predicate].Name, Stated: stated(value)}
	}
	sum := new(big.Rat)
	for _, cost := range action.Costs {
		if cost.When != nil || len(cost.ForAll) > 0 || isReward(cost) {
			continue
		}
		amount := cost.Amount.Evaluate(func(call *ast.Expression) *big.Rat {
			return stated(ast.Atom{Predicate: call.Function, Args: mapped(call.Args, func(term ast.Term) ast.Term { return bind(term, value.Args) })})
		})
		if amount != nil {
			sum.Add(sum, amount)
		}
	}
	return values.Subject{Value: value, Name: action.Name, Stated: sum}
}

// Names turns the names of ground actions into steps of the Model.
type Names struct {
	model   *Model
	objects map[string]ast.Term
	actions map[string][]int
}

// Names indexes the actions and the objects.
func (m *Model) Names() Names {
	n := Names{m, map[string]ast.Term{}, map[string][]int{}}
	for i, name := range m.Objects {
		n.objects[name] = ast.Term(i)
	}
	for i, action := range m.Actions {
		n.actions[action.Name] = append(n.actions[action.Name], i)
	}
	return n
}

// Steps has one entry for each action that the name and the arguments fit.
func (n Names) Steps(name string, args []string) (steps []replay.Step) {
	terms := make([]ast.Term, len(args))
	for i, arg := range args {
		terms[i] = n.objects[arg]
	}
	for _, index := range n.actions[name] {
		fits := func(parameter ast.Variable, object ast.Term) bool { return n.model.Types[parameter.Type].Has(object) }
		if slices.EqualFunc(n.model.Actions[index].Parameters, terms, fits) {
			steps = append(steps, replay.Step{Action: index, Args: terms})
		}
	}
	return steps
}
