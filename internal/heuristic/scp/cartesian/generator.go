package cartesian

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

// leastWorkPerOperator is what a subtask needs to get past its first splits.
const leastWorkPerOperator = 400

// Generator refines every subtask anew in each round, as far as the work goes.
type Generator struct {
	task      *model.Task
	landmarks *landmarks
	subtasks  []*subtask
	// loose marks the variables that are never split: the derived ones and
	// those that conditional effects write.
	loose []bool
	// steps has each operator without its facts on loose variables.
	steps []step
}

type subtask struct {
	box factSet
	// finished says that refinement has found no more flaws.
	finished bool
}

// step is a way to move between abstract states.
type step struct {
	operator     int32
	pre, effects []fdr.Fact
}

// NewGenerator returns a generator that has done nothing yet.
func NewGenerator(task *model.Task) *Generator { return &Generator{task: task} }

// Generate returns abstractions for the subtasks that are not finished.
func (g *Generator) Generate(request abstraction.Request) (found []*abstraction.System) {
	meter := request.Meter
	least := heuristic.Work(leastWorkPerOperator * (len(g.task.Operators) + 20))
	if meter.Left() < 2*least {
		return nil
	}
	if g.landmarks == nil {
		g.start(meter)
	}
	for half := meter.Left() / 2; len(g.landmarks.candidates) > 0 && meter.Left() > half && !meter.Exhausted(); {
		if box := g.landmarks.testNext(meter); box != nil {
			g.subtasks = append(g.subtasks, &subtask{box: box})
		}
	}
	g.subtasks = slices.DeleteFunc(g.subtasks, func(s *subtask) bool { return s.finished })
	weights, limit := stepWeights(request.Costs), meter.Limit
	for done, i := range request.Random.Perm(len(g.subtasks)) {
		if meter.Exhausted() || request.MaxBytes <= 0 {
			break
		}
		share := len(g.subtasks) - done
		meter.Limit = min(limit, meter.Spent+max(least, meter.Left()/heuristic.Work(share)))
		r := newRefiner(g, g.subtasks[i].box, weights, meter)
		g.subtasks[i].finished = r.refine(request.Samples, request.MaxBytes/min(share, 4))
		meter.Limit = limit
		found = append(found, r.system())
		request.MaxBytes -= found[len(found)-1].Bytes()
	}
	return found
}

func (g *Generator) start(meter *model.Meter) {
	g.loose = make([]bool, len(g.task.Init))
	for v := len(g.task.Domain); v < len(g.loose); v++ {
		g.loose[v] = true
	}
	for i := range g.task.Operators {
		for _, effect := range g.task.Operators[i].Conditional {
			g.loose[effect.Set.Var] = true
		}
	}
	for i := range g.task.Operators {
		operator := &g.task.Operators[i]
		g.steps = append(g.steps, step{int32(i), g.tight(operator.Pre.Basic), g.tight(operator.Effects)})
	}
	meter.Add(60 * len(g.steps))
	g.landmarks = newLandmarks(g.task, meter)
	for _, goal := range g.task.Goal.Basic {
		box := newFactSet(g.task.Facts())
		for i := range box {
			box[i] = ^uint64(0)
		}
		box.remove(g.task.Number(goal))
		g.subtasks = append(g.subtasks, &subtask{box: box})
	}
}

func (g *Generator) tight(facts []fdr.Fact) []fdr.Fact {
	isLoose := func(fact fdr.Fact) bool { return g.loose[fact.Var] }
	if !slices.ContainsFunc(facts, isLoose) {
		return facts
	}
	return slices.DeleteFunc(slices.Clone(facts), isLoose)
}

// stepWeights turns costs into the small positive numbers that guide
// refinement, or heuristic.Unusable.
func stepWeights(costs []int32) []int32 {
	const resolution = 1 << 10
	maxCost := int64(1)
	for _, cost := range costs {
		if cost != heuristic.Unusable {
			maxCost = max(maxCost, int64(cost))
		}
	}
	weights := slices.Clone(costs)
	for i, cost := range costs {
		if cost != heuristic.Unusable {
			weights[i] = 1 + int32(int64(cost)*resolution/maxCost)
		}
	}
	return weights
}
