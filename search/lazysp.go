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
	tree := &pathTree{Search: s, objective: s.objective()}
	defer tree.release()
	hasPath := s.controls.Enough > 0 // an earlier algorithm found one
	if hasPath && !tree.upper {
		tree.prune = s.controls.Enough - 1
	}
	var bestPath ledger.Path
	best, bestWeight := Result{Lower: Infinite, Upper: Infinite}, Infinite
	for err := tree.restart(ctx); ; {
		var path ledger.Path
		if err == nil {
			path, err = tree.shortestPath(ctx)
		}
		if path == nil {
			// The tree queues only what could beat the best path.
			s.leastPruned = min(s.leastPruned, bestWeight)
			ending, endErr := s.conclude(nil, err)
			best.Proven = ending.Proven
			_, next := s.costs.Sum(bestPath)
			best.Optimal = bestPath != nil && next > ledger.AllLevels && (tree.upper && err == nil || !tree.upper && best.Lower <= best.Proven)
			return best, endErr
		}
		revision, isFirst := s.costs.Revision, bestPath == nil && !hasPath
		if err = tree.refine(ctx, path, isFirst); err != nil {
			if isFirst && !s.costs.IsBroken(path) { // a loose path is better than none
				best, err = s.conclude(path, err)
			}
			continue
		}
		if weight := tree.settledWeight(path); weight < bestWeight {
			// The limit must not rise: what it has cut off is no longer queued.
			bestPath, bestWeight, tree.prune = path, weight, min(tree.prune, weight-1)
			best, err = s.conclude(path, nil)
		}
		if best.Proven = s.controls.Proven; report != nil {
			bounds, _ := s.costs.Sum(path)
			report(Result{Path: path.Labels(), Lower: bounds.Lower, Upper: bounds.Upper, Proven: best.Proven}, best)
		}
		switch {
		case err != nil:
		case bestWeight <= s.bound:
			tree.open.Clear()
		case s.costs.Revision != revision || !s.costs.PerEdge():
			err = tree.restart(ctx)
		default:
			tree.repair(path)
		}
	}
}

// refine asks the least level that the path lacks, so that a dear level is
// asked only of a path that stays best under all the cheaper ones.
func (t *pathTree) refine(ctx context.Context, path ledger.Path, inFull bool) error {
	if inFull {
		return t.costs.TightenPath(ctx, path, ledger.Next, t.maxLevel)
	}
	_, next := t.costs.Sum(path)
	return t.costs.Refine(ctx, t.costs.Loose(path, min(next, t.maxLevel)), ledger.Next)
}

// settledWeight is the path's weight, or Infinite if that may still rise.
func (t *pathTree) settledWeight(path ledger.Path) fixed.Cost {
	bounds, next := t.costs.Sum(path)
	switch {
	case next <= t.maxLevel:
		return Infinite
	case t.upper:
		return bounds.Upper
	}
	return bounds.Lower
}
