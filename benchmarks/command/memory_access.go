package command

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/plandem-go/plandem/benchmarks/internal/machine"
	"github.com/plandem-go/plandem/benchmarks/internal/report"
	"github.com/plandem-go/plandem/benchmarks/internal/safefile"
	"github.com/plandem-go/plandem/benchmarks/internal/suite"
)

const (
	accessFile    = "memory-access.json"
	accessVersion = 1
	// accessTable is far larger than any cache.
	accessTable = 1 << 30
)

type storedAccess struct {
	Version int `json:"version"`
	machine.Access
}

// measureAccess times this machine's memory if the report asks for it.
func (s *session) measureAccess(ctx context.Context) error {
	if !slices.ContainsFunc(s.sweep.Report, func(section suite.Section) bool { return section.Kind == report.AccessKind }) {
		return nil
	}
	defer debug.FreeOSMemory()
	access, err := machine.MeasureAccess(ctx, int(min(accessTable, s.sweep.MemoryLimit())))
	if err != nil {
		return err
	}
	return safefile.ReplaceJSON(filepath.Join(s.dir, accessFile), storedAccess{accessVersion, access})
}

// savedAccess returns the last measurement, or nil.
func (s *session) savedAccess() *machine.Access {
	var stored storedAccess
	text, err := os.ReadFile(filepath.Join(s.dir, accessFile))
	if err != nil || json.Unmarshal(text, &stored) != nil || stored.Version != accessVersion {
		return nil
	}
	return &stored.Access
}
