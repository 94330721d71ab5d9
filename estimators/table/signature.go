package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl/ast"
)

// signature is an action that a table might price, or a function that it might fill.
type signature struct {
	name       string
	parameters []parameter
	isFunction bool
	// group numbers the patterns of Options.For from 1. Each group has one target.
	group int
}

type parameter struct {
	// name is folded, and empty where Options.For has no variable.
	name string
	// only is the object that Options.For has here, if any.
	only string
	// admits reports whether an object can be the argument.
	admits func(object int32) bool
	// isLeft and isReached say that the action deletes, or adds, an atom that has
	// the parameter in place of another.
	isLeft, isReached bool
}

// signatures returns all the task's actions, or the actions and functions that patterns name.
func signatures(task *ast.Task, labels *labels, patterns string) ([]signature, error) {
	var all, chosen []signature
	statics := staticArguments(task)
	for _, action := range task.Actions {
		all = append(all, signatureOf(task, action, statics))
	}
	if patterns == "" {
		return all, nil
	}
	for i, pattern := range strings.FieldsFunc(strings.ToLower(patterns), func(r rune) bool { return r == '(' || r == ')' }) {
		if words := strings.Fields(pattern); len(words) > 0 {
			found, err := matchPattern(subjectsFor(task, all, words), labels, words, i+1)
			if err != nil {
				return nil, fmt.Errorf("table.Options.For %w", err)
			}
			chosen = append(chosen, found...)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("table.Options.For needs an action such as (drive * ?from ?to), or a function, not %s", quote(patterns))
	}
	return chosen, nil
}

// subjectsFor lists what a pattern may name. Of an action and a function with its name, it has one.
func subjectsFor(task *ast.Task, actions []signature, words []string) []signature {
	subjects := slices.Clone(actions)
	for _, function := range task.Functions {
		if meansFunction(task, function, len(words)-1) {
			subjects = slices.DeleteFunc(subjects, func(action signature) bool { return action.name == function.Name })
			subjects = append(subjects, functionSignature(task, function))
		}
	}
	return subjects
}

func matchPattern(all []signature, labels *labels, words []string, group int) (found []signature, err error) {
	arities := map[string]int{}
	for _, action := range all {
		if arities[action.name] = len(action.parameters); action.name != words[0] || len(action.parameters) != len(words)-1 {
			continue
		}
		action.group, action.parameters = group, slices.Clone(action.parameters)
		for i, word := range words[1:] {
			p := parameter{admits: action.parameters[i].admits}
			if strings.HasPrefix(word, "?") {
				p.name = foldName(word)
			} else if object, isObject := labels.exact[word]; isObject && p.admits(object) {
				p.only = word
			} else if word != wildcard {
				return nil, fmt.Errorf("has %s, which is no object that %s takes there: write * for any object, and ?from and ?to for the places", quote(word), action.name)
			}
			action.parameters[i] = p
		}
		found = append(found, action)
	}
	if arity, exists := arities[words[0]]; !exists {
		return nil, fmt.Errorf("names the action or function %s, which the domain does not have%s", quote(words[0]), spelling.Hint(words[0], maps.Keys(arities)))
	} else if len(found) == 0 {
		return nil, fmt.Errorf("gives %s %s, and it takes %d", words[0], spelling.Count(len(words)-1, "argument"), arity)
	}
	return found, nil
}

// position is an argument of a predicate.
type position struct{ predicate, argument int }

// staticArguments has the objects at each position of the predicates that never
// change, which are the types of a domain that has none.
func staticArguments(task *ast.Task) map[position]map[int32]bool {
	changes := map[int]bool{}
	for action := range task.Snaps() {
		for _, effect := range action.Effects {
			for _, atom := range effect.Add {
				changes[atom.Predicate] = true
			}
		}
	}
	statics := map[position]map[int32]bool{}
	for _, atom := range task.Init {
		if changes[atom.Predicate] || task.Predicates[atom.Predicate].Derived {
			continue
		}
		for i, object := range atom.Args {
			at := position{atom.Predicate, i}
			if statics[at] == nil {
				statics[at] = map[int32]bool{}
			}
			statics[at][int32(object)] = true
		}
	}
	return statics
}

func signatureOf(task *ast.Task, action ast.Action, statics map[position]map[int32]bool) signature {
	s := signature{name: action.Name}
	needed := conjuncts(action.Precondition)
	for slot, variable := range action.Parameters {
		var sets []map[int32]bool
		for _, atom := range needed {
			if set := statics[position{atom.Predicate, slices.Index(atom.Args, ast.VariableTerm(slot))}]; set != nil {
				sets = append(sets, set)
			}
		}
		s.parameters = append(s.parameters, parameter{name: foldName(variable.Name), admits: func(object int32) bool {
			return task.Types[variable.Type].Has(ast.Term(object)) && !slices.ContainsFunc(sets, func(set map[int32]bool) bool { return !set[object] })
		}})
	}
	var adds, drops []ast.Atom
	for _, effect := range action.Effects {
		adds, drops = append(adds, effect.Add...), append(drops, effect.Drop...)
	}
	for _, dropped := range drops {
		for _, added := range adds {
			s.markMove(dropped, added)
		}
	}
	return s
}

// markMove looks for a change such as (at ?v ?a) to (at ?v ?b). One of a lone
// argument says nothing, since (free ?cell) moves against the traveller.
func (s signature) markMove(dropped, added ast.Atom) {
	if dropped.Predicate != added.Predicate || len(dropped.Args) < 2 {
		return
	}
	isParameter := func(term ast.Term) bool { return term.IsVariable() && term.Slot() < len(s.parameters) }
	for i, before := range dropped.Args {
		if after := added.Args[i]; before != after && isParameter(before) && isParameter(after) {
			s.parameters[before.Slot()].isLeft, s.parameters[after.Slot()].isReached = true, true
		}
	}
}

// conjuncts returns the atoms that a condition needs in any case.
func conjuncts(condition *ast.Condition) (atoms []ast.Atom) {
	if condition != nil && condition.Kind == ast.Holds {
		return []ast.Atom{condition.Atom}
	} else if condition != nil && condition.Kind == ast.And {
		for _, part := range condition.Parts {
			atoms = append(atoms, conjuncts(part)...)
		}
	}
	return atoms
}
