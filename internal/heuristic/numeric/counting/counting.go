// Package counting is the operator-counting heuristic on net changes (Pommerening
// et al. 2014; Piacentini et al. 2018). A linear program asks how often each
// operator must be applied, in any order, for every number and every fact to end
// where it has to. Unlike a relaxation, it sees what is consumed. It is admissible.
package counting

import (
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/lp"
)

const (
	// Beyond maxCells, as rows times columns, a program takes too long to solve in every state.
	maxCells = 1 << 20
	maxBases = 12
)

// Heuristic is the program of a task under some costs.
type Heuristic struct {
	rows []row
	// operators has one entry per column.
	operators []int32
	program   *lp.Family
	// bases are solutions for some states. An estimate starts from the most promising.
	bases []*lp.Basis
}

// New takes one cost per action. It returns nil if the program would be empty or too large.
func New(task *linear.Task, costs []int32) *Heuristic {
	h, numbers := &Heuristic{}, numberRows(task, costs)
	h.rows, h.operators = binding(slices.Concat(numbers, factRows(task, costs)), len(task.Operators))
	if h.tooLarge() {
		h.rows, h.operators = binding(numbers, len(task.Operators))
	}
	if len(h.rows) == 0 || h.tooLarge() {
		return nil
	}
	rows, columnCosts := make([]lp.Row, len(h.rows)), make([]int64, len(h.operators))
	for i, r := range h.rows {
		rows[i] = r.coefficients()
	}
	for j, operator := range h.operators {
		columnCosts[j] = int64(costs[task.Operators[operator].Action])
	}
	h.program = lp.NewFamily(rows, columnCosts)
	h.bases = []*lp.Basis{h.program.Origin()}
	return h
}

func (h *Heuristic) tooLarge() bool { return len(h.rows)*len(h.operators) > maxCells }

// Anchor makes states like this one quicker to estimate for evaluators yet to
// be made, at the expense of the oldest anchor. It returns the work spent.
func (h *Heuristic) Anchor(state *linear.State) heuristic.Work {
	e := h.Evaluator()
	if e.Estimate(state, 1) == heuristic.DeadEnd || !state.IsCounted {
		return e.Work()
	}
	h.bases = append([]*lp.Basis{e.solver.Basis()}, h.bases[:min(len(h.bases), maxBases-1)]...)
	return e.Work()
}

// WorkToAnchor is about what Anchor spends beside one estimate.
func (h *Heuristic) WorkToAnchor() heuristic.Work { return heuristic.Work(5000 + 40*h.program.Size()) }

// Evaluator is for one goroutine. Its estimates depend on the state alone.
type Evaluator struct {
	Heuristic
	solver  *lp.Member
	lacking []int64
	counts  []float64
	solved  bool
	work    heuristic.Work
}

// Evaluator returns an evaluator with the anchors as they are now.
func (h *Heuristic) Evaluator() *Evaluator {
	return &Evaluator{Heuristic: *h, solver: h.program.NewMember(), lacking: make([]int64, len(h.rows)), counts: make([]float64, len(h.operators))}
}

// Work is the total that this evaluator has spent.
func (e *Evaluator) Work() heuristic.Work { return e.work + e.solver.Work() }

// Estimate returns a lower bound times the resolution, or heuristic.DeadEnd.
func (e *Evaluator) Estimate(state *linear.State, resolution int32) int32 {
	if e.solved = state.IsCounted; !e.solved {
		return 0
	}
	for i := range e.rows {
		e.lacking[i] = e.rows[i].lacking(state)
	}
	start, best := e.bases[0], e.bases[0].Promise(e.lacking)
	for _, basis := range e.bases[1:] {
		if promise := basis.Promise(e.lacking); promise > best+1e-6 {
			start, best = basis, promise
		}
	}
	e.work += heuristic.Work((8 + len(e.bases)/4) * len(e.rows))
	bound, feasible := e.solver.Solve(start, e.lacking, int64(resolution))
	if !feasible {
		return heuristic.DeadEnd
	}
	return int32(min(bound, int64(heuristic.MaxValue)))
}

// Deduct takes, from operators' costs times the resolution, what the last
// estimate rests on. A bound under the costs that are left may be added to it.
func (e *Evaluator) Deduct(costs []int32, resolution int32) {
	if !e.solved {
		return
	}
	for j, operator := range e.operators {
		costs[operator] = int32(min(e.solver.Unused(int32(j), int64(resolution)), int64(heuristic.MaxValue)))
	}
	e.work += heuristic.Work(6 * len(e.operators))
}

// Applications visits the operators of the last estimate's solution, with about how often each is applied.
func (e *Evaluator) Applications(visit func(operator int32, times float64)) {
	if !e.solved {
		return
	}
	e.solver.Solution(e.counts)
	for j, times := range e.counts {
		if times > 0 {
			visit(e.operators[j], times)
		}
	}
}
