package cover

import (
	"encoding/binary"
	"slices"
)

const (
	// A condition of leastTabled tests or more is quicker to hash than to follow down the tree.
	leastTabled = 8
	// Each look-up hashes the state once for each table.
	mostTables = 2
	// keyRoom keeps most keys off the heap.
	keyRoom = 256
)

// table has the conditions that give values to just these variables, as when
// answers depend on a whole set.
type table struct {
	variables []int32
	entries   map[string]int32
}

// addToTable reports false for a condition that belongs in the tree.
func (x *Index) addToTable(condition Condition, entry int32) bool {
	tests := condition.Tests
	if len(tests) < leastTabled || len(condition.Ranges) > 0 || slices.ContainsFunc(tests, func(t Test) bool { return t.Negated }) {
		return false
	}
	var variables []int32
	var key []byte
	for _, test := range tests {
		variables = append(variables, test.Var)
		key = binary.AppendUvarint(key, uint64(test.Value))
	}
	at := slices.IndexFunc(x.tables, func(t table) bool { return slices.Equal(t.variables, variables) })
	if at < 0 {
		if len(x.tables) == mostTables {
			return false
		}
		at = len(x.tables)
		x.tables = append(x.tables, table{variables, map[string]int32{}})
	}
	if _, isTaken := x.tables[at].entries[string(key)]; !isTaken {
		x.tables[at].entries[string(key)] = entry
	}
	return true
}

func (t *table) find(state *State) int32 {
	key := make([]byte, 0, keyRoom)
	for _, variable := range t.variables {
		key = binary.AppendUvarint(key, uint64(state.Values[variable]))
	}
	if entry, found := t.entries[string(key)]; found {
		return entry
	}
	return None
}
