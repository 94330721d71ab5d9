package prover

import (
	"context"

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
	// Bounds of the graph's own spare asking the first level about every edge. The hash sets them aside.
	if !p.Plain.HasBounds || p.Latency.Source == latency.Hash {
		if err := p.Asker.ReadFloors(ctx); err != nil {
			return err
		}
	}
	p.distances, err = p.Plain.Distances(ctx, p.Costs.Floor, p.Costs.Scale)
	return err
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
