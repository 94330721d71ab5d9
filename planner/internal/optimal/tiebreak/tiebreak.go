// Package tiebreak settles, by the numbers as they were given, between plans
// whose costs differ only by what rounding has taken off.
//
// A first search on rounded costs keeps the edges that may lie on a plan as good
// as the incumbent. A second one, on exact fractions, looks at those alone.
//
// The same first search serves to choose by upper bounds between plans that tie exactly,
// and both to show that no unknown step could give a lesser upper bound.
package tiebreak

import (
	"cmp"
	"context"
	"math/big"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// New returns an engine that ends the incumbent's ties. The heuristic and the order may be nil.
func New(p *problem.Problem, board *shared.Board, heuristic control.Heuristic, order *registry.Order) engine.Engine {
	t := newTieBreak(p, board, heuristic)
	t.order = order
	return engine.FromSearch(func() engine.Work { return t.work }, t.run)
}

// AgainstUnknowns returns an engine that proves the incumbent's upper bound the least, unless
// a plan would beat it with each unknown step at its lower bound. The heuristic and the order may be nil.
func AgainstUnknowns(p *problem.Problem, board *shared.Board, heuristic control.Heuristic, order *registry.Order) engine.Engine {
	t := newTieBreak(p, board, heuristic)
	t.order = order
	t.hopesForUnknowns = true
	return engine.FromSearch(func() engine.Work { return t.work }, t.runAgainstUnknowns)
}

func newTieBreak(p *problem.Problem, board *shared.Board, heuristic control.Heuristic) *tieBreak {
	t := &tieBreak{Problem: p, Board: board, reader: board.Costs.NewReader()}
	if heuristic != nil && heuristic.Version() > 0 {
		t.evaluator = heuristic.NewEvaluator()
	}
	return t
}

type tieBreak struct {
	*problem.Problem
	*shared.Board
	reader    *ledger.Reader
	evaluator control.Evaluator
	order     *registry.Order
	work      engine.Work
	pause     engine.Pause
	// hopesForUnknowns weighs an edge that ended unknown by its lower bound.
	hopesForUnknowns bool

	// vertices keeps each g, and h is in step with it.
	vertices *registry.Registry
	h        []fixed.Cost
	open     heap.Heap[fixed.Cost, fixed.Cost, uint32]
	arcs     []arc
	goals    []uint32
}

type entry = heap.Entry[fixed.Cost, fixed.Cost, uint32]

type arc struct {
	from, to uint32
	label    int32
	weight   fixed.Cost
}

const (
	startID     = 0
	workPerEdge = 100
)

func (t *tieBreak) run(ctx context.Context, pause engine.Pause) error {
	if !t.Best.HasTies() { // the finder has had a turn since, and its answers may have ruled the plan out
		return nil
	}
	best := t.Best.Plan().Path
	better, err := t.findBetter(ctx, pause, best)
	if err != nil {
		return err
	} else if better != nil {
		return t.conclude(better)
	}
	return t.conclude(best)
}

func (t *tieBreak) runAgainstUnknowns(ctx context.Context, pause engine.Pause) error {
	better, err := t.findBetter(ctx, pause, t.Best.Plan().Path)
	if err = cmp.Or(err, t.Space.Err()); err != nil || better != nil {
		return err
	}
	if t.Best.AwaitsUnknowns() { // an answer may have ruled the plan out meanwhile
		t.Best.BeatUnknowns()
	}
	return nil
}

// findBetter returns the lightest path with nothing left to ask, or nil if that is no lighter than the best.
func (t *tieBreak) findBetter(ctx context.Context, pause engine.Pause, best ledger.Path) (ledger.Path, error) {
	t.pause, t.vertices = pause, registry.New(len(t.Unpruned().Start()))
	defer t.vertices.Release()
	value := t.valueOf(best)
	// A better plan weighs less than this even when rounded down.
	ceiling := roundUp(value, t.Costs.Scale)
	// A path may be this far behind the best to each of its vertices. The first
	// guess fails only if what is known allows a lighter plan than was proven.
	for slack := ceiling - min(t.least(), ceiling-1); ; {
		lightest, err := t.explore(ctx, ceiling, slack)
		if err != nil {
			return nil, err
		} else if ceiling-lightest <= slack {
			break
		}
		slack = ceiling - lightest
	}
	for arcs := t.arcsToGoals(); ; {
		path, least, err := t.exactShortest(ctx, arcs)
		if err != nil {
			return nil, err
		} else if least == nil || least.Cmp(value) >= 0 {
			return nil, nil
		} else if len(t.Costs.Loose(path, ledger.AllLevels)) == 0 {
			return path, nil
		}
		if err := t.Asker.TightenPath(ctx, path, ledger.Next, ledger.AllLevels); err != nil {
			return nil, err
		}
	}
}

// conclude says nothing if the incumbent has meanwhile proven infeasible.
func (t *tieBreak) conclude(path ledger.Path) error {
	if err := t.Space.Err(); err != nil || t.Costs.IsBroken(path) {
		return err
	}
	return t.Best.BreakTies(path)
}

func (t *tieBreak) least() fixed.Cost {
	if best := t.Best.Plan(); t.Best.Upper {
		return best.Upper - 2*fixed.Cost(len(best.Path))
	}
	return t.Best.Proven()
}

func (t *tieBreak) valueOf(path ledger.Path) *big.Rat {
	lower, upper := t.Costs.ExactSum(path)
	if t.Best.Upper {
		return upper
	}
	return lower
}

// countsUpper reports whether an edge weighs its upper bound, which can fall no more.
func (t *tieBreak) countsUpper(known *ledger.Progress) bool {
	return t.Best.Upper && !known.Remain() && (!t.hopesForUnknowns || !known.EndsUnknown)
}

// exactWeight is the least that an edge can add once it is tight, or nil if that is infinite.
func (t *tieBreak) exactWeight(edge ledger.Edge) *big.Rat {
	lower, upper := t.Costs.Exact(edge)
	if t.countsUpper(t.Costs.Known(edge)) {
		return upper
	}
	return lower
}

// weight is at most exactWeight.
func (t *tieBreak) weight(vertex []uint64, label int32) fixed.Cost {
	known := t.reader.Known(vertex, label)
	if !t.countsUpper(&known) {
		return known.Lower
	} else if known.Upper >= fixed.Infinite || known.Upper == known.Lower {
		return known.Upper
	}
	return max(known.Lower, roundUp(t.exactWeight(t.Costs.EdgeAt(vertex, label)), t.Costs.Scale)-1)
}

func roundUp(x *big.Rat, scale fixed.Scale) fixed.Cost {
	scaled := new(big.Int).Mul(x.Num(), big.NewInt(scale.One()))
	units, rest := scaled.QuoRem(scaled, x.Denom(), new(big.Int))
	return units.Int64() + int64(rest.Sign())
}
