package satisficing

import "github.com/plandem-go/plandem/internal/fixed"

const workPerPop = 100

// entry stands for successors of a state that have not been looked at yet.
// One entry serves them all, so memory does not grow with the branching factor.
type entry struct {
	key   fixed.Cost
	state uint32
	// taken counts the successors that have been.
	taken uint32
}

// frontier is a binary heap, by key and then oldest state first. Unlike in a
// bucket queue, its first entry can be changed in place.
type frontier []entry

func (e entry) precedes(other entry) bool {
	return e.key < other.key || e.key == other.key && e.state < other.state
}

func (f *frontier) push(added entry) {
	*f = append(*f, added)
	heap, hole := *f, len(*f)-1
	for ; hole > 0 && added.precedes(heap[(hole-1)/2]); hole = (hole - 1) / 2 {
		heap[hole] = heap[(hole-1)/2]
	}
	heap[hole] = added
}

func (f *frontier) pop() entry {
	heap, last := *f, len(*f)-1
	first, moved, hole := heap[0], heap[last], 0
	for child := 1; child < last; child = 2*hole + 1 {
		if heap[child+1].precedes(heap[child]) {
			child++
		}
		if !heap[child].precedes(moved) {
			break
		}
		heap[hole], hole = heap[child], child
	}
	heap[hole], *f = moved, heap[:last]
	return first
}
