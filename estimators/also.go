package estimators

import "slices"

// Volunteered is an answer to a question that was not asked. It names an Action
// or a Function, or else is about the request's. Its Args and Level are the
// request's where they are nil and 0. At a PerEdge level its Answer needs a
// Given, which need not hold in the request's state.
type Volunteered struct {
	Action   string
	Function string
	Args     []string
	Level    int
	// Answer has no Also of its own.
	Answer Answer
}

// Also lists the answers that come with another. The zero value has none. It
// keeps Answer comparable, but two lists are equal only if they are one and the same.
type Also struct{ answers *[]Volunteered }

// MaxAlso is the most answers in an Also.
const MaxAlso = 100_000

// NewAlso returns a list of answers.
func NewAlso(answers ...Volunteered) Also {
	if len(answers) == 0 {
		return Also{}
	}
	return Also{new(slices.Clone(answers))}
}

// Answers returns the list, which must not be changed.
func (a Also) Answers() []Volunteered {
	if a.answers == nil {
		return nil
	}
	return *a.answers
}

// Question is the request that the answer would serve, without a cost or a state.
func (v Volunteered) Question(asked Request) Request {
	question := Request{Level: asked.Level, Action: asked.Action, Function: asked.Function, Args: asked.Args}
	if v.Level != 0 {
		question.Level = v.Level
	}
	if v.Action != "" || v.Function != "" {
		question.Action, question.Function = v.Action, v.Function
	}
	if v.Args != nil {
		question.Args = v.Args
	}
	return question
}
