//go:build unix && !linux

package process

// descendants cannot be listed without /proc. The process group stands in for
// them, and memory is known only once the command has ended.
type descendants struct{}

func adoptOrphans() error { return nil }

func (descendants) memory() (total, largest int64) { return 0, 0 }

func (descendants) killAll() {}
