package model

import (
	"context"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// maxMutexFacts keeps the matrix within 32 MB. Larger tasks do without it.
const maxMutexFacts = 1 << 14

// mutexMatrix has one row of bits per fact, with a spare word at its end so
// that 64 bits can be read from any position.
type mutexMatrix struct {
	bits  []uint64
	words int
}

func (t *Task) indexMutexes(ctx context.Context, groups [][]fdr.Fact) error {
	if len(groups) == 0 || t.Facts() > maxMutexFacts {
		return nil
	}
	words := t.Facts()/64 + 2
	t.mutexes = mutexMatrix{make([]uint64, words*t.Facts()), words}
	var members []int32
	for i, group := range groups {
		if (i%1024 == 0 || len(group) > 64) && ctx.Err() != nil {
			return ctx.Err()
		}
		members = members[:0]
		for _, fact := range group {
			if !t.IsDerived(fact.Var) {
				members = append(members, t.Number(fact))
			}
		}
		for _, a := range members {
			row := t.mutexes.bits[int(a)*words:]
			for _, b := range members {
				if a != b {
					row[b/64] |= 1 << (b % 64)
				}
			}
		}
	}
	return nil
}

// Excluded tells which of the values from to from+63 of v no reachable state
// holds along with the fact. Bit 0 stands for from.
func (t *Task) Excluded(fact fdr.Fact, v, from int32) uint64 {
	values := ^uint64(0) >> max(0, 64-(t.Domain[v]-from))
	if fact.Var == v {
		if fact.Value >= from {
			values &^= 1 << (fact.Value - from)
		}
		return values
	}
	if t.mutexes.words == 0 {
		return 0
	}
	bit := t.FirstFact[v] + from
	row := t.mutexes.bits[int(t.Number(fact))*t.mutexes.words+int(bit/64):]
	return values & (row[0]>>(bit%64) | row[1]<<(64-bit%64))
}
