package answers

import (
	"strings"

	"github.com/plandem-go/plandem/estimators"
)

// reads is all that any answer so far may rest on, whether or not it is still held.
type reads struct {
	// words has those of every Given, and so its predicates and functions.
	words map[string]bool
	// wholeState is set by an answer about a state that has no Given.
	wholeState bool
	// asked and stored count the questions about a state, and their answers. One
	// that was unknown is not stored, though its lower bound counts.
	asked, stored int64
}

const sameTask = ":same-task"

func (r *reads) note(request estimators.Request, answer estimators.Answer) {
	if !answer.Given.IsSet() {
		r.wholeState = r.wholeState || request.State != nil
		return
	}
	if r.words == nil {
		r.words = map[string]bool{}
	}
	for _, literal := range answer.Given.Literals() {
		for _, part := range strings.Split(strings.ToLower(literal), "(") {
			// A literal without parentheses has its name first too, or after "not".
			for _, word := range strings.Fields(strings.ReplaceAll(part, ")", " ")) {
				if !strings.ContainsAny(word[:1], "0123456789+-.") {
					r.words[word] = true
				}
			}
		}
	}
}

// NoteCalls hears how many questions about a state a run has asked.
func (s *Store) NoteCalls(calls int64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.reads.asked += calls
}

// MayRestOn reports whether an answer may depend on a predicate or a function.
func (s *Store) MayRestOn(name string, isStatic bool) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	r := &s.reads
	if r.words[name] || r.asked > r.stored || strings.ContainsAny(name[:1], "0123456789+-.") {
		return true
	}
	if isStatic {
		return r.words[sameTask]
	}
	return r.wholeState
}
