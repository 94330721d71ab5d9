package limits

import "runtime/metrics"

// runtimeUsage is the Go runtime's own account. It serves where the system's
// is not at hand, and misses what was mapped outside the Go heap.
func runtimeUsage() usage {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
	}
	metrics.Read(samples)
	return usage{resident: int64(samples[0].Value.Uint64() - samples[1].Value.Uint64())}
}
