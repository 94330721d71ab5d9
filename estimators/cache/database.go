package cache

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

const (
	lockTimeout = 20 * time.Second
	// Files up to this size are checked whole before anything is written. Larger
	// ones would delay every start, so they are checked as they are read.
	fullCheckSize = 32 << 20
)

var errStructure = errors.New("its structure is broken")

// database is the SQLite file. It keeps the default rollback journal: unlike a
// write-ahead log, that needs no shared memory, so it works on a cluster's
// network file system, and every saved answer is in the one file.
type database struct {
	db     *sql.DB
	lookup *sql.Stmt
}

func openDatabase(path string) (*database, error) {
	size, err := checkHeader(path)
	if err != nil {
		return nil, err
	}
	source, err := dataSource(path)
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	// A second connection would only poll for the first one's locks.
	db.SetMaxOpenConns(1)
	d := &database{db: db}
	if err := d.prepare(size); err != nil {
		_ = db.Close()
		return nil, err
	}
	return d, nil
}

// dataSource spells a path as a URI, in which "?", "#" and "%" mean nothing.
func dataSource(path string) (string, error) {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved // Abs would fold "link/.." without following the link
	}
	path, err := filepath.Abs(path)
	if path = filepath.ToSlash(path); !strings.HasPrefix(path, "/") {
		path = "/" + path // before a Windows drive letter
	}
	settings := url.Values{
		"_txlock": {"immediate"},
		"_pragma": {fmt.Sprintf("busy_timeout(%d)", lockTimeout.Milliseconds()), "synchronous(normal)", "cache_size(-32768)"},
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: settings.Encode()}).String(), err
}

func (d *database) prepare(size int64) error {
	var pages int64
	err := d.db.QueryRow("PRAGMA page_count").Scan(&pages)
	switch {
	case err != nil:
	case pages == 0:
		err = d.create()
	case size <= fullCheckSize:
		err = d.check()
	}
	if err == nil {
		d.lookup, err = d.db.Prepare("SELECT record FROM answers WHERE key = ?")
	}
	return err
}

// create may race with another process, so it is harmless to repeat.
func (d *database) create() error {
	return d.transact(func(tx *sql.Tx) error {
		_, err := tx.Exec(fmt.Sprintf(`
			PRAGMA application_id = %d;
			PRAGMA user_version = %d;
			CREATE TABLE IF NOT EXISTS answers (key BLOB PRIMARY KEY, record BLOB NOT NULL) WITHOUT ROWID`,
			applicationID, formatVersion))
		return err
	})
}

func (d *database) check() error {
	var verdict string
	if err := d.db.QueryRow("PRAGMA quick_check(1)").Scan(&verdict); err != nil {
		return err
	} else if verdict != "ok" {
		return errStructure
	}
	rows, err := d.db.Query("SELECT key, record FROM answers")
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var id, stored sql.RawBytes
		if err := rows.Scan(&id, &stored); err != nil {
			return err
		}
		if _, err := verify(id, stored); err != nil {
			return err
		}
	}
	return rows.Err()
}

func (d *database) read(id key) (record, error) {
	var stored []byte
	if err := d.lookup.QueryRow(id[:]).Scan(&stored); err != nil {
		return record{}, err
	}
	return verify(id[:], stored)
}

func (d *database) write(batch map[key]record) error {
	// In key order, each page is visited once.
	ids := slices.SortedFunc(maps.Keys(batch), func(a, b key) int { return bytes.Compare(a[:], b[:]) })
	return d.transact(func(tx *sql.Tx) error {
		insert, err := tx.Prepare("INSERT OR REPLACE INTO answers VALUES (?, ?)")
		for i := 0; i < len(ids) && err == nil; i++ {
			stored := batch[ids[i]]
			_, err = insert.Exec(ids[i][:], stored[:])
		}
		return err
	})
}

func (d *database) transact(change func(*sql.Tx) error) error {
	tx, err := d.db.Begin()
	if err != nil {
		return err
	}
	if err := change(tx); err != nil {
		_ = tx.Rollback()
		return err
	}
	return tx.Commit()
}

func hasCode(err error, primaryCodes ...int) bool {
	failure, ok := errors.AsType[*sqlite.Error](err)
	return ok && slices.Contains(primaryCodes, failure.Code()&0xff)
}

func isLocked(err error) bool { return hasCode(err, codes.SQLITE_BUSY) }

// isDamage counts a plain SQL error too: our statements fail only on a changed schema.
func isDamage(err error) bool {
	return hasCode(err, codes.SQLITE_CORRUPT, codes.SQLITE_NOTADB, codes.SQLITE_ERROR) ||
		errors.Is(err, errChecksum) || errors.Is(err, errStructure) || errors.Is(err, errTruncated)
}
