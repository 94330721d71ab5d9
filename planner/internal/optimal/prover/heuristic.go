package prover

import (
	"context"
	"time"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/problem"
)

// startHeuristic begins one for the task or the plain graph, unless there is one or none is wanted.
func (p *Prover) startHeuristic(ctx context.Context) (err error) {
	if p.Plain == nil {
		return p.SetUp.Start(ctx, p.graph.Task, p.graph.Space)
	}
	if p.Heuristic == problem.Blind || p.distances != nil {
		return nil
	}
	if p.needsFloors() {
		if err := p.Asker.ReadFloors(ctx); err != nil {
			return err
		}
	}
	p.distances, err = p.Plain.Distances(ctx, p.Costs.Floor, p.Costs.Scale)
	return err
}

// quickCall is the most that a call may be said to take, if every edge of a plain graph is to get one.
const quickCall = time.Millisecond

// needsFloors reports whether to ask the first level about every edge. Bounds of
// the graph's own spare that, unless the hash sets them aside.
func (p *Prover) needsFloors() bool {
	lacksBounds := !p.Plain.HasBounds || p.Latency.Source == latency.Hash
	return lacksBounds && !p.Latency.IsPaid(1) && p.Latency.Stated[0] <= quickCall
}

// Estimates returns the heuristic, or nil.
func (p *Prover) Estimates() control.Heuristic {
	if p.distances != nil {
		return p.distances
	}
	return p.SetUp.Estimates()
}

// HasDistances reports whether a plain graph's heuristic is in use.
func (p *Prover) HasDistances() bool { return p.distances != nil }
