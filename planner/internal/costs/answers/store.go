// Package answers keeps an estimator's answers in memory for the runs of a session.
package answers

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/pattern"
)

// keptForRuns is how many runs an answer about one state outlasts its last use.
// The states that lie behind a robot would otherwise pile up.
const keptForRuns = 16

// The optional methods of a cache.
type (
	forgetter interface {
		Forget(estimator estimators.Description, request estimators.Request) error
	}
	withdrawer interface {
		Withdraw(estimator string, patterns ...string) (withdrawn, unnamed int, err error)
	}
	expirer interface{ Expires() bool }
)

// Store is an estimators.GivenCache in front of the user's cache, if there is one.
type Store struct {
	backing estimators.Cache
	// expires tells that the backing cache decides how long an answer holds.
	expires bool

	mutex   sync.Mutex
	version string
	topics  map[topic]*shelf
	// hidden has what was withdrawn and the backing cache still holds.
	hidden    pattern.Set
	reads     reads
	run       int
	revisions int
}

// topic is a request without its state.
type topic struct {
	level                  int
	action, function, args string
	cost                   float64
}

// stateKey is zero for a request without a state.
type stateKey [sha256.Size]byte

// shelf has the answers on one topic.
type shelf struct {
	name    string
	args    []string
	byState map[stateKey]*use
	// givens has those with a Given, oldest first, and places finds them.
	givens []estimators.Answer
	places map[estimators.Given]int
	// hasOlderGivens tells that those of the backing cache are among them.
	hasOlderGivens bool
}

type use struct {
	answer estimators.Answer
	run    int
}

// New returns an empty store. The backing cache may be nil.
func New(backing estimators.Cache) *Store {
	s := &Store{backing: backing, topics: map[topic]*shelf{}}
	if cache, ok := backing.(expirer); ok {
		s.expires = cache.Expires()
	}
	return s
}

// Outlasts reports whether a cache keeps answers for other processes or sessions.
func Outlasts(cache estimators.Cache) bool {
	if s, ok := cache.(*Store); ok {
		return s.backing != nil
	}
	return cache != nil
}

// Expires reports whether answers may be asked for again although they were not withdrawn.
func (s *Store) Expires() bool { return s.expires }

func topicOf(request estimators.Request) topic {
	return topic{request.Level, request.Action, request.Function, strings.Join(request.Args, " "), request.Cost}
}

func stateKeyOf(request estimators.Request) stateKey {
	if request.State == nil && request.Values == nil {
		return stateKey{}
	}
	return sha256.Sum256(fmt.Append(nil, request.State, request.Values)) // a map is printed sorted
}

// shelfOf starts afresh if the estimator has a new version.
func (s *Store) shelfOf(estimator estimators.Description, request estimators.Request) *shelf {
	if estimator.Version != s.version {
		s.version = estimator.Version
		clear(s.topics)
	}
	key := topicOf(request)
	if s.topics[key] == nil {
		s.topics[key] = &shelf{name: request.Name(), args: slices.Clone(request.Args)}
	}
	return s.topics[key]
}

func (s *Store) hasBackingFor(request estimators.Request) bool {
	return s.backing != nil && !s.hidden.Fits(request.Name(), request.Args)
}

func (s *Store) leavesToBacking(request estimators.Request) bool {
	return s.expires && s.hasBackingFor(request)
}

// Lookup implements estimators.Cache.
func (s *Store) Lookup(estimator estimators.Description, request estimators.Request) (answer estimators.Answer, found bool, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if held := s.topics[topicOf(request)]; held != nil && estimator.Version == s.version {
		if used := held.byState[stateKeyOf(request)]; used != nil {
			used.run = s.run
			return used.answer, true, nil
		}
	}
	if !s.hasBackingFor(request) {
		return answer, false, nil
	}
	answer, found, err = s.backing.Lookup(estimator, request)
	if found && err == nil {
		s.keep(estimator, request, answer)
	}
	return answer, found, err
}

// LookupGiven implements estimators.GivenCache.
func (s *Store) LookupGiven(estimator estimators.Description, request estimators.Request) ([]estimators.Answer, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	held := s.shelfOf(estimator, request)
	cache, findsGivens := s.backing.(estimators.GivenCache)
	if !findsGivens || held.hasOlderGivens || !s.hasBackingFor(request) {
		return slices.Clone(held.givens), nil
	}
	older, err := cache.LookupGiven(estimator, request)
	if err != nil || s.expires {
		return older, err
	}
	newer := held.givens
	held.givens, held.places = nil, nil
	for _, answer := range slices.Concat(older, newer) {
		s.reads.note(request, answer)
		held.addGiven(answer)
	}
	held.hasOlderGivens = true
	return slices.Clone(held.givens), nil
}

// Store implements estimators.Cache.
func (s *Store) Store(estimator estimators.Description, request estimators.Request, answer estimators.Answer) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if request.State != nil {
		s.reads.stored++
	}
	answer.Also = estimators.Also{}
	s.keep(estimator, request, answer)
	if s.backing == nil {
		return nil
	}
	return s.backing.Store(estimator, request, answer)
}

func (s *Store) keep(estimator estimators.Description, request estimators.Request, answer estimators.Answer) {
	s.reads.note(request, answer)
	if answer.Unknown || s.leavesToBacking(request) {
		return
	}
	held, state := s.shelfOf(estimator, request), stateKeyOf(request)
	if earlier := held.byState[state]; earlier != nil && !answer.Given.IsSet() && isLower(answer, earlier.answer) {
		s.revisions++
	}
	if at, isRepeated := held.places[answer.Given]; isRepeated && isLower(answer, held.givens[at]) {
		s.revisions++
	}
	if answer.Given.IsSet() {
		held.addGiven(answer)
		if request.State == nil { // it was volunteered, and only its Given finds it
			return
		}
	}
	if held.byState == nil {
		held.byState = map[stateKey]*use{}
	}
	held.byState[state] = &use{answer, s.run}
}

func isLower(later, earlier estimators.Answer) bool {
	isUpperLower := later.HasUpper && (!earlier.HasUpper || later.Upper < earlier.Upper)
	return !later.Infeasible && (earlier.Infeasible || later.Lower < earlier.Lower || isUpperLower)
}

func (h *shelf) addGiven(answer estimators.Answer) {
	if at, isRepeated := h.places[answer.Given]; isRepeated {
		h.givens[at] = answer
		return
	}
	if h.places == nil {
		h.places = map[estimators.Given]int{}
	}
	h.places[answer.Given] = len(h.givens)
	h.givens = append(h.givens, answer)
}

func (h *shelf) count() int {
	count := len(h.givens)
	for _, used := range h.byState {
		if !used.answer.Given.IsSet() {
			count++
		}
	}
	return count
}

// Forget serves the ledger, which has found answers about a request's subject to contradict each other.
func (s *Store) Forget(estimator estimators.Description, request estimators.Request) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.revisions++
	maps.DeleteFunc(s.topics, func(_ topic, held *shelf) bool {
		return held.name == request.Name() && slices.Equal(held.args, request.Args)
	})
	if cache, ok := s.backing.(forgetter); ok {
		if err := cache.Forget(estimator, request); err != nil {
			return err
		}
	} else if s.backing != nil {
		s.hidden = s.hidden.With(pattern.Pattern{Name: request.Name(), Args: request.Args})
	}
	return nil
}

// Withdraw drops the answers that fit, and says how many they were. If the backing
// cache cannot do that, its answers are only passed over, and isLasting is false.
func (s *Store) Withdraw(estimator string, set pattern.Set) (count int, isLasting bool, err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var inBacking int
	if cache, ok := s.backing.(withdrawer); ok {
		texts := make([]string, len(set))
		for i, p := range set {
			texts[i] = p.String()
		}
		inBacking, _, err = cache.Withdraw(estimator, texts...)
		if err != nil && !errors.Is(err, fs.ErrPermission) {
			return 0, false, err
		}
		isLasting = err == nil
	}
	if s.backing != nil && !isLasting {
		s.hidden = s.hidden.With(set...)
	}
	for key, held := range s.topics {
		if set.Fits(held.name, held.args) {
			count += held.count()
			delete(s.topics, key)
		}
	}
	return max(count, inBacking), isLasting || s.backing == nil, nil
}

// Distrust stops using every answer so far, and leaves the backing cache as it is.
func (s *Store) Distrust() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	clear(s.topics)
	s.hidden = pattern.Set{{Name: pattern.Wildcard}}
}

// Revisions counts the times that an answer gave way to one which a proof may not survive.
func (s *Store) Revisions() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.revisions
}

// EndRun drops the answers about states that runs no longer meet.
func (s *Store) EndRun() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.run++
	for key, held := range s.topics {
		maps.DeleteFunc(held.byState, func(state stateKey, used *use) bool {
			return state != stateKey{} && s.run-used.run > keptForRuns
		})
		if len(held.byState) == 0 && len(held.givens) == 0 && !held.hasOlderGivens {
			delete(s.topics, key)
		}
	}
}
