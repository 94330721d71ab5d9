package ast

import "math/big"

// Evaluate returns the exact value of an expression, or nil where it has none.
// The value of each Call, TotalTime, Violations and Duration comes from call, which returns nil for none.
func (e *Expression) Evaluate(call func(*Expression) *big.Rat) *big.Rat {
	if e.Kind == Number {
		return e.Value
	}
	if e.isLeaf() || e.Kind == Duration {
		return call(e)
	}
	result := new(big.Rat)
	for i, part := range e.Parts {
		switch value := part.Evaluate(call); {
		case value == nil:
			return nil
		case i == 0:
			result.Set(value)
		case e.Kind == Sum:
			result.Add(result, value)
		case e.Kind == Product:
			result.Mul(result, value)
		case e.Kind == Difference:
			result.Sub(result, value)
		case value.Sign() == 0:
			return nil
		default:
			result.Quo(result, value)
		}
	}
	return result
}

func (e *Expression) isLeaf() bool {
	return e.Kind == Call || e.Kind == TotalTime || e.Kind == Violations
}

// Calls visits every Call, TotalTime and Violations of an expression, but no Duration.
func (e *Expression) Calls(visit func(call *Expression)) {
	if e.isLeaf() {
		visit(e)
	}
	for _, part := range e.Parts {
		part.Calls(visit)
	}
}

// Literals visits every atom of a condition, saying whether it stands under an
// odd number of negations. A nil condition has none.
func (c *Condition) Literals(visit func(holds *Condition, negated bool)) { c.literals(false, visit) }

func (c *Condition) literals(negated bool, visit func(*Condition, bool)) {
	if c == nil {
		return
	}
	if c.Kind == Holds {
		visit(c, negated)
	}
	for _, part := range c.Parts {
		part.literals(negated != (c.Kind == Not), visit)
	}
}
