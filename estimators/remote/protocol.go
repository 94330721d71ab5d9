package remote

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"sync"

	"github.com/plandem-go/plandem/estimators"
)

type wireRequest struct {
	ID     int64    `json:"id"`
	Level  int      `json:"level"`
	Action string   `json:"action"`
	Args   []string `json:"args"`
	Cost   float64  `json:"cost"`
	State  []string `json:"state,omitzero"`
}

// toWire spells empty lists as [], so that estimators need no special case.
func toWire(id int64, request estimators.Request, levels []estimators.Scope) wireRequest {
	wire := wireRequest{id, request.Level, request.Action, request.Args, request.Cost, request.State}
	if wire.Args == nil {
		wire.Args = []string{}
	}
	if at := request.Level - 1; wire.State == nil && at >= 0 && at < len(levels) && levels[at] == estimators.PerEdge {
		wire.State = []string{}
	}
	return wire
}

// wireReply keeps its values raw, so that a bad one can be traced to its request.
type wireReply struct {
	ID         json.RawMessage `json:"id"`
	Lower      json.RawMessage `json:"lower"`
	Upper      json.RawMessage `json:"upper"`
	Final      json.RawMessage `json:"final"`
	Infeasible json.RawMessage `json:"infeasible"`
	Error      json.RawMessage `json:"error"`
}

func trimMessage(data []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\ufeff")))
}

// nonFinite finds the bounds that Python's json module writes and JSON lacks.
var nonFinite = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`("(?:lower|upper)"\s*:\s*)(NaN|-?Infinity)`)
})

// decode reads one reply or an array of them. NaN and Infinity become strings,
// so that the reply can still be told by its id.
func decode[T wireReply | []wireReply](data []byte) (replies T, err error) {
	data = trimMessage(data)
	if err = json.Unmarshal(data, &replies); err != nil {
		err = json.Unmarshal(nonFinite().ReplaceAll(data, []byte(`$1"$2"`)), &replies)
	}
	return replies, err
}

func absent(value json.RawMessage) bool { return value == nil || string(value) == "null" }

func (r *wireReply) id(hidden secrets) (int64, error) {
	if absent(r.ID) {
		if r.failed() {
			return 0, errors.New(hidden.excerpt(textOf(r.Error)))
		}
		return 0, errors.New(`a reply has no "id"`)
	}
	// Languages with only one kind of number may send 7.0 for 7.
	id, err := strconv.ParseFloat(string(r.ID), 64)
	if err != nil || id != float64(int64(id)) {
		return 0, fmt.Errorf(`a reply's "id" is %s, not a whole number`, hidden.excerpt(string(r.ID)))
	}
	return int64(id), nil
}

func (r *wireReply) failed() bool {
	return !absent(r.Error) && string(r.Error) != `""` && string(r.Error) != "false"
}

func (r *wireReply) answer(hidden secrets) (answer estimators.Answer, err error) {
	if r.failed() {
		return answer, errors.New(hidden.excerpt(textOf(r.Error)))
	}
	if answer.Infeasible, err = truth("infeasible", r.Infeasible, hidden); err != nil || answer.Infeasible {
		return answer, err
	}
	if answer.Final, err = truth("final", r.Final, hidden); err != nil {
		return answer, err
	}
	if absent(r.Lower) {
		return answer, errors.New(`the reply has no "lower"`)
	}
	if answer.Lower, err = number("lower", r.Lower, hidden); err != nil {
		return answer, err
	}
	if answer.HasUpper = !absent(r.Upper) && string(r.Upper) != `"Infinity"`; answer.HasUpper {
		answer.Upper, err = number("upper", r.Upper, hidden)
	}
	return answer, err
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
