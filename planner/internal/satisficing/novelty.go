package satisficing

import (
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// maxPairWords keeps all tables of pairs together within 32 MiB.
const maxPairWords = 1 << 22

// novelty tells how new a state is among those of its class, as in Lipovetzky
// and Geffner's best-first width search.
type novelty struct {
	offsets      []int32
	facts, words int
	classes      map[int32]*novelClass
	pairWords    int
	current      []uint64
}

// novelClass has a bit per fact seen and, while memory lasts, for each fact a
// row of the facts seen with it.
type novelClass struct{ facts, pairs []uint64 }

func newNovelty(task *fdr.Task) *novelty {
	n := &novelty{classes: map[int32]*novelClass{}}
	for _, variable := range task.Variables {
		if !variable.Derived {
			n.offsets = append(n.offsets, int32(n.facts))
			n.facts += len(variable.Atoms)
		}
	}
	n.words = (n.facts + 63) / 64
	n.current = make([]uint64, n.words)
	return n
}

// see records a state. Its width is 0 if it has a new fact, 1 if it has a new
// pair of facts, and otherwise 2.
func (n *novelty) see(state []int32, class int32) (width int64, work heuristic.Work) {
	seen := n.classes[class]
	if seen == nil {
		seen = &novelClass{facts: make([]uint64, n.words)}
		if size := n.facts * n.words; n.pairWords+size <= maxPairWords && size <= maxPairWords/16 {
			seen.pairs, n.pairWords, work = make([]uint64, size), n.pairWords+size, heuristic.Work(size)
		}
		n.classes[class] = seen
	}
	clear(n.current)
	for v, offset := range n.offsets {
		fact := offset + state[v]
		n.current[fact>>6] |= 1 << (fact & 63)
	}
	width, work = 2, work+heuristic.Work(20+2*len(n.offsets))
	if seen.pairs != nil {
		for v, offset := range n.offsets {
			if n.addTo(seen.pairs[int(offset+state[v])*n.words:]) {
				width = 1
			}
		}
		work += heuristic.Work(len(n.offsets) * (2 + n.words))
	}
	if n.addTo(seen.facts) {
		width = 0
	}
	return width, work
}

// addTo adds the current state's facts to a set and reports whether it grew.
func (n *novelty) addTo(set []uint64) bool {
	var fresh uint64
	set = set[:len(n.current)]
	for i, word := range n.current {
		fresh |= word &^ set[i]
		set[i] |= word
	}
	return fresh != 0
}
