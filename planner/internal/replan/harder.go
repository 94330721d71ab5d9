package replan

import (
	"maps"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// Subject is a predicate or a function in which two tasks' states may differ.
type Subject struct {
	Name     string
	IsStatic bool
}

// Harder reports whether every plan of the task after a Difference was a plan before
// it, and at no greater cost, so that a lower bound still holds. With fixedCosts,
// no step's cost may change at all. The two runs of a plan differ only in the subjects.
func Harder(before *ast.Task, difference Difference, fixedCosts bool) (subjects []Subject, isHarder bool) {
	if difference.LooserGoal {
		return nil, false
	}
	a := &analysis{task: before, names: namesOf(before), fixedCosts: fixedCosts, seen: map[Shift]bool{}}
	for _, shift := range difference.Shifts {
		if !a.isHarder(shift) {
			return nil, false
		}
	}
	for shift := range maps.Keys(a.seen) {
		subjects = append(subjects, Subject{shift.Name, IsStatic(before, shift)})
	}
	return subjects, true
}

// OnlyRaisesCosts reports whether nothing but costs depends on the function of a
// value such as "(travel a b)", and none of them falls as it rises.
func OnlyRaisesCosts(task *ast.Task, value string) bool {
	a := &analysis{task: task, names: namesOf(task), seen: map[Shift]bool{}}
	call, _ := a.names.call(value) // as in supplied
	rise := Shift{task.Functions[call.Predicate].Name, true, 1}
	if !a.isHarder(rise) || len(a.seen) > 1 {
		return false
	}
	// If no condition becomes true by a rise or by a fall, none moves.
	fall := Shift{rise.Name, true, -1}
	for action := range task.Snaps() {
		if !a.keepsConditions(action, fall) {
			return false
		}
	}
	return !a.ofCondition(task.Goal, fall).up
}

// IsStatic reports whether no step and no timed change alters what has shifted.
func IsStatic(task *ast.Task, shift Shift) bool {
	if shift.IsFunction {
		return slices.ContainsFunc(task.Functions, func(f ast.Function) bool { return f.Name == shift.Name && !f.Changes })
	}
	isShifted := func(atom ast.Atom) bool { return task.Predicates[atom.Predicate].Name == shift.Name }
	for action := range task.Snaps() {
		for _, effect := range action.Effects {
			if slices.ContainsFunc(effect.Add, isShifted) || slices.ContainsFunc(effect.Drop, isShifted) {
				return false
			}
		}
	}
	return true
}

// trend has the ways in which something may move when a Shift is made. For a condition, up is to become true.
type trend struct{ up, down bool }

var anyTrend = trend{true, true}

func trendOf(sign int) trend { return trend{up: sign >= 0, down: sign <= 0} }

func (t trend) or(other trend) trend { return trend{t.up || other.up, t.down || other.down} }
func (t trend) flipped() trend       { return trend{t.down, t.up} }
func (t trend) moves() bool          { return t.up || t.down }

type analysis struct {
	task       *ast.Task
	names      *names
	fixedCosts bool
	// seen has the shifts that are taken to be harder unless the analysis fails.
	seen map[Shift]bool
}

func (a *analysis) isHarder(shift Shift) bool {
	if a.seen[shift] {
		return true
	}
	a.seen[shift] = true
	if shift.Sign == 0 || shift.IsFunction && IsStatic(a.task, shift) && metricReads(a.task, shift.Name) {
		return false
	}
	if a.ofCondition(a.task.Goal, shift).up {
		return false
	}
	for _, preference := range a.task.Preferences {
		if a.ofCondition(preference.Condition, shift).moves() {
			return false
		}
	}
	for _, axiom := range a.task.Axioms {
		if a.ofCondition(axiom.Body, shift).moves() {
			return false
		}
	}
	for action := range a.task.Snaps() {
		if !a.keepsConditions(action, shift) || !a.keepsCosts(action, shift) || !a.keepsUpdates(action, shift) {
			return false
		}
	}
	return true
}

func (a *analysis) keepsConditions(action *ast.Action, shift Shift) bool {
	if a.ofCondition(action.Precondition, shift).up {
		return false
	}
	if durative := action.Durative; durative != nil {
		movesDuration := func(c ast.DurationConstraint) bool { return a.ofExpression(c.Value, shift).moves() }
		if a.ofCondition(durative.Invariant, shift).up || slices.ContainsFunc(durative.Constraints, movesDuration) {
			return false
		}
	}
	return !slices.ContainsFunc(action.Effects, func(e ast.Effect) bool { return a.ofCondition(e.When, shift).moves() })
}

func (a *analysis) keepsCosts(action *ast.Action, shift Shift) bool {
	for _, cost := range action.Costs {
		amount := a.ofExpression(cost.Amount, shift)
		if amount.down || amount.up && a.fixedCosts || a.ofCondition(cost.When, shift).moves() {
			return false
		}
	}
	return true
}

// keepsUpdates follows a shift into the numbers that are computed from it.
func (a *analysis) keepsUpdates(action *ast.Action, shift Shift) bool {
	for _, update := range action.Updates {
		moved := a.ofExpression(update.Amount, shift)
		switch update.Operation {
		case ast.Assign, ast.Increase:
		case ast.Decrease:
			moved = moved.flipped()
		default:
			if moved.moves() || a.ofExpression(update.Target, shift).moves() {
				return false
			}
		}
		target := a.task.Functions[update.Target.Function].Name
		if a.ofCondition(update.When, shift).moves() ||
			moved.up && !a.isHarder(Shift{target, true, 1}) || moved.down && !a.isHarder(Shift{target, true, -1}) {
			return false
		}
	}
	return true
}

// ofCondition takes nil for one that always holds.
func (a *analysis) ofCondition(c *ast.Condition, shift Shift) (t trend) {
	switch {
	case c == nil:
		return t
	case c.Kind == ast.Holds && !shift.IsFunction && c.Atom.Predicate == a.names.predicates[shift.Name]:
		return trendOf(shift.Sign)
	case c.Kind == ast.Compare:
		return a.ofComparison(c, shift)
	}
	for _, part := range c.Parts {
		t = t.or(a.ofCondition(part, shift))
	}
	if c.Kind == ast.Not {
		return t.flipped()
	}
	return t
}

func (a *analysis) ofComparison(c *ast.Condition, shift Shift) trend {
	excess := a.ofExpression(c.Left, shift).or(a.ofExpression(c.Right, shift).flipped())
	switch c.Relation {
	case ast.AtLeast, ast.Greater:
		return excess
	case ast.AtMost, ast.Less:
		return excess.flipped()
	}
	return excess.or(excess.flipped())
}

func (a *analysis) ofExpression(e *ast.Expression, shift Shift) (t trend) {
	switch e.Kind {
	case ast.Call:
		if shift.IsFunction && e.Function == a.names.functions[shift.Name] {
			return trendOf(shift.Sign)
		}
	case ast.Sum:
		for _, part := range e.Parts {
			t = t.or(a.ofExpression(part, shift))
		}
	case ast.Difference:
		return a.ofExpression(e.Parts[0], shift).or(a.ofExpression(e.Parts[1], shift).flipped())
	case ast.Product, ast.Quotient:
		return a.ofProduct(e, shift)
	}
	return t
}

// ofProduct knows the trend only where all other factors are numbers.
func (a *analysis) ofProduct(e *ast.Expression, shift Shift) (t trend) {
	sign, others := 1, 0
	for i, part := range e.Parts {
		if part.Kind == ast.Number {
			sign *= part.Value.Sign()
			continue
		}
		others++
		factor := a.ofExpression(part, shift)
		if factor.moves() && e.Kind == ast.Quotient && i > 0 {
			return anyTrend
		}
		t = t.or(factor)
	}
	switch {
	case t == anyTrend: // it may be undefined, even times 0
		return t
	case !t.moves() || sign == 0:
		return trend{}
	case others > 1:
		return anyTrend
	case sign < 0:
		return t.flipped()
	}
	return t
}

// compareGoals goes by the spelling of the conjuncts.
func compareGoals(before, after *ast.Task) (differ, mayBeLooser bool) {
	old, current := conjuncts(before, before.Goal), conjuncts(after, after.Goal)
	mayBeLooser = !slices.Equal(preferences(before), preferences(after))
	for text := range old {
		mayBeLooser = mayBeLooser || !current[text]
	}
	return mayBeLooser || len(old) != len(current), mayBeLooser
}

func conjuncts(task *ast.Task, c *ast.Condition) map[string]bool {
	if c.Kind != ast.And {
		return map[string]bool{spellCondition(task, c): true}
	}
	all := map[string]bool{}
	for _, part := range c.Parts {
		maps.Copy(all, conjuncts(task, part))
	}
	return all
}

func preferences(task *ast.Task) (texts []string) {
	for _, p := range task.Preferences {
		whole := &ast.Condition{Kind: ast.ForAll, Variables: p.ForAll, Parts: []*ast.Condition{p.Condition}}
		texts = append(texts, p.Name+" "+spellCondition(task, whole))
	}
	return texts
}

// spellCondition adds the numbers exactly, since the printer rounds those that never end.
func spellCondition(task *ast.Task, c *ast.Condition) string {
	text := ast.Printer{Task: task}.Condition(c)
	var addNumbers func(*ast.Expression)
	addNumbers = func(e *ast.Expression) {
		if e.Kind == ast.Number {
			text += " " + e.Value.RatString()
		}
		for _, part := range e.Parts {
			addNumbers(part)
		}
	}
	for pending := []*ast.Condition{c}; len(pending) > 0; pending = append(pending[1:], pending[0].Parts...) {
		if pending[0].Kind == ast.Compare {
			addNumbers(pending[0].Left)
			addNumbers(pending[0].Right)
		}
	}
	return text
}
