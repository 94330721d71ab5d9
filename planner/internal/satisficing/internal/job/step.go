package job

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/statespace"
)

// workPerEdgeCost is a guess at what a call of EdgeCost takes.
const workPerEdgeCost = 40

// stepper is the working memory for reading and changing states.
type stepper struct {
	walker *statespace.TaskWalker
	edges  statespace.Edges
	// state holds the values of the vertex unpacked.
	state    []int32
	unpacked []uint64
	writes   []fdr.Fact
	changes  []fdr.Fact
}

// Unpack returns the values of all variables, valid until the job reads another vertex.
func (j *Job) Unpack(vertex []uint64) []int32 {
	if slices.Equal(vertex, j.unpacked) {
		return j.state
	}
	if j.walker == nil {
		j.walker = j.newWalker()
	}
	if j.state == nil {
		j.state = make([]int32, len(j.Task.Variables))
	}
	j.walker.Unpack(vertex, j.state)
	j.unpacked = append(j.unpacked[:0], vertex...)
	j.Charge(30 + len(j.state)/2 + 2*len(j.Task.Axioms))
	return j.state
}

// Value reads a variable, which may be derived.
func (j *Job) Value(vertex []uint64, variable int32) int32 {
	if int(variable) >= j.Layout.Basic {
		return j.Unpack(vertex)[variable]
	}
	return j.Layout.Fields[variable].Get(vertex)
}

// Holds reports whether all the facts do.
func (j *Job) Holds(vertex []uint64, facts []fdr.Fact) bool {
	fields := j.Layout.Fields[:j.Layout.Basic]
	for i, fact := range facts {
		if int(fact.Var) >= len(fields) {
			return fdr.Holds(facts[i:], j.Unpack(vertex))
		}
		if j.work += 2; fields[fact.Var].Get(vertex) != fact.Value {
			return false
		}
	}
	return true
}

// IsGoal reports whether the task's goal holds.
func (j *Job) IsGoal(vertex []uint64) bool { return j.Holds(vertex, j.Task.Goal) }

// Applicable returns an operator of the action whose precondition holds, or nil.
func (j *Job) Applicable(vertex []uint64, action int32) *fdr.Operator {
	j.work += 10
	operators := j.Operators(action)
	for i := range operators {
		if j.Holds(vertex, operators[i].Pre) {
			return &operators[i]
		}
	}
	return nil
}

// Cost is that of an applicable action, or fixed.Infinite if it is unusable there.
func (j *Job) Cost(vertex []uint64, action int32) fixed.Cost {
	cost := j.Costs[action]
	if j.EdgeCost != nil && cost != heuristic.Unusable {
		cost, j.work = j.EdgeCost(vertex, action), j.work+workPerEdgeCost
	}
	if cost == heuristic.Unusable {
		return fixed.Infinite
	}
	return fixed.Cost(cost)
}

// Step applies an action in place and returns its cost. If it cannot, the cost
// is fixed.Infinite and the vertex is unchanged.
func (j *Job) Step(vertex []uint64, action int32) fixed.Cost {
	operator := j.Applicable(vertex, action)
	if operator == nil {
		return fixed.Infinite
	}
	cost := j.Cost(vertex, action)
	if cost < fixed.Infinite {
		j.Apply(vertex, operator)
	}
	return cost
}

// Apply writes an operator's effects, whether or not its precondition holds.
func (j *Job) Apply(vertex []uint64, operator *fdr.Operator) {
	writes := operator.Effects
	if len(operator.Conditional) > 0 {
		writes = append(j.writes[:0], writes...)
		for i := range operator.Conditional {
			if effect := &operator.Conditional[i]; j.Holds(vertex, effect.When) {
				writes = append(writes, effect.Set)
			}
		}
		j.writes = writes
	}
	for _, fact := range writes {
		field := j.Layout.Fields[fact.Var]
		vertex[field.Word] = vertex[field.Word]&^(uint64(field.Mask)<<field.Shift) | uint64(fact.Value)<<field.Shift
	}
	j.Charge(5 + 3*len(writes) + 3*len(operator.Conditional))
}

// Expand returns the edges that leave a vertex, usable or not. They are valid
// until the next call.
func (j *Job) Expand(vertex []uint64) *statespace.Edges {
	if j.walker == nil {
		j.walker = j.newWalker()
	}
	j.edges.Labels, j.edges.Targets = j.edges.Labels[:0], j.edges.Targets[:0]
	j.walker.Successors(vertex, &j.edges)
	perEdge := 6 + len(vertex) + j.size/(4*len(j.Task.Operators)+1)
	j.Charge(60 + len(j.Task.Variables) + 2*len(j.Task.Axioms) + len(j.Task.Operators)/100 + perEdge*len(j.edges.Labels))
	return &j.edges
}

// Changes lists the basic facts that hold after a move and not before it. They
// are valid until the next call.
func (j *Job) Changes(before, after []uint64) []fdr.Fact {
	changes := j.changes[:0]
	for w, word := range after {
		for differing := word ^ before[w]; differing != 0; {
			v := j.variableAt[64*w+bits.TrailingZeros64(differing)]
			field := j.Layout.Fields[v]
			changes = append(changes, fdr.Fact{Var: v, Value: field.Get(after)})
			differing &^= uint64(field.Mask) << field.Shift
		}
	}
	j.changes = changes
	j.Charge(5 + 2*len(after) + 6*len(changes))
	return changes
}

// Trajectory returns the states along some steps, end to end and from the
// initial one. A step that does not apply is applied all the same.
func (j *Job) Trajectory(steps []int32) []uint64 {
	words := len(j.Start)
	states := append(make([]uint64, 0, words*(len(steps)+1)), j.Start...)
	for i, action := range steps {
		states = append(states, states[i*words:]...)
		if vertex := states[(i+1)*words:]; len(j.Operators(action)) > 0 {
			j.Apply(vertex, j.OperatorFor(vertex, action))
		}
	}
	j.Charge(50 + (10+words)*len(steps))
	return states
}

// OperatorFor returns the applicable operator of an action, or else its first.
func (j *Job) OperatorFor(vertex []uint64, action int32) *fdr.Operator {
	operators := j.Operators(action)
	if len(operators) > 1 {
		if operator := j.Applicable(vertex, action); operator != nil {
			return operator
		}
	}
	return &operators[0]
}
