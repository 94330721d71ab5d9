package tiebreak

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/ledger"
)

// arcsToGoals lists, by the vertex that they leave, the kept arcs from which a goal can be reached.
func (t *tieBreak) arcsToGoals() map[uint32][]arc {
	slices.SortStableFunc(t.arcs, func(a, b arc) int { return cmp.Compare(a.to, b.to) })
	outgoing, seen := map[uint32][]arc{}, map[uint32]bool{}
	for stack := slices.Clone(t.goals); len(stack) > 0; {
		to := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[to] {
			continue
		}
		seen[to] = true
		first, _ := slices.BinarySearchFunc(t.arcs, to, func(a arc, to uint32) int { return cmp.Compare(a.to, to) })
		for i := first; i < len(t.arcs) && t.arcs[i].to == to; i++ {
			a := t.arcs[i]
			outgoing[a.from], stack = append(outgoing[a.from], a), append(stack, a.from)
		}
	}
	return outgoing
}

// exactShortest returns a best path along the arcs and its weight, which is nil
// if there is none. It corrects labels in the order of the rounded g, which is
// nearly the exact one.
func (t *tieBreak) exactShortest(ctx context.Context, outgoing map[uint32][]arc) (ledger.Path, *big.Rat, error) {
	const workPerFraction = 2000
	weights, last := map[uint32]*big.Rat{startID: new(big.Rat)}, map[uint32]arc{}
	queued := map[uint32]bool{startID: true}
	for t.open.Push(entry{Value: startID}); len(t.open) > 0; {
		from := t.open.Pop().Value
		delete(queued, from)
		for _, a := range outgoing[from] {
			t.work += workPerFraction
			weight := t.exactWeight(t.edgeOf(a))
			if weight == nil {
				continue
			}
			if sum := new(big.Rat).Add(weights[from], weight); weights[a.to] == nil || sum.Cmp(weights[a.to]) < 0 {
				if weights[a.to], last[a.to] = sum, a; !queued[a.to] {
					queued[a.to] = true
					t.open.Push(entry{Key: t.vertices.Cost(a.to), Tie: t.work, Value: a.to})
				}
			}
		}
		if err := cmp.Or(ctx.Err(), t.pause(false)); err != nil {
			return nil, nil, err
		}
	}
	goals := slices.DeleteFunc(slices.Clone(t.goals), func(goal uint32) bool { return weights[goal] == nil })
	if len(goals) == 0 {
		return nil, nil, nil
	}
	goal := slices.MinFunc(goals, func(a, b uint32) int { return weights[a].Cmp(weights[b]) })
	return t.pathTo(goal, last), weights[goal], nil
}

func (t *tieBreak) edgeOf(a arc) ledger.Edge {
	return t.Costs.EdgeAt(t.vertices.Vertex(a.from), a.label)
}
