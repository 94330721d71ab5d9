// Package prover makes engines of the optimal searches, with their heuristic
// and their pruning.
package prover

import (
	"cmp"
	"context"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/optimal/learning"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
	"github.com/plandem-go/plandem/search"
)

// Config says how to search.
type Config struct {
	// Heuristic is nil for a blind search. Only admissible.Auto brings pruning.
	Heuristic *admissible.Kind
	// StopsEarly lets the incumbent end a search. The published ones run to their own end.
	StopsEarly bool
	Pace       Pace
	// OnPath hears of every path to a goal, and OnRound of every round of LazySP. They may be nil.
	OnPath  func(ledger.Path) error
	OnRound func(latest, best search.Result)
}

// Prover runs one search at a time. Later ones keep the vertices and the
// heuristic of those before. Call Close when done.
type Prover struct {
	*engine.Job
	Config
	search   *search.Search
	learning *learning.Search
	setUp    setUp
	pruning  pruning
	symbolic symbolicProgress

	// pause is that of the running engine, and answered what it last reported.
	pause    engine.Pause
	answered int64
	// heard counts the incumbent's changes that the search knows of.
	heard int
	// unfinished counts the actions with levels left when the ledger had so many answers.
	unfinished   int
	unfinishedAt int64
}

// Algorithm is one call of package search.
type Algorithm func(context.Context, *search.Search) error

// New prepares the first search.
func New(ctx context.Context, job *engine.Job, config Config) (*Prover, error) {
	p := &Prover{Job: job, Config: config}
	p.Controls.Checkpoint = func() error { return p.checkpoint(ctx) }
	p.Controls.OnPath = p.offer
	if p.prunes() && p.Latency.IsDear() {
		// Answers that are counted by edge would not survive a change of graph.
		if _, err := p.pruneOperators(ctx, 100*engine.Millisecond); err != nil {
			return p, err
		}
	}
	p.reopen()
	return p, nil
}

// Close frees the searches' memory.
func (p *Prover) Close() {
	if p.search != nil {
		p.search.Close()
	}
	if p.learning != nil {
		p.learning.Close()
	}
}

// Reset drops all that rested on bounds which were overruled.
func (p *Prover) Reset() {
	p.Close()
	p.search, p.learning, p.setUp.heuristic, p.Controls.Heuristic, p.Controls.Proven = nil, nil, nil, nil, 0
	p.pruning.forgetCosts()
	p.symbolic = symbolicProgress{}
	p.reopen()
}

// Engine returns an engine that runs an algorithm.
func (p *Prover) Engine(algorithm Algorithm) engine.Engine {
	return engine.FromSearch(p.spent, func(ctx context.Context, pause engine.Pause) error {
		p.pause = pause
		if err := p.startHeuristic(ctx); err != nil {
			return err
		}
		p.takeNews()
		return cmp.Or(algorithm(ctx, p.search), p.reportBound())
	})
}

// spent is the work of the searches and of their set-up.
func (p *Prover) spent() engine.Work { return p.Controls.Work + p.setUp.spent }

func (p *Prover) checkpoint(ctx context.Context) error {
	if err := p.reportBound(); err != nil {
		return err
	}
	asked := !p.Costs.Instant() && p.Costs.Answered() != p.answered
	if err := p.pause(asked || p.Pace.Hurried); err != nil {
		return err
	}
	p.takeNews()
	return p.tendHeuristic(ctx)
}

// reportBound passes on the search's bound, which is void if an edge was lost.
func (p *Prover) reportBound() error {
	if err := p.Space.Err(); err != nil {
		return err
	}
	p.Best.Prove(p.Controls.Proven)
	return nil
}

// takeNews tells the search what other engines have found.
func (p *Prover) takeNews() {
	c := &p.Controls
	if c.Proven, p.answered = max(c.Proven, p.Best.Proven()), p.Costs.Answered(); !p.StopsEarly {
		return
	}
	if news := p.Best.Changes + p.Best.Setbacks; news != p.heard || p.Best.LeastTight() < c.Enough || c.Enough == 0 {
		if p.heard, c.Enough = news, p.Best.Enough(); c.Enough >= fixed.Infinite {
			c.Enough = 0
		}
	}
}

func (p *Prover) offer(path ledger.Path) error {
	path = p.unfold(path)
	if err := cmp.Or(p.reportBound(), p.Best.Offer(path)); err != nil {
		return err
	}
	if p.takeNews(); p.OnPath != nil {
		return p.OnPath(path)
	}
	return nil
}

// Bounds is the best admissible heuristic so far, or nil.
func (p *Prover) Bounds() control.Heuristic {
	if p.learning != nil {
		return p.learning.Heuristic()
	}
	return p.Controls.Heuristic
}
