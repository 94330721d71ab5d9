package limits

import (
	"bytes"
	"math"
	"os"
	"strconv"
	"sync"
	"syscall"
)

// statm stays open, as opening it would allocate; see account.
var statm = sync.OnceValues(func() (int, error) {
	return syscall.Open("/proc/self/statm", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
})

func measure() usage {
	file, err := statm()
	if err != nil {
		return runtimeUsage()
	}
	var buffer [128]byte
	n, err := syscall.Pread(file, buffer[:], 0)
	if err != nil {
		return runtimeUsage()
	}
	mapped, rest, _ := bytes.Cut(buffer[:n], []byte(" "))
	resident, _, _ := bytes.Cut(rest, []byte(" "))
	return usage{resident: pagesToBytes(resident), mapped: pagesToBytes(mapped)}
}

func pagesToBytes(digits []byte) int64 {
	pages, _ := strconv.ParseInt(string(digits), 10, 64)
	return pages * int64(os.Getpagesize())
}

// addressLimit returns the limit on the address space (ulimit -v) in bytes, or
// 0 if there is none.
func addressLimit() int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur >= math.MaxInt64 {
		return 0
	}
	return int64(limit.Cur)
}
