package cache

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

// key is a SHA-256. States are long, and their digest keeps every row small.
type key [sha256.Size]byte

// keyOf covers an estimator's name and version and a whole request. It puts its
// length before each text and list, so no two requests run together.
func keyOf(estimator estimators.Description, request estimators.Request) key {
	data := make([]byte, 0, 512)
	for _, list := range [...][]string{{estimator.Name, estimator.Version, nameOf(request)}, request.Args, request.State} {
		data = binary.AppendUvarint(data, uint64(len(list)))
		for _, text := range list {
			data = appendText(data, text)
		}
	}
	data = binary.LittleEndian.AppendUint64(data, uint64(request.Level))
	data = binary.LittleEndian.AppendUint64(data, math.Float64bits(request.Cost))
	for _, name := range slices.Sorted(maps.Keys(request.Values)) {
		data = binary.LittleEndian.AppendUint64(appendText(data, name), math.Float64bits(request.Values[name]))
	}
	return sha256.Sum256(data)
}

// nameOf keeps a function apart from an action of its name, which cannot have a space.
func nameOf(request estimators.Request) string {
	if request.Function != "" {
		return "function " + request.Function
	}
	return request.Action
}

func appendText(data []byte, text string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}

// topicOf is the key that a request shares with its like in all other states.
func topicOf(estimator estimators.Description, request estimators.Request) key {
	request.State, request.Values = nil, nil
	return keyOf(estimator, request)
}

// beside returns the key under which an answer with a Given is kept once its request
// has had another. One request may have several, since it shows neither the static
// atoms nor the ignored arguments on which a Given may rest.
func (k key) beside(given estimators.Given) key {
	data := append(k[:], "given"...)
	for _, literal := range given.Literals() {
		data = appendText(data, literal)
	}
	return sha256.Sum256(data)
}

// subjectOf names what is forgotten together: one ground action or value, at all levels.
// Answers that were stored with objects in ignored parameters cannot be told
// apart by action, so all those of one action name are one subject.
func subjectOf(estimator estimators.Description, request estimators.Request) key {
	subject := estimators.Request{Action: request.Action, Function: request.Function, Args: request.Args}
	for name, ignored := range estimator.Ignores {
		if len(ignored) > 0 && strings.EqualFold(name, request.Name()) && !isMasked(request) {
			subject.Args = nil
		}
	}
	return keyOf(estimator, subject)
}

// isMasked reports whether a parameter's name stands for an ignored argument.
func isMasked(request estimators.Request) bool {
	return slices.ContainsFunc(request.Args, func(arg string) bool { return strings.HasPrefix(arg, "?") })
}

// in returns the key for a generation of answers. Rows cannot be found by their
// action, so to forget them is to go on to keys that none of them has.
func (k key) in(generation int64) key {
	if generation == 0 {
		return k
	}
	return sha256.Sum256(binary.LittleEndian.AppendUint64(k[:], uint64(generation)))
}
