package model

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// CausalGraph says which basic variables bear on which. It is filled on
// demand, so only one goroutine may use it.
type CausalGraph struct {
	task    *Task
	parents [][]int32
	seen    []bool
}

// NewCausalGraph returns the task's graph.
func NewCausalGraph(task *Task) *CausalGraph {
	return &CausalGraph{task: task, parents: make([][]int32, len(task.Domain)), seen: make([]bool, len(task.Init))}
}

// Parents returns, sorted, v and the variables that its writers read.
func (g *CausalGraph) Parents(v int32, meter *Meter) []int32 {
	if g.parents[v] == nil {
		found := g.visit(nil, []fdr.Fact{{Var: v}})
		for _, writer := range g.task.Writers[v] {
			operator := &g.task.Operators[writer]
			found = g.visit(g.visit(found, operator.Pre.Basic), operator.Pre.Derived)
			for _, effect := range operator.Conditional {
				if effect.Set.Var == v {
					found = g.visit(found, effect.When)
				}
			}
			meter.Add(10 + 2*(len(operator.Pre.Basic)+len(operator.Conditional)))
		}
		g.parents[v] = g.resolve(found, meter)
	}
	return g.parents[v]
}

// Support returns, sorted, the basic variables that decide a condition.
func (g *CausalGraph) Support(condition Condition, meter *Meter) []int32 {
	return g.resolve(g.visit(g.visit(nil, condition.Basic), condition.Derived), meter)
}

func (g *CausalGraph) visit(found []int32, facts []fdr.Fact) []int32 {
	for _, fact := range facts {
		if !g.seen[fact.Var] {
			g.seen[fact.Var], found = true, append(found, fact.Var)
		}
	}
	return found
}

// resolve replaces derived variables by those they are derived from.
func (g *CausalGraph) resolve(found []int32, meter *Meter) []int32 {
	for i := 0; i < len(found); i++ {
		for _, body := range g.task.Bodies[found[i]] {
			found = g.visit(found, body)
		}
		meter.Add(30 + 10*len(g.task.Bodies[found[i]]))
	}
	for _, v := range found {
		g.seen[v] = false
	}
	found = slices.DeleteFunc(found, g.task.IsDerived)
	slices.Sort(found)
	return found
}
