package limits

import (
	"context"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWatchCancelsWhenMemoryGrowsToTheLimit(t *testing.T) {
	debug.FreeOSMemory()
	limit := Resident() + 64<<20
	ctx, cancel := Watch(t.Context(), limit)
	defer cancel()
	require.NoError(t, ctx.Err())

	var held [][]byte
	for Resident() < limit {
		block := make([]byte, 1<<20)
		for i := 0; i < len(block); i += 1024 {
			block[i] = 1
		}
		held = append(held, block)
	}
	select {
	case <-ctx.Done():
	case <-time.After(time.Minute):
	}
	assert.ErrorIs(t, context.Cause(ctx), ErrMemory)
	runtime.KeepAlive(held)
}

func TestWatchCancelsAtOnceWhenOverTheLimit(t *testing.T) {
	ctx, cancel := Watch(t.Context(), 1)
	defer cancel()
	assert.ErrorIs(t, context.Cause(ctx), ErrMemory)
}

func TestWatchLeavesWorkWithinTheLimitAlone(t *testing.T) {
	for _, limit := range []int64{0, 1 << 50} {
		ctx, cancel := Watch(t.Context(), limit)
		time.Sleep(2 * longestPause)
		require.NoError(t, ctx.Err())
		cancel()
		assert.Equal(t, context.Canceled, context.Cause(ctx))
	}
}

func TestPauseShrinksWithTheRoom(t *testing.T) {
	assert.Equal(t, longestPause, pause(1<<62))
	assert.Equal(t, time.Second/128, pause(fastestGrowth/128))
	assert.Equal(t, shortestPause, pause(1))
}

func TestCollectorAllowsLessGarbageAsTheHeapGrows(t *testing.T) {
	assert.Equal(t, mostPercent, percentFor(0))
	assert.Equal(t, 200, percentFor(freeGarbage/2))
	assert.Equal(t, leastPercent, percentFor(1<<40))
}

func TestMeasuringAllocatesNothing(t *testing.T) {
	if info, _ := debug.ReadBuildInfo(); slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector allocates by itself")
	}
	ceiling := usage{resident: 1 << 50, mapped: 1 << 50}
	assert.Zero(t, testing.AllocsPerRun(10, func() { ceiling.room(measure()) }))
}
