package ledger

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Floor is a lower bound on every edge with the label.
func (l *Ledger) Floor(label int32) fixed.Cost { return l.rungs[int(label)*l.stride].Lower }

// ReadFloors asks level 1 of every label where that raises Floor, for a
// heuristic. It leaves alone what would be dear: a level that is the
// estimator's last, or more calls than half of what the budget has left.
func (l *Ledger) ReadFloors(ctx context.Context) error {
	if l.floorsRead || len(l.Calls) < 2 {
		return nil
	}
	l.floorsRead = true
	edges := l.labelsWhere(func(known *Progress) bool { return known.Next == 1 })
	if !l.affords(1, 2*int64(len(edges))) {
		return nil
	}
	if l.config.FirstLevel != nil {
		for _, edge := range edges {
			l.rungs[int(edge.Label)*l.stride].Lower = l.config.FirstLevel(edge.Label)
		}
		l.Calls[0] += int64(len(edges))
		l.Revision++
		return nil
	}
	shared := edges[:0]
	for _, edge := range edges {
		if !l.config.PerEdge[0] && !l.config.Ladders[edge.Label].Varies {
			shared = append(shared, edge)
		}
	}
	return l.Refine(ctx, shared, Next)
}

// Unfinished lists an edge for each label that has estimators left. It is
// meant for a ledger that is not PerEdge.
func (l *Ledger) Unfinished() Path { return l.labelsWhere((*Progress).Remain) }

// noEdge is the ID of an edge that stands for all with its label.
const noEdge = ^uint32(0)

func (l *Ledger) labelsWhere(wanted func(*Progress) bool) []Edge {
	var edges []Edge
	for label := range l.Labels() {
		if wanted(&l.rungs[label*l.stride]) {
			edges = append(edges, Edge{ID: noEdge, Label: int32(label)})
		}
	}
	return edges
}
