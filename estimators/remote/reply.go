package remote

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/fixed"
)

// maxGiven is the most literals in one reply's "given".
const maxGiven = 10_000

// wireReply keeps its values raw, so that a bad one can be traced to its request.
type wireReply struct {
	ID, Lower, Upper, Final, Infeasible, Given, Error json.RawMessage
	Unknown, Guess, Data, Also                        json.RawMessage
	// miscased lists the keys that were read in spite of their capitals, and
	// ignored those that were not read.
	miscased, ignored []string
}

func (r *wireReply) member(key string) *json.RawMessage {
	switch key {
	case "id":
		return &r.ID
	case "lower":
		return &r.Lower
	case "upper":
		return &r.Upper
	case "final":
		return &r.Final
	case "infeasible":
		return &r.Infeasible
	case "given":
		return &r.Given
	case "error":
		return &r.Error
	case "unknown":
		return &r.Unknown
	case "guess":
		return &r.Guess
	case "data":
		return &r.Data
	case "also":
		return &r.Also
	}
	return nil
}

// UnmarshalJSON differs from the default in that "Lower" never replaces "lower".
func (r *wireReply) UnmarshalJSON(data []byte) error {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(data, &members); err != nil {
		return err
	}
	r.fill(members)
	return nil
}

func (r *wireReply) fill(members map[string]json.RawMessage) {
	for _, key := range slices.Sorted(maps.Keys(members)) {
		proper := strings.ToLower(key)
		switch member := r.member(proper); {
		case member == nil || key != proper && members[proper] != nil:
			r.ignored = append(r.ignored, key)
		case key != proper:
			*member, r.miscased = members[key], append(r.miscased, key)
		default:
			*member = members[key]
		}
	}
}

func trimMessage(data []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\ufeff")))
}

// stringOrNonFinite finds the numbers that Python's json module writes and JSON
// lacks. It takes strings too, so as not to look inside them.
var stringOrNonFinite = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|-?Infinity`)
})

// decode reads a message. NaN and Infinity become strings, so that they do no
// harm in an ignored key, and a reply can still be told by its id.
func decode[T wireReply | []wireReply | wireDescription](data []byte) (message T, err error) {
	data = trimMessage(data)
	err = json.Unmarshal(data, &message)
	if _, malformed := errors.AsType[*json.SyntaxError](err); malformed {
		err = json.Unmarshal(stringOrNonFinite().ReplaceAllFunc(data, func(token []byte) []byte {
			if token[0] == '"' {
				return token
			}
			return strconv.AppendQuote(nil, string(token))
		}), &message)
	}
	return message, err
}

func absent(value json.RawMessage) bool { return value == nil || string(value) == "null" }

// isComplaint reports whether the value of an "error" key says that something failed.
func isComplaint(value json.RawMessage) bool {
	return !absent(value) && string(value) != `""` && string(value) != "false"
}

// lacks names the keys that the estimator may have meant in place of a missing one.
func (r *wireReply) lacks(key string, hidden secrets) string {
	if len(r.ignored) == 0 {
		return fmt.Sprintf("has no %q", key)
	}
	return fmt.Sprintf(`has no %q, and "%s" means nothing in the protocol`, key, hidden.excerpt(strings.Join(r.ignored, `" or "`)))
}

func (r *wireReply) id(hidden secrets) (int64, error) {
	if absent(r.ID) {
		if isComplaint(r.Error) {
			return 0, errors.New(hidden.excerpt(textOf(r.Error)))
		}
		return 0, errors.New("a reply " + r.lacks("id", hidden))
	}
	// Languages with only one kind of number may send 7.0 for 7.
	id, err := strconv.ParseFloat(string(r.ID), 64)
	if err != nil || id != float64(int64(id)) {
		return 0, fmt.Errorf(`a reply's "id" is %s, not a whole number`, hidden.excerpt(string(r.ID)))
	}
	return int64(id), nil
}

// answer leaves out "also".
func (r *wireReply) answer(hidden secrets) (answer estimators.Answer, err error) {
	if isComplaint(r.Error) {
		return answer, errors.New(hidden.excerpt(textOf(r.Error)))
	}
	if answer.Given, err = r.given(hidden); err != nil {
		return answer, err
	}
	if answer.Unknown, err = truth("unknown", r.Unknown, hidden); err != nil {
		return answer, err
	}
	if answer.Infeasible, err = truth("infeasible", r.Infeasible, hidden); err != nil || answer.Infeasible {
		return answer, err
	}
	if answer.Final, err = truth("final", r.Final, hidden); err != nil {
		return answer, err
	}
	if !absent(r.Data) {
		var compact bytes.Buffer
		_ = json.Compact(&compact, r.Data) // decoding has checked it
		answer.Data = compact.String()
	}
	err = r.readNumbers(&answer, hidden)
	return answer, err
}

func (r *wireReply) readNumbers(answer *estimators.Answer, hidden secrets) error {
	answer.HasUpper = !absent(r.Upper) && string(r.Upper) != `"Infinity"`
	answer.HasGuess = !absent(r.Guess)
	if string(r.Upper) == `"Infinity"` && absent(r.Lower) && !answer.HasGuess { // as a sampler says that it found no way
		answer.Unknown = true
	}
	if absent(r.Lower) && (!answer.HasUpper && !answer.HasGuess && !answer.Unknown || slices.ContainsFunc(r.ignored, resemblesLower)) {
		return errors.New("the reply " + r.lacks("lower", hidden))
	}
	var lowerFault, upperFault, guessFault error
	if !absent(r.Lower) {
		answer.Lower, lowerFault = number("lower", r.Lower, hidden)
	}
	if answer.HasUpper {
		answer.Upper, upperFault = number("upper", r.Upper, hidden)
	}
	if absent(r.Lower) && !answer.HasGuess && answer.Upper >= fixed.NoBound {
		answer.Upper, answer.HasUpper = 0, false
		answer.Unknown = true
	}
	if answer.HasGuess {
		answer.Guess, guessFault = number("guess", r.Guess, hidden)
	}
	return cmp.Or(lowerFault, upperFault, guessFault)
}

// resemblesLower tells a misspelt "lower" from one that was left out.
func resemblesLower(key string) bool {
	key = strings.ToLower(key)
	return strings.HasPrefix(key, "low") || key == "lo" || key == "lb"
}

func (r *wireReply) given(hidden secrets) (estimators.Given, error) {
	if absent(r.Given) {
		return estimators.Given{}, nil
	}
	var literals []string
	if json.Unmarshal(r.Given, &literals) != nil || slices.Contains(literals, "") {
		return estimators.Given{}, fmt.Errorf(`"given" is %s, not a list of literals such as ["(at ?v depot)"]`, hidden.excerpt(string(r.Given)))
	}
	if len(literals) > maxGiven {
		return estimators.Given{}, fmt.Errorf(`"given" has %d literals, above the limit of %d: list only what the answer depends on, or leave it out`, len(literals), maxGiven)
	}
	return estimators.NewGiven(literals...), nil
}

func truth(key string, value json.RawMessage, hidden secrets) (bool, error) {
	if !absent(value) && string(value) != "true" && string(value) != "false" {
		return false, fmt.Errorf("%q is %s, not true or false", key, hidden.excerpt(string(value)))
	}
	return string(value) == "true", nil
}

func number(key string, value json.RawMessage, hidden secrets) (float64, error) {
	x, err := strconv.ParseFloat(string(value), 64)
	if err != nil {
		return 0, fmt.Errorf("%q is %s, not a number", key, hidden.excerpt(string(value)))
	}
	return x, nil
}
