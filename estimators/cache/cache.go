// Package cache keeps estimators' answers in an SQLite file, which several
// processes may share.
package cache

import (
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/plandem-go/plandem/estimators"
)

const (
	// flushInterval leaves most of the promised second for the write itself.
	flushInterval = 250 * time.Millisecond
	// maxUnsaved makes Store wait for the disk, so that no write grows long.
	maxUnsaved = 4096
)

// Cache is an estimators.Cache that writes in the background: an answer is in
// the file within a second of Store.
type Cache struct {
	path string
	ttl  time.Duration
	now  func() time.Time
	file *database

	// flushing lets one write run at a time.
	flushing sync.Mutex
	// mutex guards unsaved and fault.
	mutex   sync.Mutex
	unsaved map[key]record
	// fault is the first failure. Nothing is written after it.
	fault error

	closing, flusherEnded chan struct{}
	closeOnce             sync.Once
}

// Open opens or creates a cache. Answers older than ttl are not returned; a ttl
// of 0 keeps them for ever. A damaged or foreign file is left untouched.
func Open(path string, ttl time.Duration) (*Cache, error) {
	file, err := openDatabase(path)
	if err != nil {
		return nil, explain(path, err)
	}
	c := &Cache{
		path: path, ttl: ttl, now: time.Now, file: file, unsaved: map[key]record{},
		closing: make(chan struct{}), flusherEnded: make(chan struct{}),
	}
	go c.flushRegularly()
	return c, nil
}

// Lookup returns the answer stored for this estimator and request, unless it has expired.
func (c *Cache) Lookup(estimator estimators.Description, request estimators.Request) (estimators.Answer, bool, error) {
	id := keyOf(estimator, request)
	c.mutex.Lock()
	stored, found := c.unsaved[id]
	c.mutex.Unlock()
	if !found {
		var err error
		if stored, err = c.file.read(id); errors.Is(err, sql.ErrNoRows) {
			return estimators.Answer{}, false, nil
		} else if err != nil {
			return estimators.Answer{}, false, c.fail(err)
		}
	}
	answer, storedAt := stored.unpack()
	if c.ttl > 0 && c.now().Sub(storedAt) > c.ttl {
		return estimators.Answer{}, false, nil
	}
	return answer, true, nil
}

// Store saves an answer. It also reports a background write that has failed.
func (c *Cache) Store(estimator estimators.Description, request estimators.Request, answer estimators.Answer) error {
	id := keyOf(estimator, request)
	c.mutex.Lock()
	c.unsaved[id] = pack(id, answer, c.now())
	full, fault := len(c.unsaved) >= maxUnsaved, c.fault
	c.mutex.Unlock()
	if full {
		return c.flush(false)
	}
	return fault
}

// Close writes what is unsaved, and reports any failure since Open.
func (c *Cache) Close() (err error) {
	c.closeOnce.Do(func() {
		close(c.closing)
		<-c.flusherEnded
		err = c.flush(false)
		if closeErr := c.file.db.Close(); err == nil && closeErr != nil {
			err = explain(c.path, closeErr)
		}
	})
	return err
}

func (c *Cache) flushRegularly() {
	defer close(c.flusherEnded)
	ticker := time.NewTicker(flushInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			_ = c.flush(true) // Store and Close report c.fault
		case <-c.closing:
			return
		}
	}
}

// flush writes the unsaved answers. They stay visible to Lookup meanwhile, and
// stay unsaved if the file is locked and the write may be put off.
func (c *Cache) flush(mayPutOff bool) error {
	c.flushing.Lock()
	defer c.flushing.Unlock()
	c.mutex.Lock()
	batch, fault := maps.Clone(c.unsaved), c.fault
	c.mutex.Unlock()
	if fault != nil || len(batch) == 0 {
		return fault
	}
	if err := c.file.write(batch); mayPutOff && isLocked(err) {
		return nil
	} else if err != nil {
		return c.fail(err)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	maps.DeleteFunc(c.unsaved, func(id key, stored record) bool { return batch[id] == stored })
	return nil
}

func (c *Cache) fail(err error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.fault == nil {
		c.fault = explain(c.path, err)
	}
	return c.fault
}

func explain(path string, err error) error {
	switch {
	case isDamage(err):
		return fmt.Errorf("the cache %s is damaged and was left as it is; delete it or name another file: %w", path, err)
	case isLocked(err):
		return fmt.Errorf("the cache %s was locked by another process for %v: %w", path, lockTimeout, err)
	}
	return fmt.Errorf("cannot use the cache %s: %w", path, err)
}
