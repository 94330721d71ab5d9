package machine

import "golang.org/x/sys/unix"

func cpuModel() string {
	model, _ := unix.Sysctl("machdep.cpu.brand_string")
	return model
}

func installedMemory() uint64 {
	size, _ := unix.SysctlUint64("hw.memsize")
	return size
}

func adviseHugePages([]cacheLine) {}
