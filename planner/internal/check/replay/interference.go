package replay

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// accessKind is what an event does with an atom or a value. Two events interfere
// where they do different things with one, or both set one value (Fox and Long 2003).
type accessKind uint8

const (
	reads accessKind = iota
	adds
	deletes
	// shifts is an increase or a decrease, and sets any other update.
	shifts
	sets
)

func (k accessKind) String() string {
	return [...]string{"reads", "adds", "deletes", "changes", "sets"}[k]
}

type access struct {
	kind    accessKind
	isValue bool
	// index is an atom's bit in a State, or a value's place in valueKeys.
	index int
}

// footprint collects the accesses of one event.
type footprint struct {
	*evaluator
	accesses []access
}

// accesses lists, once each, what an event touches in the present state. As in VAL,
// a condition reads all that it mentions, and a when counts only where it fires.
func (t *timeline) accesses(ev event) []access {
	return t.evaluator(ev, t.state()).accessesOf(ev.snap, t.constraintsAt(ev))
}

func (e *evaluator) accessesOf(snap *ast.Action, constraints []ast.DurationConstraint) []access {
	f := footprint{evaluator: e}
	compiled := e.compiled(snap)
	f.readCondition(snap.Precondition, nil)
	for _, constraint := range constraints {
		f.readExpression(constraint.Value, nil)
	}
	if d := snap.Durative; d != nil && d.Recalls {
		for _, effect := range d.End.Effects {
			f.readRecalled(effect.When, effect.ForAll)
		}
		for _, u := range slices.Concat(d.End.Updates, d.End.Tallies) {
			f.readRecalled(u.When, u.ForAll)
		}
	}
	for i, effect := range snap.Effects {
		f.forEachOnce(effect.ForAll, compiled.effects[i], func() {
			f.readCondition(effect.When, nil)
			for _, atom := range effect.Add {
				f.accesses = append(f.accesses, access{kind: adds, index: f.bit(atom)})
			}
			for _, atom := range effect.Drop {
				f.accesses = append(f.accesses, access{kind: deletes, index: f.bit(atom)})
			}
		})
	}
	for _, u := range compiled.updates {
		kind := sets
		if isAdditive(u.Operation) {
			kind = shifts
		}
		f.forEachOnce(u.ForAll, u.firings, func() {
			f.readCondition(u.When, nil)
			f.readExpression(u.Amount, nil)
			f.accesses = append(f.accesses, access{kind: kind, isValue: true, index: f.indexOf(u.Target)})
		})
	}
	seen := map[access]bool{}
	return slices.DeleteFunc(f.accesses, func(a access) bool {
		repeated := seen[a]
		seen[a] = true
		return repeated
	})
}

// readCondition takes the variables of the quantifiers around a condition.
func (f *footprint) readCondition(c *ast.Condition, quantified []ast.Variable) {
	switch {
	case c == nil, c.Kind == ast.AtStart, c.Kind == ast.OverAll:
	case c.Kind == ast.Holds && !f.static[c.Atom.Predicate]:
		f.eachInstance(c.Atom.Args, quantified, func() {
			f.accesses = append(f.accesses, access{kind: reads, index: f.bit(c.Atom)})
		})
	case c.Kind == ast.Compare:
		f.readExpression(c.Left, quantified)
		f.readExpression(c.Right, quantified)
	default:
		for _, part := range c.Parts {
			if c.Kind != ast.Or || !f.isOtherCase(part, quantified) {
				f.readCondition(part, slices.Concat(quantified, c.Variables))
			}
		}
	}
}

// isOtherCase takes a choice under a quantifier for none, which reads less than the planner does.
func (f *footprint) isOtherCase(c *ast.Condition, quantified []ast.Variable) bool {
	return model.IsOtherCase(c, func(term ast.Term) ast.Term {
		if slices.ContainsFunc(quantified, func(v ast.Variable) bool { return ast.VariableTerm(v.Slot) == term }) {
			return term
		}
		return f.object(term)
	})
}

// readRecalled reads, at a step's start, what a when of its end asks about that moment.
func (f *footprint) readRecalled(when *ast.Condition, quantified []ast.Variable) {
	switch {
	case when == nil:
	case when.Kind == ast.AtStart:
		f.readCondition(when.Parts[0], quantified)
	case when.Kind == ast.And:
		for _, part := range when.Parts {
			f.readRecalled(part, quantified)
		}
	}
}

func (f *footprint) readExpression(e *ast.Expression, quantified []ast.Variable) {
	e.Calls(func(call *ast.Expression) {
		if f.task.Functions[call.Function].Changes {
			f.eachInstance(call.Args, quantified, func() {
				f.accesses = append(f.accesses, access{kind: reads, isValue: true, index: f.indexOf(call)})
			})
		}
	})
}

// eachInstance binds, in every way, the quantified variables that some arguments have.
// It restores the binding, which a query under way may still need.
func (f *footprint) eachInstance(args []ast.Term, quantified []ast.Variable, visit func()) {
	if len(quantified) == 0 {
		visit()
		return
	}
	variable := quantified[0]
	objects := f.task.Types[variable.Type].Objects
	if !slices.Contains(args, ast.VariableTerm(variable.Slot)) {
		objects = objects[:min(len(objects), 1)]
	}
	defer func(bound ast.Term) { f.binding[variable.Slot] = bound }(f.binding[variable.Slot])
	for _, object := range objects {
		if f.stopped() {
			return
		}
		f.binding[variable.Slot] = ast.Term(object)
		f.eachInstance(args, quantified[1:], visit)
	}
}

// derivedChanges lists the derived atoms that differ between two states.
func (t *timeline) derivedChanges(before, after State) (changes []access) {
	for i, predicate := range t.m.task.Predicates {
		if !predicate.Derived {
			continue
		}
		for _, number := range t.m.byPredicate[i] {
			switch bit := number - t.m.staticCount; {
			case after.has(bit) && !before.has(bit):
				changes = append(changes, access{kind: adds, index: bit})
			case before.has(bit) && !after.has(bit):
				changes = append(changes, access{kind: deletes, index: bit})
			}
		}
	}
	return changes
}

// checkInterference holds an event's accesses against those before it, and records them.
func (t *timeline) checkInterference(ev event, touched []access) error {
	since := new(big.Rat).Sub(ev.time, t.Epsilon)
	if t.Slack != nil {
		since.Add(since, t.Slack)
	}
	for _, own := range touched {
		for kind := reads; kind <= sets; kind++ {
			if kind == own.kind && kind != sets {
				continue
			}
			other := access{kind, own.isValue, own.index}
			for _, earlier := range slices.Backward(t.recent[other]) {
				if earlier.time.Cmp(since) <= 0 && earlier.time.Cmp(ev.time) < 0 {
					break
				}
				// The plan has no say in the times between timed changes, nor in a short duration.
				if earlier.step != ev.step || earlier.isEnd != ev.isEnd && earlier.time.Cmp(ev.time) == 0 {
					return t.interference(ev, own, earlier, other)
				}
			}
		}
	}
	for _, own := range touched {
		t.recent[own] = append(t.recent[own], ev)
	}
	return nil
}

func (t *timeline) interference(ev event, own access, other event, others access) error {
	if ev.step < 0 {
		return t.interference(other, others, ev, own)
	}
	return t.refuse(ev, &Failure{fmt.Sprintf("it %s %s, which %s %s at %s; events that interfere must be at least %s apart",
		own.kind, t.spellAccessed(own), t.name(other), others.kind, ast.FormatNumber(other.time), ast.FormatNumber(t.Epsilon))})
}

func (t *timeline) spellAccessed(a access) string {
	printer := ast.Printer{Task: t.m.task}
	if a.isValue {
		key := t.m.valueKeys.Atoms[a.index]
		return printer.Apply(t.m.task.Functions[key.Predicate].Name, key.Args)
	}
	return printer.Atom(t.m.known.Atoms[t.m.staticCount+a.index])
}

// blame names an event of the latest happening that changed what a false invariant reads, or returns "".
func (t *timeline) blame(happening []event, e *evaluator, invariant *ast.Condition) string {
	f := footprint{evaluator: e}
	f.readCondition(e.falsePart(invariant), nil)
	for _, read := range f.accesses {
		for kind := adds; kind <= sets; kind++ {
			users := t.recent[access{kind, read.isValue, read.index}]
			if last := len(users) - 1; last >= 0 && users[last].time.Cmp(happening[0].time) == 0 {
				return fmt.Sprintf(", once %s %s %s", t.name(users[last]), kind, t.spellAccessed(read))
			}
		}
	}
	return ""
}

// falsePart returns the first conjunct of a condition that is false, or nil.
func (e *evaluator) falsePart(c *ast.Condition) *ast.Condition {
	for _, part := range c.Parts {
		if !e.holds(compile(part, false)) {
			return part
		}
	}
	return nil
}
