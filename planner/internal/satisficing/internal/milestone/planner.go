package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// maxRemoved bounds the goals that are taken out at once.
	maxRemoved = 12
	maxNoise   = 200
)

// Planner is one worker's memory for inserting goals.
type Planner struct {
	achiever
	// detailed makes milestones of all steps that do more than move a vehicle.
	detailed bool

	current, next nodes
	scratch       node
	attempt       path
	moves         []moveList
	appointments  []int32
	changeCounts  []int32
	isPending     []bool
}

// New returns a Planner. A detailed one keeps more of a plan than the changes of its goals.
func New(j *worker.Worker, index *Index, detailed bool) *Planner {
	index.build(j)
	count := len(j.Task.Variables)
	return &Planner{
		achiever: achiever{Worker: j, Index: index, distances: distances{worker: j, index: index}, isMoving: make([]bool, count)},
		detailed: detailed, changeCounts: make([]int32, count), isPending: make([]bool, count),
	}
}

// Goals lists the variables that Build inserts.
func (p *Planner) Goals() (variables []int32) {
	for _, goal := range p.Task.Goal {
		if p.isGuarded[goal.Var] {
			variables = append(variables, goal.Var)
		}
	}
	return variables
}

// Build inserts the goals of some variables into the empty plan, in order. It
// stops at the first that does not fit, and returns how many did.
func (p *Planner) Build(variables []int32, noisy bool) (steps []int32, inserted int) {
	p.prepare(noisy)
	return p.insertAll(nil, variables, fixed.Infinite)
}

// Chain achieves the goals of some variables one after another, and then any
// that are still unmet. It is much quicker than Build.
func (p *Planner) Chain(variables []int32, noisy bool) []int32 {
	p.prepare(noisy)
	var skeleton []milestone
	for _, v := range variables {
		skeleton = append(skeleton, milestone{fdr.Fact{Var: v, Value: p.goalValue[v]}, noAction})
	}
	steps, _ := p.insertAll(skeleton, nil, fixed.Infinite)
	return steps
}

// Repair follows the milestones of steps that are no plan, and inserts the goals that they miss.
func (p *Planner) Repair(steps []int32, noisy bool) []int32 {
	p.prepare(noisy)
	skeleton := p.skeleton(steps)
	last := p.Trajectory(steps)[len(steps)*len(p.Start):]
	missed := slices.DeleteFunc(p.Goals(), func(v int32) bool { return p.Value(last, v) == p.goalValue[v] })
	steps, _ = p.insertAll(without(skeleton, missed), missed, fixed.Infinite)
	return steps
}

// Reinsert takes a few goals out of a plan and puts them back. It returns nil
// if that fails, or costs more than the limit.
func (p *Planner) Reinsert(steps []int32, limit fixed.Cost) []int32 {
	p.prepare(p.Random.IntN(3) == 0)
	skeleton := p.skeleton(steps)
	removed := p.pickVariables(skeleton)
	skeleton = without(skeleton, removed)
	removed = slices.DeleteFunc(removed, func(v int32) bool { return !p.isGuarded[v] })
	if steps, inserted := p.insertAll(skeleton, removed, limit); inserted == len(removed) {
		return steps
	}
	return nil
}

func (p *Planner) prepare(noisy bool) {
	p.distances.refresh()
	if p.noise = 0; noisy {
		p.noise = p.Random.Uint64N(maxNoise)
	}
}

// pickVariables chooses those of a few runs of milestones, in random order.
func (p *Planner) pickVariables(skeleton []milestone) (variables []int32) {
	if len(skeleton) == 0 {
		return nil
	}
	wanted := 1 + p.Random.IntN(1+p.Random.IntN(maxRemoved))
	longestRun := 1 + p.Random.IntN(wanted)
	for range wanted {
		run := skeleton[p.Random.IntN(len(skeleton)):]
		for end := min(wanted, len(variables)+longestRun); len(run) > 0 && len(variables) < end; run = run[1:] {
			if !slices.Contains(variables, run[0].Var) {
				variables = append(variables, run[0].Var)
			}
		}
	}
	p.Random.Shuffle(len(variables), func(a, b int) { variables[a], variables[b] = variables[b], variables[a] })
	return variables
}

func (p *Planner) insertAll(skeleton []milestone, variables []int32, limit fixed.Cost) (steps []int32, inserted int) {
	if len(variables) == 0 && p.Layout.Basic > 0 {
		// With nothing to insert, any fact of the initial state will do for a goal.
		steps, _, _ = p.insert(skeleton, fdr.Fact{Value: p.Task.Init[0]}, nil)
	}
	for i, v := range variables {
		if i > 0 {
			skeleton = p.skeleton(steps)
		}
		// An earlier insertion may have had to deal with this goal.
		skeleton = without(skeleton, variables[i:i+1])
		longer, cost, unmet := p.insert(skeleton, fdr.Fact{Var: v, Value: p.goalValue[v]}, variables[i+1:])
		if unmet > 0 || cost > limit {
			return steps, i
		}
		steps = longer
	}
	return steps, len(variables)
}
