package costing

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/pddl/ast"
)

// CheckDescription refuses a description that cannot be planned with.
func CheckDescription(description estimators.Description) error {
	levels := len(description.Levels)
	if levels == 0 {
		return Failure{errors.New("the estimator describes no levels")}
	}
	for i, scope := range description.Levels {
		if scope != estimators.PerAction && scope != estimators.PerEdge {
			return Failure{fmt.Errorf("the estimator describes level %d as %q, which is neither \"action\" nor \"edge\"", i+1, scope)}
		}
	}
	if n := len(description.Latency); n > 0 && n != levels || slices.ContainsFunc(description.Latency, func(d time.Duration) bool { return d < 0 }) {
		return Failure{fmt.Errorf("the estimator's \"latency\" needs a time of at least 0 for each of its %d levels", levels)}
	}
	if n := len(description.Price); n > 0 && n != levels || slices.ContainsFunc(description.Price, func(x float64) bool { return !(x >= 0) || math.IsInf(x, 1) }) {
		return Failure{fmt.Errorf("the estimator's \"price\" needs an amount of at least 0 for each of its %d levels", levels)}
	}
	return nil
}

// signature tells the domain's actions apart as far as an estimator can.
type signature struct {
	name  string
	arity int
}

// schema is an action's parameters, and which of them the estimator ignores.
type schema struct {
	parameters []string
	ignored    []int
}

type schemas map[signature]*schema

func readSchemas(task *ast.Task, ignores map[string][]string) (schemas, error) {
	all := schemas{}
	for _, action := range task.Actions {
		if key := (signature{action.Name, len(action.Parameters)}); all[key] == nil {
			all[key] = &schema{}
			for _, parameter := range action.Parameters {
				all[key].parameters = append(all[key].parameters, parameterName(parameter.Name))
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(ignores)) {
		for _, parameter := range ignores[name] {
			if err := all.ignore(strings.ToLower(name), parameterName(parameter)); err != nil {
				return nil, Failure{err}
			}
		}
	}
	return all, nil
}

func parameterName(name string) string { return "?" + strings.TrimPrefix(strings.ToLower(name), "?") }

// ignore lets an action pass that the domain lacks: that is warned of elsewhere.
func (all schemas) ignore(action, parameter string) error {
	var others []string
	found := false
	for key, s := range all {
		if at := slices.Index(s.parameters, parameter); key.name == action && at >= 0 {
			s.ignored, found = append(s.ignored, at), true
		} else if key.name == action {
			others = append(others, "("+strings.Join(s.parameters, " ")+")")
		}
	}
	if !found && len(others) > 0 {
		return fmt.Errorf("the estimator's \"ignores\" names %s, but the parameters of %s are %s", parameter, action, slices.Min(others))
	}
	return nil
}

func (all schemas) of(action fdr.Action) *schema {
	return all[signature{action.Name, len(action.Args)}]
}

// mask replaces the ignored arguments by the names of their parameters.
func (s *schema) mask(args []string) []string {
	if len(s.ignored) > 0 {
		args = slices.Clone(args)
	}
	for _, at := range s.ignored {
		args[at] = s.parameters[at]
	}
	return args
}
