// Package shared is the one place where engines tell each other what they have
// found. Only the scheduler's own goroutine may use it.
package shared

import (
	"errors"
	"slices"

	"github.com/plandem-go/plandem/internal/control"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
	"github.com/plandem-go/plandem/planner/internal/costs/latency"
	"github.com/plandem-go/plandem/planner/internal/shared/incumbent"
	"github.com/plandem-go/plandem/statespace"
)

// Board is what a run has learnt so far.
type Board struct {
	// Costs reads what is known of the costs, and Asker learns more.
	Costs   *costing.Costs
	Asker   *ledger.Ledger
	Latency *latency.Model
	// Best has the plans and the bounds.
	Best *incumbent.Incumbent
	// Candidate is the plan that a finder takes for the best, by guessed costs. It may be nil.
	Candidate ledger.Path
	// Counters sum up the optimal searches.
	Counters control.Counters
	// IsAllAsked tells that every action has had all its levels.
	IsAllAsked bool
	// FollowInSearch serves Follow where only the running search can name an edge.
	FollowInSearch func(actions []int32) (ledger.Path, error)
}

// LastLevel is the number of the estimator's levels.
func (b *Board) LastLevel() int32 { return int32(len(b.Costs.Calls)) }

// AreCostsFinal reports whether each action has one cost that will never change.
func (b *Board) AreCostsFinal() bool {
	return !b.Costs.PerEdge() && (b.IsAllAsked || b.Latency.Source == latency.PDDL)
}

// Follow turns actions that lead from the start into edges.
func (b *Board) Follow(space *statespace.Space, actions []int32) (ledger.Path, error) {
	if b.Costs.NeedsIDs() {
		return b.FollowInSearch(actions)
	}
	path := make(ledger.Path, 0, len(actions))
	if !b.Costs.PerEdge() {
		for _, action := range actions {
			path = append(path, b.Costs.EdgeAt(nil, action))
		}
		return path, nil
	}
	end := walk(space, actions, func(vertex []uint64, action int32) { path = append(path, b.Costs.EdgeAt(vertex, action)) })
	if end == nil {
		return nil, errors.New("a step of a plan is not in the graph")
	}
	b.Asker.Settle(path)
	return path, nil
}

// Offer hands the incumbent a plan that is given by its actions.
func (b *Board) Offer(space *statespace.Space, actions []int32) error {
	path, err := b.Follow(space, actions)
	if err != nil {
		return err
	}
	return b.Best.Offer(path)
}

// IsPlan reports whether actions lead from the start to a goal.
func IsPlan(space *statespace.Space, actions []int32) bool {
	end := walk(space, actions, func([]uint64, int32) {})
	return end != nil && space.NewWalker().IsGoal(end)
}

// walk visits each step, and returns the last vertex, or nil if a step does not apply.
func walk(space *statespace.Space, actions []int32, visit func(vertex []uint64, action int32)) []uint64 {
	walker, vertex := space.NewWalker(), space.Start()
	var edges statespace.Edges
	for _, action := range actions {
		visit(vertex, action)
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		walker.Successors(vertex, &edges)
		at := slices.Index(edges.Labels, action)
		if at < 0 {
			return nil
		}
		copy(vertex, edges.Targets[at*len(vertex):])
	}
	return vertex
}
