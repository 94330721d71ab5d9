// Package learning is the search for estimators whose answers serve many edges.
// Like LazySP it plans on what is known, asks about that plan, and plans again.
// But it feeds every answer to its heuristic, keeps what each round has shown
// of the distances to the goal, and asks only as much as a plan's fate depends on.
package learning

import (
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Search finds L*, or that of the first levels. Call Close when done.
type Search struct {
	*problem.Problem
	*shared.Board
	graph      *graph
	estimates  *estimates
	symmetries symmetries
	reader     *ledger.Reader
	// order, unless nil, tells the states that others dominate.
	order *registry.Order
	// uniform has the bound of each label whose edges are all alike, and else -1.
	uniform []fixed.Cost

	// promising is the path that is guessed to cost least once all is known.
	promising ledger.Path
	// seen counts, by class, the best paths on which an answer was lacking.
	seen map[int32]float64
	// mayBeDone is set while recalled answers may suffice, so that nothing is asked ahead of need.
	mayBeDone bool
	// swept is the weight below which the graph has held every path.
	swept fixed.Cost
	// started is the run's work when this search began.
	started engine.Work

	// These belong to the running engine.
	maxLevel int32
	pause    engine.Pause

	// setUp is the work on heuristics and symmetries.
	setUp engine.Work
}

// New returns a search that has done nothing yet. The order may be nil.
func New(p *problem.Problem, board *shared.Board, order *registry.Order) *Search {
	s := &Search{
		Problem: p, Board: board, order: order, seen: map[int32]float64{}, reader: board.Costs.NewReader(),
		uniform: make([]fixed.Cost, board.Costs.Labels()), started: board.Counters.Work,
	}
	s.estimates = &estimates{Search: s}
	s.symmetries.allowed = p.Heuristic == problem.AutoHeuristic && len(p.Task.Fluents) == 0
	s.graph = newGraph(s, p.Space)
	return s
}

// Close frees the search's memory.
func (s *Search) Close() { s.graph.release() }

// Aids names the heuristics and the pruning in use.
func (s *Search) Aids() (names []string) {
	if s.estimates.heuristic != nil {
		names = s.estimates.heuristic.Names()
	}
	if s.symmetries.group != nil {
		names = append(names, reduction.Symmetries)
	}
	return names
}

// Engine returns an engine for a target.
func (s *Search) Engine(target control.Target) engine.Engine {
	s.maxLevel = s.LastLevel() - int32(target.SkipLevels)
	return engine.FromSearch(func() engine.Work { return s.Counters.Work + s.setUp }, func(ctx context.Context, pause engine.Pause) error {
		s.pause = pause
		err := s.Asker.RecallAll(ctx)
		s.mayBeDone = len(s.Costs.Rules()) > 0
		if err == nil {
			err = s.Asker.ReadFloors(ctx)
		}
		for done := false; err == nil && !done; {
			if done, err = s.round(ctx); err == nil && !done {
				err = pause(true)
			}
		}
		return err
	})
}

// work is that of this search, without set-up.
func (s *Search) work() engine.Work { return s.Counters.Work - s.started }

// round finds a best path by the bounds known so far, and asks about it.
func (s *Search) round(ctx context.Context) (done bool, err error) {
	if err := s.askCheapLevels(ctx); err != nil {
		return false, err
	}
	if err := s.tendSymmetries(ctx); err != nil {
		return false, err
	}
	ceiling, setbacks := s.Best.Enough(), s.Best.Setbacks
	path, weight, err := s.shortest(ctx, walk{ceiling: ceiling, proves: true})
	if err != nil {
		return false, err
	} else if path == nil && !s.isSymmetric() { // the next round does without
		return false, nil
	} else if path == nil {
		s.Best.Prove(min(ceiling, weight))
		return s.Best.Plan() == nil || s.Best.Setbacks == setbacks, nil
	}
	if err := s.Best.Offer(path); err != nil {
		return false, err
	}
	switch bounds, next := s.Costs.Sum(path); {
	case bounds.Lower > weight: // an answer came during the round
		return false, nil
	case next > s.maxLevel || s.Best.IsSettled():
		return true, nil
	}
	// A path that needs no call may tie with this one, as after an earlier run.
	if settled, _, err := s.shortest(ctx, walk{ceiling: weight + 1, surcharge: s.unlessSettled}); err != nil {
		return false, err
	} else if bounds, next := s.Costs.Sum(settled); settled != nil && next > s.maxLevel && bounds.Lower <= weight {
		return true, s.Best.Offer(settled)
	}
	s.mayBeDone = false
	if s.Costs.IsBroken(path) { // another engine has asked meanwhile
		return false, nil
	}
	return false, s.askAbout(ctx, path)
}

func (s *Search) unlessSettled(vertex []uint64, label int32) fixed.Cost {
	if s.reader.Known(vertex, label).Next <= s.maxLevel {
		return fixed.Infinite
	}
	return 0
}

// shortest returns a path of the task, or nil and a bound on the weight of any.
func (s *Search) shortest(ctx context.Context, w walk) (ledger.Path, fixed.Cost, error) {
	answered := s.Costs.Answered()
	labels, weight, err := s.graph.shortest(ctx, w)
	if labels == nil {
		return nil, weight, err
	}
	if group := s.symmetries.group; group != nil {
		labels = group.Unfold(s.Space, labels)
	}
	path, err := s.Follow(s.Space, labels)
	if bounds, _ := s.Costs.Sum(path); w.proves && bounds.Lower != weight && answered == s.Costs.Answered() {
		s.dropSymmetries() // the mirror image of a path has turned out to cost something else
	}
	return path, weight, err
}

// readUniform renews the table of bounds that need no look at the vertex.
func (s *Search) readUniform() {
	for label := range s.uniform {
		s.uniform[label] = -1
		if s.Costs.IsUniform(int32(label)) {
			s.uniform[label] = s.Costs.Floor(int32(label))
		}
	}
	s.Counters.Work += 2 * engine.Work(len(s.uniform))
}
