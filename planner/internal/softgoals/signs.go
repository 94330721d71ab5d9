package softgoals

import "github.com/plandem-go/plandem/pddl/ast"

// sign says what a number may be, besides 0.
type sign struct{ negative, positive bool }

func signOf(value int) sign { return sign{value < 0, value > 0} }

func (s sign) or(other sign) sign {
	return sign{s.negative || other.negative, s.positive || other.positive}
}

func (s sign) times(other sign) sign {
	return sign{
		negative: s.negative && other.positive || s.positive && other.negative,
		positive: s.positive && other.positive || s.negative && other.negative,
	}
}

// signs has a sign for each function. It takes one that changes not to fall
// below 0, which is only a guess: grounding has the last word on what is left.
type signs []sign

func newSigns(task *ast.Task) signs {
	byFunction := make(signs, len(task.Functions))
	for i, function := range task.Functions {
		byFunction[i].positive = function.Changes
		for _, entry := range function.Values {
			byFunction[i] = byFunction[i].or(signOf(entry.Value.Sign()))
		}
	}
	return byFunction
}

func (s signs) of(e *ast.Expression) sign {
	switch e.Kind {
	case ast.Number:
		return signOf(e.Value.Sign())
	case ast.Call:
		return s[e.Function]
	case ast.Difference:
		return s.of(e.Parts[0]).or(s.of(e.Parts[1]).times(signOf(-1)))
	}
	result := s.of(e.Parts[0])
	for _, part := range e.Parts[1:] {
		if e.Kind == ast.Sum {
			result = result.or(s.of(part))
		} else {
			result = result.times(s.of(part))
		}
	}
	return result
}
