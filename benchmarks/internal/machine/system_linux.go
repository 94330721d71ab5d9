package machine

import (
	"os"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

func cpuModel() string {
	text, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(text)) {
		if key, value, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func installedMemory() uint64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return uint64(info.Totalram) * uint64(info.Unit) //nolint:unconvert // Totalram has 32 bits on some systems.
}

// adviseHugePages asks for the pages that the search's own tables get.
func adviseHugePages(lines []cacheLine) {
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&lines[0])), len(lines)*lineBytes), unix.MADV_HUGEPAGE)
}
