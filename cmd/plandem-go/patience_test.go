package main

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// lockedCache is one whose Close waits for another process.
type lockedCache struct{ released context.Context }

func (c lockedCache) Close() error {
	<-c.released.Done()
	return nil
}

func TestALockedCacheDoesNotHoldUpTheTimeLimit(t *testing.T) {
	cache := hurriedCache{lockedCache{t.Context()}, patience(context.Background(), time.Now())}
	assert.ErrorContains(t, cache.Close(), "not saved")
}
