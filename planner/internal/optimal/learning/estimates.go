package learning

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/bounds"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// estimates is the heuristic of the task with all that was learnt written in.
// Learning changes that task's operators, so the heuristic is built anew, each
// time that searching with an outdated one has cost more than that. While no
// answer comes, it is improved as that of any search is.
type estimates struct {
	search    *Search
	builder   *bounds.SetUp
	evaluator control.Evaluator
	version   uint32

	// answers is the ledger's count, and builtAt the search's work, when the heuristic was made.
	answers int64
	builtAt engine.Work
	// isOutdated asks for a new one however young this is.
	isOutdated bool
}

func newEstimates(s *Search) *estimates {
	e := &estimates{search: s, isOutdated: true}
	e.builder = bounds.NewSetUp(s.Problem, s.Board, e)
	return e
}

func (e *estimates) of(vertex []uint64) fixed.Cost {
	h, work := e.evaluator.Estimate(vertex)
	e.search.Counters.Work += work
	e.search.Counters.Evaluated++
	return h
}

func (e *estimates) tend(ctx context.Context, isProving bool) error {
	s := e.search
	credit := min(s.work()/earlyCreditDivisor, lateCreditBase+s.work()/lateCreditDivisor)
	hasNews := e.answers != s.answered()
	switch {
	case e.isOutdated:
		if err := e.rebuild(ctx, 0); err != nil {
			return err
		}
	case hasNews && s.work()-e.builtAt > leastCredit+credit+s.work()/keepDivisor:
		if err := e.rebuild(ctx, credit); err != nil {
			return err
		}
	case hasNews || !isProving: // more answers are about to outdate it
		return nil
	}
	return e.improveIfDue(ctx)
}

func (e *estimates) rebuild(ctx context.Context, credit engine.Work) error {
	s := e.search
	task, costs := conditional.Split(s.Task, s.Costs.Book)
	s.setUp += engine.Work(len(task.Operators)*workPerOperator + len(s.Costs.Rules())*workPerSplitRule)
	if !s.Latency.IsExpensive() { // the builder then grants no head start of its own
		credit += leastCredit
	}
	if err := e.builder.Restart(ctx, task, s.Space, func(action int32) fixed.Cost { return costs[action] }, credit); err != nil {
		return err
	}
	e.answers = s.answered()
	e.builtAt = s.work()
	e.isOutdated = false
	if e.builder.Estimates().Version() > 0 { // other kinds know nothing until they are improved
		e.adopt()
	}
	return nil
}

func (e *estimates) improveIfDue(ctx context.Context) error {
	budget, isDue := e.builder.Next()
	if !isDue {
		return nil
	}
	if err := e.builder.Prepare(ctx); err != nil {
		return err
	}
	if err := e.builder.Work(ctx, budget); err != nil {
		return err
	}
	spent, _, err := e.builder.Publish(ctx)
	e.search.setUp += spent
	e.adopt()
	return err
}

func (e *estimates) adopt() {
	e.evaluator = e.builder.Estimates().NewEvaluator()
	e.version++
}

// Sample implements bounds.Search. It draws from the vertices that some walk has expanded.
func (e *estimates) Sample(count int) (vertices [][]uint64) {
	g := e.search.graph
	known := len(g.nodes.Items)
	random := rand.New(rand.NewPCG(uint64(known), 0))
	for tries := min(count*triesPerSample, known); tries > 0 && len(vertices) < count; tries-- {
		if id := uint32(random.IntN(known)); g.nodes.Items[id].firstArc != 0 {
			vertices = append(vertices, slices.Clone(g.vertices.Vertex(id)))
		}
	}
	return vertices
}

// SavesCalls implements bounds.Search: only best paths are asked about, whatever the heuristic.
func (*estimates) SavesCalls() bool { return false }

// Version implements control.Heuristic.
func (s *Search) Version() int { return int(s.estimates.version) }

// NewEvaluator gives a later search on one thread all that this one has learnt.
func (s *Search) NewEvaluator() control.Evaluator {
	l := &learnt{Search: s, represent: func([]uint64) {}}
	if s.symmetries.group != nil {
		l.represent = s.symmetries.group.Representer()
	}
	return l
}

type learnt struct {
	*Search
	represent func([]uint64)
	vertex    []uint64
}

func (l *learnt) Estimate(vertex []uint64) (fixed.Cost, engine.Work) {
	h, work := l.estimates.evaluator.Estimate(vertex)
	l.vertex = append(l.vertex[:0], vertex...)
	l.represent(l.vertex)
	if id, _, err := l.graph.vertices.Intern(l.vertex); err == nil && int(id) < len(l.graph.nodes.Items) {
		h = max(h, l.graph.nodes.Items[id].h)
	}
	return h, work + workPerNewEdge
}
