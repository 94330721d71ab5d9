package relax

import (
	"slices"
	"sync"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// maxDeficit keeps the product of a deficit and a cost within 64 bits.
const maxDeficit = 1 << 31

// Numeric is the subgoaling relaxation of Scala et al.: a comparison is a fact
// that an operator achieves by being repeated until its gains make up the
// deficit. Its rules' actions are the task's operators.
type Numeric struct {
	relaxation *Relaxation
	task       *linear.Task
	operators  []fdr.Operator // as relaxed
	subgoals   []subgoal
	// gains has, by mention, the most that an effect gains on its subgoal, or 0.
	gains []int64
	// varying is worked out once, since only a NumericPlan needs it.
	varying func() []varyingGain
}

// subgoal is a comparison's fact, with the mentions that are effects on it.
type subgoal struct {
	linear.Threshold
	source    fdr.Fact
	fact      int32
	achievers []gainer
	// step divides every gain.
	step int64
}

type gainer struct {
	mention  uint32
	operator int32
	// pace is 1 over the gain.
	pace float32
}

// ComparisonsAsFacts returns a task that is only fit to be relaxed: in it, a
// comparison is a basic fact, which every operator that gains on it achieves.
func ComparisonsAsFacts(task *linear.Task) *fdr.Task {
	facts := *task.Task
	facts.Variables, facts.Operators = slices.Clone(task.Variables), slices.Clone(task.Operators)
	for v, variable := range facts.Variables {
		facts.Variables[v].Derived = variable.Derived && variable.Comparison == nil
	}
	for i := range facts.Operators {
		operator := &facts.Operators[i]
		if slices.ContainsFunc(operator.Pre, task.IsIgnored) {
			operator.Pre = slices.DeleteFunc(slices.Clone(operator.Pre), task.IsIgnored)
		}
		operator.Effects = slices.Clip(operator.Effects)
		task.Gains(i, func(fact fdr.Fact, _ int64) { operator.Effects = append(operator.Effects, fact) })
	}
	return &facts
}

// NewNumeric relaxes the task without the actions that are heuristic.Unusable.
func NewNumeric(task *linear.Task, costs []int32) *Numeric {
	facts := ComparisonsAsFacts(task)
	facts.Actions = make([]fdr.Action, len(task.Operators))
	operatorCosts := make([]int32, len(task.Operators))
	for i := range facts.Operators {
		operatorCosts[i] = costs[facts.Operators[i].Action]
		facts.Operators[i].Action = int32(i)
	}
	n := &Numeric{relaxation: New(facts, operatorCosts), task: task, operators: facts.Operators}
	n.listSubgoals()
	n.varying = sync.OnceValue(n.listVarying)
	return n
}

func (n *Numeric) listSubgoals() {
	r := n.relaxation
	n.gains = make([]int64, len(r.mentions))
	place := slices.Repeat([]int32{-1}, r.facts)
	gainOn := make([]int64, r.facts)
	for id, from := range r.origins {
		if from.action == noAction {
			continue
		}
		n.task.Gains(int(from.action), func(source fdr.Fact, most int64) {
			fact := r.offsets[source.Var] + source.Value
			gainOn[fact] = min(most, maxDeficit)
			if place[fact] < 0 {
				threshold, _ := n.task.ThresholdOf(source)
				place[fact], n.subgoals = int32(len(n.subgoals)), append(n.subgoals, subgoal{Threshold: threshold, source: source, fact: fact})
			}
		})
		for i := r.rules[id].effects; i < r.rules[id].end; i++ {
			if fact := r.mentions[i]; place[fact] >= 0 {
				s := &n.subgoals[place[fact]]
				n.gains[i], s.step = gainOn[fact], fixed.GCD(s.step, gainOn[fact])
				s.achievers = append(s.achievers, gainer{i, from.action, 1 / float32(gainOn[fact])})
			}
		}
	}
	n.subgoals = slices.DeleteFunc(n.subgoals, func(s subgoal) bool { return len(s.achievers) == 0 })
}

// repetitions says how often each effect is needed in one state.
type repetitions struct {
	*Numeric
	deficits []int64   // by fact
	repeats  []float32 // by mention, at least 1; only a guide to the order of facts
}

func (n *Numeric) newRepetitions() repetitions {
	return repetitions{n, make([]int64, n.relaxation.facts), slices.Repeat([]float32{1}, len(n.gains))}
}

func (r *repetitions) measure(state *linear.State) (work heuristic.Work) {
	work = state.Derive()
	for i := range r.subgoals {
		s := &r.subgoals[i]
		r.deficits[s.fact] = 0
		if state.Values[s.source.Var] == s.source.Value {
			continue
		}
		deficit := max(state.Deficit(s.Threshold), 1)
		if s.step > 1 {
			deficit = (deficit + s.step - 1) / s.step * s.step
		}
		deficit = min(deficit, maxDeficit)
		r.deficits[s.fact] = deficit
		for _, achiever := range s.achievers {
			r.repeats[achiever.mention] = max(float32(deficit)*achiever.pace, 1)
		}
		work += heuristic.Work(12 + 2*len(s.achievers))
	}
	return work + heuristic.Work(2*len(r.subgoals))
}

// after is the value of an effect of a rule with that cost, given its preconditions'.
func (r *repetitions) after(value, cost int32, mention uint32) int32 {
	if repeats := r.repeats[mention]; repeats > 1 {
		cost = int32(min(float32(cost)*repeats, float32(heuristic.MaxValue-1024)))
	}
	return min(value+min(cost, heuristic.MaxValue-1), heuristic.MaxValue)
}
