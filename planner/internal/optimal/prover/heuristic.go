package prover

import (
	"context"

	"github.com/plandem-go/plandem/planner/internal/bounds/admissible"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/shared/engine"
)

// setUp is the work on a search's heuristic. It gets a share of the effort
// spent so far, so an easy task ends before it has cost much.
type setUp struct {
	heuristic *admissible.Heuristic
	// spent counts all heuristics, and granted the budgets of the present one.
	spent, granted engine.Work
	// revision is the ledger's when the heuristic last took its costs, and
	// refitAt the effort from which it may do so again.
	revision int
	refitAt  engine.Work
	// frugal is set while LazySP runs, whose calls a better heuristic does not save.
	frugal bool
}

func (p *Prover) startHeuristic(ctx context.Context) error {
	if p.Heuristic == nil || p.setUp.heuristic != nil {
		return nil
	}
	if err := p.Costs.ReadFloors(ctx); err != nil {
		return err
	}
	if err := p.newHeuristic(ctx); err != nil {
		return err
	}
	return p.improveHeuristic(ctx)
}

func (p *Prover) newHeuristic(ctx context.Context) error {
	built, err := admissible.New(ctx, p.Task, p.Space, *p.Heuristic, p.Costs.Floor, p.Controls.Threads)
	if err != nil {
		return err
	}
	s := &p.setUp
	s.heuristic = built
	s.heuristic.PaysSurcharges = p.Latency.Source == latency.PDDL
	s.granted, s.revision, p.Controls.Heuristic = 0, p.Costs.Revision, s.heuristic
	return nil
}

func (p *Prover) tendHeuristic(ctx context.Context) error {
	if err := p.refitHeuristic(ctx); err != nil {
		return err
	}
	return p.improveHeuristic(ctx)
}

// effort is what a better heuristic could have saved some of: the work of the
// search and, where that asks about every state it expands, the estimator's.
func (p *Prover) effort() engine.Work {
	if p.setUp.frugal || !p.Costs.PerEdge() {
		return p.Controls.Work
	}
	return p.Controls.Work + p.Latency.Effort()
}

// allowance is the total that the heuristic may have had after so much
// effort. Its returns diminish, so its share falls as a run gets long.
func (p *Prover) allowance() engine.Work {
	allowance := min(p.effort(), 3*engine.Second+p.effort()/6)
	if p.Latency.IsDear() || *p.Heuristic == admissible.SCP {
		allowance += 4 * engine.Millisecond
	}
	return allowance
}

func (p *Prover) improveHeuristic(ctx context.Context) error {
	const samples, searchPerState = 64, 150
	s := &p.setUp
	if s.heuristic == nil || !s.heuristic.Improvable() || s.heuristic.IsExact() {
		return nil
	}
	budget := p.allowance() - s.granted
	// Each improvement means evaluating the open states again, so they are few and large.
	if budget < max(2*engine.Millisecond, min(3*s.granted/2, engine.Second+s.granted/4)) {
		return nil
	}
	s.granted += budget
	estimatePerState := (p.effort() - p.Controls.Work) / max(p.Controls.States, 1)
	before := s.heuristic.Spent
	s.heuristic.Observe(p.Controls.Proven, p.Controls.Expanded)
	err := s.heuristic.Improve(ctx, budget, p.Controls.Sample(samples), searchPerState+estimatePerState)
	s.spent += s.heuristic.Spent - before
	return err
}

// refitHeuristic feeds refined per-action bounds to the heuristic, taking at
// most about as long as the search does.
func (p *Prover) refitHeuristic(ctx context.Context) error {
	s := &p.setUp
	if s.heuristic == nil || s.revision == p.Costs.Revision || p.effort() < s.refitAt {
		return nil
	}
	before := s.heuristic.Spent
	err := s.heuristic.Refit(ctx, p.Costs.Floor)
	spent := s.heuristic.Spent - before
	s.spent, s.revision, s.refitAt = s.spent+spent, p.Costs.Revision, p.effort()+max(spent, p.Controls.Work/8)
	return err
}

// Aids names the heuristics and the pruning in use.
func (p *Prover) Aids() (names []string) {
	if heuristic := p.setUp.heuristic; heuristic != nil && heuristic.Version() > 0 {
		names = heuristic.Names()
	} else if p.learning != nil {
		names = p.learning.Aids()
	}
	if names = append(names, p.pruning.names()...); p.symbolic.hasLed {
		names = append(names, "symbolic search")
	}
	return names
}
