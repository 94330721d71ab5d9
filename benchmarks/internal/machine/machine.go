// Package machine describes the computer that a benchmark runs on.
package machine

import (
	"fmt"
	"runtime"

	"github.com/dustin/go-humanize"
)

// Hardware is a computer's description. What the system does not tell is empty.
type Hardware struct {
	CPU         string `json:"cpu"`
	Cores       int    `json:"cores"`
	MemoryBytes uint64 `json:"memory_bytes"`
	System      string `json:"system"`
}

// Describe returns this computer's description.
func Describe() Hardware {
	return Hardware{cpuModel(), runtime.NumCPU(), installedMemory(), runtime.GOOS + "/" + runtime.GOARCH}
}

func (h Hardware) String() string {
	text := fmt.Sprintf("%d cores, %s", h.Cores, h.System)
	if h.CPU != "" {
		text = h.CPU + ", " + text
	}
	if h.MemoryBytes > 0 {
		text += ", " + humanize.IBytes(h.MemoryBytes)
	}
	return text
}
