//go:build !linux && !darwin

package machine

import "os"

func cpuModel() string { return os.Getenv("PROCESSOR_IDENTIFIER") }

func installedMemory() uint64 { return 0 }

func adviseHugePages([]cacheLine) {}
