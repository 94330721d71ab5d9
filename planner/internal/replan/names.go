package replan

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/internal/text/pattern"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// names checks a user's atoms, calls and patterns against a task.
type names struct {
	task                           *ast.Task
	objects, predicates, functions map[string]int
}

func namesOf(task *ast.Task) *names {
	n := &names{task, map[string]int{}, map[string]int{}, map[string]int{}}
	for i, name := range task.Objects {
		n.objects[name] = i
	}
	for i, predicate := range task.Predicates {
		n.predicates[predicate.Name] = i
	}
	for i, function := range task.Functions {
		n.functions[function.Name] = i
	}
	return n
}

func lookUp(kind, name string, known map[string]int) (int, error) {
	index, found := known[name]
	if !found {
		return 0, fmt.Errorf("unknown %s %s%s", kind, spelling.Show(name), spelling.Hint(name, maps.Keys(known)))
	}
	return index, nil
}

func (n *names) terms(p pattern.Pattern, arity int) ([]ast.Term, error) {
	if len(p.Args) != arity {
		return nil, fmt.Errorf("%s takes %s, not %d", p.Name, spelling.Count(arity, "argument"), len(p.Args))
	}
	terms := make([]ast.Term, arity)
	for i, arg := range p.Args {
		object, err := lookUp("object", arg, n.objects)
		if err != nil {
			return nil, err
		}
		terms[i] = ast.Term(object)
	}
	return terms, nil
}

// checkTypes passes over variables, and over arguments that have no declared type.
func (n *names) checkTypes(name string, args []ast.Term, types []int) error {
	for i, t := range types {
		if kind := &n.task.Types[t]; !args[i].IsVariable() && !kind.Has(args[i]) {
			return fmt.Errorf("%s is not of type %s, as argument %d of %s must be", n.task.Objects[args[i]], kind.Name, i+1, name)
		}
	}
	return nil
}

func typesOf(parameters []ast.Variable) (types []int) {
	for _, parameter := range parameters {
		types = append(types, parameter.Type)
	}
	return types
}

// atom takes one of the true atoms whatever its types, since a file may have such.
func (n *names) atom(text string, trueAtoms *atomset.Set) (atom ast.Atom, _ error) {
	p, err := pattern.Parse(text)
	if err != nil {
		return atom, err
	}
	if _, isFunction := n.functions[p.Name]; isFunction && !has(n.predicates, p.Name) {
		return atom, fmt.Errorf("%s is a function, which takes a value", p.Name)
	}
	if atom.Predicate, err = lookUp("predicate", p.Name, n.predicates); err != nil {
		return atom, err
	}
	predicate := &n.task.Predicates[atom.Predicate]
	if predicate.Derived {
		return atom, fmt.Errorf("%s is a derived predicate, which only its rules make true or false", p.Name)
	}
	if predicate.IsType {
		return atom, fmt.Errorf("%s is a type, which objects keep", p.Name)
	}
	if atom.Args, err = n.terms(p, predicate.Arity); err != nil || trueAtoms.Find(atom) >= 0 {
		return atom, err
	}
	return atom, n.checkTypes(p.Name, atom.Args, n.task.Signatures[atom.Predicate])
}

func has(known map[string]int, name string) bool {
	_, found := known[name]
	return found
}

// call returns a function and its arguments as an atom.
func (n *names) call(text string) (call ast.Atom, _ error) {
	p, err := pattern.Parse(text)
	if err != nil {
		return call, err
	}
	if has(n.predicates, p.Name) && !has(n.functions, p.Name) {
		return call, fmt.Errorf("%s is a predicate, which is added or removed and has no value", p.Name)
	}
	if call.Predicate, err = lookUp("function", p.Name, n.functions); err != nil {
		return call, err
	}
	function := &n.task.Functions[call.Predicate]
	if call.Args, err = n.terms(p, function.Arity); err != nil {
		return call, err
	}
	return call, n.checkTypes(p.Name, call.Args, typesOf(function.Parameters))
}

// checkGoal refuses the wrong types of which the parser only warns.
func (n *names) checkGoal() (err error) {
	check := func(holds *ast.Condition, _ bool) {
		predicate := holds.Atom.Predicate
		err = cmp.Or(err, n.checkTypes(n.task.Predicates[predicate].Name, holds.Atom.Args, n.task.Signatures[predicate]))
	}
	n.task.Goal.Literals(check)
	for _, preference := range n.task.Preferences {
		preference.Condition.Literals(check)
	}
	if err != nil {
		return fmt.Errorf("cannot take the goals: %w", err)
	}
	return nil
}

// Patterns reads patterns of which each must fit some action or function of the task.
func Patterns(task *ast.Task, texts []string) (pattern.Set, error) {
	set, err := pattern.ParseAll(texts)
	if err != nil {
		return nil, err
	}
	n := namesOf(task)
	for _, p := range set {
		if err := n.checkPattern(p); err != nil {
			return nil, fmt.Errorf("cannot forget %.200s: %w", p, err)
		}
	}
	return set, nil
}

// signature is an action's or a function's.
type signature struct {
	name       string
	arity      int
	parameters []ast.Variable
}

func (n *names) checkPattern(p pattern.Pattern) error {
	var all []signature
	for _, action := range n.task.Actions {
		all = append(all, signature{action.Name, len(action.Parameters), action.Parameters})
	}
	for _, function := range n.task.Functions {
		all = append(all, signature{function.Name, function.Arity, function.Parameters})
	}
	var known []string
	var misfit error
	for _, s := range all {
		known = append(known, s.name)
		if s.name != p.Name && !pattern.IsOpen(p.Name) {
			continue
		}
		if misfit = n.misfit(p, s); misfit == nil {
			return nil
		}
	}
	switch {
	case pattern.IsOpen(p.Name):
		return errors.New("no action or function takes these arguments")
	case misfit != nil:
		return misfit
	}
	return fmt.Errorf("unknown action or function %s%s", spelling.Show(p.Name), spelling.Hint(p.Name, slices.Values(known)))
}

func (n *names) misfit(p pattern.Pattern, s signature) error {
	if len(p.Args) == 0 {
		return nil
	}
	if len(p.Args) != s.arity {
		return fmt.Errorf("%s takes %s, not %d", s.name, spelling.Count(s.arity, "argument"), len(p.Args))
	}
	terms := make([]ast.Term, s.arity)
	for i, arg := range p.Args {
		terms[i] = ast.VariableTerm(i)
		if !pattern.IsOpen(arg) {
			object, err := lookUp("object", arg, n.objects)
			if err != nil {
				return err
			}
			terms[i] = ast.Term(object)
		}
	}
	return n.checkTypes(s.name, terms, typesOf(s.parameters))
}
