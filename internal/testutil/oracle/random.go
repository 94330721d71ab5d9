package oracle

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// RandomTask returns the seed's task of at most a thousand states. All seeds
// have zero costs and actions with two operators; odd seeds have conditional
// effects, and those with bit 1 set have axioms.
func RandomTask(seed uint64) *fdr.Task {
	g := generator{Rand: rand.New(rand.NewPCG(seed, 1)), task: &fdr.Task{}}
	basic := 3 + g.IntN(3)
	for v := range basic {
		atoms := make([]string, 2+g.IntN(3))
		for value := range atoms {
			atoms[value] = fmt.Sprintf("(v%d x%d)", v, value)
		}
		g.task.Variables = append(g.task.Variables, fdr.Variable{Atoms: atoms})
		g.task.Init = append(g.task.Init, g.Int32N(int32(len(atoms))))
	}
	if seed&2 != 0 {
		g.addAxioms(basic)
	}
	for range 8 + g.IntN(16) {
		g.addAction(basic, seed&1 != 0)
	}
	g.task.Goal = g.facts(2+g.IntN(2), len(g.task.Variables))
	return g.task
}

type generator struct {
	*rand.Rand
	task *fdr.Task
}

// facts picks values for count of the first limit variables.
func (g generator) facts(count, limit int) []fdr.Fact {
	chosen := g.Perm(limit)[:min(count, limit)]
	slices.Sort(chosen)
	facts := make([]fdr.Fact, len(chosen))
	for i, v := range chosen {
		facts[i] = fdr.Fact{Var: int32(v), Value: g.Int32N(int32(len(g.task.Variables[v].Atoms)))}
	}
	return facts
}

func (g generator) addAxioms(basic int) {
	for layer := range 2 {
		first := len(g.task.Variables)
		for range 1 + g.IntN(2) {
			atom := fmt.Sprintf("(d%d)", len(g.task.Variables)-basic)
			g.task.Variables = append(g.task.Variables, fdr.Variable{Atoms: []string{"", atom}, Derived: true, Layer: layer})
			g.task.Init = append(g.task.Init, 0)
		}
		for range 2 + g.IntN(3) {
			body := g.facts(1+g.IntN(2), len(g.task.Variables))
			for i := range body {
				if int(body[i].Var) >= first {
					body[i].Value = 1
				}
			}
			head := first + g.IntN(len(g.task.Variables)-first)
			g.task.Axioms = append(g.task.Axioms, fdr.Axiom{Head: int32(head), Body: body})
		}
	}
}

func (g generator) addAction(basic int, conditional bool) {
	action, all := len(g.task.Actions), len(g.task.Variables)
	g.task.Actions = append(g.task.Actions, fdr.Action{Name: fmt.Sprintf("a%d", action), Cost: fixed.Cost(g.IntN(7))})
	operator := fdr.Operator{Action: int32(action), Effects: g.facts(1+g.IntN(2), basic)}
	for conditional && g.IntN(5) < 2 {
		effect := fdr.ConditionalEffect{When: g.facts(1+g.IntN(2), all), Set: g.facts(1, basic)[0]}
		operator.Conditional = append(operator.Conditional, effect)
	}
	for range 1 + g.IntN(6)/5 {
		operator.Pre = g.facts(g.IntN(3)+g.IntN(2), all)
		g.task.Operators = append(g.task.Operators, operator)
	}
}
