package cache

import (
	"cmp"
	"database/sql"
)

// changes are what is not yet in the file.
type changes struct {
	// entries are found by their slots.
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
