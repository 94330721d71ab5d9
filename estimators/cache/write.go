package cache

import (
	"bytes"
	"database/sql"
	"maps"
	"slices"
)

// rowWriter changes rows within one transaction. After a failure it does nothing.
type rowWriter struct {
	tx       *sql.Tx
	prepared map[string]*sql.Stmt
	expired  func(entry) bool
	err      error
}

func (d *database) write(batch changes, expired func(entry) bool) error {
	var plain, given []entry
	for e := range maps.Values(batch.entries) {
		if e.answer.Given.IsSet() {
			given = append(given, e)
		} else {
			plain = append(plain, e)
		}
	}
	// Rows with a Given keep the order of their arrival. In key order, the others visit each page once.
	slices.SortFunc(given, bySerial)
	slices.SortFunc(plain, func(a, b entry) int { return bytes.Compare(a.id[:], b.id[:]) })
	return d.transact(func(tx *sql.Tx) error {
		w := rowWriter{tx: tx, prepared: map[string]*sql.Stmt{}, expired: expired}
		for _, e := range given {
			slot := e.slot()
			w.makeRoomFor(e)
			w.run("DELETE FROM answers WHERE key = ?", e.id[:])
			w.run("DELETE FROM givens WHERE key = ?", slot[:])
			w.run("INSERT INTO givens VALUES (?, ?, ?)", e.id[:], e.topic[:], e.record())
			w.name(e)
		}
		// A plain entry is the last to its request, since a later one would have replaced it.
		for _, e := range plain {
			w.makeRoomFor(e)
			w.run("INSERT OR REPLACE INTO answers VALUES (?, ?)", e.id[:], e.record())
			w.name(e)
		}
		for subject, generation := range batch.generations {
			w.run("INSERT INTO generations VALUES (?, ?) ON CONFLICT DO UPDATE SET generation = max(generation, excluded.generation)", subject[:], generation)
		}
		return w.err
	})
}

// makeRoomFor frees an entry's key among the givens. An answer with another Given is
// set aside, where its topic still finds it. One that has expired was asked again, and goes.
func (w *rowWriter) makeRoomFor(e entry) {
	var earlier entry
	if query := w.prepare(allGivens + " WHERE key = ?"); w.err == nil {
		w.err = eachEntry(query, func(found entry) { earlier = found }, e.id[:])
	}
	switch {
	case !earlier.answer.Given.IsSet():
	case earlier.answer.Given == e.answer.Given || w.expired(earlier):
		w.run("DELETE FROM givens WHERE key = ?", e.id[:])
	default:
		earlier.id = earlier.slot()
		w.run("UPDATE OR REPLACE givens SET key = ?, record = ? WHERE key = ?", earlier.id[:], earlier.record(), e.id[:])
		w.run("UPDATE OR REPLACE subjects SET key = ? WHERE key = ?", earlier.id[:], e.id[:])
	}
}

func (w *rowWriter) name(e entry) {
	w.run("INSERT OR IGNORE INTO subjects VALUES (?, ?)", e.id[:], e.subject)
}

func (w *rowWriter) prepare(statement string) *sql.Stmt {
	if w.err == nil && w.prepared[statement] == nil {
		w.prepared[statement], w.err = w.tx.Prepare(statement)
	}
	return w.prepared[statement]
}

// run returns how many rows it has changed.
func (w *rowWriter) run(statement string, args ...any) int {
	prepared := w.prepare(statement)
	if w.err != nil {
		return 0
	}
	var result sql.Result
	if result, w.err = prepared.Exec(args...); w.err != nil {
		return 0
	}
	changed, _ := result.RowsAffected() // SQLite always knows
	return int(changed)
}
