package limits

// Default returns a memory limit for a process that was given none: most of
// what the machine, the cgroup and ulimit -v allow. It is 0 if none is known.
func Default() int64 {
	// The rest is for the kernel's page tables and for an estimator's process.
	limit := available() / 10 * 9
	if address := addressLimit(); address > 0 {
		now := measure()
		limit = tighter(limit, now.resident+max(address-now.mapped, 1))
	}
	return limit
}

// tighter returns the smaller of two limits, where 0 stands for none.
func tighter(a, b int64) int64 {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
}
