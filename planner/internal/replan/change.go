// Package replan makes the task that is left after steps were carried out or the
// world has changed, and says whether a proven bound survives that. A task is
// never changed in place, so a change that is refused leaves no trace.
package replan

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Change is planner.Change without its time.
type Change struct {
	Add, Remove []string
	Values      map[string]float64
	Goals       []string
}

// Shift is a change to one predicate or function.
type Shift struct {
	Name       string
	IsFunction bool
	// Sign is 1 for an atom that became true or a value that rose, -1 for the
	// opposite, and 0 for a value that was undefined.
	Sign int
}

// Difference is what a Change has really changed.
type Difference struct {
	Shifts []Shift
	// NewGoal tells that the goal is another, and LooserGoal that it may then allow new plans or price them anew.
	NewGoal, LooserGoal bool
}

// IsEmpty reports whether the task is as it was.
func (d Difference) IsEmpty() bool { return len(d.Shifts) == 0 && !d.NewGoal }

func (d *Difference) note(shift Shift) {
	if !slices.Contains(d.Shifts, shift) {
		d.Shifts = append(d.Shifts, shift)
	}
}

// Apply returns the changed task. An error other than the context's says why the change makes no sense.
func Apply(ctx context.Context, task *ast.Task, change Change) (*ast.Task, Difference, error) {
	next, names := new(*task), namesOf(task)
	var difference Difference
	if err := changeAtoms(next, names, change, &difference); err != nil {
		return nil, difference, err
	}
	if err := changeValues(next, names, change.Values, &difference); err != nil {
		return nil, difference, err
	}
	// The parser derives the costs from the metric and the values that it reads.
	reprices := slices.ContainsFunc(difference.Shifts, func(s Shift) bool { return s.IsFunction && metricReads(task, s.Name) })
	if change.Goals == nil && !reprices {
		return next, difference, nil
	}
	next, err := reparse(ctx, next, change.Goals)
	if err != nil || change.Goals == nil {
		return next, difference, err
	}
	if err := namesOf(next).checkGoal(); err != nil {
		return nil, difference, err
	}
	difference.NewGoal, difference.LooserGoal = compareGoals(task, next)
	return next, difference, nil
}

func changeAtoms(task *ast.Task, names *names, change Change, difference *Difference) error {
	if len(change.Add) == 0 && len(change.Remove) == 0 {
		return nil
	}
	var before, removed atomset.Set
	for _, atom := range task.Init {
		before.Add(atom)
	}
	for _, text := range change.Remove {
		atom, err := names.atom(text, &before)
		if err != nil {
			return fmt.Errorf("cannot remove %.200s: %w", text, err)
		}
		removed.Add(atom)
		if before.Find(atom) >= 0 {
			difference.note(Shift{Name: task.Predicates[atom.Predicate].Name, Sign: -1})
		}
	}
	task.Init = slices.DeleteFunc(slices.Clone(task.Init), func(atom ast.Atom) bool { return removed.Find(atom) >= 0 })
	for _, text := range change.Add {
		atom, err := names.atom(text, &before)
		if err == nil && removed.Find(atom) >= 0 {
			err = errors.New("the same change removes it")
		}
		if err != nil {
			return fmt.Errorf("cannot add %.200s: %w", text, err)
		}
		if _, isNew := before.Add(atom); isNew {
			task.Init = append(task.Init, atom)
			difference.note(Shift{Name: task.Predicates[atom.Predicate].Name, Sign: 1})
		}
	}
	return nil
}

func changeValues(task *ast.Task, names *names, values map[string]float64, difference *Difference) error {
	editor := newValueEditor(task)
	given := map[string]float64{}
	for _, text := range slices.Sorted(maps.Keys(values)) {
		value := values[text]
		call, err := names.call(text)
		if err != nil {
			return fmt.Errorf("cannot set %.200s: %w", text, err)
		}
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return fmt.Errorf("cannot set %.200s: %v is not a finite number", text, value)
		}
		spelt := ast.Printer{Task: task}.Apply(task.Functions[call.Predicate].Name, call.Args)
		if other, isRepeated := given[spelt]; isRepeated && other != value {
			return fmt.Errorf("cannot set %s to both %v and %v", spelt, other, value)
		}
		given[spelt] = value
		shift, exact := Shift{Name: task.Functions[call.Predicate].Name, IsFunction: true}, fixed.Decimal(value)
		if old := editor.value(call); old != nil {
			if fixed.ToFloat(old) == value {
				continue
			}
			shift.Sign = exact.Cmp(old)
		}
		editor.set(call, exact)
		difference.note(shift)
	}
	return nil
}

// valueEditor changes the initial values of a task, and copies what that shares with others.
type valueEditor struct {
	task *ast.Task
	// places numbers the values of each function that was copied.
	places map[int]*atomset.Set
}

func newValueEditor(task *ast.Task) *valueEditor {
	task.Functions = slices.Clone(task.Functions)
	return &valueEditor{task, map[int]*atomset.Set{}}
}

func (e *valueEditor) placesOf(function int) *atomset.Set {
	if e.places[function] == nil {
		values, places := &e.task.Functions[function].Values, new(atomset.Set)
		*values = slices.Clone(*values)
		for _, entry := range *values {
			places.Add(ast.Atom{Predicate: function, Args: convert[ast.Term](entry.Args)})
		}
		e.places[function] = places
	}
	return e.places[function]
}

// value is nil for one that is undefined. A call is held as an atom.
func (e *valueEditor) value(call ast.Atom) *big.Rat {
	if at := e.placesOf(call.Predicate).Find(call); at >= 0 {
		return e.task.Functions[call.Predicate].Values[at].Value
	}
	return nil
}

func (e *valueEditor) set(call ast.Atom, value *big.Rat) {
	at, isNew := e.placesOf(call.Predicate).Add(call)
	values := &e.task.Functions[call.Predicate].Values
	if isNew {
		*values = append(*values, ast.FunctionValue{Args: convert[int32](call.Args), Pos: e.task.Goal.Pos})
	}
	(*values)[at].Value = value
}

func convert[To, From ~int32](objects []From) []To {
	converted := make([]To, len(objects))
	for i, object := range objects {
		converted[i] = To(object)
	}
	return converted
}

func metricReads(task *ast.Task, function string) (reads bool) {
	if task.Metric != nil {
		task.Metric.Value.Calls(func(call *ast.Expression) {
			reads = reads || call.Kind == ast.Call && task.Functions[call.Function].Name == function
		})
	}
	return reads
}
