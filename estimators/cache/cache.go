// Package cache keeps estimators' answers in an SQLite file, which several
// processes may share.
package cache

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/plandem-go/plandem/estimators"
)

// Options tune a Cache. The zero value has the defaults.
type Options struct {
	// TTL is the age above which an answer is not returned; 0 keeps it for ever.
	TTL time.Duration
	// Warn, if set, hears during Open of a file that is read-only or cannot be locked.
	Warn func(message string)
}

// Cache is an estimators.GivenCache that writes in the background: an answer is
// in the file within a second of Store.
type Cache struct {
	path   string
	ttl    time.Duration
	now    func() time.Time
	file   *database
	handle *handle

	// flushing lets one write run at a time.
	flushing sync.Mutex
	// mutex guards file.generations, file.withdrawals and the next four.
	mutex   sync.Mutex
	unsaved changes
	// latest has, by request, the last of the unsaved entries.
	latest map[key]entry
	serial int64
	// fault is the first failure. Nothing is written after it.
	fault error

	closing, flusherEnded chan struct{}
	closeOnce             sync.Once
}

var errClosed = errors.New("the cache is closed")

// Open opens or creates a cache. A damaged or foreign file is left untouched. A
// read-only one is read, and new answers are not saved.
func Open(path string, options Options) (*Cache, error) {
	handle, err := acquireHandle(path)
	if err != nil {
		return nil, access{}.explain(path, err)
	}
	access, err := inspect(path, handle)
	var file *database
	if err == nil {
		file, err = openDatabase(path, access)
	}
	if err != nil {
		handle.release()
		return nil, access.explain(path, err)
	}
	switch {
	case options.Warn == nil:
	case access.readOnly:
		options.Warn(fmt.Sprintf("the cache %s is read-only: its answers are used, and new ones are not saved", path))
	case access.lockless:
		options.Warn(fmt.Sprintf("the file system of the cache %s has no file locks that other machines see, so runs take turns by the folder %s.lock; use it from one machine at a time", path, path))
	}
	c := &Cache{
		path: path, ttl: options.TTL, now: time.Now, file: file, handle: handle, unsaved: changes{map[key]entry{}, map[key]int64{}},
		latest: map[key]entry{}, closing: make(chan struct{}), flusherEnded: make(chan struct{}),
	}
	go c.flushRegularly()
	return c, nil
}

// generation needs the mutex.
func (c *Cache) generation(estimator estimators.Description, request estimators.Request) int64 {
	if len(c.file.generations) == 0 {
		return 0
	}
	return c.file.generations[subjectOf(estimator, request)]
}

func (c *Cache) expired(e entry) bool { return c.ttl > 0 && c.now().Sub(e.storedAt) > c.ttl }

// Lookup returns the last answer stored for this estimator and request, unless it has expired.
func (c *Cache) Lookup(estimator estimators.Description, request estimators.Request) (answer estimators.Answer, found bool, err error) {
	c.mutex.Lock()
	id := keyOf(estimator, request).in(c.generation(estimator, request))
	stored, found := c.latest[id]
	c.mutex.Unlock()
	if !found {
		if stored, found, err = c.read(id, estimator, request); err != nil {
			return answer, false, c.fail(err)
		}
	}
	if !found || c.expired(stored) {
		return answer, false, nil
	}
	return stored.answer, true, nil
}

func (c *Cache) read(id key, estimator estimators.Description, request estimators.Request) (entry, bool, error) {
	stored, found, err := c.file.read(id)
	if !found || err != nil {
		return stored, false, err
	}
	kept, err := c.withoutWithdrawn(estimator, request, stored)
	return stored, len(kept) > 0, err
}

// LookupGiven returns, oldest first, the answers with a Given whose request differs
// from this one only in State and Values, unless they have expired.
func (c *Cache) LookupGiven(estimator estimators.Description, request estimators.Request) ([]estimators.Answer, error) {
	// Nothing moves from memory to the file between the two looks.
	c.flushing.Lock()
	defer c.flushing.Unlock()
	c.mutex.Lock()
	topic := topicOf(estimator, request).in(c.generation(estimator, request))
	c.mutex.Unlock()
	entries, err := c.file.readTopic(topic)
	if err == nil {
		entries, err = c.withoutWithdrawn(estimator, request, entries...)
	}
	if err != nil {
		return nil, c.fail(err)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	entries = slices.DeleteFunc(entries, func(e entry) bool {
		// The key of an entry that was set aside is its slot already.
		return c.unsaved.entries[e.slot()].serial != 0 || c.unsaved.entries[e.id].answer.Given.IsSet()
	})
	for _, e := range c.unsaved.entries {
		if e.topic == topic {
			entries = append(entries, e)
		}
	}
	slices.SortStableFunc(entries, bySerial)
	var answers []estimators.Answer
	for _, e := range slices.DeleteFunc(entries, c.expired) {
		answers = append(answers, e.answer)
	}
	return answers, nil
}

// Store saves an answer, in place of an earlier one to the same request unless that
// has another Given. It also reports a background write that has failed.
func (c *Cache) Store(estimator estimators.Description, request estimators.Request, answer estimators.Answer) error {
	if answer.Unknown { // a later run may have more time
		return nil
	}
	answer.Also = estimators.Also{}
	c.mutex.Lock()
	c.serial++
	generation := c.generation(estimator, request)
	e := entry{id: keyOf(estimator, request).in(generation), answer: answer, storedAt: c.now(), serial: c.serial}
	e.subject = packSubject(estimator, request)
	if answer.Given.IsSet() {
		e.topic = topicOf(estimator, request).in(generation)
	}
	delete(c.unsaved.entries, e.id)
	c.unsaved.entries[e.slot()] = e
	c.latest[e.id] = e
	full, fault := len(c.unsaved.entries) >= maxUnsaved, c.fault
	c.mutex.Unlock()
	if full {
		return c.flush(false)
	}
	return fault
}

// Forget drops the answers about the request's action or function and its arguments,
// at every level and in every state.
func (c *Cache) Forget(estimator estimators.Description, request estimators.Request) error {
	subjects := []key{subjectOf(estimator, request)}
	if isMasked(request) {
		subjects = append(subjects, subjectOf(estimator, estimators.Request{Action: request.Action, Function: request.Function}))
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, subject := range subjects {
		c.file.generations[subject]++
		c.unsaved.generations[subject] = c.file.generations[subject]
	}
	return c.fault
}

// Close writes what is unsaved, and reports any failure since Open. After it,
// every call but Close fails.
func (c *Cache) Close() (err error) {
	c.closeOnce.Do(func() {
		close(c.closing)
		<-c.flusherEnded
		err = c.flush(false)
		if closeErr := c.file.db.Close(); err == nil && closeErr != nil {
			err = c.fail(closeErr)
		}
		c.handle.release()
		_ = c.fail(errClosed)
	})
	return err
}
