package cache

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

const (
	// applicationID marks an SQLite file as ours. It spells "PDEM".
	applicationID = 0x5044454d
	// formatVersion covers the table, the keys and the records.
	formatVersion = 1
)

// The layout of an SQLite file's header.
const (
	sqliteMagic                = "SQLite format 3\x00"
	versionAt, applicationIDAt = 60, 68
	headerSize                 = 100
)

var errTruncated = errors.New("the file is cut short")

// checkHeader creates the file if need be, refuses what is not ours, and returns
// its size. It goes without SQLite, which may write to a database it only opens.
func checkHeader(path string) (size int64, err error) {
	if info, err := os.Stat(path); err == nil {
		if size = info.Size(); !info.Mode().IsRegular() {
			return 0, errors.New("it is not a regular file")
		}
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if withPath, ok := errors.AsType[*fs.PathError](err); ok {
		return 0, withPath.Err
	}
	defer func() { _ = file.Close() }()
	header, err := io.ReadAll(io.LimitReader(file, headerSize))
	switch {
	case err != nil || len(header) == 0:
		return 0, err
	case !bytes.HasPrefix(header, []byte(sqliteMagic)):
		return 0, errors.New("it is not a cache, or a damaged one, and was left as it is; name another file")
	case len(header) < headerSize:
		return 0, errTruncated
	case binary.BigEndian.Uint32(header[applicationIDAt:]) != applicationID:
		return 0, errors.New("it is another program's database, not a cache, and was left as it is; name another file")
	}
	if version := binary.BigEndian.Uint32(header[versionAt:]); version != formatVersion {
		return 0, fmt.Errorf("it has format version %d and this planner reads only version %d; upgrade, or name another file", version, formatVersion)
	}
	return size, nil
}
