// Package flow bounds the cost of a task's plans by a linear program that counts
// how often each operator is used, and makes that program stronger round by round.
//
// Its rows balance each fact and number (Bonet and van den Briel 2014; Pommerening
// et al. 2014). Each round adds what the solution violates: landmarks, cuts for
// connectivity, capacity and cargo, and finer levels for variables that are merged.
// All of that is read off the ground task. Every bound rests on multipliers that
// package lp has checked in whole numbers.
package flow

import (
	"context"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/lp"
)

// Bound is the program of one task. Its methods may be called while a round is paused.
type Bound struct {
	// Proven is at most the cost of any plan, and fixed.Infinite if there is none.
	Proven fixed.Cost
	// Function has the best multipliers so far, or is nil.
	Function *Function
	// Rounds counts the solutions.
	Rounds int

	task *fdr.Task
	// news has the costs that the next round takes up, or is nil.
	news   *Costs
	isDone bool

	model      *model
	start      *view
	capacities []*capacity
	cargoes    []*cargo
	landmarks  *landmarks
	// isCargoDue tells that moves have other costs than when they were measured.
	isCargoDue bool
	// measuredAt is the value at that time.
	measuredAt float64

	prices   *prices
	layout   *layout
	arcCosts []int64
	isFar    []bool
	solver   *lp.Solver
	// constraints are the solver's rows after the flow rows: the model's balances, and then the cuts.
	// idle counts the rounds since each had a multiplier.
	constraints []*constraint
	idle        []int

	// solution is the latest, on the arcs of solved.
	solution []float64
	solved   *layout
	// value is that of Function, and slow counts the rounds since it was well above mark.
	value, mark float64
	slow        int
	isFinest    bool
}

// New returns a bound of 0 that has done nothing yet.
func New(task *fdr.Task, costs Costs) *Bound { return &Bound{task: task, news: &costs} }

// SetCosts takes up costs that have risen.
func (b *Bound) SetCosts(costs Costs) { b.news = &costs }

// IsDone reports whether no round could add anything under these costs.
func (b *Bound) IsDone() bool { return b.isDone && b.news == nil || b.Proven >= fixed.Infinite }

// HasNews reports whether costs wait for the next round.
func (b *Bound) HasNews() bool { return b.news != nil }

// Improve does one round. After an error, which is that of spend or the context, it must not be called again.
func (b *Bound) Improve(ctx context.Context, spend lp.Spend) error {
	if b.model == nil {
		return b.begin(ctx, spend)
	}
	if b.news != nil {
		b.takeNews()
		b.arcCosts = b.layout.arcCosts(b.prices)
		b.solver.SetCosts(b.arcCosts)
		if err := spend(heuristic.Work(30*len(b.task.Operators) + 20*len(b.arcCosts))); err != nil {
			return err
		}
	}
	status, err := b.solver.Solve(spend)
	if err != nil {
		return err
	}
	if err := spend(b.certify(status)); err != nil || b.isDone {
		return err
	}
	return b.strengthen(spend)
}

func (b *Bound) takeNews() {
	b.prices, b.news = b.model.pricesOf(*b.news), nil
	b.slow = min(b.slow, slowBeforeLevels)
	b.isDone, b.isCargoDue = false, true
}

// begin has a first bound as early as it can, and then states the program.
func (b *Bound) begin(ctx context.Context, spend lp.Spend) error {
	m, err := newModel(ctx, b.task, spend)
	if err != nil {
		return err
	}
	b.model, b.start = m, m.startView()
	b.takeNews()
	cuts := m.firstCuts(b.start)
	if err := spend(b.proveGreedily(cuts)); err != nil {
		return err
	}
	if !slices.ContainsFunc(m.fleets, (*fleet).isDense) {
		b.landmarks = m.newLandmarks(b.start)
		found, err := b.landmarks.cuts(b.prices.steps, nil, spend)
		if err != nil {
			return err
		}
		b.proveGreedily(found)
		cuts = append(cuts, found...)
	}
	for _, f := range m.fleets {
		for gauge, room := range f.rooms {
			if room > maxRoom {
				continue
			}
			if c := m.newCapacity(f, gauge, b.start); c != nil {
				b.capacities = append(b.capacities, c)
			}
			if c := m.newCargo(f, gauge); c != nil {
				b.cargoes = append(b.cargoes, c)
			}
			if err := spend(heuristic.Work(40*len(m.steps) + 20*int(m.facts))); err != nil {
				return err
			}
		}
	}
	b.isFar = m.farMoves(b.prices)
	b.constraints = slices.Concat(m.balances, cuts)
	b.idle = make([]int, len(b.constraints))
	return spend(b.adopt(m.newLayout(make([][]int64, m.places))))
}

// proveGreedily lets one landmark after another take what its steps have left of their costs.
func (b *Bound) proveGreedily(cuts []*constraint) (work heuristic.Work) {
	left, total := slices.Clone(b.prices.steps), int64(0)
	for _, cut := range cuts {
		work += heuristic.Work(20 * len(cut.steps.Columns))
		if cut.steps.Values != nil || cut.least(b.start) < 1 {
			continue
		}
		least := int64(heuristic.MaxCost)
		for _, index := range cut.steps.Columns {
			least = min(least, left[index])
		}
		for _, index := range cut.steps.Columns {
			left[index] -= least
		}
		total += least
	}
	b.prove(total)
	return work
}

func (b *Bound) prove(units int64) {
	b.Proven = max(b.Proven, min(units, fixed.MaxPath/b.prices.unit)*b.prices.unit)
}

// adopt states the program anew on a layout.
func (b *Bound) adopt(l *layout) heuristic.Work {
	coarse, earlier := b.layout, b.solver
	var oldArcs, oldRows []bool
	if earlier != nil {
		oldArcs, oldRows = earlier.Basis()
		for j, a := range coarse.arcs {
			if oldArcs[j] && a.step != none {
				b.isFar[a.step] = false
			}
		}
	}
	isLazy := make([]bool, len(l.arcs))
	for j, a := range l.arcs {
		isLazy[j] = a.step != none && b.isFar[a.step]
	}
	b.layout, b.arcCosts = l, l.arcCosts(b.prices)
	b.solver = lp.NewSolver(b.arcCosts, isLazy)
	for _, row := range l.flowRows(b.start) {
		b.solver.AddRow(row)
	}
	for _, c := range b.constraints {
		b.solver.AddRow(l.rowOf(c, b.start))
	}
	if earlier != nil && slices.Equal(l.isMerged, coarse.isMerged) {
		b.solver.SetBasis(l.carryOver(coarse, oldArcs, oldRows))
	}
	return heuristic.Work(150*len(l.arcs) + 12*b.solver.Entries())
}

// certify takes what a solve has proven, and counts the idle rows.
func (b *Bound) certify(status lp.Status) heuristic.Work {
	certificate, work := b.solver.Certify()
	b.Rounds++
	b.slow++
	if status != lp.Optimal {
		b.isDone = true
		if certificate != nil {
			b.Proven = fixed.Infinite
		}
		return work
	}
	b.solution, b.solved = b.solver.Solution(), b.layout
	multipliers := b.solver.Multipliers()
	for i, multiplier := range multipliers[len(multipliers)-len(b.constraints):] {
		b.idle[i]++
		if multiplier > 0 {
			b.idle[i] = 0
		}
	}
	if certificate == nil {
		return work
	}
	b.prove(certificate.Bound())
	value := float64(certificate.Value) / float64(certificate.Denominator) * float64(b.prices.unit)
	if value > b.mark*(1+slowGain) {
		b.mark, b.slow = value, 0
	}
	if value > b.value {
		b.value = value
		b.Function = b.layout.newFunction(certificate, b.constraints, b.prices, b.arcCosts)
		work += heuristic.Work(15*len(b.arcCosts) + 10*len(b.task.Operators))
	}
	return work
}

// strengthen adds cuts, and finer levels once cuts alone gain little.
func (b *Bound) strengthen(spend lp.Spend) error {
	cuts, err := b.separate(b.layout.bySteps(b.solution), spend)
	if err != nil {
		return err
	}
	b.dropIdleCuts()
	added := 0
	for _, cut := range cuts {
		if b.solver.Entries() >= maxEntries {
			break
		}
		row := b.layout.rowOf(cut, b.start)
		// A row on cargo may matter only after others have come, and is not looked for again.
		if cut.isLoaded || row.Sum(b.solution) < float64(row.Least)-leastViolation/2 {
			b.solver.AddRow(row)
			b.constraints, b.idle = append(b.constraints, cut), append(b.idle, 0)
			added++
		}
		if err := spend(heuristic.Work(15 * len(row.Columns))); err != nil {
			return err
		}
	}
	isFiner := false
	if !b.isFinest && (added == 0 || b.slow >= slowBeforeLevels || len(b.layout.nodes) > 0) {
		var work heuristic.Work
		isFiner, work = b.refine()
		if err := spend(work); err != nil {
			return err
		}
	}
	b.isDone = added == 0 && !isFiner || b.slow >= slowBeforeEnd
	return nil
}

func (b *Bound) separate(x []float64, spend lp.Spend) ([]*constraint, error) {
	cuts, err := b.model.reachCuts(x, b.start, spend)
	if err != nil {
		return nil, err
	}
	for _, c := range b.capacities {
		found, err := c.cuts(b.model.networkOf(x, b.start), spend)
		if err != nil {
			return nil, err
		}
		cuts = append(cuts, found...)
	}
	if b.landmarks != nil {
		found, err := b.landmarks.cuts(b.prices.steps, x, spend)
		if err != nil {
			return nil, err
		}
		cuts = append(cuts, found...)
	}
	if !b.isCargoDue || len(cuts) > 0 && b.value < b.measuredAt*(1+cargoGain) {
		return cuts, nil
	}
	b.isCargoDue, b.measuredAt = false, b.value
	for _, c := range b.cargoes {
		cut, err := c.cut(b.prices.steps, spend)
		if err != nil {
			return nil, err
		}
		cuts = append(cuts, cut)
	}
	return cuts, nil
}

// dropIdleCuts keeps the rows on cargo until they are measured anew.
func (b *Bound) dropIdleCuts() {
	isKept := slices.Repeat([]bool{true}, int(b.model.facts)+len(b.layout.nodes))
	loaded := 0
	for _, c := range b.constraints {
		if c.isLoaded {
			loaded++
		}
	}
	kept := 0
	for i, c := range b.constraints {
		stays := i < len(b.model.balances) || b.idle[i] <= maxIdle
		if c.isLoaded {
			stays = loaded <= len(b.cargoes) || b.idle[i] == 0
			loaded--
		}
		isKept = append(isKept, stays)
		if stays {
			b.constraints[kept], b.idle[kept] = c, b.idle[i]
			kept++
		}
	}
	if kept < len(b.constraints) {
		clear(b.constraints[kept:])
		b.constraints, b.idle = b.constraints[:kept], b.idle[:kept]
		b.solver.KeepRows(isKept)
	}
}

func (b *Bound) refine() (isFiner bool, work heuristic.Work) {
	work = heuristic.Work(10 * len(b.layout.arcs))
	levels := b.layout.finerLevels(b.solution, b.start)
	if levels == nil {
		return false, work
	}
	finer := b.model.newLayout(levels)
	if finer == nil || b.solver.Entries()/max(len(b.layout.arcs), 1)*len(finer.arcs) > maxEntries {
		b.isFinest = true
		return false, work
	}
	return true, work + b.adopt(finer)
}
