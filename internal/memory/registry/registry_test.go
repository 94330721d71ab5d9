package registry

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/internal/fixed"
)

func TestNumbersVerticesLikeAMap(t *testing.T) {
	for width := 1; width <= 3; width++ {
		random := rand.New(rand.NewPCG(uint64(width), 0))
		registry, want := New(width), map[[3]uint64]uint32{}
		for range 400 {
			count := random.IntN(500)
			vertices := make([]uint64, count*width)
			for i := range vertices {
				vertices[i] = random.Uint64N(1<<(18/width)) << 40
			}
			ids, wantIDs := make([]uint32, count), make([]uint32, count)
			require.NoError(t, registry.InternAll(vertices, Hashes(nil, vertices, width), ids))
			for i := range ids {
				var key [3]uint64
				copy(key[:width], vertices[i*width:])
				if _, known := want[key]; !known {
					want[key] = uint32(len(want))
				}
				wantIDs[i] = want[key]
			}
			require.Equal(t, wantIDs, ids)
		}
		require.Equal(t, len(want), registry.Len())
		for key, id := range want {
			require.True(t, slices.Equal(key[:width], registry.Vertex(id)) && registry.Cost(id) == fixed.Infinite)
		}
		registry.Release()
	}
}

func TestGuardStopsGrowthAndKeepsRecords(t *testing.T) {
	refused := errors.New("refused")
	registry := New(1)
	defer registry.Release()
	registry.Guard = func(bytes int64) error {
		if bytes > 4000 {
			return refused
		}
		return nil
	}
	var err error
	for word := uint64(0); err == nil && word < 10000; word++ {
		_, _, err = registry.Intern([]uint64{word})
	}
	require.ErrorIs(t, err, refused)
	require.Equal(t, []uint64{700}, registry.Vertex(700))
}

func TestProbesMatchTheirPortableTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	got, want := make([]uint32, 1024), make([]uint32, 1024)
	for round := range uint32(31) {
		hashes := make([]uint32, block)
		for i := range hashes {
			hashes[i] = random.Uint32() & 0x1000_0fff // few tags, so many match
		}
		gotProbes, wantProbes := make([]uint32, block), make([]uint32, block)
		locate(got, make([]uint64, 2048), 2, hashes, gotProbes)
		locatePortable(want, hashes, wantProbes)
		require.Equal(t, wantProbes, gotProbes)
		place(got, hashes, round*block+1)
		placePortable(want, hashes, round*block+1)
		require.Equal(t, want, got)
	}
}

func TestPathsOfEverySizeAreKept(t *testing.T) {
	registry := New(1)
	defer registry.Release()
	for i, cost := range []fixed.Cost{0, wideCost - 1, wideCost, infiniteCost, 1 << 32, fixed.MaxPath} {
		id, _, err := registry.Intern([]uint64{uint64(i)})
		require.NoError(t, err)
		for _, link := range []Link{{0, 254}, {1 << 31, 255}, {7, 100_000}, {7, 0}} {
			registry.SetPath(id, cost, link)
			require.Equal(t, cost, registry.Cost(id))
			require.Equal(t, link, registry.Link(id))
		}
		registry.ForgetPath(id)
		require.Equal(t, fixed.Infinite, registry.Cost(id))
	}
}

func TestAViewSeesKnownCostsInATableThatThreadsRebuilt(t *testing.T) {
	const count = smallSlots
	registry, moves := New(1), 0
	defer registry.Release()
	registry.Threads, registry.BeforeMove = 3, func() { moves++ }
	vertices, ids := make([]uint64, count+1000), make([]uint32, count+1000)
	for i := range vertices {
		vertices[i] = uint64(i) * 977
	}
	hashes := Hashes(nil, vertices, 1)
	for first := 0; first < count; first += 1 << 12 {
		require.NoError(t, registry.InternAll(vertices[first:][:1<<12], hashes[first:][:1<<12], ids[first:]))
	}
	for id := range uint32(count) {
		registry.SetPath(id, fixed.Cost(id), Link{})
	}
	require.Positive(t, moves)
	view := registry.View()
	costs, seen := make([]fixed.Cost, len(vertices)), 0
	view.Costs(vertices, hashes, costs, nil)
	for i, cost := range costs {
		if cost != fixed.Infinite {
			require.True(t, i < count && cost == fixed.Cost(i), "vertex %d", i)
			seen++
		}
	}
	require.Greater(t, seen, count*99/100) // it gives up at another vertex's tag
	require.NoError(t, registry.InternAll(vertices[:count], hashes[:count], ids))
	require.Equal(t, count, registry.Len())
}
