package learning

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/costs/conditional"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// estimates is the heuristic of the task with all that was learnt written in.
// Learning changes that task's operators, so the heuristic is built anew, each
// time that searching with an outdated one has cost more than that.
type estimates struct {
	*Search
	heuristic *admissible.Heuristic
	evaluator control.Evaluator
	version   uint32

	// answers is the ledger's count, and builtAt the search's work, when the heuristic was made.
	answers int64
	builtAt engine.Work
	// granted is the present heuristic's budget so far.
	granted engine.Work
}

const (
	leastBudget     = 2 * engine.Millisecond
	workPerOperator = 150
)

func (e *estimates) of(vertex []uint64) fixed.Cost {
	h, work := e.evaluator.Estimate(vertex)
	e.Counters.Work += work
	e.Counters.Evaluated++
	return h
}

// budget is what one heuristic may take after so much searching.
func (e *estimates) budget() engine.Work {
	return 2*leastBudget + min(e.work()/3, engine.Second/4+e.work()/24)
}

func (e *estimates) tend(ctx context.Context) error {
	switch budget := e.budget(); {
	case e.heuristic == nil || e.answers != e.Costs.Answered() && e.work()-e.builtAt > budget+e.work()/8:
		task, bounds := conditional.Split(e.Task, e.Costs.Book)
		e.setUp += engine.Work(len(task.Operators)) * workPerOperator
		built, err := admissible.New(ctx, task, e.Space, e.Request.Heuristic, func(action int32) fixed.Cost { return bounds[action] }, e.Threads)
		if err != nil {
			return err
		}
		e.heuristic, e.answers, e.builtAt, e.granted = built, e.Costs.Answered(), e.work(), 0
		return e.improve(ctx, budget)
	case e.answers == e.Costs.Answered() && e.heuristic.Improvable() && !e.heuristic.IsExact():
		// A long round gets nearly the share that a search on known costs would.
		since := e.work() - e.builtAt
		if more := min(since/2, 2*engine.Second+since/6) - e.granted; more >= min(e.granted, engine.Second+e.granted/4) {
			return e.improve(ctx, more)
		}
	}
	return nil
}

func (e *estimates) improve(ctx context.Context, budget engine.Work) (err error) {
	const searchPerState = 150
	if before := e.heuristic.Spent; e.heuristic.Improvable() {
		err = e.heuristic.Improve(ctx, budget, e.samples(), searchPerState)
		e.setUp += e.heuristic.Spent - before
	}
	e.granted, e.evaluator = e.granted+budget, e.heuristic.NewEvaluator()
	e.version++
	return err
}

// samples draws from the vertices that some round has expanded, the later the likelier.
func (e *estimates) samples() (vertices [][]uint64) {
	const count, triesPerVertex = 64, 2048
	g := e.graph
	known := len(g.nodes.Items)
	random := rand.New(rand.NewPCG(uint64(known), 0))
	for tries := min(count*triesPerVertex, known); tries > 0 && len(vertices) < count; tries-- {
		if id := uint32(random.IntN(known)); g.nodes.Items[id].firstArc != 0 {
			vertices = append(vertices, slices.Clone(g.vertices.Vertex(id)))
		}
	}
	return vertices
}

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
