package estimators

import (
	"errors"
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// EdgeRequest asks for one level's bounds on the edge with a label that leaves a vertex.
type EdgeRequest struct {
	From  []uint64
	Label int32
	// Level counts from 1.
	Level int
	// Retry counts the Unknown answers that this question has had.
	Retry int
}

func (r EdgeRequest) blame(err error) error {
	return fmt.Errorf("label %d at level %d: %w", r.Label, r.Level, err)
}

// EdgeAnswer is Answer in whole units below 2^56. A Lower of search.Infinite
// removes the edge, and Data may be any text.
type EdgeAnswer struct {
	Lower, Upper   int64
	HasUpper       bool
	Final, Unknown bool
	Guess          int64
	HasGuess       bool
	Data           string
	Also           []VolunteeredEdge
}

// VolunteeredEdge is an answer to a question that was not asked.
type VolunteeredEdge struct {
	// About has the request's Level if its own is 0.
	About EdgeRequest
	// Answer has no Also of its own.
	Answer EdgeAnswer
}

// normal checks an answer, and returns it with nothing left out and no memory of the caller's.
func (c *GraphCosts) normal(request EdgeRequest, answer EdgeAnswer) (EdgeAnswer, error) {
	if !answer.HasUpper {
		answer.Upper, answer.HasUpper = fixed.Infinite, true
	}
	switch {
	case !isBound(answer.Lower) || !isBound(answer.Upper):
		return answer, fmt.Errorf("the bounds [%d, %d] are out of range", answer.Lower, answer.Upper)
	case answer.HasGuess && (answer.Guess < 0 || answer.Guess >= fixed.MaxEdge):
		return answer, fmt.Errorf("the guess %d is out of range", answer.Guess)
	case answer.Unknown && (answer.Lower == fixed.Infinite || answer.Upper < fixed.Infinite):
		return answer, errors.New("the answer is Unknown, but its bounds say whether the edge exists")
	}
	answer.Also = slices.Clone(answer.Also)
	for i := range answer.Also {
		if err := c.normalize(request, &answer.Also[i]); err != nil {
			return answer, fmt.Errorf("entry %d of Also: %w", i+1, err)
		}
	}
	return answer, nil
}

func (c *GraphCosts) normalize(asked EdgeRequest, other *VolunteeredEdge) (err error) {
	other.About.From = slices.Clone(other.About.From)
	if other.About.Level == 0 {
		other.About.Level = asked.Level
	}
	switch {
	case len(other.About.From) != len(asked.From):
		return fmt.Errorf("its From has %d words, and a vertex has %d", len(other.About.From), len(asked.From))
	case len(other.Answer.Also) > 0:
		return errors.New("it has an Also of its own")
	}
	if err := c.checkRequest(other.About); err != nil {
		return other.About.blame(err)
	}
	other.Answer, err = c.normal(other.About, other.Answer)
	return err
}

func isBound(c fixed.Cost) bool { return 0 <= c && c < fixed.MaxEdge || c == fixed.Infinite }
