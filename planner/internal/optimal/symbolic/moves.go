package symbolic

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/optimal/symbolic/bdd"
)

// move is the steps of one or more operators of one cost.
type move struct {
	cost     fixed.Cost
	relation bdd.Relation
	// action is that of a single operator.
	action int32
}

// operatorMoves has a move for each usable operator, cheapest first.
func (e *encoding) operatorMoves(costs []fixed.Cost) (moves []move) {
	for i := range e.task.Operators {
		if operator := &e.task.Operators[i]; costs[operator.Action] < fixed.Infinite {
			moves = append(moves, move{costs[operator.Action], e.relation(operator), operator.Action})
			e.Collect(e.roots)
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(a.cost, b.cost) })
	return moves
}

// joinMoves makes one move for each cost, since each takes a pass over a set.
func (e *encoding) joinMoves(moves []move) (joined []move) {
	for len(moves) > 0 {
		size := 1
		for size < len(moves) && moves[size].cost == moves[0].cost {
			size++
		}
		joined = append(joined, joinPairwise(moves[:size], func(a, b move) (move, bool) {
			return move{cost: a.cost, relation: e.Join(a.relation, b.relation)}, true
		})...)
		moves = moves[size:]
	}
	return joined
}

// joinPairwise joins neighbours, round after round. Two that refuse are left as they are.
func joinPairwise[T move | bdd.Set](parts []T, join func(a, b T) (T, bool)) (joined []T) {
	for len(parts) > 1 {
		var next []T
		for ; len(parts) > 1; parts = parts[2:] {
			if both, ok := join(parts[0], parts[1]); ok {
				next = append(next, both)
			} else {
				joined = append(joined, parts[:2]...)
			}
		}
		parts = append(next, parts...)
	}
	return append(joined, parts...)
}
