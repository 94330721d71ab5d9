package worker

import (
	"slices"
	"sync/atomic"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// Resource is a fluent of which more, or less, seems always at least as good, as
// of fuel or of a clock. That is a guess, so no proof may rest on it.
type Resource struct {
	Fluent int32
	// Sign is 1 if more is better, and otherwise -1.
	Sign int64
	// enough is the level, a count times Sign, from which every test holds.
	enough      int64
	isRenewable bool
	binds       atomic.Bool
}

// Binds reports that some search has seen the resource run low. Until then, states that differ only in it are alike.
func (r *Resource) Binds() bool { return r.binds.Load() }

// Resources lists those of the task.
func (w *Worker) Resources() []*Resource {
	if !w.HasNumbers() {
		return nil
	}
	return w.resources.get(func() []*Resource {
		w.Charge(10 * w.size)
		resources := findResources(w.Linear())
		w.noteLevels(resources, w.Start)
		return resources
	})
}

// NumbersBind reports that some number is no resource, or has been seen to run low.
func (w *Worker) NumbersBind() bool {
	return len(w.Resources()) < len(w.Task.Fluents) || w.someResourceBinds.Load()
}

// Level is how much of a resource a state has.
func (p *Problem) Level(vertex []uint64, r *Resource) int64 {
	count, _ := p.Count(vertex, r.Fluent)
	return r.Sign * count
}

func (w *Worker) noteLevels(resources []*Resource, vertex []uint64) {
	for _, r := range resources {
		if !r.Binds() && w.Level(vertex, r) < r.enough {
			r.binds.Store(true)
			w.someResourceBinds.Store(true)
		}
	}
	w.Charge(6 * len(resources))
}

// Key is the vertex without the resources that no step is taken for: those that
// only run down, or do not bind. It is valid until the next call.
func (w *Worker) Key(vertex []uint64) []uint64 {
	return w.without(vertex, func(r *Resource) bool { return !r.isRenewable || !r.Binds() })
}

// WithoutResources is like Key, but leaves them all out.
func (w *Worker) WithoutResources(vertex []uint64) []uint64 {
	return w.without(vertex, func(*Resource) bool { return true })
}

func (w *Worker) without(vertex []uint64, isLeftOut func(*Resource) bool) []uint64 {
	resources := w.Resources()
	if len(resources) == 0 {
		return vertex
	}
	w.noteLevels(resources, vertex)
	w.key = append(w.key[:0], vertex...)
	for _, r := range resources {
		if isLeftOut(r) {
			w.Layout.Numbers[r.Fluent].Set(w.key, 0)
		}
	}
	return w.key
}

// Dominates reports whether a state has as much as another of each resource that binds.
func (w *Worker) Dominates(vertex, other []uint64) bool {
	return !slices.ContainsFunc(w.Resources(), func(r *Resource) bool {
		w.Charge(4)
		return r.Binds() && w.Level(vertex, r) < w.Level(other, r)
	})
}

// demand is what a task asks of one side of a fluent.
type demand struct {
	// isWanted leaves out mere limits, such as a full tank's on a refill.
	isWanted, isRenewable bool
	enough                int64
}

type demands struct {
	*linear.Task
	bySide []demand
}

func (d demands) of(fluent int32, sign int64) *demand {
	return &d.bySide[linear.SideOf(fluent, min(max(sign, -1), 1))]
}

func findResources(task *linear.Task) (resources []*Resource) {
	d := demands{task, slices.Repeat([]demand{{enough: -linear.Unbounded}}, 2*len(task.Fluents))}
	d.noteTests(task.Goal, nil)
	for _, axiom := range task.Axioms {
		d.noteSwitches(axiom.Body)
	}
	for i := range task.Operators {
		d.noteOperator(i)
	}
	for _, action := range task.Actions {
		for _, surcharge := range action.Surcharges {
			d.noteSwitches(surcharge.When)
			d.noteReads(surcharge.Extra)
		}
	}
	for f := range int32(len(task.Fluents)) {
		more, less := d.of(f, 1), d.of(f, -1)
		switch {
		case more.isWanted && less.isWanted || task.Fluents[f].Unit == nil:
		case less.isWanted || !more.isWanted && less.enough > -linear.Unbounded && more.enough == -linear.Unbounded:
			resources = append(resources, &Resource{Fluent: f, Sign: -1, enough: less.enough, isRenewable: less.isRenewable})
		default:
			resources = append(resources, &Resource{Fluent: f, Sign: 1, enough: more.enough, isRenewable: more.isRenewable})
		}
	}
	return resources
}

func (d demands) noteOperator(i int) {
	operator := &d.Operators[i]
	d.noteTests(operator.Pre, d.Shifts[i])
	for _, effect := range operator.Conditional {
		d.noteSwitches(effect.When)
	}
	for _, update := range operator.Updates {
		d.noteSwitches(update.When)
		d.noteReads(update.Value)
	}
	for _, shift := range d.Shifts[i] {
		for _, sign := range linear.Signs {
			if int(shift.Quantity) < len(d.Fluents) && shift.Toward(sign) > 0 {
				d.of(shift.Quantity, sign).isRenewable = true
			}
		}
	}
}

// noteTests takes the conditions of the goal, or of a step with those shifts.
func (d demands) noteTests(conditions []fdr.Fact, shifts []linear.Shift) {
	for _, fact := range conditions {
		threshold, isComparison := d.ThresholdOf(fact)
		if !isComparison {
			continue
		}
		terms := d.Quantities[threshold.Quantity].Terms
		if terms == nil {
			d.noteReads(d.Variables[fact.Var].Comparison.Value)
		}
		for _, term := range terms {
			sign := term.Coefficient * threshold.Sign
			isLimit := slices.ContainsFunc(shifts, func(s linear.Shift) bool { return s.Quantity == term.Fluent && s.Toward(-sign) > 0 })
			side := d.of(term.Fluent, sign)
			side.isWanted = side.isWanted || !isLimit
			side.enough = max(side.enough, threshold.Least)
			if len(terms) > 1 {
				side.enough = linear.Unbounded
			}
		}
	}
}

// noteSwitches takes conditions that a plan may need to hold or to fail.
func (d demands) noteSwitches(conditions []fdr.Fact) {
	for _, fact := range conditions {
		if comparison := d.Variables[fact.Var].Comparison; comparison != nil {
			d.noteReads(comparison.Value)
		}
	}
}

// noteReads takes an expression, if any, whose exact value matters.
func (d demands) noteReads(e *fdr.Expression) {
	if e == nil {
		return
	}
	for _, fluent := range linear.AppendReads(nil, e) {
		d.of(fluent, 1).isWanted = true
		d.of(fluent, -1).isWanted = true
	}
}
