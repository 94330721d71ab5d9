package satisficing

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// reschedule changes who goes first. It is simulated annealing, in cycles that
// start from the best plan, on the steps that hold up the plan's end.
func reschedule(w *worker.Worker) {
	var dispatched heuristic.Work
	for rounds := firstCycle; ; rounds += rounds / 4 {
		var draft worker.Draft
		draft.Refresh(w)
		w.Rebalance()
		heat := hottest * w.Random.Float64() / float64(len(draft.Steps)+1)
		for left := rounds; left > 0; left-- {
			draft.Refresh(w)
			if w.Random.IntN(reorderChance) == 0 {
				draft.Try(w, asTheyApply(w, w.InOrderOfTime(draft.Steps)), 0)
			}
			slack := fixed.Cost(heat * float64(draft.Cost) * float64(left) / float64(rounds) * w.Random.ExpFloat64())
			steps := draft.Steps
			if path := w.CriticalPath(steps); len(path) > 0 {
				steps = asTheyApply(w, disturb(w, steps, path))
			}
			// It takes far longer than the other changes, and gets a part of the work.
			if before := w.Work(); len(steps) > 0 && dispatchPart*dispatched <= before {
				steps = dispatch(w, steps)
				dispatched += w.Work() - before
			}
			draft.Try(w, steps, slack)
			w.Spend(workPerAttempt)
		}
	}
}

// disturb moves a step of the critical path past another, or has another action do its work.
func disturb(w *worker.Worker, steps []int32, path []int) []int32 {
	steps = slices.Clone(steps)
	at := w.Random.IntN(len(path))
	from := path[at]
	to := path[min(at+1+w.Random.IntN(1<<w.Random.IntN(4)), len(path)-1)]
	switch w.Random.IntN(6) {
	case 0:
		steps[from] = substitute(w, steps[:from], steps[from])
		return steps
	case 1:
		to = w.Random.IntN(len(steps))
	case 2, 3:
		from, to = to, from
	}
	action := steps[from]
	return slices.Insert(slices.Delete(steps, from, from+1), to, action)
}

// substitute draws an action that applies after some steps, and has an effect in common with a given one.
func substitute(w *worker.Worker, before []int32, action int32) int32 {
	states := w.Trajectory(before)
	vertex := states[len(states)-len(w.Start):]
	effects := w.OperatorFor(vertex, action).Effects
	chosen, seen := action, 0
	for _, other := range w.Expand(vertex).Labels {
		isShared := func(effect fdr.Fact) bool { return slices.Contains(effects, effect) }
		if other != action && slices.ContainsFunc(w.Operators(other)[0].Effects, isShared) {
			seen++
			if w.Random.IntN(seen) == 0 {
				chosen = other
			}
		}
		w.Charge(20)
	}
	return chosen
}

// asTheyApply takes the steps in their order, but puts each off until it applies. Those that never do are left out.
func asTheyApply(w *worker.Worker, steps []int32) []int32 {
	vertex, taken := slices.Clone(w.Start), make([]int32, 0, len(steps))
	var waiting []int32
	for _, action := range steps {
		if w.Step(vertex, action) == fixed.Infinite {
			waiting = append(waiting, action)
			continue
		}
		taken = append(taken, action)
		for i := 0; i < len(waiting); i++ {
			if w.Step(vertex, waiting[i]) < fixed.Infinite {
				taken = append(taken, waiting[i])
				waiting = slices.Delete(waiting, i, i+1)
				i = -1
			}
		}
	}
	return taken
}

// dispatch is list scheduling. From a random place on, it takes the step that can
// start first among the next few, if the ones that it passes still lead to the same state.
func dispatch(w *worker.Worker, steps []int32) []int32 {
	type candidate struct {
		start float64
		index int
	}
	steps = slices.Clone(steps)
	first, reach := w.Random.IntN(2)*w.Random.IntN(len(steps)), 4<<w.Random.IntN(dispatchDoublings)
	states := w.Trajectory(steps[:first])
	vertex := states[len(states)-len(w.Start):]
	var candidates []candidate
	for at := first; at < len(steps) && w.Schedule(steps[:at]) != nil; at++ {
		next := steps[at:min(at+reach, len(steps))]
		candidates = candidates[:0]
		for i, action := range next {
			if w.Applicable(vertex, action) != nil {
				candidates = append(candidates, candidate{w.StartOf(action), i})
			}
		}
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.start, b.start) })
		for _, c := range candidates {
			if c.index == 0 || goesFirst(w, vertex, next[:c.index+1]) {
				action := next[c.index]
				copy(next[1:], next[:c.index])
				next[0] = action
				break
			}
		}
		w.Step(vertex, steps[at])
		w.Spend(workPerAttempt / 10)
	}
	return steps
}

// goesFirst reports that the last of some steps can go before the others, with the same result.
func goesFirst(w *worker.Worker, vertex []uint64, steps []int32) bool {
	changed, original, last := slices.Clone(vertex), slices.Clone(vertex), len(steps)-1
	w.Step(changed, steps[last])
	for _, action := range steps[:last] {
		if w.Step(changed, action) == fixed.Infinite {
			return false
		}
		w.Step(original, action)
	}
	w.Step(original, steps[last])
	return slices.Equal(changed, original)
}
