package planner

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/plaingraph"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
)

// Trip says which path is wanted.
type Trip struct {
	// From and To name nodes.
	From, To string
	// Heuristic, unless nil, has a value for each node: at most the least sum of tightest
	// lower bounds on a path from there, and +Inf if there is none. Optimal rests on it.
	Heuristic []float64
}

// ShortestPath is Solve for a graph that is written out, with one step for each
// edge of the path. Its Plan also has Nodes and Edges. A fault of the graph or the
// trip is a *pddl.Error. The graph must not change until it returns.
func ShortestPath(ctx context.Context, graph *estimators.EdgeList, trip Trip, options Options) (*Result, error) {
	if trip.Heuristic != nil {
		options.Heuristic = cmp.Or(options.Heuristic, AutoHeuristic)
	}
	task, err := options.taskOf(graph, trip)
	if err != nil {
		return &Result{Status: Failed}, err
	}
	result, err := Solve(ctx, task, options)
	result.Reason = strings.Replace(result.Reason, noGoalState, fmt.Sprintf("no path leads from %s to %s", trip.From, trip.To), 1)
	return result, err
}

func (o Options) taskOf(graph *estimators.EdgeList, trip Trip) (*Task, error) {
	switch {
	case graph == nil:
		return nil, &UsageError{"ShortestPath needs a graph, not nil"}
	case o.StartPlan != nil:
		return nil, &UsageError{"Options.StartPlan does not apply to a graph"}
	case slices.Contains([]Heuristic{HMax, LMCut, SCP}, o.Heuristic):
		return nil, &UsageError{fmt.Sprintf("Options.Heuristic %s needs PDDL: a graph has auto and blind", o.Heuristic)}
	case o.Heuristic == Blind && trip.Heuristic != nil:
		return nil, &UsageError{"Options.Heuristic blind would set aside the heuristic that was given"}
	}
	if graph.Lower == nil && o.Estimator == nil {
		counted := *graph
		counted.Lower = slices.Repeat([]float64{1}, len(graph.From))
		graph = &counted
	}
	plain, err := plaingraph.New(graph, trip.From, trip.To, trip.Heuristic)
	if err != nil {
		return nil, &pddl.Error{Diagnostics: []pddl.Diagnostic{{Severity: pddl.Invalid, File: graph.Name, Message: err.Error()}}}
	}
	return &Task{lifted: plain.Lifted(costing.IsInMemory(o.Estimator)), plain: plain}, nil
}

// groundPlain stands in for grounding.
func (t *Task) groundPlain() (*fdr.Task, error) {
	task, err := t.plain.Task()
	if err != nil {
		return nil, t.fault(pddl.Invalid, err)
	}
	return task, nil
}

// replayPlain checks a path against the graph as it was given.
func (t *Task) replayPlain(path ledger.Path) (incumbent.Replayed, error) {
	if _, _, ok := t.plain.Follow(path.Labels()); !ok {
		return incumbent.Replayed{}, fmt.Errorf("%w: its edges do not lead from the source to the target", incumbent.ErrInvalidPlan)
	}
	cost := new(big.Rat)
	for _, edge := range path {
		cost.Add(cost, fixed.Decimal(t.plain.Lower(edge.Label)))
	}
	return incumbent.Replayed{Cost: cost, Penalty: new(big.Rat)}, nil
}
