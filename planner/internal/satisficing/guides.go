package satisficing

import (
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/evaluator"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// guide makes an evaluator for the current costs, or for steps if the toll is 0.
type guide func(w *worker.Worker, toll fixed.Cost) evaluator.Evaluator

func unguided(*worker.Worker, fixed.Cost) evaluator.Evaluator { return nil }

func ff(w *worker.Worker, toll fixed.Cost) evaluator.Evaluator { return evaluator.FF(w, toll) }

func batched(w *worker.Worker, toll fixed.Cost) evaluator.Evaluator {
	if toll > 0 {
		return evaluator.Batched(w, w.PricedGraph())
	}
	return evaluator.Batched(w, w.Graph())
}

func eitherFF(w *worker.Worker, toll fixed.Cost) evaluator.Evaluator {
	return []guide{ff, batched}[w.Random.IntN(2)](w, toll)
}

func repeating(w *worker.Worker, toll fixed.Cost) evaluator.Evaluator {
	return evaluator.Repeating(w, toll > 0)
}

func counting(w *worker.Worker, toll fixed.Cost) evaluator.Evaluator {
	return evaluator.Counting(w, toll > 0)
}

// guideFor picks a guide that can aim at any goal.
func guideFor(w *worker.Worker) guide {
	if w.NumbersBind() {
		return repeating
	}
	return batched
}
