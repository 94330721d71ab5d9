package remote

import (
	"strings"
	"sync"
)

// How much of a child's standard error is kept, and shown.
const (
	tailBytes = 16 << 10
	tailLines = 12
)

// tail keeps the end of what is written to it.
type tail struct {
	mutex sync.Mutex
	text  []byte
}

func (t *tail) Write(data []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, data...)
	if extra := len(t.text) - tailBytes; extra > 0 {
		t.text = append(t.text[:0], t.text[extra:]...)
	}
	return len(data), nil
}

// report is the last lines as an addition to a message, or "" if there are none.
func (t *tail) report(hidden secrets) string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	lines := strings.FieldsFunc(strings.TrimSpace(hidden.hide(string(t.text))), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) == 0 {
		return ""
	}
	var report strings.Builder
	report.WriteString("\nits standard error ends with:")
	for _, line := range lines[max(0, len(lines)-tailLines):] {
		if len(line) > 2*maxExcerpt {
			line = line[:maxExcerpt] + "..." + line[len(line)-maxExcerpt:]
		}
		report.WriteString("\n    " + printable(line))
	}
	return report.String()
}
