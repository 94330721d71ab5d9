package tiebreak

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// upperSearch is LazySP on upper bounds, over the arcs of the plans whose lower bounds are small enough.
type upperSearch struct {
	*tieBreak
	// lastAnswer is the ledger's count of answers at which asking ends.
	lastAnswer int64
	// byLowerFirst makes the upper bound decide only between equal lower bounds.
	byLowerFirst bool
}

func newUpperSearch(p *problem.Problem, board *shared.Board, heuristic control.Heuristic, questions int64) *upperSearch {
	return &upperSearch{tieBreak: newTieBreak(p, board, heuristic), lastAnswer: board.Costs.Answered() + questions}
}

// ByUpper returns an engine that looks, with so many questions, for the least
// incumbent.TieWeight among the plans that tie with the optimal one.
func ByUpper(p *problem.Problem, board *shared.Board, heuristic control.Heuristic, questions int64) engine.Engine {
	u := newUpperSearch(p, board, heuristic, questions)
	u.byLowerFirst = true
	return u.engine(func(ctx context.Context) error {
		best := u.Best.Plan()
		ceiling := roundUp(u.valueOf(best.Path), u.Costs.Scale) + 1
		found, _, err := u.find(ctx, ceiling, max(ceiling-u.Best.Proven(), 1), u.Best.TieWeightOf(best.Path))
		if found == nil {
			return err
		}
		return u.Best.OfferTie(found)
	})
}

// Safer returns an engine that finds out, with so many questions, whether a plan
// has a much better guarantee than the best, which IsWide.
func Safer(p *problem.Problem, board *shared.Board, heuristic control.Heuristic, questions int64) engine.Engine {
	u := newUpperSearch(p, board, heuristic, questions)
	return u.engine(func(ctx context.Context) error {
		limit := u.Best.Plan().Upper/incumbent.MuchBetter + 1
		found, isSure, err := u.find(ctx, limit, limit, limit)
		if found != nil {
			u.Best.Safer = incumbent.Safer{Found: true, Upper: u.Best.TieWeightOf(found)}
		} else if err == nil {
			u.Best.Safer.RuledOut = isSure
		}
		return err
	})
}

func (u *upperSearch) engine(search func(context.Context) error) engine.Engine {
	return engine.FromSearch(func() engine.Work { return u.work }, func(ctx context.Context, pause engine.Pause) error {
		u.pause = pause
		u.vertices = registry.New(len(u.Unpruned().Start()))
		defer u.vertices.Release()
		return search(ctx)
	})
}

// find returns a tight path with a lower bound below the ceiling and a tie weight
// below the limit, or nil. It is sure unless the questions ran out.
func (u *upperSearch) find(ctx context.Context, ceiling, slack, limit fixed.Cost) (_ ledger.Path, isSure bool, err error) {
	if _, err := u.explore(ctx, ceiling, slack); err != nil {
		return nil, false, err
	}
	arcs := u.arcsToGoals()
	for isSure = true; ; {
		path, weights, err := u.lightest(ctx, arcs, isSure)
		if path == nil || weights.lower >= ceiling || weights.tie >= limit {
			return nil, isSure, err
		}
		_, next := u.Costs.Sum(path)
		if next > ledger.AllLevels {
			return path, isSure, nil
		}
		loose := u.Costs.Loose(path, next)
		if u.Costs.Answered()+int64(len(loose)) > u.lastAnswer {
			isSure = false
		} else if err := u.Asker.Refine(ctx, loose, ledger.Next); err != nil {
			return nil, false, err
		}
	}
}

type weights struct{ lower, tie fixed.Cost }

func (u *upperSearch) entryOf(vertex uint32, w weights) entry {
	if u.byLowerFirst {
		return entry{Key: w.lower, Tie: w.tie, Value: vertex}
	}
	return entry{Key: w.tie, Tie: w.lower, Value: vertex}
}

func isBefore(a, b entry) bool { return a.Key < b.Key || a.Key == b.Key && a.Tie < b.Tie }

// lightest is Dijkstra's algorithm. An edge with levels left is hoped to cost its lower bound, or else left out.
func (u *upperSearch) lightest(ctx context.Context, outgoing map[uint32][]arc, hopes bool) (ledger.Path, weights, error) {
	reached, last := map[uint32]weights{startID: {}}, map[uint32]arc{}
	isGoal := map[uint32]bool{}
	for _, goal := range u.goals {
		isGoal[goal] = true
	}
	u.open = u.open[:0]
	for u.open.Push(entry{Value: startID}); len(u.open) > 0; {
		front := u.open.Pop()
		from := front.Value
		if front != u.entryOf(from, reached[from]) {
			continue
		} else if isGoal[from] {
			return u.pathTo(from, last), reached[from], nil
		}
		for _, a := range outgoing[from] {
			u.work += workPerEdge
			known := u.reader.Known(u.vertices.Vertex(from), a.label)
			tie := u.Best.TieWeight(&known)
			if known.Remain() {
				tie = known.Lower
			}
			if !known.IsUsable() || tie >= fixed.Infinite || known.Remain() && !hopes {
				continue
			}
			sum := weights{fixed.Add(reached[from].lower, known.Lower), fixed.Add(reached[from].tie, tie)}
			if before, seen := reached[a.to]; !seen || isBefore(u.entryOf(a.to, sum), u.entryOf(a.to, before)) {
				reached[a.to], last[a.to] = sum, a
				u.open.Push(u.entryOf(a.to, sum))
			}
		}
		if err := cmp.Or(ctx.Err(), u.pause(false)); err != nil {
			return nil, weights{}, err
		}
	}
	return nil, weights{}, nil
}

func (t *tieBreak) pathTo(goal uint32, last map[uint32]arc) ledger.Path {
	path := ledger.Path{}
	for at := goal; at != startID; at = last[at].from {
		path = append(path, t.edgeOf(last[at]))
	}
	slices.Reverse(path)
	return path
}
