package safefile

import (
	"errors"
	"math"
	"os"

	"golang.org/x/sys/windows"
)

// TryLock takes a lock that lasts until the file is closed, and reports false
// if another has it. A file system without locks lets everyone through.
func TryLock(file *os.File) bool {
	// A locked range cannot be read by others, so lock one far past the end.
	place := windows.Overlapped{OffsetHigh: math.MaxInt32}
	const flags = windows.LOCKFILE_EXCLUSIVE_LOCK | windows.LOCKFILE_FAIL_IMMEDIATELY
	return !errors.Is(windows.LockFileEx(windows.Handle(file.Fd()), flags, 0, 1, 0, &place), windows.ERROR_LOCK_VIOLATION)
}
