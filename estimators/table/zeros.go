package table

import (
	"fmt"

	"github.com/plandem-go/plandem/internal/text/spelling"
)

// A 0 between two places may be a free move. But tools also write it for no road,
// for a place that they did not find, and for all of a failed reply.

const howToSettleZeros = "set table.Options.Zero to no-route if 0 means no route, or to cost if such moves are free"

// fewestSuspectZeros lets two places share an address in a matrix of any size.
const fewestSuspectZeros = 3

func (b bounds) isZero() bool { return b == bounds{} }

func (p *prices) doubtsZeros() bool { return p.options.Zero == "" && len(p.targets[0].slots) > 1 }

// checkZeros refuses a list of nothing but zeros, and a matrix that has them for half of its pairs.
func (p *prices) checkZeros(isMatrix bool) error {
	if !p.doubtsZeros() {
		return nil
	}
	var first price
	var objects []int32
	zeros, others := 0, 0
	for _, entry := range p.entries {
		objects = p.objectsOf(entry.key, objects)
		switch {
		case entry.bounds == noRoute || hasRepeat(objects):
		case entry.isZero():
			if zeros++; zeros == 1 {
				first = entry
			}
		default:
			others++
		}
	}
	if zeros < fewestSuspectZeros || others > 0 && (!isMatrix || zeros < others) {
		return nil
	}
	if others == 0 {
		return first.cell().errorf("every cost is 0, as when a router finds none of the places: make the table again, or set table.Options.Zero to cost")
	}
	return first.cell().errorf("%d of %d pairs of different places cost 0, such as %s: %s", zeros, zeros+others, p.spell(first.key), howToSettleZeros)
}

// zeroNote warns of the zeros that a run may use.
func (p *prices) zeroNote(free map[uint64]price) note {
	var first price
	for _, entry := range free {
		if first.line == 0 || entry.key < first.key {
			first = entry
		}
	}
	message := fmt.Sprintf("the cost is 0 for %s of different places, such as %s: %s", spelling.Count(len(free), "pair"), p.spell(first.key), howToSettleZeros)
	return note{int(first.line), int(first.column), message}
}
