package planner

import (
	"math"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger/cover"
)

// planStates are the states before a plan's steps, as costing.States for one
// goroutine. A vertex is the number of a step.
type planStates struct {
	steps []replayedStep
	// layout has a variable for each atom that is ever true, and places finds it.
	layout *fdr.Task
	places map[string]int
}

func (p *planStates) Layout() *fdr.Task {
	if p.layout != nil {
		return p.layout
	}
	p.layout, p.places = &fdr.Task{}, map[string]int{}
	fluents := map[string]bool{}
	for _, step := range p.steps {
		for _, atom := range step.state() {
			if _, seen := p.places[atom]; !seen {
				p.places[atom], p.layout.Variables = len(p.places), append(p.layout.Variables, fdr.Variable{Atoms: []string{"", atom}})
			}
		}
		for name := range step.values() {
			if !fluents[name] {
				fluents[name], p.layout.Fluents = true, append(p.layout.Fluents, fdr.Fluent{Name: name})
			}
		}
	}
	return p.layout
}

func (p *planStates) Read(vertex []uint64, into *cover.State) {
	layout, values := p.Layout(), p.Values(vertex)
	into.Values, into.Numbers = make([]int32, len(layout.Variables)), make([]float64, len(layout.Fluents))
	for _, atom := range p.Atoms(vertex) {
		into.Values[p.places[atom]] = 1
	}
	for i, fluent := range layout.Fluents {
		if into.Numbers[i] = math.NaN(); values[fluent.Name] != nil {
			into.Numbers[i] = fixed.ToFloat(values[fluent.Name])
		}
	}
}

func (p *planStates) Atoms(vertex []uint64) []string {
	return append([]string{}, p.steps[vertex[0]].state()...)
}

func (p *planStates) Values(vertex []uint64) map[string]*big.Rat { return p.steps[vertex[0]].values() }
