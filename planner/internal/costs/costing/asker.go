package costing

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/costs/given"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
)

// asker translates between the ledger's numbers and an estimator's names.
type asker struct {
	External
	*Costs
	description estimators.Description
	schemas     given.Schemas
	// encoding is made when the first "given" arrives.
	encoding *given.Encoding
	// subjects, or edges in a plain graph, is made when the first "also" arrives.
	subjects *subjects
	edges    *plaingraph.Index
	// These keep their warnings to one.
	warnedOfRounding, warnedOfMisfit bool
}

// noise is the share of a number that the rounding of floats may blur, and the
// size below which a bound is taken for a float's attempt at 0.
const noise = 1e-12

// streamer is an estimator that hands over each answer as it arrives, so that
// the cache has it even if those asked with it never do.
type streamer interface {
	Stream(ctx context.Context, requests []estimators.Request, deliver func(index int, answer estimators.Answer)) error
}

func (a *asker) request(query ledger.Query) estimators.Request {
	action := a.actions.List[query.Label]
	request := About(a.description, action.Name, action.Args)
	request.Level, request.Retry = query.Level, query.Retry
	request.Cost = a.actions.costInRequest(query)
	if a.description.Levels[query.Level-1] == estimators.PerEdge && query.From != nil {
		request.State = a.actions.States.Atoms(query.From)
		for name, value := range a.actions.States.Values(query.From) {
			if request.Values == nil {
				request.Values = map[string]float64{}
			}
			request.Values[name] = fixed.ToFloat(value)
		}
	}
	return request
}

func (a *asker) ask(ctx context.Context, queries []ledger.Query) ([]ledger.Answer, error) {
	requests, answers := make([]estimators.Request, len(queries)), make([]ledger.Answer, len(queries))
	for i, query := range queries {
		requests[i], answers[i].Missing = a.request(query), true
	}
	faults := make([]error, len(queries))
	err := a.stream(ctx, requests, func(i int, stated estimators.Answer) {
		answers[i], faults[i] = a.receive(queries[i], requests[i], stated)
	})
	if err != nil && ctx.Err() != nil {
		return answers, ctx.Err()
	}
	if err = cmp.Or(cmp.Or(faults...), err); err != nil {
		return answers, Failure{err}
	}
	return answers, nil
}

// receive checks and caches a fresh answer. With a fault it is Missing, unless only its Also is to blame.
func (a *asker) receive(query ledger.Query, request estimators.Request, stated estimators.Answer) (ledger.Answer, error) {
	also := stated.Also
	stated.Also = estimators.Also{}
	if request.State == nil {
		stated.Given = estimators.Given{} // such a level holds in every state anyway
	}
	answer, err := a.convert(query, stated)
	if err == nil && stated.Given.IsSet() {
		answer.Given, err = a.readGiven(query, stated.Given)
		stated.Given = a.encoded().Stamp(stated.Given)
	}
	if err != nil {
		return ledger.Answer{Missing: true}, a.blame(query, err)
	}
	if a.Cache != nil && !stated.Unknown {
		request.Retry = 0
		if err := a.Cache.Store(a.description, a.masked(query.Label, request), stated); err != nil {
			return answer, err
		}
	}
	if answer.Also, err = a.readAlso(request, also); err != nil {
		return answer, a.blame(query, err)
	}
	return answer, nil
}

func (a *asker) stream(ctx context.Context, requests []estimators.Request, deliver func(int, estimators.Answer)) error {
	if streaming, ok := a.Estimator.(streamer); ok {
		return streaming.Stream(ctx, requests, deliver)
	}
	answers, err := a.Estimator.Estimate(ctx, requests)
	if err != nil {
		return err
	}
	if len(answers) != len(requests) {
		return fmt.Errorf("the estimator gave %d answers to %d requests", len(answers), len(requests))
	}
	for i, answer := range answers {
		deliver(i, answer)
	}
	return nil
}

func (a *asker) blame(query ledger.Query, err error) error {
	return Failure{fmt.Errorf("the estimator's answer for %s at level %d: %w", a.actions.name(query.Label), query.Level, err)}
}

// CheckExtras refuses what an answer may not have beside its bounds.
func CheckExtras(answer estimators.Answer) error {
	switch {
	case answer.Unknown && answer.Infeasible:
		return errors.New(`it is both "unknown" and "infeasible"`)
	case answer.Unknown && answer.HasUpper && !math.IsInf(answer.Upper, 1):
		return errors.New(`it is "unknown", but its upper bound says that the action can be done`)
	case answer.HasGuess && (!(answer.Guess >= 0) || math.IsInf(answer.Guess, 1)):
		return fmt.Errorf("the guess %v is not a finite number of at least 0", answer.Guess)
	case len(answer.Data) > estimators.MaxData:
		return fmt.Errorf(`"data" has %d bytes, above the limit of %d MiB: put it in a file, and send the name`, len(answer.Data), estimators.MaxData>>20)
	case answer.Data != "" && (!json.Valid([]byte(answer.Data)) || !utf8.ValidString(answer.Data)):
		return errors.New(`"data" is not JSON in UTF-8`)
	}
	return nil
}

// numbers leaves out the answer's Given and Also.
func (a *asker) numbers(stated estimators.Answer) (answer ledger.Answer, err error) {
	if !stated.HasUpper {
		stated.Upper = math.Inf(1)
	}
	if stated.Lower > stated.Upper && stated.Lower-stated.Upper <= noise*max(stated.Upper, 1) {
		stated.Lower = stated.Upper
	}
	answer.Final, answer.Stated.Lower, answer.Stated.Upper = stated.Final, stated.Lower, stated.Upper
	if answer.Interval, err = a.interval(stated); err != nil {
		return answer, err
	}
	if err := CheckExtras(stated); err != nil {
		return answer, err
	}
	answer.Unknown = stated.Unknown
	answer.Data = stated.Data
	if stated.HasGuess {
		answer.HasGuess = true
		answer.Guess = fixed.Cost(min(stated.Guess*float64(a.Scale.One()), float64(fixed.MaxEdge)))
	}
	return answer, nil
}

// convert is numbers for an answer that the search will use.
func (a *asker) convert(query ledger.Query, stated estimators.Answer) (ledger.Answer, error) {
	answer, err := a.numbers(stated)
	if err != nil {
		return answer, err
	}
	if stated.Given.IsSet() {
		answer.Literals = stated.Given.Literals
	}
	// The least name, so that the order of replies does not matter.
	if stated.Infeasible {
		name := a.actions.name(query.Label)
		a.Removed = min(cmp.Or(a.Removed, name), name)
	} else if answer.Lower == 0 && stated.Lower >= noise && !a.warnedOfRounding {
		a.warnedOfRounding = true
		a.warn(fmt.Sprintf("the search keeps %d decimal places, so the lower bound %v of %s counts as 0 there, which slows the proof: use a smaller unit",
			a.Scale, stated.Lower, a.actions.name(query.Label)))
	}
	return answer, nil
}

func (a *asker) schemaOf(label int32) *given.Schema {
	action := &a.actions.List[label]
	return a.schemas.Of(action.Name, action.Args)
}

func (a *asker) encoded() *given.Encoding {
	if a.encoding == nil {
		a.encoding = given.NewVocabulary(a.Task).Encode(a.actions.States.Layout())
	}
	return a.encoding
}

// readGiven checks the literals of a fresh answer.
func (a *asker) readGiven(query ledger.Query, promise estimators.Given) (func(int32) (cover.Condition, bool), error) {
	literals, err := a.encoded().Parse(promise.Literals(), a.schemaOf(query.Label))
	if err != nil {
		return nil, err
	}
	if literal := a.firstFalse(query, literals); literal != "" {
		return nil, fmt.Errorf("\"given\" has %q, which is false in the state of the request", literal)
	}
	return a.grounder(literals), nil
}

func (a *asker) firstFalse(query ledger.Query, literals []given.Literal) string {
	var state cover.State
	a.actions.States.Read(query.From, &state)
	return a.encoding.FirstFalse(literals, a.actions.List[query.Label].Args, state)
}

func (a *asker) grounder(literals []given.Literal) func(int32) (cover.Condition, bool) {
	return func(label int32) (cover.Condition, bool) {
		return a.encoding.Ground(literals, a.actions.List[label].Args)
	}
}

// interval rounds outwards, so that it still encloses the true cost.
func (a *asker) interval(answer estimators.Answer) (interval ledger.Interval, err error) {
	switch {
	case answer.Infeasible:
		return ledger.Exactly(fixed.Infinite), nil
	case math.IsNaN(answer.Lower) || math.IsNaN(answer.Upper):
		return interval, errors.New("a bound is not a number")
	case answer.Lower < 0 || answer.Upper < 0:
		return interval, fmt.Errorf("the bound %v is negative", min(answer.Lower, answer.Upper))
	case math.IsInf(answer.Lower, 1):
		return interval, errors.New("the lower bound is infinite; answer \"infeasible\" to remove an edge")
	case answer.Lower > answer.Upper:
		return interval, fmt.Errorf("the lower bound %v is above the upper bound %v", answer.Lower, answer.Upper)
	}
	var above, below fixed.Cost
	if interval.Lower, above, err = a.Scale.FromFloat(answer.Lower); err != nil {
		return interval, fmt.Errorf("%v is above the limit of %.2g: %w, or answer \"infeasible\" to remove an edge", answer.Lower, a.Scale.Float(fixed.MaxEdge), err)
	}
	// An upper bound too large to hold, such as 1e99 for "no idea", is as good as none.
	if below, interval.Upper, err = a.Scale.FromFloat(answer.Upper); err != nil {
		below, interval.Upper = fixed.Infinite, fixed.Infinite
	}
	a.Rounded = a.Rounded || above != interval.Lower || below != interval.Upper
	return interval, nil
}
