//go:build !amd64 || purego

package lookup

func (r *rows) maxSum(offsets []uint32) int32 { return r.maxSumPortable(offsets) }
