package satisficing

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
)

// The lanes of a best-first search. Only byFF must hold every successor.
const (
	preferredByFF = iota
	preferredByLandmarks
	byFF
	byLandmarks
	byNovelty
	laneCount
)

const (
	// boost is the number of extra turns that progress earns the favoured lanes.
	// It is the same for all, or the one with the most would starve the others.
	boost = 300

	notNovel   = 2
	lastResort = 1 << 61
)

// lane is one of several orders of the open successors, which take turns.
type lane struct {
	frontier
	turns int64
}

// reward favours the lanes that tend to follow up on progress. A weighted search
// is after quality, so it gives no favours.
func (b *bestFirst) reward() {
	if b.weight == 0 {
		b.lanes[preferredByFF].turns -= boost
		b.lanes[preferredByLandmarks].turns -= boost
	}
	if b.curious {
		b.lanes[byNovelty].turns -= boost
	}
}

func (b *bestFirst) enqueue(id uint32, width fixed.Cost) {
	n := &b.nodes[id]
	ff, missing := fixed.Cost(n.ff), fixed.Cost(n.missing)
	var keys [laneCount]fixed.Cost
	if b.weight == 0 {
		keys[byFF], keys[byLandmarks] = ff, missing<<31|ff
		keys[byNovelty] = width<<60 | keys[byLandmarks]
	} else {
		// A landmark is priced so that both estimates agree on the initial state.
		root := &b.nodes[0]
		marks := missing * fixed.Cost(root.ff) / fixed.Cost(max(root.missing, 1))
		keys[byFF], keys[byLandmarks] = 10*n.guided+b.weight*ff, 10*n.guided+b.weight*marks
		keys[byNovelty] = width<<60 | keys[byFF]
	}
	b.work += workPerPop
	// A state whose relaxed plan already reaches the bound is a last resort.
	if scale := b.guide.scale; scale > 0 && b.states.Cost(id)+(ff-fixed.Cost(n.steps))/scale >= b.bound {
		b.lanes[byFF].push(entry{key: lastResort + keys[byFF], state: id})
		return
	}
	keys[preferredByFF], keys[preferredByLandmarks] = keys[byFF], keys[byLandmarks]
	for i, key := range keys {
		if i >= byFF || n.endPreferred > n.firstPreferred {
			b.lanes[i].push(entry{key: key, state: id})
		}
	}
}

// take sets the vertex to the next successor to look at, if any is left.
func (b *bestFirst) take(vertex []uint64) (from arrival, more bool, err error) {
	for len(b.lanes[byFF].frontier) > 0 && err == nil {
		turn := byFF
		for i := range b.lanes {
			if len(b.lanes[i].frontier) > 0 && b.lanes[i].turns < b.lanes[turn].turns {
				turn = i
			}
		}
		lane := &b.lanes[turn]
		first := &lane.frontier[0]
		if edge, ok := b.nextEdge(first, turn < byFF); ok {
			lane.turns++
			copy(vertex, b.target(edge))
			return arrival{first.state, b.edges.Labels[edge]}, true, nil
		}
		lane.pop()
		err = b.spend(workPerPop)
	}
	return arrival{}, false, err
}

// nextEdge advances an entry to its next usable edge.
func (b *bestFirst) nextEdge(e *entry, onlyPreferred bool) (edge int, ok bool) {
	if b.expanded != e.state {
		b.work += b.expand(b.states.Vertex(e.state))
		b.expanded = e.state
	}
	n := &b.nodes[e.state]
	preferred, total := b.preferred[n.firstPreferred:n.endPreferred], len(b.edges.Labels)
	if onlyPreferred {
		total = len(preferred)
	}
	for int(e.taken) < total {
		// The stride is a prime above any total, so each edge comes exactly once.
		const stride = 1<<31 - 1
		edge = int((uint64(n.shuffle) + uint64(e.taken)*stride) % uint64(total))
		if e.taken++; onlyPreferred {
			edge = int(preferred[edge])
		}
		if b.costs[b.edges.Labels[edge]] != heuristic.Unusable {
			return edge, true
		}
	}
	return 0, false
}
