//go:build unix

package remote

import (
	"os"
	"syscall"
)

// writeNow writes what the pipe takes without waiting, and returns how much that was.
func writeNow(pipe *os.File, text []byte) (written int) {
	if raw, err := pipe.SyscallConn(); err == nil {
		_ = raw.Write(func(fd uintptr) bool {
			written, _ = syscall.Write(int(fd), text)
			return true
		})
	}
	return max(written, 0)
}
