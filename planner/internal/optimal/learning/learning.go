// Package learning is the search for estimators whose answers serve many edges.
// Like LazySP it plans on what is known, asks about that plan, and plans again.
// But it feeds every answer to its heuristic, keeps what each round has shown
// of the distances to the goal, and weighs calls against searching.
//
// Only walks on the known bounds prove anything. All that chooses questions
// (questions.go, fill.go, survey.go, cheap.go) may guess wrong without harm.
package learning

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// Search finds L*, or that of the first levels. Call Close when done.
type Search struct {
	*problem.Problem
	*shared.Board
	// Hurried makes the search ask about everything as early as it may, however small the task.
	Hurried bool

	graph      *graph
	estimates  *estimates
	symmetries symmetries
	reader     *ledger.Reader
	cases      *conditional.Cases
	survey     survey
	// order, unless nil, tells the states that others dominate.
	order *registry.Order
	// flight is nil unless calls are under way.
	flight *flight

	// promising is the path that is guessed to cost least once all is known.
	promising ledger.Path
	// seen counts the best paths on which an answer was lacking.
	seen map[conditional.Case]float64
	// mayBeDone is set while recalled answers may suffice, so that nothing is asked ahead of need.
	mayBeDone bool
	// swept is the weight below which the graph has held every path.
	swept fixed.Cost
	// started is the run's work when this search began, and roundStarted when its latest round did.
	started, roundStarted engine.Work
	// setUp is the work on heuristics and symmetries.
	setUp engine.Work

	// These belong to the running engine.
	maxLevel int32
	pause    engine.Pause
}

// New returns a search that has done nothing yet. The order may be nil.
func New(p *problem.Problem, board *shared.Board, order *registry.Order) *Search {
	s := &Search{
		Problem: p, Board: board, reader: board.Costs.NewReader(), cases: conditional.NewCases(p.Task, board.Costs.Book),
		order: order, seen: map[conditional.Case]float64{}, started: board.Counters.Work,
	}
	s.estimates = newEstimates(s)
	s.symmetries.allowed = p.Heuristic == problem.AutoHeuristic && len(p.Task.Fluents) == 0
	s.graph = newGraph(s, p.Space)
	return s
}

// Close frees the search's memory.
func (s *Search) Close() { s.graph.release() }

// Aids names the heuristics and the pruning in use, and the survey once it has run.
func (s *Search) Aids() []string {
	names := s.estimates.builder.Names()
	if s.symmetries.group != nil {
		names = append(names, reduction.Symmetries)
	}
	if s.survey.hasRun {
		names = append(names, AskingEverything)
	}
	return names
}

// Engine returns an engine for a target.
func (s *Search) Engine(target control.Target) engine.Engine {
	s.maxLevel = s.LastLevel() - int32(target.SkipLevels)
	return engine.FromSearch(func() engine.Work { return s.Counters.Work + s.setUp }, s.run)
}

func (s *Search) run(ctx context.Context, pause engine.Pause) error {
	s.pause = pause
	if err := s.Asker.RecallAll(ctx); err != nil {
		return err
	}
	s.mayBeDone = len(s.Costs.Rules()) > 0
	if err := s.Asker.ReadFloors(ctx); err != nil {
		return err
	}
	for {
		done, err := s.round(ctx)
		if done || err != nil {
			return err
		}
		if err := pause(true); err != nil {
			return err
		}
	}
}

// work is that of this search, without set-up.
func (s *Search) work() engine.Work { return s.Counters.Work - s.started }

// round finds a best path by the bounds known so far, and asks about it.
func (s *Search) round(ctx context.Context) (done bool, err error) {
	if err := s.askCheapLevels(ctx); err != nil {
		return false, err
	}
	if err := s.surveyIfDue(ctx); err != nil {
		return false, err
	}
	if err := s.tendSymmetries(ctx); err != nil {
		return false, err
	}
	s.roundStarted = s.Counters.Work
	ceiling := s.Best.Enough()
	setbacks := s.Best.Setbacks
	path, weight, err := s.shortest(ctx, walk{ceiling: ceiling, proves: true, isOver: s.isSurveyDue})
	switch {
	case err != nil:
		return false, err
	case path != nil:
		return s.follow(ctx, path, weight)
	case weight < ceiling || !s.isSymmetric(): // the walk was cut short
		return false, nil
	}
	s.Best.Prove(ceiling)
	return s.Best.Plan() == nil || s.Best.Setbacks == setbacks, nil
}

// follow ends the search with a best path if that needs no more answers, and else asks about it.
func (s *Search) follow(ctx context.Context, path ledger.Path, weight fixed.Cost) (done bool, err error) {
	if err := s.Best.Offer(path); err != nil {
		return false, err
	}
	bounds, next := s.Costs.Sum(path)
	if bounds.Lower > weight { // an answer came during the round
		return false, nil
	}
	if next > s.maxLevel || s.Best.IsSettled() {
		return true, nil
	}
	tie, err := s.answeredTie(ctx, weight)
	if tie != nil || err != nil {
		return err == nil, cmp.Or(err, s.offer(tie))
	}
	s.mayBeDone = false
	if s.Costs.IsBroken(path) { // another engine has asked meanwhile
		return false, nil
	}
	return false, s.askAbout(ctx, path)
}

// offer takes a path that may be nil.
func (s *Search) offer(path ledger.Path) error {
	if path == nil {
		return nil
	}
	return s.Best.Offer(path)
}

// answeredTie returns a path of the least weight that needs no call, as after an earlier run, or nil.
func (s *Search) answeredTie(ctx context.Context, least fixed.Cost) (ledger.Path, error) {
	unlessAnswered := func(vertex []uint64, label int32) fixed.Cost {
		if s.isOpen(vertex, label) {
			return fixed.Infinite
		}
		return 0
	}
	path, _, err := s.shortest(ctx, walk{ceiling: least + 1, surcharge: unlessAnswered})
	if bounds, next := s.Costs.Sum(path); next <= s.maxLevel || bounds.Lower > least {
		return nil, err
	}
	return path, err
}

// isOpen reports whether an edge lacks an answer that this search may ask for.
func (s *Search) isOpen(vertex []uint64, label int32) bool {
	return s.reader.Known(vertex, label).Next <= s.maxLevel
}

// shortest returns a path of the task, or nil and a bound on the weight of any.
func (s *Search) shortest(ctx context.Context, w walk) (ledger.Path, fixed.Cost, error) {
	answered := s.Costs.Answered()
	labels, weight, err := s.graph.shortest(ctx, w)
	if labels == nil || err != nil {
		return nil, weight, err
	}
	path, err := s.pathOf(labels)
	bounds, _ := s.Costs.Sum(path)
	if w.proves && bounds.Lower != weight && answered == s.Costs.Answered() {
		s.dropSymmetries() // the mirror image of a path has turned out to cost something else
	}
	return path, weight, err
}

// pathOf turns labels that lead from the graph's start into edges of the task.
func (s *Search) pathOf(labels []int32) (ledger.Path, error) {
	if group := s.symmetries.group; group != nil {
		labels = group.Unfold(s.Space, labels)
	}
	return s.Follow(s.Space, labels)
}
