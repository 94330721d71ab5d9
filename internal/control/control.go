// Package control is how the planner guides and watches a running search. It is
// internal so that tuning it never changes the search package's promises.
package control

import (
	"sync/atomic"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

// Controls are shared by a search and its owner, on one goroutine.
type Controls struct {
	// Threads and Concurrency are read once; 0 means 1.
	Threads, Concurrency int
	// Lent, if set, counts the threads that are busy elsewhere and so not to be used.
	Lent *atomic.Int32
	// Guard is asked before a sudden large allocation.
	Guard func(bytes int64) error
	// SinglePass promises that only one algorithm will run, once.
	SinglePass bool

	// Heuristic is nil for a blind search. It is read as an algorithm starts.
	Heuristic Heuristic
	// Order, unless nil, lets Beauty, Lazy and LazySP pass over dominated vertices.
	// It is read as an algorithm starts.
	Order *registry.Order
	// Target is what Lazy and LazySP look for.
	Target Target
	// EagerLevels makes LazySP ask so many levels of every edge it generates.
	EagerLevels int
	// AnswersAreLocal tells that an answer is about a few edges, and not all with some label.
	AnswersAreLocal bool
	// Enough, when not 0, ends a search as soon as it proves this lower bound.
	Enough fixed.Cost

	// Checkpoint is called every so often; an error ends the search with it.
	Checkpoint func() error
	// OnPath receives every path to a goal; an error ends the search with it.
	OnPath func(ledger.Path) error

	// The search keeps the rest up to date. It makes Counters if they are nil.
	*Counters
	// Proven is the best lower bound on L* so far. Its owner may raise it, but
	// Front is the search's own.
	Proven, Front fixed.Cost
	// Follow turns labels that lead from the start into edges.
	Follow func(labels []int32) (ledger.Path, error)
	// Sample copies some of the vertices that were expanded.
	Sample func(count int) [][]uint64
}

// Target modifies the problem that a lazy search solves.
type Target struct {
	// Upper minimizes upper bounds, among paths where they sum to below Below.
	Upper bool
	Below fixed.Cost
	// SkipLevels leaves so many of the last levels unasked.
	SkipLevels int
}

// Counters measure a search's effort.
type Counters struct {
	Expanded, Generated, States, Evaluated, Pruned, Queued int64
	// Dominated counts the vertices that were passed over for better ones.
	Dominated int64
	// Work estimates the time spent, in a way that is the same on every run.
	Work heuristic.Work
}

// Heuristic is an admissible heuristic that may get better during a Checkpoint.
type Heuristic interface {
	// Version changes when it does, and is 0 while it knows nothing.
	Version() int
	// NewEvaluator returns an evaluator for one thread and the current version.
	NewEvaluator() Evaluator
}

// Evaluator bounds from below a vertex's distance to a goal under the lower
// bounds known so far.
type Evaluator interface {
	// Estimate returns fixed.Infinite for a dead end, and else at most fixed.MaxPath.
	Estimate(vertex []uint64) (fixed.Cost, heuristic.Work)
}
