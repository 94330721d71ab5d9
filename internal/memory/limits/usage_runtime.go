package limits

import (
	"runtime/metrics"
	"sync"
)

// account is reused, because measuring must not allocate: a goroutine that
// allocates is held up by the collector just when memory grows fastest.
var account = struct {
	sync.Mutex
	samples [2]metrics.Sample
}{samples: [2]metrics.Sample{
	{Name: "/memory/classes/total:bytes"},
	{Name: "/memory/classes/heap/released:bytes"},
}}

// runtimeUsage is the Go runtime's own account. It serves where the system's
// is not at hand, and misses what was mapped outside the Go heap.
func runtimeUsage() usage {
	account.Lock()
	defer account.Unlock()
	metrics.Read(account.samples[:])
	return usage{resident: int64(account.samples[0].Value.Uint64() - account.samples[1].Value.Uint64())}
}
