package remote

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/plandem-go/plandem/estimators"
)

const protocolVersion = "1"

// maxCount caps the numbers of requests that a description names.
const maxCount = 1 << 16

const sampleDescription = `{"protocol": 1, "name": "mine", "version": "1", "levels": ["action"]}`

type wireDescription struct {
	Protocol    json.RawMessage     `json:"protocol"`
	Name        string              `json:"name"`
	Version     json.RawMessage     `json:"version"`
	Levels      []estimators.Scope  `json:"levels"`
	Floor       bool                `json:"floor"`
	Nested      bool                `json:"nested"`
	Actions     []string            `json:"actions"`
	Functions   []string            `json:"functions"`
	Ignores     map[string][]string `json:"ignores"`
	Latency     []float64           `json:"latency"`
	Price       []float64           `json:"price"`
	Batch       float64             `json:"batch"`
	Concurrency float64             `json:"concurrency"`
	Task        bool                `json:"task"`
	Follows     bool                `json:"follows_tasks"`
	Error       json.RawMessage     `json:"error"`
}

// profile is a description with the keys that only the transport needs.
type profile struct {
	estimators.Description
	// batch is the most requests in one array; 0 means that none was asked for.
	batch int
	// concurrency is how many requests a child works on at once, or 0 if it does not say.
	concurrency int
	wantsTask   bool
	// followsTasks tells that it takes one task after another, and that its answers say what they rest on.
	followsTasks bool
}

// batchSize is the most requests in one line, or in a POST to a service that asks for batches.
func (p profile) batchSize(options Options) int {
	return max(1, min(p.batch, cmp.Or(options.Batch, p.batch)))
}

func parseProfile(data []byte, hidden secrets) (profile, error) {
	wire, err := decode[wireDescription](data)
	mistyped, _ := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case wire.Protocol == nil && isComplaint(wire.Error):
		err = errors.New(hidden.excerpt(textOf(wire.Error)))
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
	if err = cmp.Or(err, wire.checkNumbers()); err != nil {
		return profile{}, err
	}
	name, version := printable(hidden.hide(wire.Name)), textOf(wire.Version)
	if name != wire.Name { // names that now read alike must not share cached answers
		version += fmt.Sprintf(" %.8x", sha256.Sum256([]byte(wire.Name)))
	}
	description := estimators.Description{
		Name: name, Version: version, Levels: wire.Levels, Floor: wire.Floor, Nested: wire.Nested, Actions: wire.Actions,
		Functions: wire.Functions, Ignores: wire.Ignores, Price: wire.Price,
	}
	for _, seconds := range wire.Latency {
		description.Latency = append(description.Latency, time.Duration(min(seconds, math.MaxInt32)*float64(time.Second)))
	}
	return profile{description, int(min(wire.Batch, maxCount)), int(min(wire.Concurrency, maxCount)), wire.Task, wire.Follows}, nil
}

func (w *wireDescription) checkNumbers() error {
	return cmp.Or(checkCount("batch", w.Batch), checkCount("concurrency", w.Concurrency),
		checkByLevel("latency", w.Latency, len(w.Levels)), checkByLevel("price", w.Price, len(w.Levels)))
}

func checkCount(key string, count float64) error {
	if count < 0 || count != math.Trunc(count) {
		return fmt.Errorf("its description's %q is %v, not a number of requests", key, count)
	}
	return nil
}

func checkByLevel(key string, numbers []float64, levels int) error {
	switch {
	case len(numbers) == 0:
	case len(numbers) != levels:
		return fmt.Errorf("its description's %q needs one number for each level, which makes %d, not %d", key, levels, len(numbers))
	case slices.Min(numbers) < 0:
		return fmt.Errorf("its description's %q has the negative number %v", key, slices.Min(numbers))
	}
	return nil
}

// textOf is a JSON string's content, "" for null, or any other value's spelling.
func textOf(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}
