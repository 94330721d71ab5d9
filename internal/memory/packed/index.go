package packed

// Index finds, among many conjunctions, those that hold in a state.
//
// Conjunctions are tested in blocks of up to 256. A block cuts the bits that
// its conjunctions test into short runs. For each run, a table gives the set of
// conjunctions that agree with each value of the run, and the sets are
// intersected. So no branch depends on a single conjunction.
//
// Where there are too many blocks to test them all, conjunctions that share a
// fact form a node, whose blocks are tested only if that fact holds. This
// guard is itself a conjunction, in a block of the parent node.
//
// Each conjunction has a place, by which it is reported. Node i has the guard
// of place len(Order)+i; the root is node 0.
type Index struct {
	// Order lists the conjunctions by place.
	Order []int32

	nodes  []span // of blocks
	blocks []block
	runs   []run
	sets   []uint64 // the tables, and padding for reading a whole blockSet
	words  int      // how many a state must have
}

const (
	blockWords = 4
	blockSize  = 64 * blockWords
	// listStep is how many matches are listed at a time, even if fewer are left.
	listStep = 4
)

// blockSet is a set of the conjunctions of one block.
type blockSet [blockWords]uint64

// span is a range of one of the Index's arrays.
type span struct{ from, to uint32 }

// block has the consecutive places from first on, one for each bit of all.
type block struct {
	all    blockSet
	runs   span
	first  uint32
	stride uint32 // the words in a row of its tables, of which all masks any more
}

// run picks a row of the table that starts at sets[table].
type run struct {
	word, table  uint32
	shift, width uint8
}
