package pddl

import (
	"maps"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	isViolated = "is-violated"
	// anonymous names the preferences that have no name, as VAL does.
	anonymous = "anonymous"
	// misplacedPreferences is the feature that a refusal names.
	misplacedPreferences = "preferences other than the goal's own"
)

// holdsPreference looks where PDDL3 allows one in a goal: under and and forall.
func (f *file) holdsPreference(n sexpr.Node) bool {
	switch f.operator(n) {
	case "preference":
		return true
	case "and", "forall":
		return slices.ContainsFunc(f.Items(n)[1:], f.holdsPreference)
	}
	return false
}

// hardGoal reads a part of the goal, and sets its preferences aside.
func (f *file) hardGoal(n sexpr.Node) *ast.Condition {
	if !f.holdsPreference(n) {
		return f.condition(n)
	}
	c := &ast.Condition{Pos: f.pos(n.Token)}
	switch f.Head(n) {
	case "preference":
		f.preference(n)
	case "forall":
		f.quantified(n, func(variables []ast.Variable, body sexpr.Node) {
			if hard := f.hardGoal(body); !isTrue(hard) {
				c.Kind, c.Variables, c.Parts = ast.ForAll, variables, []*ast.Condition{hard}
			}
		})
	default:
		for _, part := range f.Items(n)[1:] {
			if hard := f.hardGoal(part); !isTrue(hard) {
				c.Parts = append(c.Parts, hard)
			}
		}
	}
	return c
}

func isTrue(c *ast.Condition) bool { return c.Kind == ast.And && len(c.Parts) == 0 }

func (f *file) preference(n sexpr.Node) {
	name, operands := anonymous, f.Items(n)[1:]
	if len(operands) == 2 && !operands[0].IsList() && f.Word(operands[0])[0] != '?' {
		name, operands = f.Word(operands[0]), operands[1:]
	}
	if len(operands) != 1 {
		f.errorf(n, "expected (preference NAME CONDITION), with one condition; several are joined with (and ...)")
		return
	}
	if _, seen := f.preferences[name]; !seen {
		f.preferences[name] = len(f.task.Preferences)
	}
	preference := ast.Preference{Name: name, ForAll: slices.Clone(f.scope), Weight: new(big.Rat), Pos: f.pos(n.Token)}
	preference.Condition = f.condition(operands[0])
	f.task.Preferences = append(f.task.Preferences, preference)
}

// violations reads (is-violated NAME). It returns nil for a faulty one.
func (f *file) violations(n sexpr.Node) *ast.Expression {
	if !f.readsMetric {
		f.errorf(n, "only the metric can read is-violated")
		return nil
	}
	operands, ok := f.operands(n, 1, "(is-violated NAME)")
	if !ok {
		return nil
	}
	first, found := f.preferences[f.Word(operands[0])]
	switch {
	case operands[0].IsList():
		f.expected("the name of a preference", operands[0])
	case found:
		return &ast.Expression{Kind: ast.Violations, Function: first, Pos: f.pos(n.Token)}
	case f.log.counts[Unsupported] == 0: // or else it may be one that was refused
		f.unknown("preference", operands[0], maps.Keys(f.preferences))
	}
	return nil
}

// countedPreferences marks those that an expression reads, by the first of each name.
func countedPreferences(e *ast.Expression) map[int]bool {
	counted := map[int]bool{}
	e.Calls(func(call *ast.Expression) {
		if call.Kind == ast.Violations {
			counted[call.Function] = true
		}
	})
	return counted
}

// countAnonymous follows PDDL3, in which a preference with no name weighs 1.
func (b *builder) countAnonymous(metric *ast.Metric) {
	first, found := b.preferences[anonymous]
	if !found || countedPreferences(metric.Value)[first] {
		return
	}
	kind := ast.Sum
	if metric.Maximize {
		kind = ast.Difference
	}
	metric.Value = combine(kind, metric.Value, &ast.Expression{Kind: ast.Violations, Function: first, Pos: metric.Pos})
}

// warnOfUncounted names the preferences that no plan has a reason to meet.
func (b *builder) warnOfUncounted() {
	var counted map[int]bool
	if b.task.Metric != nil {
		counted = countedPreferences(b.task.Metric.Value)
	}
	for i, preference := range b.task.Preferences {
		if b.preferences[preference.Name] == i && !counted[i] {
			b.report(Warning, preference.Pos, "preference "+preference.Name+" counts for nothing, because no metric reads (is-violated "+preference.Name+")")
		}
	}
}

// weighPreferences gives each preference the weights that its name has in the metric.
func (l *linearForm) weighPreferences() {
	preferences := l.task.Preferences
	for _, term := range l.terms {
		if term.Value.Kind == ast.Violations {
			weight := preferences[term.Value.Function].Weight
			weight.Add(weight, term.Weight)
		}
	}
	for i, preference := range preferences {
		preferences[i].Weight = preferences[l.preferences[preference.Name]].Weight
	}
}
