package remote

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/plandem-go/plandem/estimators"
)

const protocolVersion = "1"

const sampleDescription = `{"protocol": 1, "name": "mine", "version": "1", "levels": ["action"]}`

type wireDescription struct {
	Protocol json.RawMessage    `json:"protocol"`
	Name     string             `json:"name"`
	Version  json.RawMessage    `json:"version"`
	Levels   []estimators.Scope `json:"levels"`
	Floor    bool               `json:"floor"`
	Nested   bool               `json:"nested"`
	Actions  []string           `json:"actions"`
}

func parseDescription(data []byte, hidden secrets) (estimators.Description, error) {
	var wire wireDescription
	err := json.Unmarshal(trimMessage(data), &wire)
	mistyped, _ := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case wire.Protocol == nil:
		err = fmt.Errorf("expected a description such as %s, found: %s", sampleDescription, hidden.excerpt(string(data)))
	case textOf(wire.Protocol) != protocolVersion:
		err = fmt.Errorf("it speaks protocol %s, and this planner only protocol %s", hidden.excerpt(string(wire.Protocol)), protocolVersion)
	case mistyped != nil:
		err = fmt.Errorf("its description's %q cannot be a JSON %s", mistyped.Field, mistyped.Value)
	case wire.Name == "":
		err = errors.New(`its description has no "name"`)
	case len(wire.Levels) == 0:
		err = errors.New(`its description has no "levels"`)
	}
	for i, scope := range wire.Levels {
		if err == nil && scope != estimators.PerAction && scope != estimators.PerEdge {
			err = fmt.Errorf(`it describes level %d as %q, which is neither "action" nor "edge"`, i+1, hidden.excerpt(string(scope)))
		}
	}
	if err != nil {
		return estimators.Description{}, err
	}
	name, version := printable(hidden.hide(wire.Name)), textOf(wire.Version)
	if name != wire.Name { // names that now read alike must not share cached answers
		version += fmt.Sprintf(" %.8x", sha256.Sum256([]byte(wire.Name)))
	}
	return estimators.Description{
		Name: name, Version: version, Levels: wire.Levels, Floor: wire.Floor, Nested: wire.Nested, Actions: wire.Actions,
	}, nil
}

// textOf is a JSON string's content, "" for null, or any other value's spelling.
func textOf(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}
