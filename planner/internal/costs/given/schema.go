package given

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl/ast"
)

// signature tells the domain's actions apart as far as a request does.
type signature struct {
	name  string
	arity int
}

// Schema has the parameters of the actions with one name and arity. A domain may
// have several, and a request does not say which of them it is about.
type Schema struct {
	// lists has the names of each action's parameters.
	lists [][]string
	// ignored has the positions that the estimator ignores in all of the actions.
	ignored    []int
	isFunction bool
}

// Schemas holds a Schema for each name and arity.
type Schemas map[signature]*Schema

// ReadSchemas reads the parameters of a task's actions, and of the estimated functions,
// which hide the actions of their names. None is ignored yet.
func ReadSchemas(task *ast.Task, functions []string) Schemas {
	all := Schemas{}
	isEstimated := func(name string) bool {
		return slices.ContainsFunc(functions, func(other string) bool { return strings.EqualFold(other, name) })
	}
	for _, function := range task.Functions {
		if isEstimated(function.Name) {
			all[signature{function.Name, function.Arity}] = &Schema{lists: [][]string{ParametersOf(function)}, isFunction: true}
		}
	}
	for _, action := range task.Actions {
		if isEstimated(action.Name) {
			continue
		}
		key := signature{action.Name, len(action.Parameters)}
		if all[key] == nil {
			all[key] = &Schema{}
		}
		var names []string
		for _, parameter := range action.Parameters {
			names = append(names, parameterName(parameter.Name))
		}
		all[key].lists = append(all[key].lists, names)
	}
	return all
}

// ParametersOf names a function's parameters. Those of one that is not declared are numbered.
func ParametersOf(function ast.Function) []string {
	names := make([]string, function.Arity)
	for i := range names {
		names[i] = fmt.Sprintf("?%d", i+1)
	}
	for i, parameter := range function.Parameters {
		names[i] = parameterName(parameter.Name)
	}
	return names
}

func parameterName(name string) string { return "?" + strings.TrimPrefix(strings.ToLower(name), "?") }

// Of returns the schema of an action of the task.
func (all Schemas) Of(action string, args []string) *Schema {
	return all[signature{action, len(args)}]
}

// Ignore applies an estimator's "ignores". It warns of a parameter that stands where
// another action of the same name has one that matters. An action that the domain
// lacks may pass: that is warned of elsewhere.
func (all Schemas) Ignore(ignores map[string][]string, warn func(message string)) error {
	byAction := map[string][]string{}
	for _, action := range slices.Sorted(maps.Keys(ignores)) {
		name := strings.ToLower(action)
		for _, parameter := range ignores[action] {
			byAction[name] = append(byAction[name], parameterName(parameter))
		}
	}
	var failure error
	for _, action := range slices.Sorted(maps.Keys(byAction)) {
		var lists [][]string
		for _, schema := range all.named(action) {
			lists = append(lists, schema.lists...)
			for _, parameter := range schema.ignore(byAction[action]) {
				warn(fmt.Sprintf("the estimator's \"ignores\" names %s, but %s is declared with the parameters %s, which a request does not tell apart; "+
					"answers are not shared there until the actions have different names", parameter, action, spellLists(schema.lists)))
			}
		}
		for _, parameter := range byAction[action] {
			if failure == nil && len(lists) > 0 && !slices.Contains(slices.Concat(lists...), parameter) {
				failure = fmt.Errorf("the estimator's \"ignores\" names %s, but the parameters of %s are %s", parameter, action, spellLists(lists))
			}
		}
	}
	return failure
}

// named lists the schemas of one name, by arity.
func (all Schemas) named(action string) []*Schema {
	var found []*Schema
	for key, schema := range all {
		if key.name == action {
			found = append(found, schema)
		}
	}
	slices.SortFunc(found, func(a, b *Schema) int { return len(a.lists[0]) - len(b.lists[0]) })
	return found
}

// ignore returns the parameters that cannot be ignored wherever they stand.
func (s *Schema) ignore(parameters []string) (kept []string) {
	for at := range s.lists[0] {
		var named []string
		for _, list := range s.lists {
			if slices.Contains(parameters, list[at]) {
				named = append(named, list[at])
			}
		}
		if len(named) == len(s.lists) {
			s.ignored = append(s.ignored, at)
		} else {
			kept = append(kept, named...)
		}
	}
	slices.Sort(kept)
	return slices.Compact(kept)
}

// IgnoresAny reports whether some actions of the schema share their answers.
func (s *Schema) IgnoresAny() bool { return len(s.ignored) > 0 }

// IsIgnored reports whether no answer depends on the argument at a position.
func (s *Schema) IsIgnored(at int) bool { return slices.Contains(s.ignored, at) }

// Mask replaces the ignored arguments by the names of their parameters.
func (s *Schema) Mask(args []string) []string {
	if s.IgnoresAny() {
		args = slices.Clone(args)
	}
	for _, at := range s.ignored {
		args[at] = s.lists[0][at]
	}
	return args
}

// position tells which argument a parameter stands for.
func (s *Schema) position(parameter string) (int, error) {
	position := -1
	for _, list := range s.lists {
		at := slices.Index(list, parameter)
		if at >= 0 && position >= 0 && at != position {
			return 0, fmt.Errorf("%s is ambiguous, since actions of this name have the parameters %s; give them different names", parameter, spellLists(s.lists))
		}
		position = max(position, at)
	}
	if position < 0 && s.isFunction {
		return 0, fmt.Errorf("the function has no parameter %s, only %s", parameter, spellLists(s.lists))
	} else if position < 0 {
		return 0, fmt.Errorf("the action has no parameter %s, only %s", parameter, spellLists(s.lists))
	}
	return position, nil
}

func spellLists(lists [][]string) string {
	var texts []string
	for _, list := range lists {
		if text := "(" + strings.Join(list, " ") + ")"; !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return strings.Join(texts, " and ")
}
