package remote

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/plandem-go/plandem/pddl/ast"
)

var errNoTask = errors.New(`the estimator's description has "task": true, but it was given no PDDL task`)

// wireTask is the part of a task that no request shows.
type wireTask struct {
	// ID is a digest of the rest, apart from Parameters, whose names change no answer.
	ID         string              `json:"id"`
	Actions    map[string][]string `json:"actions"`
	Objects    []string            `json:"objects"`
	Types      map[string][]string `json:"types"`
	Predicates map[string]int      `json:"predicates"`
	Functions  map[string]int      `json:"functions"`
	Atoms      []string            `json:"atoms"`
	Values     map[string]float64  `json:"values"`
	// Parameters names those of each function.
	Parameters map[string][]string `json:"parameters,omitzero"`
}

// taskMessage is a task as a line of JSON.
type taskMessage struct {
	id   string
	line []byte
}

func newTaskMessage(task *ast.Task) *taskMessage {
	functions := visibleFunctions(task)
	wire := wireTask{
		Actions: map[string][]string{}, Objects: append([]string{}, task.Objects...), Types: map[string][]string{},
		Predicates: map[string]int{}, Functions: map[string]int{}, Atoms: staticAtoms(task), Values: staticValues(task, functions),
	}
	for _, action := range task.Actions {
		wire.Actions[action.Name] = namesOf(action.Parameters)
	}
	for _, kind := range task.Types {
		names := []string{}
		for _, object := range kind.Objects {
			names = append(names, task.Objects[object])
		}
		wire.Types[kind.Name] = names
	}
	for _, predicate := range task.Predicates {
		wire.Predicates[predicate.Name] = predicate.Arity
	}
	for _, function := range functions {
		wire.Functions[function.Name] = function.Arity
	}
	// Names and finite numbers cannot fail.
	content, _ := json.Marshal(wire)
	wire.ID = fmt.Sprintf("%.16x", sha256.Sum256(content))
	wire.Parameters = functionParameters(task)
	content, _ = json.Marshal(map[string]wireTask{"task": wire})
	return &taskMessage{wire.ID, append(content, '\n')}
}

func namesOf(parameters []ast.Variable) []string {
	names := []string{}
	for _, parameter := range parameters {
		names = append(names, parameter.Name)
	}
	return names
}

// functionParameters makes up names for a function that has no declaration.
func functionParameters(task *ast.Task) map[string][]string {
	parameters := map[string][]string{}
	for _, function := range task.Functions {
		names := namesOf(function.Parameters)
		for len(names) < function.Arity {
			names = append(names, fmt.Sprint("?x", len(names)+1))
		}
		parameters[function.Name] = names
	}
	return parameters
}

func staticAtoms(task *ast.Task) []string {
	changed := make([]bool, len(task.Predicates))
	for action := range task.Snaps() {
		for _, effect := range action.Effects {
			for _, atom := range append(append([]ast.Atom{}, effect.Add...), effect.Drop...) {
				changed[atom.Predicate] = true
			}
		}
	}
	atoms := []string{}
	for _, atom := range task.Init {
		if !changed[atom.Predicate] {
			atoms = append(atoms, ast.Printer{Task: task}.Atom(atom))
		}
	}
	return atoms
}

// visibleFunctions leaves out those that only the metric reads. No state has
// them, and their initial values must not pass for static ones.
func visibleFunctions(task *ast.Task) (functions []ast.Function) {
	tallied := make([]bool, len(task.Functions))
	for action := range task.Snaps() {
		for _, tally := range action.Tallies {
			tallied[tally.Target.Function] = true
		}
	}
	for i, function := range task.Functions {
		if !tallied[i] {
			functions = append(functions, function)
		}
	}
	return functions
}

func staticValues(task *ast.Task, functions []ast.Function) map[string]float64 {
	values := map[string]float64{}
	for _, function := range functions {
		if function.Changes {
			continue
		}
		for _, entry := range function.Values {
			args := make([]ast.Term, len(entry.Args))
			for i, object := range entry.Args {
				args[i] = ast.Term(object)
			}
			value, _ := entry.Value.Float64()
			values[ast.Printer{Task: task}.Apply(function.Name, args)] = max(-math.MaxFloat64, min(value, math.MaxFloat64))
		}
	}
	return values
}
