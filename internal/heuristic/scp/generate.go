package scp

import (
	"context"
	"math/rand/v2"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/cartesian"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
	"github.com/plandem-go/plandem/internal/heuristic/scp/projection"
)

const (
	// maxPoolBytes bounds the transition systems.
	maxPoolBytes = 200 << 20
	// maxExactWork bounds one attempt to project onto all variables.
	maxExactWork = 30_000_000
	// meritPercent is the share of a round that the generators get by merit.
	meritPercent = 14
	// workPerByte keeps new abstractions small enough to pay for several orders.
	workPerByte = 24
)

// generator is one way to make abstractions.
type generator struct {
	generate func(abstraction.Request) []*abstraction.System
	// percent is its least share of a round's budget.
	percent heuristic.Work
}

func newGenerators(task *model.Task) []*generator {
	return []*generator{
		{projection.NewSystematic(task).Generate, 8},
		{projection.NewCEGAR(task).Generate, 10},
		{cartesian.NewGenerator(task).Generate, 6},
	}
}

// generate adds abstractions to the pool.
func (h *Heuristic) generate(ctx context.Context, meter *model.Meter) {
	budget := meter.Left()
	if h.exact || h.tryExact(ctx, budget/8, meter) {
		return
	}
	room := maxPoolBytes
	for _, m := range h.pool {
		room -= m.system.Bytes()
	}
	room = int(min(int64(room), budget/workPerByte+1<<16))
	proven, percents := h.proven(), h.percents()
	found, seed := make([][]*abstraction.System, len(h.generators)), h.random.Uint64()
	h.inParallel(ctx, meter, len(h.generators), func(i int, w *worker) {
		w.meter.Limit = budget / 100 * percents[i]
		found[i] = h.generators[i].generate(abstraction.Request{
			Costs: h.costs, Samples: h.samples, Roots: h.roots, Proven: proven, MaxBytes: room / 2,
			Random: rand.New(rand.NewPCG(seed, uint64(i))), Meter: w.meter,
		})
	})
	for i, systems := range found {
		for _, system := range systems {
			h.pool = append(h.pool, &member{system: system, origin: i})
		}
	}
}

// percents gives each generator its share of a round, favouring those whose
// abstractions make up the estimates. Orders get the rest.
func (h *Heuristic) percents() []heuristic.Work {
	merits, total := make([]float64, len(h.generators)), 1e-9
	for _, m := range h.pool {
		merits[m.origin] += m.merit
		total += m.merit
	}
	percents := make([]heuristic.Work, len(merits))
	for i, merit := range merits {
		percents[i] = h.generators[i].percent + heuristic.Work(meritPercent*merit/total)
		if h.settled || len(h.pool) == 0 {
			percents[i] *= 2
		}
	}
	return percents
}

// proven draws members in proportion to their merit.
func (h *Heuristic) proven() (systems []*abstraction.System) {
	const draws = 100
	total, sum := 0.0, 0.5
	for _, m := range h.pool {
		total += m.merit
	}
	for _, m := range h.pool {
		for sum += draws * m.merit / max(total, 1); sum >= 1; sum-- {
			systems = append(systems, m.system)
		}
	}
	return systems
}

// tryExact replaces the pool by the whole state space, if that is small.
func (h *Heuristic) tryExact(ctx context.Context, budget heuristic.Work, meter *model.Meter) bool {
	if h.wholeTooLarge {
		return false
	}
	own := model.NewMeter(ctx, min(budget, maxExactWork))
	whole := projection.Whole(h.task, abstraction.Request{Roots: h.roots, MaxBytes: maxPoolBytes, Meter: own})
	meter.Spent += own.Spent
	h.wholeTooLarge = budget >= maxExactWork
	if whole != nil {
		h.pool = []*member{{system: whole}}
		h.orders = nil
		h.exact = true
	}
	return h.exact
}
