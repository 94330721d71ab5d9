package scp

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// worker is what a job has to itself.
type worker struct {
	solver abstraction.Solver
	meter  *model.Meter
}

// inParallel runs jobs 0 to count-1, each with a fresh meter, and charges their
// sum to the meter. It leaves out the rest once the context has ended.
func (h *Heuristic) inParallel(ctx context.Context, meter *model.Meter, count int, job func(index int, w *worker)) {
	var (
		next, spent atomic.Int64
		group       sync.WaitGroup
	)
	run := func() {
		var w worker
		for index := int(next.Add(1)) - 1; index < count && ctx.Err() == nil; index = int(next.Add(1)) - 1 {
			w.meter = model.NewMeter(ctx, meter.Left())
			job(index, &w)
			spent.Add(w.meter.Spent)
		}
	}
	for range min(h.threads, count) - 1 {
		group.Go(run)
	}
	run()
	group.Wait()
	meter.Spent += spent.Load()
}
