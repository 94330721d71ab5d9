package join

import (
	"encoding/binary"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Database holds what the queries over one task share.
type Database struct {
	task     *ast.Task
	poll     *interrupt.Poll
	members  [][]bool
	extents  []*Table
	identity *Table
	views    map[viewKey]*view
	tuple    []int32
}

// NewDatabase prepares for queries over the task's objects and types.
func NewDatabase(task *ast.Task, poll *interrupt.Poll) *Database {
	return &Database{
		task: task, poll: poll, views: map[viewKey]*view{},
		members: make([][]bool, len(task.Types)), extents: make([]*Table, len(task.Types)),
	}
}

// IsOfType reports whether the type has the object.
func (db *Database) IsOfType(object int32, typ int) bool {
	if db.members[typ] == nil {
		db.members[typ] = make([]bool, len(db.task.Objects))
		for _, member := range db.task.Types[typ].Objects {
			db.members[typ][member] = true
		}
	}
	return db.members[typ][object]
}

// extent lists a type's objects as a relation.
func (db *Database) extent(typ int) *Table {
	if db.extents[typ] == nil {
		db.extents[typ] = NewTable(1, db.poll)
		for _, object := range db.task.Types[typ].Objects {
			db.extents[typ].Insert([]int32{object})
		}
	}
	return db.extents[typ]
}

// Identity is equality as a relation.
func (db *Database) Identity() *Table {
	if db.identity == nil {
		db.identity = NewTable(2, db.poll)
		for object := range int32(len(db.task.Objects)) {
			db.identity.Insert([]int32{object, object})
		}
	}
	return db.identity
}

// Tuple resolves terms under a binding. The result lasts until the next use of the Database.
func (db *Database) Tuple(terms []ast.Term, binding []int32) []int32 {
	tuple := db.tuple[:0]
	for _, term := range terms {
		tuple = append(tuple, Resolve(term, binding))
	}
	db.tuple = tuple
	return tuple
}

// Resolve returns the object that a term stands for.
func Resolve(term ast.Term, binding []int32) int32 {
	if term.IsVariable() {
		return binding[term.Slot()]
	}
	return int32(term)
}

type viewKey struct {
	table *Table
	shape string
}

// view lists the rows of a table that fit a pattern's objects, types and
// repeated variables, so that joins never meet the others.
type view struct {
	table   *Table
	columns []column
	rows    []int32
	scanned int32
	indexes []*index
}

// column accepts one object, or a copy of an earlier column, or else a type.
type column struct {
	object, copies, typ int
	// seen and distinct record the column's objects, to estimate join sizes.
	seen     []bool
	distinct int
}

func (db *Database) viewOf(pattern Pattern, slotTypes []int) *view {
	columns := make([]column, len(pattern.Args))
	shape := make([]byte, 0, 64)
	for i, term := range pattern.Args {
		c := column{object: -1, copies: -1, typ: -1}
		switch first := slices.Index(pattern.Args, term); {
		case !term.IsVariable():
			c.object = int(term)
		case first < i:
			c.copies = first
		default:
			c.typ = slotTypes[term.Slot()]
		}
		columns[i] = c
		for _, field := range [...]int{c.object, c.copies, c.typ} {
			shape = binary.AppendVarint(shape, int64(field))
		}
	}
	if known := db.views[viewKey{pattern.Table, string(shape)}]; known != nil {
		return known
	}
	for i := range columns {
		if columns[i].typ >= 0 {
			columns[i].seen = make([]bool, len(db.task.Objects))
		}
	}
	v := &view{table: pattern.Table, columns: columns}
	db.views[viewKey{pattern.Table, string(shape)}] = v
	return v
}

// refresh takes in the table's new rows.
func (v *view) refresh(db *Database) {
	for ; v.scanned < v.table.rows; v.scanned++ {
		db.poll.Step(1)
		tuple := v.table.Row(v.scanned)
		if !v.accepts(db, tuple) {
			continue
		}
		v.rows = append(v.rows, v.scanned)
		for i, object := range tuple {
			if c := &v.columns[i]; c.typ >= 0 && !c.seen[object] {
				c.seen[object] = true
				c.distinct++
			}
		}
	}
}

func (v *view) accepts(db *Database, tuple []int32) bool {
	for i, object := range tuple {
		switch c := &v.columns[i]; {
		case c.object >= 0 && int(object) != c.object,
			c.copies >= 0 && object != tuple[c.copies],
			c.typ >= 0 && !db.IsOfType(object, c.typ):
			return false
		}
	}
	return true
}

// index chains the entries of view.rows that agree on some columns, oldest
// first: first and last are by row of keys, and next is by entry, -1 at the end.
type index struct {
	columns           []int
	keys              Table
	first, last, next []int32
}

func (v *view) indexOn(columns []int) *index {
	for _, x := range v.indexes {
		if slices.Equal(x.columns, columns) {
			return x
		}
	}
	x := &index{columns: columns, keys: Table{poll: v.table.poll, arity: len(columns)}}
	v.indexes = append(v.indexes, x)
	return x
}

// refresh takes in the view's new rows.
func (x *index) refresh(db *Database, v *view) {
	for entry := int32(len(x.next)); int(entry) < len(v.rows); entry++ {
		db.poll.Step(1)
		tuple := v.table.Row(v.rows[entry])
		db.tuple = db.tuple[:0]
		for _, c := range x.columns {
			db.tuple = append(db.tuple, tuple[c])
		}
		x.next = append(x.next, -1)
		if key, added := x.keys.Insert(db.tuple); added {
			x.first = append(x.first, entry)
			x.last = append(x.last, entry)
		} else {
			x.next[x.last[key]], x.last[key] = entry, entry
		}
	}
}
