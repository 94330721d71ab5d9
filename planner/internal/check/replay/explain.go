package replay

import (
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl/ast"
)

// maxExplanation is the length at which a formula is cut short in a message.
const maxExplanation = 400

// explain spells the smallest part of a false condition that it needs and lacks,
// and says that it is false.
func (e *evaluator) explain(c *ast.Condition) string {
	switch c.Kind {
	case ast.And:
		for _, part := range c.Parts {
			if !e.holds(compile(part, false)) {
				return e.explain(part)
			}
		}
	case ast.ForAll:
		if e.exists(compile(c, false).query()) {
			return e.explain(c.Parts[0])
		}
	}
	return shorten(e.printer().Condition(c)) + " is false" + shorten(e.valuesIn(c))
}

// valuesIn spells the values that a comparison reads, as ": (fuel) is 2".
func (e *evaluator) valuesIn(c *ast.Condition) string {
	for c.Kind == ast.Not {
		c = c.Parts[0]
	}
	if c.Kind != ast.Compare {
		return ""
	}
	var values []string
	for _, side := range []*ast.Expression{c.Left, c.Right} {
		side.Calls(func(call *ast.Expression) {
			text := e.printer().Expression(call) + " has no value"
			if value := e.value(call); value != nil {
				text = e.printer().Expression(call) + " is " + ast.FormatNumber(value)
			}
			if len(values) < maxExplanation && !slices.Contains(values, text) {
				values = append(values, text)
			}
		})
	}
	if len(values) == 0 {
		return ""
	}
	return ": " + strings.Join(values, ", ")
}

// whyUndefined says why an expression has no value.
func (e *evaluator) whyUndefined(amount *ast.Expression) string {
	reason := ""
	amount.Calls(func(call *ast.Expression) {
		if reason == "" && e.value(call) == nil {
			reason = e.printer().Expression(call) + " has no value"
		}
	})
	if reason == "" {
		return shorten(e.printer().Expression(amount)) + " divides by zero"
	}
	return reason
}

func shorten(text string) string {
	if len(text) > maxExplanation {
		return strings.ToValidUTF8(text[:maxExplanation], "") + " ..."
	}
	return text
}
