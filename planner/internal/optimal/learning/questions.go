package learning

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/costs/forecast"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// askCheapLevels asks a level below the last about all actions at once, where
// that takes no longer than the search has or than a wait for the last level.
func (s *Search) askCheapLevels(ctx context.Context) error {
	for level := int32(1); level < s.LastLevel() && level <= s.maxLevel && !s.mayBeDone; level++ {
		edges := s.Costs.Shared(level)
		calls := s.Costs.Classes(edges)
		if calls == 0 || 2*int64(calls) > s.Costs.CallsLeft(int(level)) ||
			s.Latency.Wait(level, calls) > s.work()+2*s.Latency.Wait(s.LastLevel(), s.Latency.Width) {
			continue
		}
		if err := s.Asker.Refine(ctx, edges, ledger.Next); err != nil {
			return err
		}
	}
	return nil
}

// askAbout asks the least level that a best path lacks, so that a dear level is
// asked only of a path that stays best under all the cheaper ones.
func (s *Search) askAbout(ctx context.Context, path ledger.Path) error {
	if _, next := s.Costs.Sum(path); next < s.maxLevel {
		return s.Asker.Refine(ctx, s.Costs.Loose(path, next), ledger.Next)
	}
	r := &request{Search: s, forecast: forecast.New(s.Costs), assumed: make([]*question, len(s.uniform))}
	s.Counters.Work += 20 * engine.Work(len(s.uniform))
	bounds, _ := s.Costs.Sum(path)
	if r.consider(path); s.Candidate != nil {
		r.consider(s.Candidate)
	}
	r.add(path, bounds.Lower)
	if err := r.sweep(ctx, bounds.Lower); err != nil {
		return err
	}
	if err := r.fill(ctx, bounds.Lower); err != nil {
		return err
	}
	if err := s.Asker.Refine(ctx, r.edges, ledger.Next); err != nil {
		return err
	}
	return s.Best.Offer(s.promising)
}

// request gathers the last-level questions that are sent together.
type request struct {
	*Search
	forecast *forecast.Forecast
	edges    []ledger.Edge
	// assumed has, by class, the answer that a question of the request is expected to get.
	assumed []*question
}

// question is an edge with the guesses about its answer.
type question struct {
	ledger.Edge
	rise fixed.Cost
	// risk is the chance that it is infeasible, and obstacle the likeliest reason, if one is known.
	risk     float64
	obstacle *cover.Test
	// score is high for one that is likely to rule out many paths.
	score float64
}

const (
	// leastSurvival keeps a path that is likely to be infeasible from passing for the optimum.
	leastSurvival = 0.3
	// The target is the best of a few guesses, so L* tends to lie below it.
	gapToCover = 0.8
	// No more is asked of a path whose chance to be feasible has fallen to this.
	enoughDoubt = 0.6
)

// target guesses L*. Every path below it has to be shown to cost more.
func (r *request) target() fixed.Cost {
	return min(r.forecast.Sum(r.promising), r.Best.Enough())
}

// consider makes a path the promising one if it is likely to be feasible and to cost less.
func (r *request) consider(path ledger.Path) {
	survival := 1.0
	for _, edge := range r.Costs.Loose(path, r.maxLevel) {
		survival *= 1 - r.guess(edge).risk
	}
	if r.promising == nil || r.Costs.IsBroken(r.promising) || survival >= leastSurvival && r.forecast.Sum(path) < r.forecast.Sum(r.promising) {
		r.promising = path
	}
}

func (r *request) guess(edge ledger.Edge) *question {
	known := *r.Costs.Known(edge)
	q := &question{Edge: edge, rise: r.forecast.Cost(edge.Label, known) - known.Lower}
	q.risk, q.obstacle = r.forecast.Risk(edge.Label, known, func() *cover.State { return r.reader.State(r.Costs.VertexOf(edge)) })
	return q
}

// add takes the fewest steps of a path that are likely to rule it out: the
// others may never need an answer. The weight includes what is assumed.
func (r *request) add(path ledger.Path, weight fixed.Cost) {
	r.consider(path)
	var questions []*question
	for _, edge := range r.Costs.Loose(path, r.maxLevel) {
		if class := r.Costs.Class(edge.Label); r.assumed[class] == nil {
			q := r.guess(edge)
			r.seen[class]++
			q.score, questions = r.seen[class]*(q.risk+float64(q.rise)/float64(1+weight)), append(questions, q)
		}
	}
	slices.SortStableFunc(questions, func(a, b *question) int { return cmp.Compare(b.score, a.score) })
	gap, survival := fixed.Cost(gapToCover*float64(r.target()-weight)), 1.0
	for _, q := range questions {
		r.edges, r.assumed[r.Costs.Class(q.Label)] = append(r.edges, q.Edge), q
		if gap, survival = gap-q.rise, survival*(1-q.risk); gap < 0 || survival < enoughDoubt {
			return
		}
	}
}

// sweep doubles the graph once the best path has come near its edge. Rounds that
// each pushed the edge a little would each visit the whole graph; within it,
// they visit only the paths that are really there. Where answers remove edges,
// the target is too poor a guess for that.
func (r *request) sweep(ctx context.Context, least fixed.Cost) (err error) {
	const near, far = 0.2, 0.6 // of the way to the target
	gap := float64(r.target() - least)
	if r.swept > least+fixed.Cost(near*gap) || r.Costs.Trends[r.maxLevel-1].Removals > 0 {
		return nil
	}
	horizon := min(least+fixed.Cost(far*gap)+1, r.Best.Enough())
	if gap < float64(least)/64 { // the last stretch is not worth dividing
		horizon = r.target()
	}
	_, r.swept, err = r.graph.shortest(ctx, walk{ceiling: horizon, sweepsTo: 1 + 2*len(r.graph.arcs.Items)})
	return err
}

// fill uses the room that is left in a wait. It supposes that the answers turn
// out as guessed, and adds the questions of the paths that would be best then.
// That may take a part of the wait which it saves.
func (r *request) fill(ctx context.Context, least fixed.Cost) error {
	if r.Latency.IsPaid(r.maxLevel) || r.Costs.CallsLeft(int(r.maxLevel)) != ledger.Unlimited {
		return nil
	}
	until := r.Counters.Work + r.Latency.Wait(r.maxLevel, 1)/3
	for before := 0; before < len(r.edges) && len(r.edges)%r.Latency.Width != 0 && r.Counters.Work < until; {
		before = len(r.edges)
		ceiling := min(least+1+(r.target()-least)/2, r.swept) // the paths above may well be above L*
		path, weight, err := r.shortest(ctx, walk{ceiling: ceiling, surcharge: r.surcharge, hasty: true, until: until})
		if path == nil {
			return err
		}
		if _, next := r.Costs.Sum(path); next < r.maxLevel {
			if err := r.Asker.Refine(ctx, r.Costs.Loose(path, next), ledger.Next); err != nil {
				return err
			}
			before = 0
			continue
		}
		room := r.Latency.Width - before%r.Latency.Width
		r.add(path, weight)
		r.edges = r.edges[:min(len(r.edges), before+room)]
	}
	return nil
}

// surcharge is what the assumed answers add to an edge.
func (r *request) surcharge(vertex []uint64, label int32) fixed.Cost {
	q := r.assumed[r.Costs.Class(label)]
	switch {
	case q == nil || r.reader.Known(vertex, label).Next > r.maxLevel:
		return 0
	case q.risk < 0.5:
		return q.rise + 1
	case q.obstacle == nil || q.obstacle.Passes(r.reader.State(vertex)):
		return fixed.Infinite
	}
	return 0
}
