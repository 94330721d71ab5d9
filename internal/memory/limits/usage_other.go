//go:build !linux

package limits

func measure() usage { return runtimeUsage() }

// addressLimit returns 0: only Linux enforces a limit on the address space.
func addressLimit() int64 { return 0 }
