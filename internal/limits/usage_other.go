//go:build !linux

package limits

func measure() usage { return runtimeUsage() }

// AddressLimit returns 0: only Linux enforces a limit on the address space.
func AddressLimit() int64 { return 0 }
