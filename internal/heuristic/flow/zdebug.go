package flow

import "fmt"

func (b *Bound) Debug() string {
	if b.solver == nil {
		return ""
	}
	x := 0.0
	if b.solved == b.layout {
		for j, v := range b.solution {
			x += v * float64(b.arcCosts[j])
		}
	}
	return fmt.Sprint("lp ", float32(x), " steps ", len(b.model.steps), " nodes ", len(b.layout.nodes), " arcs ", len(b.layout.arcs), " cuts ", len(b.constraints), " entries ", b.solver.Entries(), " cap ", len(b.capacities), " cargo ", len(b.cargoes))
}
