package learning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// room is how many more questions the request's last wait has place for.
func (r *request) room() int {
	width := r.Latency.Room(r.maxLevel)
	return (width - len(r.edges)%width) % width
}

// fill uses the room that is left in a wait, for the questions most likely to
// matter. Finding them may take a part of the wait which they save.
func (r *request) fill(ctx context.Context) error {
	wait := r.Latency.Wait(r.maxLevel, 1)
	allowance := min(wait/fillDivisor, leastFill+fillPerRound*(r.Counters.Work-r.roundStarted))
	if err := r.addNextPaths(ctx, r.after(allowance/2)); err != nil {
		return err
	}
	if !r.Latency.IsKnown() || wait < leastWaitToTopUp {
		return nil
	}
	// Whichever plan is best will need all its answers.
	for _, path := range slices.Concat([]ledger.Path{r.promising}, r.paths) {
		if bounds, next := r.Costs.Sum(path); next == r.maxLevel && bounds.Lower < fixed.Infinite {
			r.takeUpToRoom(r.unasked(path, r.least))
		}
	}
	return r.topUp(ctx, r.after(allowance/2))
}

// after returns a test of whether so much work has been done from now.
func (s *Search) after(work engine.Work) func() bool {
	end := s.Counters.Work + work
	return func() bool { return s.Counters.Work >= end }
}

func (r *request) takeUpToRoom(questions []*question) {
	for _, q := range questions {
		if r.room() > 0 {
			r.take(q)
		}
	}
}

// addNextPaths supposes that the answers turn out as guessed, and adds the
// questions of the paths that would be best then.
func (r *request) addNextPaths(ctx context.Context, isOver func() bool) error {
	for r.room() > 0 && !isOver() {
		ceiling := r.least + 1 + (r.target()-r.least)/2 // the paths above may well be above L*
		path, weight, err := r.shortest(ctx, walk{ceiling: ceiling, surcharge: r.surcharge, hasty: true, isOver: isOver})
		if path == nil || err != nil {
			return err
		}
		if _, next := r.Costs.Sum(path); next < r.maxLevel {
			if err := r.Asker.Refine(ctx, r.Costs.Loose(path, next), ledger.Next); err != nil {
				return err
			}
			continue
		}
		before, room := len(r.edges), r.room()
		r.add(path, weight)
		if len(r.edges) == before {
			return nil
		}
		r.edges = r.edges[:min(len(r.edges), before+room)]
	}
	return nil
}

// surcharge is what the assumed answers add to an edge.
func (r *request) surcharge(vertex []uint64, label int32) fixed.Cost {
	q := r.byClass[r.Costs.Class(label)]
	switch {
	case q == nil || !r.isOpen(vertex, label):
		return 0
	case q.risk >= likelyRisk && (q.obstacle == nil || q.obstacle.Passes(r.reader.State(vertex))):
		return fixed.Infinite
	}
	if same := r.assumed[r.caseOf(vertex, label)]; same != nil {
		return same.rise + 1
	}
	return 0
}

// choice is a question that the walk of topUp has met, at its first edge.
type choice struct {
	from  uint32
	label int32
	score float64
}

// topUp takes the questions that most of the nearly best paths have.
func (r *request) topUp(ctx context.Context, isOver func() bool) error {
	if r.room() == 0 {
		return nil
	}
	g, enough := r.graph, choicesPerPlace*r.room()
	fade := float64(r.target()-r.least)/fadeDivisor + 1
	var choices []choice
	places := map[conditional.Case]int{}
	meet := func(from uint32, label int32, through fixed.Cost) {
		if r.reader.Known(g.vertex, label).Next != r.maxLevel {
			return
		}
		asked := r.caseOf(g.vertex, label)
		if r.assumed[asked] != nil {
			return
		}
		if _, isMet := places[asked]; !isMet {
			places[asked] = len(choices)
			choices = append(choices, choice{from: from, label: label})
		}
		choices[places[asked]].score += math.Exp(float64(r.least-through) / fade)
	}
	_, _, err := g.shortest(ctx, walk{
		ceiling: r.Best.Enough(), passesGoals: true, meet: meet, isOver: func() bool { return len(choices) >= enough || isOver() },
	})
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(b.score, a.score) })
	for i := 0; i < len(choices) && r.room() > 0 && err == nil; i++ {
		var edge ledger.Edge
		if edge, err = r.edgeOf(choices[i]); err == nil {
			r.take(r.guess(edge))
		}
	}
	return err
}

// edgeOf returns an edge that can be reached, where the graph has only its mirror image.
func (r *request) edgeOf(c choice) (ledger.Edge, error) {
	if r.symmetries.group == nil {
		return r.Costs.EdgeAt(r.graph.vertices.Vertex(c.from), c.label), nil
	}
	path, err := r.pathOf(append(r.graph.labelsTo(c.from), c.label))
	if err != nil {
		return ledger.Edge{}, err
	}
	return path[len(path)-1], nil
}
