package search

import (
	"context"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
)

// LazySP plans on the current bounds, refines only what that path uses, and
// repeats until a tight path is proven best. It returns a path with L*.
//
// It is anytime: the first path is tightened in full, so that from then on
// every round has a path and two bounds on L*. Report, if not nil, receives
// each round's own result and the best so far, which is also what an error
// comes with.
func (s *Search) LazySP(ctx context.Context, report func(latest, best Result)) (Result, error) {
	return s.alone(ctx, func() (Result, error) {
		l := &lazySP{pathTree: pathTree{Search: s, objective: s.objective()}, bestWeight: Infinite, report: report}
		defer l.release()
		if l.hasRival = s.controls.Enough > 0; l.hasRival && !l.upper {
			l.prune = s.controls.Enough - 1
		}
		l.limit = l.prune
		return l.run(ctx)
	})
}

type lazySP struct {
	pathTree
	report func(latest, best Result)
	// hasRival tells that an earlier algorithm found a path, and limit is what
	// prune is without a best path.
	hasRival bool
	limit    fixed.Cost
	// bestWeight is Infinite while bestPath is missing or not settled.
	bestPath   ledger.Path
	bestWeight fixed.Cost
}

func (l *lazySP) run(ctx context.Context) (Result, error) {
	err := l.restart(ctx)
	for err == nil {
		var path ledger.Path
		if path, err = l.shortestPath(ctx); path != nil && l.repairsAlone() && l.isOutdated(path) {
			l.repair(path)
		} else if path != nil {
			err = l.round(ctx, path)
		} else if err != nil || !l.reweighBest() {
			break
		} else {
			l.goalG = 0 // no goal is in front, so there is nothing to learn
			err = l.restart(ctx)
		}
	}
	// The tree queues only what could beat the best path.
	l.leastPruned = min(l.leastPruned, l.bestWeight)
	_, endErr := l.conclude(nil, err)
	best := l.describe(l.bestPath)
	best.Optimal = best.Optimal && (!l.upper || err == nil)
	return best, endErr
}

// round refines a path of least weight and prepares the tree for the next.
func (l *lazySP) round(ctx context.Context, path ledger.Path) error {
	revision, isFirst := l.costs.Revision, l.bestPath == nil && !l.hasRival
	err := l.refine(ctx, path, isFirst)
	if err != nil {
		if isFirst && !l.costs.IsBroken(path) { // a loose path is better than none
			l.bestPath = path
			_, err = l.conclude(path, err)
		}
		return err
	}
	bestRose := l.reweighBest()
	if weight := l.settledWeight(path); weight < l.bestWeight {
		// The limit must not rise: what it has cut off is no longer queued.
		l.bestPath, l.bestWeight, l.prune = path, weight, min(l.prune, weight-1)
		_, err = l.conclude(path, nil)
	}
	if l.report != nil {
		bounds, _ := l.costs.Sum(path)
		best := l.forCaller(l.describe(l.bestPath))
		best.Optimal = best.Optimal && !l.upper
		l.report(Result{Path: path.Labels(), Lower: bounds.Lower, Upper: bounds.Upper, Proven: best.Proven, Unknown: l.costs.CountUndecided(path)}, best)
	}
	switch {
	case err != nil:
	case l.bestWeight <= l.bound:
		l.open.Clear()
	case !bestRose && l.repairsAlone():
		l.repair(path)
	case bestRose || l.costs.Revision != revision || !l.costs.PerEdge():
		return l.restart(ctx)
	case l.controls.Order != nil: // repair would not bring back what the detached vertices have dominated
		return l.restart(ctx)
	default:
		l.repair(path)
	}
	return err
}

// repairsAlone tells that the tree need not restart for edges that rose off the path: it finds them as it meets them.
func (t *pathTree) repairsAlone() bool { return t.controls.AnswersAreLocal && t.controls.Order == nil }

// reweighBest reports whether a late answer has raised or removed the best
// path. The tree must then restart, to queue what that path had cut off.
func (l *lazySP) reweighBest() bool {
	if l.bestPath == nil || l.settledWeight(l.bestPath) <= l.bestWeight {
		return false
	}
	if l.bestWeight = l.settledWeight(l.bestPath); l.bestWeight >= Infinite {
		l.bestPath = nil
	}
	l.prune = min(l.limit, l.bestWeight-1)
	return true
}

// refine asks the least level that the path lacks, so that an expensive level is
// asked only of a path that stays best under all the cheaper ones.
func (t *pathTree) refine(ctx context.Context, path ledger.Path, inFull bool) error {
	if inFull {
		return t.costs.TightenPath(ctx, path, ledger.Next, t.maxLevel)
	}
	_, next := t.costs.Sum(path)
	loose := t.costs.Loose(path, min(next, t.maxLevel))
	if t.repairsAlone() && next == t.maxLevel { // rounds are cheaper than such calls
		loose = t.likelyToRise(path, loose)
	}
	return t.costs.Refine(ctx, loose, ledger.Next)
}

// settledWeight is the path's weight, or Infinite if that may still rise.
func (t *pathTree) settledWeight(path ledger.Path) fixed.Cost {
	bounds, next := t.costs.Sum(path)
	if next <= t.maxLevel {
		return Infinite
	}
	return weightOf(bounds, t.upper)
}
