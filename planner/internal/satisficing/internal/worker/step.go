package worker

import (
	"math/bits"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/statespace"
)

// What some steps take, as measured.
const (
	workPerEdgeCost = 40
	// workToCompile is for each unit of a problem's size.
	workToCompile     = 60
	workPerLinearItem = 800
	workPerFraction   = 500
)

// stepper is the working memory for reading and changing states.
type stepper struct {
	walker *statespace.TaskWalker
	edges  statespace.Edges
	// state holds the values of the vertex unpacked.
	state    []int32
	unpacked []uint64
	tested   []fdr.Fact
	writes   []fdr.Fact
	changes  []fdr.Fact
	key      []uint64

	// restated is restatedFrom as EdgeCost reads it.
	restated, restatedFrom []uint64
	hasSameFields          bool
}

func (w *Worker) taskWalker() *statespace.TaskWalker {
	if w.walker == nil {
		w.walker = w.Space().NewTaskWalker()
	}
	return w.walker
}

// Unpack returns the values of all variables, valid until the worker reads another vertex.
func (w *Worker) Unpack(vertex []uint64) []int32 {
	if slices.Equal(vertex, w.unpacked) {
		return w.state
	}
	if w.state == nil {
		w.state = make([]int32, len(w.Task.Variables))
	}
	w.taskWalker().Unpack(vertex, w.state)
	w.unpacked = append(w.unpacked[:0], vertex...)
	w.Charge(30 + len(w.state)/2 + 2*len(w.Task.Axioms))
	return w.state
}

// Value reads a variable, which may be derived.
func (w *Worker) Value(vertex []uint64, variable int32) int32 {
	if int(variable) >= w.Layout.Basic {
		return w.derivedValue(vertex, variable)
	}
	return w.Layout.Fields[variable].Get(vertex)
}

// derivedValue decides a comparison alone if it can, since a task may have thousands.
func (w *Worker) derivedValue(vertex []uint64, variable int32) int32 {
	if surplus, isKnown := w.Surplus(vertex, fdr.Fact{Var: variable, Value: 1}); isKnown {
		return int32(packed.Count(surplus >= 0))
	}
	return w.Unpack(vertex)[variable]
}

// Holds reports whether all the facts do.
func (w *Worker) Holds(vertex []uint64, facts []fdr.Fact) bool {
	fields := w.Layout.Fields[:w.Layout.Basic]
	for _, fact := range facts {
		w.work += 2
		if int(fact.Var) >= len(fields) {
			if w.derivedValue(vertex, fact.Var) != fact.Value {
				return false
			}
		} else if fields[fact.Var].Get(vertex) != fact.Value {
			return false
		}
	}
	return true
}

// IsGoal reports whether the task's goal holds.
func (w *Worker) IsGoal(vertex []uint64) bool { return w.Holds(vertex, w.Task.Goal) }

// Applicable returns an operator of the action whose precondition holds, or nil.
func (w *Worker) Applicable(vertex []uint64, action int32) *fdr.Operator {
	w.work += 10
	operators := w.Operators(action)
	for i := range operators {
		if w.Holds(vertex, operators[i].Pre) {
			return &operators[i]
		}
	}
	return nil
}

// Cost is that of an applicable action, or fixed.Infinite if it is unusable there.
func (w *Worker) Cost(vertex []uint64, action int32) fixed.Cost {
	cost := w.Costs[action]
	if w.EdgeCost != nil && cost != heuristic.Unusable {
		cost = w.EdgeCost(w.forEdgeCost(vertex), action)
		w.work += workPerEdgeCost
	}
	if cost == heuristic.Unusable {
		return fixed.Infinite
	}
	return fixed.Cost(cost)
}

// Step applies an action in place and returns its cost. If it cannot, the cost
// is fixed.Infinite and the vertex is unchanged.
func (w *Worker) Step(vertex []uint64, action int32) fixed.Cost {
	operator := w.Applicable(vertex, action)
	if operator == nil {
		return fixed.Infinite
	}
	cost := w.Cost(vertex, action)
	if cost == fixed.Infinite || !w.Apply(vertex, operator) {
		return fixed.Infinite
	}
	return cost
}

// Apply writes the effects and the numbers of one of the task's operators, whose
// precondition holds. It fails, and changes nothing, if a number is too large to hold.
func (w *Worker) Apply(vertex []uint64, operator *fdr.Operator) bool {
	writes := w.dueEffects(vertex, operator)
	if len(operator.Updates) > 0 && !w.update(vertex, operator) {
		return false
	}
	w.write(vertex, writes)
	return true
}

func (w *Worker) dueEffects(vertex []uint64, operator *fdr.Operator) []fdr.Fact {
	writes := operator.Effects
	if len(operator.Conditional) > 0 {
		writes = append(w.writes[:0], writes...)
		for i := range operator.Conditional {
			if effect := &operator.Conditional[i]; w.Holds(vertex, effect.When) {
				writes = append(writes, effect.Set)
			}
		}
		w.writes = writes
	}
	w.Charge(5 + 3*len(writes) + 3*len(operator.Conditional))
	return writes
}

func (w *Worker) write(vertex []uint64, writes []fdr.Fact) {
	for _, fact := range writes {
		field := w.Layout.Fields[fact.Var]
		vertex[field.Word] = vertex[field.Word]&^(uint64(field.Mask)<<field.Shift) | uint64(fact.Value)<<field.Shift
	}
}

// Expand returns the edges that leave a vertex, usable or not. They are valid
// until the next call.
func (w *Worker) Expand(vertex []uint64) *statespace.Edges {
	w.edges.Labels, w.edges.Targets = w.edges.Labels[:0], w.edges.Targets[:0]
	w.taskWalker().Successors(vertex, &w.edges)
	perEdge := 6 + len(vertex) + w.size/(4*len(w.Task.Operators)+1)
	w.Charge(60 + len(w.Task.Variables) + 2*len(w.Task.Axioms) + len(w.Task.Operators)/100 + perEdge*len(w.edges.Labels))
	return &w.edges
}

// Changes lists the basic facts that hold after a move and not before it. They
// are valid until the next call.
func (w *Worker) Changes(before, after []uint64) []fdr.Fact {
	changes := w.changes[:0]
	for i, word := range after {
		for differing := (word ^ before[i]) & w.variableBits[i]; differing != 0; {
			v := w.variableAt[64*i+bits.TrailingZeros64(differing)]
			field := w.Layout.Fields[v]
			changes = append(changes, fdr.Fact{Var: v, Value: field.Get(after)})
			differing &^= uint64(field.Mask) << field.Shift
		}
	}
	w.changes = changes
	w.Charge(5 + 2*len(after) + 6*len(changes))
	return changes
}

// Trajectory returns the states along some steps, end to end and from the
// initial one. A step that does not apply has its effects all the same, but from
// there on the numbers stand still, since they could leave their bounds.
func (w *Worker) Trajectory(steps []int32) []uint64 { return w.TrajectoryIn(nil, steps) }

// TrajectoryIn is Trajectory, written over a buffer.
func (w *Worker) TrajectoryIn(buffer []uint64, steps []int32) []uint64 {
	words := len(w.Start)
	states := append(slices.Grow(buffer[:0], words*(len(steps)+1)), w.Start...)
	keepsNumbers := w.HasNumbers()
	for i, action := range steps {
		states = append(states, states[i*words:]...)
		vertex := states[(i+1)*words:]
		if len(w.Operators(action)) == 0 {
			continue
		}
		operator := w.OperatorFor(vertex, action)
		keepsNumbers = keepsNumbers && w.Holds(vertex, operator.Pre) && w.Apply(vertex, operator)
		if !keepsNumbers {
			w.write(vertex, w.dueEffects(vertex, operator))
		}
	}
	w.Charge(50 + (10+words)*len(steps))
	return states
}

// OperatorFor returns the applicable operator of an action, or else its first.
func (w *Worker) OperatorFor(vertex []uint64, action int32) *fdr.Operator {
	operators := w.Operators(action)
	if len(operators) > 1 {
		if operator := w.Applicable(vertex, action); operator != nil {
			return operator
		}
	}
	return &operators[0]
}
