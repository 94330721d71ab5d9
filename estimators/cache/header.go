package cache

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

const (
	// applicationID marks an SQLite file as ours. It spells "PDEM".
	applicationID = 0x5044454d
	// formatVersion covers the tables, the keys and the records. It rises with any
	// change that would mislead an earlier release.
	formatVersion = 1
	// versionWithWithdrawals marks a file that still holds withdrawn answers, which an earlier release would use.
	versionWithWithdrawals = 2
)

// The layout of an SQLite file's header.
const (
	sqliteMagic                = "SQLite format 3\x00"
	versionAt, applicationIDAt = 60, 68
	headerSize                 = 100
)

var errTruncated = errors.New("the file is cut short")

// access is what may be done with the file.
type access struct {
	size               int64
	readOnly, lockless bool
}

// inspect refuses what is not ours. It goes without SQLite, which may write to a
// database it only opens.
func inspect(path string, h *handle) (found access, err error) {
	info, err := h.file.Stat()
	if err != nil {
		return found, err
	}
	found.size = info.Size()
	if err := checkHeader(io.NewSectionReader(h.file, 0, headerSize)); err != nil {
		return found, err
	}
	found.readOnly = h.readOnly || found.size > 0 && !hasRoomForJournal(path)
	found.lockless = refusesLocks(h.file) || locksOnlyLocally(h.file)
	return found, nil
}

func isDenied(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

// hasRoomForJournal reports whether SQLite may make a file beside the cache, as every write does.
func hasRoomForJournal(path string) bool {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	trial, err := os.CreateTemp(filepath.Dir(path), ".plandem-*")
	if err == nil {
		_, _ = trial.Close(), os.Remove(trial.Name())
	}
	return !isDenied(err)
}

func checkHeader(file io.Reader) error {
	header, err := io.ReadAll(file)
	switch {
	case err != nil || len(header) == 0:
		return err
	case !bytes.HasPrefix(header, []byte(sqliteMagic)):
		return errors.New("it is not a cache, or a damaged one, and was left as it is; name another file")
	case len(header) < headerSize:
		return errTruncated
	case binary.BigEndian.Uint32(header[applicationIDAt:]) != applicationID:
		return errors.New("it is another program's database, not a cache, and was left as it is; name another file")
	}
	if version := binary.BigEndian.Uint32(header[versionAt:]); version != formatVersion && version != versionWithWithdrawals {
		return fmt.Errorf("it has format version %d and this planner reads only up to version %d; upgrade, or name another file", version, versionWithWithdrawals)
	}
	return nil
}
