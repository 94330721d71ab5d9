package search

import (
	"cmp"
	"context"
	"fmt"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
)

// width is how many requests a caller's costs serve in the time of one.
func width(costs *estimators.GraphCosts) int {
	return costs.Options().Concurrency * costs.Options().Batch
}

// newLedger asks a caller's costs. A volunteered answer is a rule that holds in just one vertex.
func newLedger(costs *estimators.GraphCosts) *ledger.Ledger {
	config := ledger.Config{
		PerEdge: []bool{true}, Concurrency: width(costs), Attempts: cmp.Or(costs.Options().Attempts, ledger.DefaultAttempts),
		Eager: true, MayVolunteer: true, Read: readWords, OnlyAlsoHasGiven: true,
		Name: func(label int32) string { return fmt.Sprintf("label %d", label) },
	}
	levels := []int{1}
	for _, length := range costs.Ladders() {
		for len(levels) < length {
			levels = append(levels, len(levels)+1)
			config.PerEdge = append(config.PerEdge, true)
		}
		config.Ladders = append(config.Ladders, ledger.Ladder{Base: ledger.Unbounded, Levels: levels[:length]})
	}
	config.Ask = func(ctx context.Context, queries []ledger.Query) ([]ledger.Answer, error) {
		requests := make([]estimators.EdgeRequest, len(queries))
		for i, query := range queries {
			requests[i] = estimators.EdgeRequest{From: query.From, Label: query.Label, Level: query.Level, Retry: query.Retry}
		}
		stated, err := costs.Answer(ctx, requests)
		answers := make([]ledger.Answer, len(stated))
		for i, answer := range stated {
			answers[i] = forLedger(answer)
		}
		return answers, err
	}
	return ledger.New(config)
}

func forLedger(stated estimators.EdgeAnswer) ledger.Answer {
	answer := ledger.Answer{
		Interval: ledger.Interval{Lower: stated.Lower, Upper: stated.Upper},
		Final:    stated.Final, Unknown: stated.Unknown, Guess: stated.Guess, HasGuess: stated.HasGuess, Data: stated.Data,
	}
	for _, other := range stated.Also {
		volunteered := ledger.Volunteered{Labels: []int32{other.About.Label}, Level: other.About.Level, Answer: forLedger(other.Answer)}
		volunteered.Answer.Given = func(int32) (cover.Condition, bool) { return onlyAt(other.About.From), true }
		answer.Also = append(answer.Also, volunteered)
	}
	return answer
}

// readWords makes a variable of each half of a word.
func readWords(vertex []uint64, into *cover.State) {
	into.Values = into.Values[:0]
	for _, word := range vertex {
		into.Values = append(into.Values, int32(word), int32(word>>32))
	}
}

func onlyAt(vertex []uint64) (condition cover.Condition) {
	var state cover.State
	readWords(vertex, &state)
	for variable, value := range state.Values {
		condition.Tests = append(condition.Tests, cover.Test{Var: int32(variable), Value: value})
	}
	return condition
}
