package replay

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
)

// branch is one way in which the comparisons of a step turn out, where the bounds leave them open.
type branch struct {
	*Bounded
	supply Supply
	before *Situation
	// read has the estimated values of the step, by their index in valueKeys. Its branches share them.
	read map[int]form
	// duration is that of a durative step.
	duration form
	// choices has the outcome of each open comparison in turn. Those past its end hold.
	choices     []bool
	assumptions []assumption
}

// assumption gives a form some signs.
type assumption struct {
	form
	signs signs
}

// decide reports whether a form has one of some signs in this branch.
func (b *branch) decide(f form, wanted signs) bool {
	possible := b.span(f).signs()
	for _, a := range b.assumptions {
		if factor, rest := a.divide(f); factor != nil && len(rest.terms) == 0 && rest.constant.Sign() == 0 {
			possible &= a.times(factor)
		}
	}
	if possible&wanted == 0 || possible&^wanted == 0 {
		return possible&wanted != 0
	}
	if len(b.assumptions) == len(b.choices) {
		b.choices = append(b.choices, true)
	}
	holds := b.choices[len(b.assumptions)]
	if !holds {
		wanted = ^wanted
	}
	b.assumptions = append(b.assumptions, assumption{f, possible & wanted})
	return holds
}

// divide writes a form as a multiple of the assumption's, plus a rest. The factor is nil if they share no symbol.
func (a assumption) divide(f form) (factor *big.Rat, rest form) {
	for _, t := range slices.Backward(a.terms) {
		if at := f.find(t.symbol); at >= 0 {
			factor = new(big.Rat).Quo(f.terms[at].factor, t.factor)
			return factor, f.plus(new(big.Rat).Neg(factor), a.form)
		}
	}
	return nil, f
}

func (a assumption) times(factor *big.Rat) signs {
	if factor.Sign() < 0 {
		return a.signs.mirrored()
	}
	return a.signs
}

// span encloses a form under the assumptions.
func (b *branch) span(f form) Span {
	span := f.span()
	for _, a := range b.assumptions {
		factor, rest := a.divide(f)
		if factor == nil {
			continue
		}
		if a.times(factor)&negative == 0 {
			span.Lower = innermost(span.Lower, rest.span().Lower, -1)
		}
		if a.times(factor)&positive == 0 {
			span.Upper = innermost(span.Upper, rest.span().Upper, 1)
		}
	}
	return span
}

// cause names the value behind the latest assumption, or is "" without any.
func (b *branch) cause() string {
	if len(b.assumptions) == 0 {
		return ""
	}
	return b.assumptions[len(b.assumptions)-1].cause()
}

func (e *evaluator) comparesForms(f *formula) bool {
	c := f.comparison
	left, right := e.form(c.Left, e.formOfCall), e.form(c.Right, e.formOfCall)
	if !left.isDefined() || !right.isDefined() {
		return false
	}
	wanted := signsOf(c.Relation)
	if f.opposite {
		wanted ^= negative | zero | positive
	}
	return e.branch.decide(left.plus(minusOne, right), wanted)
}

// signsOf has those of left minus right at which a relation holds.
func signsOf(relation ast.Relation) (wanted signs) {
	for i, sign := range [...]signs{negative, zero, positive} {
		if relation.Holds(i - 1) {
			wanted |= sign
		}
	}
	return wanted
}

func (e *evaluator) formOfCall(call *ast.Expression) form {
	if call.Kind == ast.Duration {
		return e.branch.duration
	}
	b, index := e.branch, e.indexOf(call)
	if !b.isEstimated[call.Function] {
		return e.formAt(e.state, index)
	}
	value, wasRead := b.read[index]
	if !wasRead {
		key := e.valueKeys.Atoms[index]
		if span, isDefined := b.supply(key, b.before); isDefined {
			value = b.formOfValue(index, span)
		}
		b.read[index] = value
	}
	return value
}

// formOfValue gives a fixed value one symbol, until its bounds change.
func (b *Bounded) formOfValue(index int, span Span) form {
	if earlier, exists := b.fixed[index]; exists && earlier.span().equals(span) {
		return earlier
	}
	key := b.valueKeys.Atoms[index]
	value := formOf(span, ast.Printer{Task: b.task}.Apply(b.task.Functions[key.Predicate].Name, key.Args))
	if b.HasFixedValues && !span.IsPoint() {
		b.fixed[index] = value
	}
	return value
}

func (m *Machine) formAt(state State, index int) form {
	if value, changed := state.forms[index]; changed {
		return value
	}
	return form{constant: m.values[index]}
}

// someValue is one that a call may have, or nil for none.
func (e *evaluator) someValue(call *ast.Expression) *big.Rat {
	value := e.formOfCall(call)
	if !value.isDefined() {
		return nil
	}
	span := value.span()
	return cmp.Or(span.Lower, span.Upper, value.constant)
}

// form is ast.Expression.Evaluate for forms.
func (e *evaluator) form(x *ast.Expression, leaf func(*ast.Expression) form) (result form) {
	if x.Kind == ast.Number {
		return form{constant: x.Value}
	}
	if len(x.Parts) == 0 {
		return leaf(x)
	}
	for i, part := range x.Parts {
		switch value := e.form(part, leaf); {
		case !value.isDefined():
			return form{}
		case i == 0:
			result = value
		case x.Kind == ast.Sum:
			result = result.plus(one, value)
		case x.Kind == ast.Difference:
			result = result.plus(minusOne, value)
		case x.Kind == ast.Product:
			result = e.branch.product(result, value)
		default:
			result = e.branch.quotient(result, value)
		}
	}
	return result
}

func (b *branch) product(x, y form) form {
	switch {
	case len(x.terms) == 0:
		return y.scaled(x.constant)
	case len(y.terms) == 0:
		return x.scaled(y.constant)
	}
	return formOf(b.span(x).times(b.span(y)), x.cause())
}

func (b *branch) quotient(x, y form) form {
	if b.decide(y, zero) {
		return form{}
	}
	return b.product(x, formOf(b.span(y).inverse(), y.cause()))
}

// costForm is cost for forms.
func (e *evaluator) costForm(schema *ast.Action, compiled *action) (total form, fault string) {
	if e.task.Metric == nil {
		return form{constant: one}, ""
	}
	total.constant = new(big.Rat)
	for i, cost := range schema.Costs {
		e.forEachOnce(cost.ForAll, compiled.costs[i], func() {
			if amount := e.form(cost.Amount, e.formOfCall); amount.isDefined() {
				total = total.plus(one, amount)
			} else if fault == "" {
				fault = "its cost " + e.whyUndefined(cost.Amount)
			}
		})
	}
	return total, fault
}

// updateForms is updateNumbers for forms.
func (e *evaluator) updateForms(updates []update) (forms map[int]form, fault string) {
	forms = map[int]form{}
	maps.Copy(forms, e.state.forms)
	done := map[int]ast.Operation{}
	for _, u := range updates {
		e.forEachOnce(u.ForAll, u.firings, func() {
			if fault != "" {
				return
			}
			if reason := e.updateForm(forms, done, u.Update); reason != "" {
				fault = "it cannot " + u.Operation.String() + " " + e.printer().Expression(u.Target) + ": " + reason
			}
		})
	}
	return forms, fault
}

func (e *evaluator) updateForm(forms map[int]form, done map[int]ast.Operation, u ast.Update) (reason string) {
	index, amount := e.indexOf(u.Target), e.form(u.Amount, e.formOfCall)
	earlier, repeated := done[index]
	value := e.formAt(e.state, index)
	switch {
	case !amount.isDefined():
		return e.whyUndefined(u.Amount)
	case !value.isDefined() && u.Operation != ast.Assign:
		return "that has no value"
	case !repeated:
	case isAdditive(u.Operation) && isAdditive(earlier):
		value = forms[index]
	case u.Operation != ast.Assign || earlier != ast.Assign || !e.branch.decide(forms[index].plus(minusOne, amount), zero):
		return "that conflicts with the same step's " + earlier.String()
	}
	switch u.Operation {
	case ast.Increase:
		value = value.plus(one, amount)
	case ast.Decrease:
		value = value.plus(minusOne, amount)
	case ast.ScaleUp:
		value = e.branch.product(value, amount)
	case ast.ScaleDown:
		value = e.branch.quotient(value, amount)
	default:
		value = amount
	}
	if !value.isDefined() {
		return "that divides by zero"
	}
	if value.constant.Num().BitLen()+value.constant.Denom().BitLen() > maxBits {
		return fmt.Sprintf("the result is longer than the limit of %d bits", maxBits)
	}
	forms[index], done[index] = value, u.Operation
	return ""
}
