// Package prover makes engines of the algorithms of package search, and keeps
// their graph, vertices and heuristic from one to the next.
package prover

import (
	"cmp"
	"context"
	"sync/atomic"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
	"github.com/plandem-go/plandem/planner/internal/bounds"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/optimal/reduction"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/search"
)

// Prover runs one search at a time. Call Close when done.
type Prover struct {
	*problem.Problem
	*shared.Board
	// SetUp improves the heuristic, and Pruner, unless nil, the graph.
	SetUp  *bounds.SetUp
	Pruner *reduction.Pruner
	// Hurried makes a search pause whenever it can, so that even a tiny one has company.
	Hurried bool
	// Compares lets the searches pass over dominated states.
	Compares bool

	// distances is nil but for a plain graph.
	distances *plaingraph.Distances
	dominance reduction.Dominance
	graph     reduction.Graph
	search    *search.Search
	controls  control.Controls
	// current is the engine that was started last, unless that is closed.
	current *lead
	// refitting is the work of giving the heuristic new costs.
	refitting engine.Work

	// pause is that of the running engine, and answered what it last reported.
	pause    engine.Pause
	answered int64
	// heard counts the incumbent's changes that the search knows of.
	heard int
}

// Algorithm is one call of package search, with what it is to look for.
type Algorithm struct {
	Run    func(context.Context, *search.Search) error
	Target control.Target
	// EagerLevels and SinglePass are those of control.Controls.
	EagerLevels int
	SinglePass  bool
	// IsFrugal tells that a better heuristic would not spare it any calls.
	IsFrugal bool
	// OnPath, unless nil, hears of every path to a goal.
	OnPath func(ledger.Path) error
}

// New prepares the first search. Lent counts the threads that other engines are using.
func New(ctx context.Context, p *problem.Problem, board *shared.Board, lent *atomic.Int32) *Prover {
	prover := &Prover{Problem: p, Board: board}
	prover.SetUp = bounds.NewSetUp(p, board, prover)
	prover.graph = reduction.Graph{Task: p.Task, Space: p.Space, KeepsVertices: board.Costs.PerEdge()}
	prover.controls = control.Controls{
		Threads: p.Threads, Lent: lent, Concurrency: p.Concurrency, Guard: p.Guard, Counters: &board.Counters, AnswersAreLocal: p.Plain != nil,
		Checkpoint: func() error { return prover.checkpoint(ctx) }, OnPath: prover.offer,
	}
	prover.FreeVertices()
	return prover
}

// Close frees the search's memory.
func (p *Prover) Close() { p.search.Close() }

// Retract drops all that rested on bounds which were overruled.
func (p *Prover) Retract() {
	p.SetUp.Forget()
	p.distances = nil
	p.graph = p.graph.ForAnyCosts()
	p.dominance = reduction.Dominance{}
	p.controls.Proven = 0
	p.IsAllAsked = false
	p.FreeVertices()
}

// Graph implements reduction.Owner.
func (p *Prover) Graph() reduction.Graph { return p.graph }

// Adopt implements reduction.Owner.
func (p *Prover) Adopt(graph reduction.Graph) {
	before := p.graph
	if reason := graph.Task.Unsolvable; reason != "" {
		p.Best.ProveUnsolvable(reason)
		return
	}
	if graph.HasSameEdges(before) {
		p.graph = graph
		return
	}
	if p.current != nil {
		p.current.stop()
	}
	if graph.Task != before.Task {
		p.SetUp.Forget()
	}
	p.graph = graph
	p.FreeVertices()
}

// FreeVertices replaces the search, which must not be running, by an empty one.
func (p *Prover) FreeVertices() {
	if p.search != nil {
		p.search.Close()
	}
	graph := p.graph.Searchable()
	if p.Plain != nil {
		graph = p.Plain
	}
	p.search = search.New(control.Graph{Graph: graph, Costs: p.Asker, Controls: &p.controls}, nil, nil)
	p.FollowInSearch = p.controls.Follow
}

// Order returns that by which states of the Graph's Space may be compared, or nil.
func (p *Prover) Order(ctx context.Context) (*registry.Order, error) {
	if !p.Compares {
		return nil, nil
	}
	task := p.graph.Task
	// The Space's own task says how fluents are stored. Variables are stored alike in
	// all, and their order shows best before any operator is pruned.
	if p.graph.Space == p.Space || len(task.Fluents) == 0 && !p.graph.HasPhases {
		task = p.Task
	}
	return p.dominance.Order(ctx, task, p.Costs.Book, p.Latency.Source != latency.PDDL)
}

func (p *Prover) renewOrder(ctx context.Context) (err error) {
	p.controls.Order, err = p.Order(ctx)
	return err
}

// IsSearching reports whether an engine of the prover is open.
func (p *Prover) IsSearching() bool { return p.current != nil && p.current.running != nil }

// Front is the lower bound that the latest search has shown by itself.
func (p *Prover) Front() fixed.Cost { return p.controls.Front }

// Sample implements bounds.Search.
func (p *Prover) Sample(count int) [][]uint64 { return p.controls.Sample(count) }

// SavesCalls implements bounds.Search.
func (p *Prover) SavesCalls() bool { return p.current == nil || !p.current.IsFrugal }

// Engine returns an engine that runs an algorithm, and runs it again if the graph changes.
func (p *Prover) Engine(algorithm Algorithm) engine.Engine {
	p.current = &lead{prover: p, Algorithm: algorithm}
	return p.current
}

type lead struct {
	prover *Prover
	Algorithm
	running engine.Engine
}

func (l *lead) Run(ctx context.Context, budget engine.Work) (engine.Work, bool, error) {
	if p := l.prover; l.running == nil {
		l.running = engine.FromSearch(func() engine.Work { return p.Counters.Work + p.refitting }, l.search)
	}
	return l.running.Run(ctx, budget)
}

func (l *lead) search(ctx context.Context, pause engine.Pause) error {
	p := l.prover
	p.pause = pause
	if err := p.startHeuristic(ctx); err != nil {
		return err
	}
	if err := pause(p.isSetUpDue()); err != nil {
		return err
	}
	if err := p.renewOrder(ctx); err != nil {
		return err
	}
	p.controls.Heuristic = p.Estimates()
	p.controls.Target = l.Target
	p.controls.EagerLevels = l.EagerLevels
	p.controls.SinglePass = l.SinglePass
	p.takeNews()
	return cmp.Or(l.Algorithm.Run(ctx, p.search), p.reportBound())
}

func (l *lead) stop() {
	if l.running != nil {
		l.running.Close()
		l.running = nil
	}
}

func (l *lead) Close() {
	l.stop()
	l.prover.current = nil
}

func (p *Prover) isSetUpDue() bool {
	_, isDue := p.SetUp.Next()
	return isDue
}

func (p *Prover) checkpoint(ctx context.Context) error {
	if err := cmp.Or(p.reportBound(), p.refit(ctx, false)); err != nil {
		return err
	}
	asked := !p.Costs.Instant() && p.Costs.Answered() != p.answered
	if err := p.pause(asked || p.Hurried || p.isSetUpDue()); err != nil {
		return err
	}
	p.takeNews()
	return nil
}

func (p *Prover) refit(ctx context.Context, now bool) error {
	spent, err := p.SetUp.Refit(ctx, now)
	p.refitting += spent
	return err
}

// reportBound passes on the search's bound, which is void if an edge was lost.
func (p *Prover) reportBound() error {
	if err := p.graph.Space.Err(); err != nil {
		return err
	}
	p.Best.Prove(p.controls.Proven)
	return nil
}

// takeNews tells the search what other engines have found.
func (p *Prover) takeNews() {
	c := &p.controls
	c.Proven = max(c.Proven, p.Best.Searched())
	p.answered = p.Costs.Answered()
	news := p.Best.Changes + p.Best.Setbacks
	if !p.Algorithm.IsLazy() || news == p.heard && c.Enough != 0 && p.Best.LeastTight() >= c.Enough {
		return
	}
	p.heard = news
	c.Enough = p.Best.Enough()
	if c.Enough >= fixed.Infinite {
		c.Enough = 0
	}
}

func (p *Prover) offer(path ledger.Path) error {
	if actions := p.graph.Unfold(path.Labels()); actions != nil {
		path = make(ledger.Path, len(actions))
		for i, action := range actions {
			path[i] = p.Costs.EdgeAt(nil, action)
		}
	}
	if err := cmp.Or(p.reportBound(), p.Best.Offer(path)); err != nil {
		return err
	}
	p.takeNews()
	if p.current.OnPath != nil {
		return p.current.OnPath(path)
	}
	return nil
}
