package cache

import (
	"bytes"
	"cmp"
	"database/sql"
	"maps"
	"slices"
)

// changes are what is not yet in the file.
type changes struct {
	entries map[key]entry
	// generations holds, by subject, how often its answers have been forgotten.
	generations map[key]int64
}

func (c changes) empty() bool { return len(c.entries) == 0 && len(c.generations) == 0 }

func bySerial(a, b entry) int { return cmp.Compare(a.serial, b.serial) }

// eachEntry visits the rows of a query for key, topic and record.
func eachEntry(query *sql.Stmt, visit func(entry), args ...any) error {
	rows, err := query.Query(args...)
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var id, topic, record sql.RawBytes
		if err := rows.Scan(&id, &topic, &record); err != nil {
			return err
		}
		found, err := readEntry(id, topic, record)
		if err != nil {
			return err
		}
		visit(found)
	}
	return rows.Err()
}

func (d *database) read(id key) (stored entry, found bool, err error) {
	err = eachEntry(d.byKey, func(e entry) {
		if !found || e.storedAt.After(stored.storedAt) {
			stored, found = e, true
		}
	}, id[:])
	return stored, found, err
}

// readTopic returns the entries with a Given on a topic, oldest first.
func (d *database) readTopic(topic key) (entries []entry, err error) {
	if d.byTopic != nil {
		err = eachEntry(d.byTopic, func(e entry) { entries = append(entries, e) }, topic[:])
	}
	return entries, err
}

func (d *database) readGenerations() error {
	rows, err := d.db.Query("SELECT subject, generation FROM generations")
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	for rows.Next() {
		var subject []byte
		var generation int64
		if rows.Scan(&subject, &generation) != nil || len(subject) != len(key{}) {
			return errStructure
		}
		d.generations[key(subject)] = generation
	}
	return rows.Err()
}

func (d *database) write(batch changes) error {
	var plain, given, plainGone, givenGone, generations [][]any
	// Rows with a Given keep the order of their arrival. In key order, the others visit each page once.
	for _, e := range slices.SortedFunc(maps.Values(batch.entries), bySerial) {
		if e.answer.Given.IsSet() {
			given, plainGone = append(given, []any{e.id[:], e.topic[:], e.record()}), append(plainGone, []any{e.id[:]})
		}
	}
	for _, id := range slices.SortedFunc(maps.Keys(batch.entries), func(a, b key) int { return bytes.Compare(a[:], b[:]) }) {
		if e := batch.entries[id]; !e.answer.Given.IsSet() {
			plain, givenGone = append(plain, []any{id[:], e.record()}), append(givenGone, []any{id[:]})
		}
	}
	for subject, generation := range batch.generations {
		generations = append(generations, []any{subject[:], generation})
	}
	return d.transact(func(tx *sql.Tx) (err error) {
		repeat := func(statement string, rows [][]any) {
			var prepared *sql.Stmt
			if err == nil && len(rows) > 0 {
				prepared, err = tx.Prepare(statement)
			}
			for i := 0; i < len(rows) && err == nil; i++ {
				_, err = prepared.Exec(rows[i]...)
			}
		}
		repeat("INSERT OR REPLACE INTO answers VALUES (?, ?)", plain)
		repeat("DELETE FROM givens WHERE key = ?", givenGone)
		repeat("INSERT OR REPLACE INTO givens VALUES (?, ?, ?)", given)
		repeat("DELETE FROM answers WHERE key = ?", plainGone)
		repeat("INSERT INTO generations VALUES (?, ?) ON CONFLICT DO UPDATE SET generation = max(generation, excluded.generation)", generations)
		return err
	})
}
