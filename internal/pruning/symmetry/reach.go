package symmetry

import (
	"slices"

	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace"
)

// maxProofWork bounds the search for one image of the initial state.
const maxProofWork = 2_000_000

// findKeepingReachability returns generators that map reachable states to
// reachable ones, as heuristics may say anything about other states. A symmetry
// does so if its image of the initial state is reachable. Where a short search
// cannot show that, the variables in which the image differs are pinned to
// their initial values, and the generators are sought anew.
func findKeepingReachability(m *model, budget *meter) []permutation {
	const freeRounds = 2
	limit := budget.limit
	graph := newStructure(m)
	p := prover{model: m, meter: budget}
	for round := 0; ; round++ {
		if round < freeRounds {
			budget.limit = budget.spent + (limit-budget.spent)/3
		}
		generators := findGenerators(m, graph, budget)
		cut := budget.stopped()
		budget.limit = limit
		if round == freeRounds || !cut && p.proveOrPin(generators) {
			return generators
		}
		if cut || round+1 == freeRounds {
			round = freeRounds - 1
			for v := range int32(len(m.task.Init)) {
				m.pin(v)
			}
		}
	}
}

// prover shows states to be reachable.
type prover struct {
	*model
	*meter
	space  *statespace.Space // made when first needed
	layout *packed.Layout
}

// proveOrPin reports whether all the generators keep reachability.
func (p *prover) proveOrPin(generators []permutation) (proven bool) {
	allowance := p.spent + min((p.limit-p.spent)/3, 8*maxProofWork)
	doubtful := make([]bool, len(p.task.Init))
	var queue []int32
	doubt := func(v int32) {
		if !doubtful[v] {
			doubtful[v], queue = true, append(queue, v)
		}
	}
	for _, generator := range generators {
		image := p.rename(p.task.Init, generator.image)
		if slices.Equal(image, p.task.Init) || p.reaches(image, min(allowance, p.spent+maxProofWork)) {
			continue
		}
		for v, value := range p.task.Init {
			if image[v] != value {
				doubt(int32(v))
			}
		}
	}
	// Pinning whole orbits keeps the symmetries that preserve the initial state.
	for i := 0; i < len(queue); i++ {
		p.pin(queue[i])
		for _, generator := range generators {
			doubt(p.variableOf[generator.image[p.first[queue[i]]]])
		}
	}
	return len(queue) == 0
}

// reaches searches greedily by the number of variables that are not as wanted.
func (p *prover) reaches(wanted []int32, until int64) bool {
	if p.space == nil {
		p.space, p.layout = statespace.New(p.source), packed.NewTaskLayout(p.source)
		p.spent += setUpWork(p.task)
		until += setUpWork(p.task)
	}
	walker, words := p.space.NewWalker(), p.layout.Words
	byDistance := make([][]uint64, p.layout.Basic+len(p.layout.Numbers)+1) // each a queue of vertices
	start := p.space.Start()
	byDistance[0] = p.space.Start()
	seen := map[uint64]bool{hash(byDistance[0]): true}
	var edges statespace.Edges
	for p.spent < until && !p.stopped() {
		nearest := slices.IndexFunc(byDistance, func(queue []uint64) bool { return len(queue) > 0 })
		if nearest < 0 {
			break
		}
		edges.Labels, edges.Targets = edges.Labels[:0], edges.Targets[:0]
		walker.Successors(byDistance[nearest][:words], &edges)
		byDistance[nearest] = byDistance[nearest][words:]
		p.spend(200 + 40*len(edges.Labels))
		for target := range slices.Chunk(edges.Targets, words) {
			if seen[hash(target)] {
				continue
			}
			seen[hash(target)] = true
			distance := 0
			for v, field := range p.layout.Fields[:p.layout.Basic] {
				distance += packed.Count(field.Get(target) != wanted[v])
			}
			for f := range p.layout.Numbers { // only fluents that start alike are swapped
				distance += packed.Count(p.layout.Numbers[f].Get(target) != p.layout.Numbers[f].Get(start))
			}
			if distance == 0 {
				return true
			}
			byDistance[distance] = append(byDistance[distance], target...)
			p.spend(40 + p.layout.Basic)
		}
	}
	return false
}

// hash stands for a vertex where a rare collision does no harm.
func hash(vertex []uint64) (h uint64) {
	for _, word := range vertex {
		h = mix(h, word)
	}
	return h
}
