package cache

import (
	"database/sql"
	"fmt"
	"io/fs"
	"slices"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/internal/text/pattern"
)

// A key is a digest, so the table subjects says what each answer is about. Answers
// of earlier releases have no row there. A pattern that was withdrawn while the
// file had such answers is kept in withdrawals, and hides them as they are asked for.

const countUnnamed = `SELECT count(*) FROM (SELECT key FROM answers UNION ALL SELECT key FROM givens)
	WHERE key NOT IN (SELECT key FROM subjects)`

// Withdraw drops the answers that fit a pattern such as "(drive * a b)" or
// "(travel a *)", at every level and in every state. They are those of the
// estimator with this name, in any version, or of all if that is "".
//
// It returns how many they were. Unnamed counts the answers that an earlier release
// stored: those of them that fit are withdrawn too, but cannot be counted. The
// error for a read-only file is an fs.ErrPermission.
func (c *Cache) Withdraw(estimator string, patterns ...string) (withdrawn, unnamed int, err error) {
	set, err := pattern.ParseAll(patterns)
	if err != nil || len(set) == 0 {
		return 0, 0, err
	}
	if c.file.readOnly {
		return 0, 0, fmt.Errorf("the cache %s is read-only, so its answers cannot be withdrawn: %w", c.path, fs.ErrPermission)
	}
	if err := c.flush(false); err != nil {
		return 0, 0, err
	}
	c.flushing.Lock()
	defer c.flushing.Unlock()
	err = c.file.transact(func(tx *sql.Tx) (err error) {
		if withdrawn, err = deleteFitting(tx, estimator, set); err != nil {
			return err
		}
		unnamed, err = hideUnnamed(tx, estimator, set)
		return err
	})
	if err != nil {
		return 0, 0, c.file.explain(c.path, err)
	}
	if unnamed > 0 {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.file.withdrawals[estimator] = c.file.withdrawals[estimator].With(set...)
	}
	return withdrawn, unnamed, nil
}

// Expires reports whether the cache has a TTL, so that no copy of an answer should be kept.
func (c *Cache) Expires() bool { return c.ttl > 0 }

func packSubject(estimator estimators.Description, request estimators.Request) []byte {
	packed := appendText(appendText(nil, estimator.Name), request.Name())
	for _, arg := range request.Args {
		packed = appendText(packed, arg)
	}
	return packed
}

func fittingKeys(tx *sql.Tx, estimator string, set pattern.Set) (keys [][]byte, _ error) {
	rows, err := tx.Query("SELECT key, subject FROM subjects")
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var id, packed sql.RawBytes
		if err := rows.Scan(&id, &packed); err != nil {
			return nil, err
		}
		words, err := readTexts(packed)
		if err != nil || len(words) < 2 {
			return nil, errStructure
		}
		if (estimator == "" || estimator == words[0]) && set.Fits(words[1], words[2:]) {
			keys = append(keys, slices.Clone(id))
		}
	}
	return keys, rows.Err()
}

func deleteFitting(tx *sql.Tx, estimator string, set pattern.Set) (deleted int, _ error) {
	keys, err := fittingKeys(tx, estimator, set)
	w := rowWriter{tx: tx, prepared: map[string]*sql.Stmt{}, err: err}
	for _, id := range keys {
		deleted += w.run("DELETE FROM answers WHERE key = ?", id)
		deleted += w.run("DELETE FROM givens WHERE key = ?", id)
		w.run("DELETE FROM subjects WHERE key = ?", id)
	}
	return deleted, w.err
}

func hideUnnamed(tx *sql.Tx, estimator string, set pattern.Set) (unnamed int, _ error) {
	if err := tx.QueryRow(countUnnamed).Scan(&unnamed); err != nil || unnamed == 0 {
		return 0, err
	}
	for _, p := range set {
		if _, err := tx.Exec("INSERT OR IGNORE INTO withdrawals VALUES (?, ?)", estimator, p.String()); err != nil {
			return 0, err
		}
	}
	_, err := tx.Exec(fmt.Sprintf("PRAGMA user_version = %d", versionWithWithdrawals))
	return unnamed, err
}

func (d *database) readWithdrawals() error {
	rows, err := d.db.Query("SELECT estimator, pattern FROM withdrawals")
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var estimator, text string
		if rows.Scan(&estimator, &text) != nil {
			return errStructure
		}
		p, err := pattern.Parse(text)
		if err != nil {
			return errStructure
		}
		d.withdrawals[estimator] = append(d.withdrawals[estimator], p)
	}
	return rows.Err()
}

// withoutWithdrawn takes entries of the file that answer a request.
func (c *Cache) withoutWithdrawn(estimator estimators.Description, request estimators.Request, entries ...entry) (kept []entry, _ error) {
	c.mutex.Lock()
	fits := func(owner string) bool { return c.file.withdrawals[owner].Fits(request.Name(), request.Args) }
	isWithdrawn := fits("") || fits(estimator.Name)
	c.mutex.Unlock()
	if !isWithdrawn {
		return entries, nil
	}
	for _, e := range entries {
		var isNamed bool // and so stored since
		if err := c.file.db.QueryRow("SELECT EXISTS (SELECT * FROM subjects WHERE key = ?)", e.id[:]).Scan(&isNamed); err != nil {
			return nil, err
		}
		if isNamed {
			kept = append(kept, e)
		}
	}
	return kept, nil
}
