package limits

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

const (
	// freeGarbage may pile up between collections however little is live, so
	// that an easy task ends before the first one.
	freeGarbage = 32 << 20
	// The runtime first collects at 4 MiB for every 100 percent.
	mostPercent  = 100 * freeGarbage / (4 << 20)
	leastPercent = 75
)

// TuneCollector suits the garbage collector to a planner that may use the
// given bytes (0: any amount). GOGC and GOMEMLIMIT, when set, win. It affects
// the whole process, so it is for commands, not for libraries.
func TuneCollector(bytes int64) {
	if bytes > 0 && os.Getenv("GOMEMLIMIT") == "" {
		// Garbage alone must not trip Watch. The program's code is resident too.
		debug.SetMemoryLimit(max(bytes/8*7-Resident(), bytes/2))
	}
	if os.Getenv("GOGC") == "" {
		pacing.Do(func() { pace(mostPercent) })
	}
}

// pacing keeps a process that plans many times to one chain of cleanups.
var pacing sync.Once

// pace sets the collector's percentage, and again after every collection.
func pace(percent int) {
	debug.SetGCPercent(percent)
	runtime.AddCleanup(new(*byte), func(struct{}) {
		pace(percentFor(liveBytes()))
	}, struct{}{})
}

// Expect follows TuneCollector, and puts off the next collection for so many
// bytes that are about to be allocated and kept, since it would free nothing.
func Expect(bytes int64) {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(max(int(100*(bytes+freeGarbage)/int64(max(liveBytes(), 4<<20))), leastPercent))
	}
}

func liveBytes() uint64 {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return live[0].Value.Uint64()
}

func percentFor(live uint64) int {
	return int(min(max(100*freeGarbage/max(live, 1), leastPercent), mostPercent))
}
