package pddl

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/plandem-go/plandem/internal/text/sexpr"
	"github.com/plandem-go/plandem/pddl/ast"
)

const (
	// maxDigits limits both the length of a number and its exponent.
	maxDigits = 400
	// maxFactors limits the operands of all products and quotients in an expression.
	maxFactors = 64
)

// boundedExpression reads a whole expression. It returns nil for a faulty one.
func (f *file) boundedExpression(n sexpr.Node) *ast.Expression {
	e := f.expression(n)
	if e != nil && f.factorsOf(e) > maxFactors {
		f.errorf(n, "this expression has more factors than the limit of %d", maxFactors)
		return nil
	}
	return e
}

// factorsOf judges each summand of a metric alone, since that may weigh any number of preferences.
func (f *file) factorsOf(e *ast.Expression) (count int) {
	if !f.readsMetric {
		return countFactors(e)
	}
	if e.Kind == ast.Sum || e.Kind == ast.Difference {
		for _, part := range e.Parts {
			count = max(count, f.factorsOf(part))
		}
		return count
	}
	for _, part := range e.Parts {
		count += 1 + f.factorsOf(part)
	}
	return count
}

func countFactors(e *ast.Expression) (count int) {
	if e.Kind == ast.Product || e.Kind == ast.Quotient {
		count = len(e.Parts)
	}
	for _, part := range e.Parts {
		count += countFactors(part)
	}
	return count
}

func isArithmetic(head string) bool { return head == "+" || head == "-" || head == "*" || head == "/" }

func (f *file) expression(n sexpr.Node) *ast.Expression {
	n = f.unwrapped(n)
	e := &ast.Expression{Pos: f.pos(n.Token)}
	name, args := f.call(n)
	_, isFunction := f.functions[f.Word(name)]
	ok := false
	switch {
	case f.stopped():
	case isArithmetic(f.Head(n)):
		ok = f.arithmetic(n, e)
	case f.Head(n) == isViolated && !isFunction:
		return f.violations(n)
	case f.isDurationVariable(n) && f.readsDuration:
		e.Kind, ok = ast.Duration, true
	case f.isDurationVariable(n):
		f.errorf(n, "only the conditions and effects of a durative action can read ?duration")
	case f.Word(n) == "#t":
		f.refuse(n, "continuous effects", "#t")
	case f.Word(n)[0] == '?':
		if f.log.counts[Unsupported] == 0 { // or else it may be a parameter that was refused for being a number
			f.errorf(n, "expected a number or a function, found %s, which stands for an object", f.show(n))
		}
	case !isFunction && len(args) == 0 && looksNumeric(f.Word(name)):
		e.Value = f.number(name)
		ok = e.Value != nil
	default:
		return f.function(n)
	}
	if !ok {
		return nil
	}
	return e
}

func (f *file) arithmetic(n sexpr.Node, e *ast.Expression) bool {
	for _, operand := range f.Items(n)[1:] {
		e.Parts = append(e.Parts, f.expression(operand))
	}
	switch operator, count := f.Head(n), len(e.Parts); {
	case operator == "+" && count > 0:
		e.Kind = ast.Sum
	case operator == "*" && count > 0:
		e.Kind = ast.Product
	case operator == "-" && count == 1:
		e.Kind, e.Parts = ast.Difference, []*ast.Expression{{Value: new(big.Rat), Pos: e.Pos}, e.Parts[0]}
	case operator == "-" && count == 2:
		e.Kind = ast.Difference
	case operator == "/" && count == 2:
		e.Kind = ast.Quotient
		if divisor := e.Parts[1]; divisor != nil && divisor.Kind == ast.Number && divisor.Value.Sign() == 0 {
			f.errorf(n, "division by zero")
		}
	default:
		f.errorf(n, "%s takes 2 operands, not %d", operator, count)
		return false
	}
	return !slices.Contains(e.Parts, nil)
}

func looksNumeric(word string) bool {
	word = strings.TrimLeft(word, "+-.")
	return word != "" && '0' <= word[0] && word[0] <= '9'
}

// number reads a decimal, such as 5, +2, .5, 5. or 1e3, or a fraction such as
// 17/10, exactly. It returns nil for a faulty one.
func (f *file) number(n sexpr.Node) *big.Rat {
	text := f.Word(n)
	if value, known := f.numbers[text]; known {
		return value
	}
	if strings.Contains(text, ",") {
		f.errorf(n, "%s is not a number: write decimals with a point, and no separator for thousands", f.show(n))
		return nil
	}
	numerator, denominator, isFraction := strings.Cut(text, "/")
	value := f.decimal(n, numerator)
	if value == nil {
		return nil
	}
	if isFraction {
		divisor := f.decimal(n, denominator)
		if divisor == nil {
			return nil
		}
		if divisor.Sign() == 0 {
			f.errorf(n, "division by zero")
			return nil
		}
		value.Quo(value, divisor)
	}
	f.numbers[text] = value
	return value
}

// decimal reads a number's text, or one side of a fraction.
func (f *file) decimal(n sexpr.Node, text string) *big.Rat {
	_, exponentText, _ := strings.Cut(text, "e")
	exponent, _ := strconv.Atoi(exponentText) // saturates, and is 0 for what SetString refuses
	if looksNumeric(text) && (len(text) > maxDigits || exponent > maxDigits || exponent < -maxDigits) {
		f.errorf(n, "%s is beyond the limit of %d digits", f.show(n), maxDigits)
		return nil
	}
	if looksNumeric(text) && strings.Trim(text, "0123456789+-.e") == "" {
		if value, ok := new(big.Rat).SetString(text); ok {
			return value
		}
	}
	f.expected("a number", n)
	return nil
}
