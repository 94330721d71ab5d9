package limits

import "golang.org/x/sys/unix"

// available is the physical memory: macOS compresses and swaps to make room.
func available() int64 {
	bytes, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return 0
	}
	return int64(bytes)
}
