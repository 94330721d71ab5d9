package cache

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/plandem-go/plandem/internal/text/pattern"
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
	access
	db             *sql.DB
	byKey, byTopic *sql.Stmt
	// generations holds, by subject, how often its answers have been forgotten.
	generations map[key]int64
	// withdrawals holds, by estimator or under "" for all, the patterns that hide answers without a subject.
	withdrawals map[string]pattern.Set
}

// Files from the first release have only the table answers, and it still reads
// files that have the others. So they are added without a new format version.
const schema = `
	PRAGMA application_id = %d;
	PRAGMA user_version = %d;
	CREATE TABLE IF NOT EXISTS answers (key BLOB PRIMARY KEY, record BLOB NOT NULL) WITHOUT ROWID;
	CREATE TABLE IF NOT EXISTS givens (key BLOB NOT NULL UNIQUE, topic BLOB NOT NULL, record BLOB NOT NULL);
	CREATE INDEX IF NOT EXISTS givens_by_topic ON givens (topic);
	CREATE TABLE IF NOT EXISTS generations (subject BLOB PRIMARY KEY, generation INTEGER NOT NULL) WITHOUT ROWID;
	CREATE TABLE IF NOT EXISTS subjects (key BLOB PRIMARY KEY, subject BLOB NOT NULL) WITHOUT ROWID;
	CREATE TABLE IF NOT EXISTS withdrawals (estimator TEXT, pattern TEXT, PRIMARY KEY (estimator, pattern)) WITHOUT ROWID`

const (
	allAnswers = "SELECT key, NULL, record FROM answers"
	allGivens  = "SELECT key, topic, record FROM givens"
)

func openDatabase(path string, access access) (*database, error) {
	source, err := dataSource(path, access)
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	// A second connection would only poll for the first one's locks.
	db.SetMaxOpenConns(1)
	d := &database{access: access, db: db, generations: map[key]int64{}, withdrawals: map[string]pattern.Set{}}
	if err := d.prepare(); err != nil {
		_ = db.Close()
		return nil, err
	}
	return d, nil
}

// dataSource spells a path as a URI, in which "?", "#" and "%" mean nothing.
func dataSource(path string, access access) (string, error) {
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
	switch {
	case access.readOnly:
		settings.Set("mode", "ro")
		settings.Set("nolock", strconv.FormatBool(access.lockless))
	case access.lockless:
		settings.Set("vfs", "unix-dotfile")
	}
	return (&url.URL{Scheme: "file", Path: path, RawQuery: settings.Encode()}).String(), err
}

func (d *database) prepare() error {
	var pages int64
	var hasGivens, complete bool
	err := d.db.QueryRow(`SELECT page_count, EXISTS (SELECT * FROM sqlite_schema WHERE name = 'givens'),
		EXISTS (SELECT * FROM sqlite_schema WHERE name = 'withdrawals') FROM pragma_page_count`).Scan(&pages, &hasGivens, &complete)
	// A first write that was cut short leaves no pages, which is no damage.
	if err == nil && pages > 0 && d.size <= fullCheckSize {
		err = d.check(hasGivens)
	}
	if err == nil && !complete && !d.readOnly {
		// This may race with another process, so it is harmless to repeat.
		hasGivens = true
		err = d.transact(func(tx *sql.Tx) error {
			_, err := tx.Exec(fmt.Sprintf(schema, applicationID, formatVersion))
			return err
		})
	}
	if err == nil && complete {
		err = d.readWithdrawals()
	}
	if err != nil {
		return err
	}
	if !hasGivens {
		d.byKey, err = d.db.Prepare(allAnswers + " WHERE key = ?")
		return err
	}
	if d.byKey, err = d.db.Prepare(allAnswers + " WHERE key = ?1 UNION ALL " + allGivens + " WHERE key = ?1"); err != nil {
		return err
	}
	if d.byTopic, err = d.db.Prepare(allGivens + " WHERE topic = ? ORDER BY rowid"); err != nil {
		return err
	}
	return d.readGenerations()
}

func (d *database) check(withGivens bool) error {
	var verdict string
	if err := d.db.QueryRow("PRAGMA quick_check(1)").Scan(&verdict); err != nil {
		return err
	} else if verdict != "ok" {
		return errStructure
	}
	query := allAnswers
	if withGivens {
		query += " UNION ALL " + allGivens
	}
	all, err := d.db.Prepare(query)
	if err != nil {
		return err
	}
	defer func() { _ = all.Close() }()
	return eachEntry(all, func(entry) {})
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
