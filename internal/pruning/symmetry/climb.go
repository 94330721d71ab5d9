package symmetry

import (
	"math/bits"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/packed"
)

// moveSet is a set of moves, in which bit i stands for moves i, i+64 and so on.
type moveSet = uint64

const allMoves = ^moveSet(0)

// climber finds representatives for one goroutine.
type climber struct {
	group  *Group
	before []uint64
	// observe, if set, is told of each move that is applied.
	observe func(*move)
	work    heuristic.Work
	_       [128]byte // keeps the next climber out of this one's cache lines
}

func (g *Group) newClimber() *climber {
	return &climber{group: g, before: packed.Scratch[uint64](g.words)}
}

// affected returns the moves whose gain may differ between the two vertices.
// No move improves a representative, so only these can improve its successor.
func (g *Group) affected(a, b []uint64) (moves moveSet) {
	for word := range a {
		for changed := a[word] ^ b[word]; changed != 0; changed &= changed - 1 {
			moves |= g.readers[64*word+bits.TrailingZeros64(changed)]
		}
	}
	return moves
}

// climb applies moves that make the vertex heavier until there is none. Moves
// outside of open must be known not to, so the result depends on the vertex alone.
func (c *climber) climb(vertex []uint64, open moveSet) {
	moves, steps := c.group.moves, 0
	for open != 0 {
		first := bits.TrailingZeros64(open)
		open &= open - 1
		for i := first; i < len(moves); i += 64 {
			m := &moves[i]
			steps += 4 + len(m.gains) + len(m.transfers)
			if m.gain(vertex) <= 0 {
				continue
			}
			copy(c.before, vertex)
			m.apply(c.before, vertex)
			open |= c.group.affected(c.before, vertex)
			steps += 20 + len(m.images)
			if c.observe != nil {
				c.observe(m)
			}
		}
	}
	c.work += heuristic.Work(8 + steps)
}
