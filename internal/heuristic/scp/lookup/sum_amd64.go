//go:build !purego

package lookup

import "golang.org/x/sys/cpu"

func (r *rows) maxSum(offsets []uint32) int32 {
	switch {
	case !cpu.X86.HasAVX2 || len(offsets) == 0:
		return r.maxSumPortable(offsets)
	case r.wide:
		return maxSumWide(&r.bytes[0], r.stride, offsets)
	default:
		return maxSumNarrow(&r.bytes[0], r.stride, offsets)
	}
}

//go:noescape
func maxSumNarrow(rows *byte, stride int, offsets []uint32) int32

//go:noescape
func maxSumWide(rows *byte, stride int, offsets []uint32) int32
