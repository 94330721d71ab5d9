package evaluator

import (
	"cmp"
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/counting"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/heuristic/relax"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const (
	// maxSteps keeps the keys of queues within 64 bits.
	maxSteps = 1 << 22
	// strandedSteps puts off a state that needs a refill and seems unable to get to one.
	strandedSteps = 1 << 10
	// typicalStep is what an action of mean cost costs a priced heuristic. Each
	// costs it 1 more, so that free actions are not taken to lead nowhere.
	typicalStep = 32
	// uncountedPenalty leads a relaxed plan to the operators that the program counts.
	uncountedPenalty = 8
	// anchorEvery is how many estimates may pass before the program is anchored nearer to the search.
	anchorEvery = 64
	// workPerOperator is for building a relaxation or a program.
	workPerOperator = 1000
)

// blurs are the most by which a priced heuristic overrates an action, from not at all to far enough to change any choice.
var blurs = [...]float64{0, 0.1, 0.5, 3}

type numeric struct {
	single
	task  *linear.Task
	state *linear.State
	plan  *relax.NumericPlan
	goal  []fdr.Fact
	// costs is by operator. penalised is as much for the operators that are counted, and more for the others.
	costs, penalised []int32
	actionCosts      []int32

	program   *counting.Heuristic
	counts    *counting.Evaluator
	estimates int
	// uncounted is the part of the goal that the program does not see exactly.
	uncounted []fdr.Fact

	// refills has, by fluent, the operators that add to a resource of which more is better.
	refills [][]refill
	balance []int64
}

type refill struct {
	operator int32
	amount   int64
}

// Repeating follows a relaxed plan whose steps are repeated as often as the
// numbers ask, with refills of the resources that it would overdraw.
func Repeating(w *worker.Worker, isPriced bool) Planner { return newNumeric(w, isPriced) }

// Counting follows the operator counts of a linear program, which sees what is
// consumed, with a relaxed plan for what they need. Where the program would be
// empty or too large, it is Repeating.
func Counting(w *worker.Worker, isPriced bool) Planner {
	n := newNumeric(w, isPriced)
	n.program = counting.New(n.task, n.actionCosts)
	if n.program == nil {
		return n
	}
	n.penalised = slices.Clone(n.costs)
	varies := make([]bool, len(n.task.Quantities))
	for _, shifts := range n.task.Shifts {
		for _, shift := range shifts {
			varies[shift.Quantity] = varies[shift.Quantity] || shift.Least != shift.Most
		}
	}
	n.uncounted = slices.DeleteFunc(slices.Clone(w.Task.Goal), func(fact fdr.Fact) bool {
		threshold, isComparison := n.task.ThresholdOf(fact)
		return isComparison && !varies[threshold.Quantity]
	})
	return n
}

func newNumeric(w *worker.Worker, isPriced bool) *numeric {
	task := w.Linear()
	n := &numeric{
		single: single{Worker: w}, task: task, goal: task.Goal, state: task.NewState(w.Space()), plan: w.NumericRelaxation().Plan(),
		refills: make([][]refill, len(task.Fluents)), balance: make([]int64, len(task.Fluents)),
	}
	n.actionCosts = guidingCosts(w, isPriced)
	for i, operator := range task.Operators {
		n.costs = append(n.costs, n.actionCosts[operator.Action])
		for _, shift := range task.Shifts[i] {
			if int(shift.Quantity) < len(task.Fluents) && shift.Most > 0 && n.costs[i] != heuristic.Unusable {
				n.refills[shift.Quantity] = append(n.refills[shift.Quantity], refill{int32(i), shift.Most})
			}
		}
	}
	w.Charge(workPerOperator * len(task.Operators))
	return n
}

// guidingCosts are small, since a relaxed plan multiplies them by its repeats. They are
// often blurred, or each new search would choose the same among achievers that are alike.
func guidingCosts(w *worker.Worker, isPriced bool) []int32 {
	var sum, count float64
	for _, cost := range w.Costs {
		if cost > 0 && cost != heuristic.Unusable {
			sum += float64(cost)
			count++
		}
	}
	scale := 0.0
	if isPriced {
		scale = typicalStep * count / max(sum, 1)
	}
	guiding, blur := slices.Clone(w.Costs), blurs[w.Random.IntN(len(blurs))]
	for action, cost := range w.Costs {
		if cost != heuristic.Unusable {
			guiding[action] = 1 + int32(math.Round(min(float64(cost)*scale*(1+blur*w.Random.Float64()), float64(heuristic.MaxCost-1))))
		}
	}
	return guiding
}

func (n *numeric) SetGoal(goal []fdr.Fact) { n.goal = goal }

func (n *numeric) Add(_ int, vertex, _ []uint64) {
	before := n.plan.Work()
	n.clear()
	n.state.Read(vertex)
	if n.findPlan() {
		n.replenish()
		for _, operator := range n.plan.Operators {
			n.count(vertex, n.task.Operators[operator].Action, n.plan.Repeats[operator])
		}
	} else {
		n.estimate[0].Cost = heuristic.DeadEnd
	}
	n.Charge(int(n.state.WorkToRead() + n.plan.Work() - before))
}

func (n *numeric) findPlan() (exists bool) {
	if n.program == nil || !n.state.IsCounted {
		return n.plan.Find(n.state, n.costs, n.goal)
	}
	if !n.solveProgram() || !n.plan.Find(n.state, n.penalised, n.uncounted) {
		return false
	}
	n.counts.Applications(n.plan.Extend)
	return true
}

func (n *numeric) solveProgram() (isFeasible bool) {
	if n.estimates%anchorEvery == 0 && (n.counts == nil || n.counts.Work() > 4*n.program.WorkToAnchor()) {
		n.Charge(int(n.program.Anchor(n.state)))
		n.counts = n.program.Evaluator()
	}
	n.estimates++
	before := n.counts.Work()
	isFeasible = n.counts.Estimate(n.state, 1) != heuristic.DeadEnd
	n.Charge(int(n.counts.Work()-before) + len(n.costs))
	if !isFeasible {
		return false
	}
	for operator, cost := range n.costs {
		n.penalised[operator] = min(cost, heuristic.MaxCost) * uncountedPenalty
	}
	n.counts.Applications(func(operator int32, _ float64) { n.penalised[operator] = n.costs[operator] })
	return true
}

// replenish extends the plan by refills of the resources that it would overdraw.
// What cannot be refilled counts as so many steps.
func (n *numeric) replenish() {
	copy(n.balance, n.state.Counts)
	for _, operator := range n.plan.Operators {
		for _, shift := range n.task.Shifts[operator] {
			if int(shift.Quantity) < len(n.balance) {
				n.balance[shift.Quantity] += total(shift, n.plan.Repeats[operator])
			}
		}
	}
	for _, resource := range n.Resources() {
		least := n.task.Box[resource.Fluent].Least
		lacking := least - n.balance[resource.Fluent]
		if resource.Sign > 0 && least > -linear.Unbounded && lacking > 0 && !n.refill(resource.Fluent, lacking) {
			n.estimate[0].Steps = int32(min(int64(n.estimate[0].Steps)+lacking, maxSteps))
		}
	}
}

// refill adds the nearest refill to the plan, if any is in reach.
func (n *numeric) refill(fluent int32, lacking int64) bool {
	nearest, least, repeats := int32(-1), int64(math.MaxInt64), int64(0)
	for _, r := range n.refills[fluent] {
		times := min((lacking-1)/r.amount+1, maxSteps)
		distance, isReachable := n.plan.Distance(r.operator)
		distance += times * int64(n.costs[r.operator])
		if isReachable && distance < least {
			nearest, least, repeats = r.operator, distance, times
		}
	}
	n.Charge(15 * len(n.refills[fluent]))
	if nearest < 0 {
		return false
	}
	n.plan.Extend(nearest, float64(int64(n.plan.Repeats[nearest])+repeats))
	left := n.state.Counts[fluent]
	n.plan.WayTo(nearest, func(operator, repeats int32) {
		for _, shift := range n.task.Shifts[operator] {
			if shift.Quantity == fluent {
				left += total(shift, repeats)
			}
		}
	})
	if left < n.task.Box[fluent].Least {
		n.estimate[0].Steps = min(n.estimate[0].Steps+strandedSteps, maxSteps)
	}
	return true
}

// total is the most that repeats of a shift add.
func total(shift linear.Shift, repeats int32) int64 {
	return min(max(shift.Most, -linear.MaxCount), linear.MaxCount) * int64(repeats)
}

// Plan puts off the steps that give up a fact, such as a place, which others may still need.
func (n *numeric) Plan() []relax.Step {
	n.steps = n.steps[:0]
	for _, index := range slices.Backward(n.plan.Operators) {
		operator := &n.task.Operators[index]
		step := relax.Step{Action: operator.Action, Purpose: relax.NoPurpose, Repeats: n.plan.Repeats[index]}
		for _, effect := range operator.Effects {
			if slices.ContainsFunc(operator.Pre, func(fact fdr.Fact) bool { return fact.Var == effect.Var }) {
				step.Distance = 1
			}
		}
		n.steps = append(n.steps, step)
	}
	slices.SortStableFunc(n.steps, func(a, b relax.Step) int { return cmp.Compare(a.Distance, b.Distance) })
	n.Charge(60 * len(n.steps))
	return n.steps
}
