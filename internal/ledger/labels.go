package ledger

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
)

// Floor is a lower bound on every edge with the label.
func (l *Book) Floor(label int32) fixed.Cost { return l.rungs[int(label)*l.stride].Lower }

// ReadFloors asks level 1 of every label where that raises Floor, for a
// heuristic. It leaves alone what would be expensive: a level that is the
// estimator's last, or more calls than half of what the budget has left.
func (l *Ledger) ReadFloors(ctx context.Context) error {
	if l.floorsRead || len(l.Calls) < 2 {
		return nil
	}
	l.floorsRead = true
	edges := l.labelsWhere(func(known *Progress) bool { return known.Next == 1 })
	if 2*int64(l.Classes(edges)) > l.CallsLeft(1) {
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
	return l.Refine(ctx, l.Shared(1), Next)
}

// Shared lists an edge for each label whose next level is this one, if the
// answer would hold in every vertex.
func (l *Book) Shared(level int32) []Edge {
	if l.tabulated || l.config.PerEdge[level-1] {
		return nil
	}
	edges := l.labelsWhere(func(known *Progress) bool { return known.Next == level })
	return slices.DeleteFunc(edges, func(edge Edge) bool { return l.config.Ladders[edge.Label].Varies })
}

// Class is equal for labels that share their answers, and less than Labels.
func (l *Book) Class(label int32) int32 { return l.labels[label].class }

// Classes counts the different classes of some edges.
func (l *Book) Classes(edges []Edge) int {
	if l.store == nil {
		return len(edges)
	}
	seen := map[int32]bool{}
	for _, edge := range edges {
		seen[l.Class(edge.Label)] = true
	}
	return len(seen)
}

// SeesStates reports whether an estimator has a level that is PerEdge.
func (l *Book) SeesStates() bool { return slices.Contains(l.config.PerEdge, true) }

// Shares reports whether some labels share their answers.
func (l *Book) Shares() bool { return l.store != nil && len(l.members) > 0 }

// Answered counts the answers so far, so it changes whenever more is known.
func (l *Book) Answered() (total int64) {
	for level, calls := range l.Calls {
		total += calls + l.CacheHits[level]
	}
	return total + l.takenUp
}

// Settled is Answered with the questions that reuse has settled, since that too may move a bound.
func (l *Book) Settled() int64 {
	total := l.Answered()
	for _, reused := range l.Reused {
		total += reused
	}
	return total
}

// HasLevels reports whether an estimator speaks of the label.
func (l *Book) HasLevels(label int32) bool { return len(l.config.Ladders[label].Levels) > 0 }

// Unfinished lists an edge for each label that has estimators left. It is
// meant for a ledger that is not PerEdge.
func (l *Book) Unfinished() Path { return l.labelsWhere((*Progress).Remain) }

// CountUnfinished counts the Classes of what is Unfinished.
func (l *Book) CountUnfinished() (count int) {
	if l.Shares() {
		return l.Classes(l.Unfinished())
	}
	for label := range l.Labels() {
		if l.rungs[label*l.stride].Remain() {
			count++
		}
	}
	return count
}

// noEdge is the ID of an edge that stands for all with its label.
const noEdge = ^uint32(0)

// Anywhere is the edge that stands for all with a label.
func Anywhere(label int32) Edge { return Edge{ID: noEdge, Label: label} }

func (l *Book) labelsWhere(wanted func(*Progress) bool) []Edge {
	var edges []Edge
	for label := range l.Labels() {
		if wanted(&l.rungs[label*l.stride]) {
			edges = append(edges, Edge{ID: noEdge, Label: int32(label)})
		}
	}
	return edges
}

// Everywhere is what is known of all edges with the label.
func (l *Book) Everywhere(label int32) Progress { return l.rungs[int(label)*l.stride] }
