package runner

import (
	"bytes"
	"io"
	"os"
	"strings"

	"github.com/plandem-go/plandem/benchmarks/internal/process"
)

const (
	maxOutput  = 64 << 20
	maxMessage = 600
)

// readTail returns a file's last bytes, or nil if it cannot be read.
func readTail(name string, size int64) []byte {
	file, err := os.Open(name)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	_, _ = file.Seek(-size, io.SeekEnd) // A shorter file stays at its start.
	text, err := io.ReadAll(io.LimitReader(file, size))
	if err != nil {
		return nil
	}
	return text
}

// lastWords is the end of what a job wrote, to explain a crash.
func lastWords(job process.Job) string {
	text := bytes.TrimSpace(readTail(job.Stderr, maxMessage))
	if len(text) == 0 {
		text = bytes.TrimSpace(readTail(job.Stdout, maxMessage))
	}
	return strings.ToValidUTF8(string(text), "")
}
