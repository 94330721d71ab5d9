// Package boardtest sets up what an engine needs, for tests of that engine alone.
package boardtest

import (
	"testing"
	"time"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/problem"
	"github.com/plandem-go/plandem/planner/internal/shared"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/statespace"
)

// New returns a problem on one thread, and a board with its PDDL costs that refuses what is no plan.
func New(tb testing.TB, task *fdr.Task, request problem.Request) (*problem.Problem, *shared.Board) {
	request.Threads, request.Concurrency = 1, 1
	p := &problem.Problem{Task: task, Space: statespace.New(task), Request: request}
	costs := costing.PDDL(costing.ActionsOf(task, p.Space))
	tb.Cleanup(costs.Asker.Release)
	replay := func(path ledger.Path) (incumbent.Replayed, error) {
		if !shared.IsPlan(p.Space, path.Labels()) {
			return incumbent.Replayed{}, incumbent.ErrInvalidPlan
		}
		return incumbent.Replayed{}, nil
	}
	return p, &shared.Board{
		Costs: costs, Asker: costs.Asker, Best: incumbent.New(p.Objective, costs, replay, func() {}),
		Latency: &latency.Model{Costs: costs.Book, Stated: []time.Duration{latency.Unknown}, Width: 1},
	}
}
