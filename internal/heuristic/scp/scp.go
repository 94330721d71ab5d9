// Package scp is the heuristic of saturated cost partitioning (Seipp, Keller
// and Helmert, JAIR 2020). It keeps a pool of pattern databases and Cartesian
// abstractions. An order goes through them, giving each the least costs that
// keep its distances and leaving the rest to the next, so that the distances
// add up. The estimate is the largest sum over several orders.
//
// It supports conditional effects and axioms, and is admissible and consistent
// in reachable states. It stays admissible in those that are only symmetric to
// one: it estimates 0 for them until a sample has led it to their region.
package scp

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/lookup"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// choreDivisor gives sampling and compiling a small part of a budget each, since they raise no estimate.
const choreDivisor = 16

// Heuristic grows stronger with each call of Improve. Its estimates depend on
// the calls made and not on the number of threads. If a call is cancelled they
// stay as they were.
type Heuristic struct {
	source      *fdr.Task
	actionCosts []int32
	threads     int
	random      *rand.Rand
	// spent is the work of all calls of Improve.
	spent heuristic.Work

	// task is nil until a budget has been large enough to make it.
	task *model.Task
	// costs has one entry per operator of task.
	costs   []int32
	samples [][]int32
	// roots are the states from which projections are explored.
	roots      [][]int32
	generators []*generator
	pool       []*member
	orders     []*order
	// exact says that the pool is one projection onto all variables.
	exact bool
	// wholeTooLarge says that the largest attempt to make that one has failed.
	wholeTooLarge bool
	// settled says that few of the last round's orders gained anything, so that
	// new abstractions are the better use of work.
	settled bool
	tables  *lookup.Tables
}

// New returns a heuristic that estimates 0 until it is improved.
func New(task *fdr.Task, costs []int32, threads int) *Heuristic {
	return &Heuristic{source: task, actionCosts: slices.Clone(costs), threads: max(1, threads), random: rand.New(rand.NewPCG(1, 2))}
}

// Improve spends about the budget on more abstractions and orders, aiming at
// states like the samples. It does not keep the slices.
func (h *Heuristic) Improve(ctx context.Context, budget heuristic.Work, samples [][]int32) (spent heuristic.Work, err error) {
	meter := model.NewMeter(ctx, budget)
	if h.task == nil {
		meter.Spent = model.WorkToModel(h.source)
		if meter.Spent > budget {
			return 0, ctx.Err()
		}
		if err := h.prepare(ctx); err != nil {
			return 0, err
		}
	}
	h.addRoots(samples, meter)
	if h.Exact() {
		return 0, ctx.Err()
	}
	h.addSamples(samples, meter)
	h.generate(ctx, meter)
	err = h.partition(ctx, meter)
	h.spent += meter.Spent
	return meter.Spent, err
}

// SetCosts partitions new costs among the abstractions, for a small share of
// the work spent so far. Old orders stay for as long as they are of use,
// unless a cost has fallen.
func (h *Heuristic) SetCosts(ctx context.Context, costs []int32) (spent heuristic.Work, err error) {
	if slices.Equal(costs, h.actionCosts) {
		return 0, ctx.Err()
	}
	for action, cost := range costs {
		if cost < h.actionCosts[action] || h.exact {
			h.orders = nil
		}
		if cost < h.actionCosts[action] {
			h.tables = nil
		}
	}
	copy(h.actionCosts, costs)
	if h.task == nil {
		return 0, ctx.Err()
	}
	h.priceOperators()
	meter := model.NewMeter(ctx, h.spent/8)
	err = h.partition(ctx, meter)
	return meter.Spent, err
}

// Shed frees the abstractions. The estimates stay until Improve is called again.
func (h *Heuristic) Shed() {
	h.pool = nil
	h.orders = nil
	h.exact = false
	if h.task != nil {
		h.generators = newGenerators(h.task)
	}
}

// Exact reports whether the estimates are the true distances under the costs,
// so that Improve has nothing left to gain.
func (h *Heuristic) Exact() bool { return h.exact && len(h.orders) > 0 }

// Evaluator returns an evaluator of the estimates as they are now.
func (h *Heuristic) Evaluator() heuristic.Evaluator {
	if h.tables == nil {
		return zero{}
	}
	return h.tables.Evaluator()
}

func (h *Heuristic) prepare(ctx context.Context) error {
	task, err := model.New(ctx, h.source)
	if err != nil {
		return err
	}
	h.task = task
	h.samples = [][]int32{task.Init}
	h.roots = [][]int32{task.Init}
	h.priceOperators()
	return nil
}

// priceOperators also forgets whatever was chosen or computed for other costs.
func (h *Heuristic) priceOperators() {
	h.costs = make([]int32, len(h.task.Operators))
	for i := range h.task.Operators {
		h.costs[i] = h.actionCosts[h.task.Operators[i].Action]
	}
	for _, m := range h.pool {
		m.distances = nil
	}
	h.generators = newGenerators(h.task)
}

// zero is the evaluator of a heuristic that has not been improved.
type zero struct{}

func (zero) Estimate([]int32) int32 { return 0 }
func (zero) Work() heuristic.Work   { return 0 }
