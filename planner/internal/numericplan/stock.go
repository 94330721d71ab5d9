package numericplan

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
)

// findStocks lists the fluents of which more seems better, as of fuel or money:
// some condition asks for enough, and none for less but the limit of a refill.
// It is a guess, so it may only change the order of a search.
func findStocks(task *linear.Task) (stocks []int32) {
	wanted, shunned := make([]bool, len(task.Fluents)), make([]bool, len(task.Fluents))
	note := func(conditions []fdr.Fact, shifts []linear.Shift) {
		for _, fact := range conditions {
			threshold, ok := task.ThresholdOf(fact)
			if !ok {
				continue
			}
			for _, term := range task.Quantities[threshold.Quantity].Terms {
				refills := slices.ContainsFunc(shifts, func(s linear.Shift) bool { return s.Quantity == term.Fluent && s.Most > 0 })
				wanted[term.Fluent] = wanted[term.Fluent] || term.Coefficient*threshold.Sign > 0
				shunned[term.Fluent] = shunned[term.Fluent] || term.Coefficient*threshold.Sign < 0 && !refills
			}
		}
	}
	note(task.Goal, nil)
	for i, operator := range task.Operators {
		note(operator.Pre, task.Shifts[i])
	}
	for f := range wanted {
		if wanted[f] && !shunned[f] {
			stocks = append(stocks, int32(f))
		}
	}
	return stocks
}

// recordBits sizes the table of records. Where two collide, the older is forgotten.
const recordBits = 17

// records keeps the most of each stock among states that are otherwise equal.
type records []record

type record struct {
	rest uint64
	most int64
}

// isOutdone records a state, and reports whether an earlier one had more of a stock and was otherwise equal.
func (r records) isOutdone(state *linear.State, task *fdr.Task, stocks []int32) (outdone bool) {
	var whole uint64
	for v, value := range state.Values {
		if !task.Variables[v].Derived {
			whole += scatter(0, v, int64(value))
		}
	}
	for f, count := range state.Counts {
		whole += scatter(1, f, count)
	}
	for _, f := range stocks {
		rest := whole - scatter(1, int(f), state.Counts[f]) + scatter(2, int(f), 0)
		if known := &r[rest>>(64-recordBits)]; known.rest == rest && known.most > state.Counts[f] {
			outdone = true
		} else {
			*known = record{rest, state.Counts[f]}
		}
	}
	return outdone
}

// replenish extends the relaxed plan by refills of the stocks that it would
// overdraw. It returns how much it lacks of those that cannot be refilled.
func (e *evaluator) replenish() (lacking int64) {
	copy(e.balance, e.state.Counts)
	for _, operator := range e.plan.Operators {
		for _, shift := range e.task.Shifts[operator] {
			if int(shift.Quantity) < len(e.balance) {
				e.balance[shift.Quantity] += min(max(shift.Most, -linear.MaxCount), linear.MaxCount) * int64(e.plan.Repeats[operator])
			}
		}
	}
	for i, stock := range e.stocks {
		if least := e.task.Box[stock].Least; least > -linear.Unbounded && e.balance[stock] < least {
			if refill, ok := e.nearestRefill(i, least-e.balance[stock]); ok {
				e.plan.Extend(refill.operator, float64(e.plan.Repeats[refill.operator]+refill.times(least-e.balance[stock])))
			} else {
				lacking += min(least-e.balance[stock], 1<<20)
			}
		}
	}
	return lacking
}

// refill is an operator with the most that it adds to a stock.
type refill struct {
	operator int32
	amount   int64
}

func (r refill) times(lacking int64) int32 { return int32(min((lacking-1)/r.amount+1, 1<<20)) }

func findRefills(task *linear.Task, stocks []int32) [][]refill {
	refills := make([][]refill, len(stocks))
	for operator, shifts := range task.Shifts {
		for _, shift := range shifts {
			if i, isStock := slices.BinarySearch(stocks, shift.Quantity); isStock && shift.Most > 0 {
				refills[i] = append(refills[i], refill{int32(operator), shift.Most})
			}
		}
	}
	return refills
}

func (e *evaluator) nearestRefill(stock int, lacking int64) (nearest refill, ok bool) {
	least := int64(math.MaxInt64)
	for _, r := range e.refills[stock] {
		if distance, reachable := e.plan.Distance(r.operator); reachable && e.costs[r.operator] != heuristic.Unusable {
			if distance += int64(r.times(lacking)) * int64(e.costs[r.operator]); distance < least {
				nearest, least, ok = r, distance, true
			}
		}
	}
	e.spend(heuristic.Work(15 * len(e.refills[stock])))
	return nearest, ok
}
