package projection

import (
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/internal/heuristic/scp/abstraction"
	"github.com/plandem-go/plandem/internal/heuristic/scp/model"
)

const (
	// workPerSize is about what growing a pattern spends per unit of its final size.
	workPerSize = 100
	// maxPatternSize keeps the building of one projection within the memory limit.
	maxPatternSize = 4 << 20
	// maxStale is how many collections in a row may have nothing new.
	maxStale = 6
	// The shares of collections that start from a proven pattern, and that bar variables.
	varyShare, barShare = 0.4, 0.4
)

// CEGAR grows large patterns from counterexamples (Rovner, Sievers and
// Helmert, ICAPS 2019): it tries an abstract plan on the task, and adds a
// variable on which the plan fails.
type CEGAR struct {
	task   *model.Task
	graph  *model.CausalGraph
	solver abstraction.Solver
	taken  abstraction.Interner[int32]
}

// NewCEGAR returns a generator that has grown no pattern yet.
func NewCEGAR(task *model.Task) *CEGAR {
	g := &CEGAR{task: task, graph: model.NewCausalGraph(task)}
	g.taken.Reset()
	return g
}

// Generate returns projections that it has not returned before.
func (g *CEGAR) Generate(request abstraction.Request) (found []*abstraction.System) {
	b := newBuilder(g.task, request.Roots)
	goals := g.graph.Support(g.task.Goal, request.Meter)
	for stale := 0; stale < maxStale && !request.Meter.Exhausted() && request.MaxBytes > 0; stale++ {
		if more := g.collect(b, goals, &request); len(more) > 0 {
			found, stale = append(found, more...), 0
		}
	}
	return found
}

// collect grows patterns until they cover the goal, each under the costs that
// those before it leave. They shrink as the work runs out.
func (g *CEGAR) collect(b *builder, goals []int32, request *abstraction.Request) (found []*abstraction.System) {
	meter, random := request.Meter, request.Random
	affordable := int(min(meter.Left()/workPerSize, maxPatternSize))
	maxSize := min(affordable>>(1+random.IntN(5)), request.MaxBytes/bytesPerSize) + 64
	start := request.Samples[random.IntN(2)*random.IntN(len(request.Samples))]
	covered, remaining := make([]bool, len(g.task.Domain)), slices.Clone(request.Costs)
	barred := bar(len(covered), goals, random)
	var seeds [][]int32
	if random.Float64() < varyShare {
		if pattern, size := vary(*request, barred); len(pattern) > 0 {
			seeds, maxSize = append(seeds, pattern), max(maxSize, min(4*size, affordable))
		}
	}
	for _, i := range random.Perm(len(goals)) {
		seeds = append(seeds, goals[i:i+1])
	}
	meter.Add(500 + len(remaining)/2 + 10*len(covered))
	for _, seed := range seeds {
		if covered[seed[0]] || meter.Exhausted() || request.MaxBytes <= 0 {
			continue
		}
		w := growth{CEGAR: g, Request: *request, start: start, settled: slices.Clone(barred)}
		w.Costs = remaining
		system := w.grow(b, seed, covered, maxSize)
		if system == nil {
			continue
		}
		for _, v := range w.pattern {
			covered[v] = true
		}
		g.solver.Consume(system, g.solver.Distances(system, remaining, abstraction.Everywhere, meter), remaining, meter)
		if _, added := g.taken.Add(w.pattern); added {
			found = append(found, system)
			request.MaxBytes -= system.Bytes()
		}
	}
	return found
}

// bar at times picks variables outside the goal that patterns may not have.
// The first flaws are not always the best use of the room.
func bar(variables int, goals []int32, random *rand.Rand) []bool {
	barred := make([]bool, variables)
	if random.Float64() < barShare {
		share := 1.2 * random.Float64()
		for v := range barred {
			barred[v] = random.Float64() < share
		}
		for _, goal := range goals {
			barred[goal] = false
		}
	}
	return barred
}

// vary returns a proven pattern, at times less one variable, which it bars.
func vary(request abstraction.Request, barred []bool) (pattern []int32, size int) {
	if len(request.Proven) == 0 {
		return nil, 0
	}
	system := request.Proven[request.Random.IntN(len(request.Proven))]
	mapping, ok := system.Mapping.(*Mapping)
	if !ok || len(mapping.Fields) == 0 {
		return nil, 0
	}
	// Omitting a variable of many values makes the most room for others.
	omitted := request.Random.IntN(2 * len(mapping.Fields))
	if other := request.Random.IntN(len(mapping.Fields)); omitted < len(mapping.Fields) && mapping.Fields[other].Domain > mapping.Fields[omitted].Domain {
		omitted = other
	}
	for i, field := range mapping.Fields {
		barred[field.Var] = i == omitted
		if i != omitted {
			pattern = append(pattern, field.Var)
		}
	}
	return pattern, sizeOf(system)
}
