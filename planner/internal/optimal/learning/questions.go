package learning

import (
	"cmp"
	"context"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/costs/forecast"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// askAbout asks the least level that a best path lacks, so that an expensive level
// is asked only of a path that stays best under all the cheaper ones.
func (s *Search) askAbout(ctx context.Context, path ledger.Path) error {
	bounds, next := s.Costs.Sum(path)
	if next < s.maxLevel {
		return s.Asker.Refine(ctx, s.Costs.Loose(path, next), ledger.Next)
	}
	r := s.newRequest(bounds.Lower)
	r.consider(path)
	if s.Candidate != nil {
		r.consider(s.Candidate)
	}
	r.add(path, bounds.Lower)
	if r.isWorthPlanningAfterEachCall() {
		r.edges = r.edges[:1]
	}
	if err := r.fill(ctx); err != nil {
		return err
	}
	sweep, isDue := r.nextSweep()
	s.launch(ctx, r.edges)
	var err error
	if isDue {
		_, s.swept, err = s.graph.shortest(ctx, sweep)
	}
	if err := cmp.Or(s.land(), err); err != nil {
		return err
	}
	return s.Best.Offer(s.promising)
}

// request gathers the last-level questions that are sent together.
type request struct {
	*Search
	forecast *forecast.Forecast
	// least is the weight of a best path.
	least fixed.Cost
	edges []ledger.Edge
	// assumed has the answers that the questions are expected to get, and
	// byClass the latest of them for each class.
	assumed map[conditional.Case]*question
	byClass []*question
	// paths are those that the questions were taken from.
	paths []ledger.Path
}

func (s *Search) newRequest(least fixed.Cost) *request {
	s.cases.Update()
	s.Counters.Work += engine.Work(workPerLabel*s.Costs.Labels() + workPerRule*len(s.Costs.Rules()))
	return &request{
		Search: s, forecast: forecast.New(s.Costs), least: least,
		assumed: map[conditional.Case]*question{}, byClass: make([]*question, s.Costs.Labels()),
	}
}

// question is an edge with the guesses about its answer.
type question struct {
	ledger.Edge
	conditional.Case
	rise fixed.Cost
	// risk is the chance that it is infeasible, and obstacle the likeliest reason, if one is known.
	risk     float64
	obstacle *cover.Test
	// score is high for one that is likely to rule out many paths.
	score float64
}

func byScore(a, b *question) int { return cmp.Compare(b.score, a.score) }

func (s *Search) caseOf(vertex []uint64, label int32) conditional.Case {
	return s.cases.Of(label, func() *cover.State { return s.reader.State(vertex) })
}

func (r *request) guess(edge ledger.Edge) *question {
	known, vertex := *r.Costs.Known(edge), r.Costs.VertexOf(edge)
	q := &question{Edge: edge, Case: r.caseOf(vertex, edge.Label), rise: r.forecast.Cost(edge.Label, known) - known.Lower}
	q.risk, q.obstacle = r.forecast.Risk(edge.Label, known, func() *cover.State { return r.reader.State(vertex) })
	return q
}

// target guesses L*. Every path below it has to be shown to cost more.
func (r *request) target() fixed.Cost {
	return min(r.forecast.Sum(r.promising), r.Best.Enough())
}

// consider makes a path the promising one if it is likely to be feasible and to cost less.
func (r *request) consider(path ledger.Path) {
	if r.promising == nil || r.Costs.IsBroken(r.promising) {
		r.promising = path
		return
	}
	survival := 1.0
	for _, edge := range r.Costs.Loose(path, r.maxLevel) {
		survival *= 1 - r.guess(edge).risk
	}
	if survival >= leastSurvival && r.forecast.Sum(path) < r.forecast.Sum(r.promising) {
		r.promising = path
	}
}

// unasked lists a path's questions that the request lacks, best first.
func (r *request) unasked(path ledger.Path, weight fixed.Cost) []*question {
	var questions []*question
	for _, edge := range r.Costs.Loose(path, r.maxLevel) {
		q := r.guess(edge)
		if r.assumed[q.Case] == nil {
			q.score = (1 + r.seen[q.Case]) * (q.risk + float64(q.rise)/float64(1+weight))
			questions = append(questions, q)
		}
	}
	slices.SortStableFunc(questions, byScore)
	return questions
}

// take adds a question, unless one of the request is likely to cover it.
func (r *request) take(q *question) {
	if r.assumed[q.Case] == nil {
		r.edges = append(r.edges, q.Edge)
		r.assumed[q.Case] = q
		r.byClass[r.Costs.Class(q.Label)] = q
	}
}

// add takes the fewest steps of a path that are likely to rule it out: the
// others may never need an answer. The weight includes what is assumed.
func (r *request) add(path ledger.Path, weight fixed.Cost) {
	r.consider(path)
	r.paths = append(r.paths, path)
	questions := r.unasked(path, weight)
	for _, q := range questions {
		r.seen[q.Case]++
	}
	gap := fixed.Cost(gapToCover * float64(r.target()-weight))
	survival := 1.0
	for _, q := range questions {
		r.take(q)
		gap -= q.rise
		survival *= 1 - q.risk
		if gap < 0 || survival < enoughDoubt {
			return
		}
	}
}

// isWorthPlanningAfterEachCall holds where calls come one after another anyway, and
// take much longer than a round. Each answer may make the next question needless.
func (r *request) isWorthPlanningAfterEachCall() bool {
	one := r.Latency.Wait(r.maxLevel, 1)
	isSerial := r.Latency.Wait(r.maxLevel, 2) > one
	return isSerial && r.Latency.IsKnown() && !r.Latency.IsPaid(r.maxLevel) && roundsPerCall*(r.Counters.Work-r.roundStarted) < one
}

// nextSweep doubles the graph once the best path has come near its edge. Rounds that
// each pushed the edge a little would each visit the whole graph; within it,
// they visit only the paths that are really there. Before the first answer, and where
// answers remove edges, the target is too poor a guess for that.
func (r *request) nextSweep() (sweep walk, isDue bool) {
	gap := float64(r.target() - r.least)
	if r.swept > r.least+fixed.Cost(sweepNear*gap) || r.cases.HasRemovals() || r.Costs.Trends[r.maxLevel-1].Finite == 0 {
		return walk{}, false
	}
	horizon := min(r.least+fixed.Cost(sweepFar*gap)+1, r.Best.Enough())
	if gap < float64(r.least)/lastStretchDivisor {
		horizon = r.target()
	}
	g := r.graph
	doubled := 1 + 2*len(g.arcs.Items)
	return walk{ceiling: horizon, passesGoals: true, isOver: func() bool { return len(g.arcs.Items) > doubled }}, true
}
