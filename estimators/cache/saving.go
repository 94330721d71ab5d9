package cache

import (
	"fmt"
	"maps"
	"time"
)

const (
	// flushInterval leaves most of the promised second for the write itself.
	flushInterval = 250 * time.Millisecond
	// maxUnsaved makes Store wait for the disk, so that no write grows long.
	maxUnsaved = 4096
)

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

// flush writes the changes. They stay visible to Lookup meanwhile, and stay
// unsaved if the file is locked and the write may be put off.
func (c *Cache) flush(mayPutOff bool) error {
	c.flushing.Lock()
	defer c.flushing.Unlock()
	c.mutex.Lock()
	batch, fault := changes{maps.Clone(c.unsaved.entries), maps.Clone(c.unsaved.generations)}, c.fault
	lastSerial := c.serial
	c.mutex.Unlock()
	if fault != nil || batch.empty() {
		return fault
	}
	if !c.file.readOnly {
		if err := c.file.write(batch, c.expired); mayPutOff && isLocked(err) {
			return nil
		} else if err != nil {
			return c.fail(err)
		}
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	maps.DeleteFunc(c.unsaved.entries, func(id key, e entry) bool { return batch.entries[id].serial == e.serial })
	maps.DeleteFunc(c.latest, func(_ key, e entry) bool { return e.serial <= lastSerial })
	maps.DeleteFunc(c.unsaved.generations, func(subject key, generation int64) bool { return batch.generations[subject] == generation })
	return nil
}

func (c *Cache) fail(err error) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.fault == nil {
		c.fault = c.file.explain(c.path, err)
	}
	return c.fault
}

func (a access) explain(path string, err error) error {
	switch {
	case isDamage(err):
		return fmt.Errorf("the cache %s is damaged and was left as it is; delete it or name another file: %w", path, err)
	case isLocked(err) && a.lockless:
		return fmt.Errorf("the cache %s was locked for %v; if no other run uses it, remove the folder %s.lock: %w", path, lockTimeout, path, err)
	case isLocked(err):
		return fmt.Errorf("the cache %s was locked by another process for %v: %w", path, lockTimeout, err)
	}
	return fmt.Errorf("cannot use the cache %s: %w", path, err)
}
