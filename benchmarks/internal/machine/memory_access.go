package machine

import (
	"context"
	"math/rand/v2"
	"runtime"
	"time"
)

// Access is the cost of reading a random place in a table, in nanoseconds.
type Access struct {
	TableBytes int `json:"table_bytes"`
	// Dependent reads each need the one before. Overlapped reads run in many
	// such chains side by side, as a search that prefetches does.
	Dependent  float64 `json:"dependent_ns"`
	Overlapped float64 `json:"overlapped_ns"`
}

const (
	lineBytes       = 64
	overlappedReads = 32
	readsPerRound   = 1 << 17
	rounds          = 16
)

// cacheLine holds the index of the next line of one random cycle through all lines.
type cacheLine struct {
	next uint32
	_    [lineBytes - 4]byte
}

// MeasureAccess times random reads in a table of the given size, which should
// be far larger than the processor's caches.
func MeasureAccess(ctx context.Context, tableBytes int) (Access, error) {
	lines, err := randomCycle(ctx, tableBytes/lineBytes)
	if err != nil {
		return Access{}, err
	}
	return Access{tableBytes, chase(ctx, lines, 1), chase(ctx, lines, overlappedReads)}, ctx.Err()
}

// randomCycle is Sattolo's shuffle.
func randomCycle(ctx context.Context, size int) ([]cacheLine, error) {
	lines := make([]cacheLine, size)
	adviseHugePages(lines)
	random := rand.New(rand.NewPCG(1, 1))
	for i := 1; i < size; i++ {
		if i%readsPerRound == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		j := random.IntN(i)
		lines[i].next, lines[j].next = lines[j].next, uint32(i)
	}
	return lines, nil
}

// chase returns the nanoseconds a read when following several chains at once. It
// takes the fastest round, which other programs disturbed least.
func chase(ctx context.Context, lines []cacheLine, chains int) float64 {
	cursors := make([]uint32, chains)
	for i := range cursors {
		cursors[i] = uint32(i * (len(lines) / chains))
	}
	fastest := time.Hour
	for round := 0; round < rounds && ctx.Err() == nil; round++ {
		began := time.Now()
		for range readsPerRound / chains {
			for i, cursor := range cursors {
				cursors[i] = lines[cursor].next
			}
		}
		fastest = min(fastest, time.Since(began))
	}
	runtime.KeepAlive(cursors)
	return float64(fastest.Nanoseconds()) / readsPerRound
}
