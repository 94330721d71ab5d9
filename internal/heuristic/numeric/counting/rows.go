package counting

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/heuristic/numeric/linear"
	"github.com/plandem-go/plandem/internal/lp"
)

// entry is a coefficient of a row.
type entry struct {
	Column int32
	Value  int64
}

// row says that the operators of a plan, together, make up for what the state
// lacks of a threshold or of a fact. Its entries are by operator.
type row struct {
	entries []entry
	isGoal  bool
	// threshold has a Sign of 0 in the row of a fact.
	threshold linear.Threshold
	fact      fdr.Fact
	// divisor has been taken out of the entries. Counts are whole, so what is lacking is rounded up.
	divisor int64
}

func (r *row) lacking(state *linear.State) int64 {
	if r.threshold.Sign != 0 {
		return -linear.FloorDivide(-state.Deficit(r.threshold), r.divisor)
	}
	var lacking int64
	if r.isGoal {
		lacking++
	}
	if state.Values[r.fact.Var] == r.fact.Value {
		lacking--
	}
	return lacking
}

// numberRows has a row for each side of a quantity that is bounded at the end
// of a plan, by the goal or for good, unless one step can gain any amount on it.
func numberRows(task *linear.Task, costs []int32) []row {
	rows := make([]row, 2*len(task.Quantities))
	side := func(quantity int32, sign int64) *row { return &rows[linear.SideOf(quantity, sign)] }
	for f, counts := range task.Box {
		for _, sign := range linear.Signs {
			if most := counts.Toward(-sign); most < linear.Unbounded {
				side(int32(f), sign).threshold = linear.Threshold{Quantity: int32(f), Sign: sign, Least: -most}
			}
		}
	}
	for _, fact := range task.Goal {
		if goal, ok := task.ThresholdOf(fact); ok && task.Quantities[goal.Quantity].Terms != nil {
			if r := side(goal.Quantity, goal.Sign); r.threshold.Sign == 0 || goal.Least > r.threshold.Least {
				r.threshold, r.isGoal = goal, true
			}
		}
	}
	for i, shifts := range task.Shifts {
		for _, shift := range shifts {
			for _, sign := range linear.Signs {
				r, gain := side(shift.Quantity, sign), shift.Toward(sign)
				if gain == 0 || r.threshold.Sign == 0 || costs[task.Operators[i].Action] == heuristic.Unusable {
					continue
				}
				if r.entries, r.divisor = append(r.entries, entry{Column: int32(i), Value: gain}), fixed.GCD(r.divisor, gain); gain >= linear.Unbounded {
					r.threshold.Sign = 0
				}
			}
		}
	}
	rows = slices.DeleteFunc(rows, func(r row) bool { return r.threshold.Sign == 0 })
	for i := range rows {
		rows[i].divisor = max(rows[i].divisor, 1)
		for k := range rows[i].entries {
			rows[i].entries[k].Value /= rows[i].divisor
		}
	}
	return rows
}

// NetChange says that the operators of a plan, each with its gain, together make up for
// what the start lacks of a threshold.
type NetChange struct {
	// Gains is by operator, and counts in Divisor.
	Gains     lp.Row
	Threshold linear.Threshold
	Divisor   int64
}

// NetChanges lists those that hold for any costs.
func NetChanges(task *linear.Task) (changes []NetChange) {
	for _, r := range numberRows(task, make([]int32, len(task.Actions))) {
		changes = append(changes, NetChange{r.coefficients(), r.threshold, r.divisor})
	}
	return changes
}

func (r *row) coefficients() (coefficients lp.Row) {
	for _, e := range r.entries {
		coefficients.Add(e.Column, e.Value)
	}
	return coefficients
}

// factRows is the state equation: a fact is produced at least as often as it is surely consumed.
func factRows(task *linear.Task, costs []int32) []row {
	var rows []row
	first := make([]int, len(task.Variables))
	for v, variable := range task.Variables {
		for value := 0; value < len(variable.Atoms) && !variable.Derived; value++ {
			first[v], rows = len(rows)-value, append(rows, row{fact: fdr.Fact{Var: int32(v), Value: int32(value)}})
		}
	}
	for _, fact := range task.Goal {
		if !task.Variables[fact.Var].Derived {
			rows[first[fact.Var]+int(fact.Value)].isGoal = true
		}
	}
	for i, operator := range task.Operators {
		if costs[operator.Action] == heuristic.Unusable {
			continue
		}
		enter := func(fact fdr.Fact, value int64) {
			r := &rows[first[fact.Var]+int(fact.Value)]
			if len(r.entries) == 0 || r.entries[len(r.entries)-1].Column != int32(i) {
				r.entries = append(r.entries, entry{Column: int32(i), Value: value})
			}
		}
		written := slices.Clip(operator.Effects)
		for _, effect := range operator.Conditional {
			written = append(written, effect.Set)
		}
		for _, fact := range written {
			if !slices.Contains(operator.Pre, fact) {
				enter(fact, 1)
			}
		}
		for _, fact := range operator.Pre {
			if slices.ContainsFunc(operator.Effects, func(f fdr.Fact) bool { return f.Var == fact.Var }) && !slices.Contains(written, fact) {
				enter(fact, -1)
			}
		}
	}
	return rows
}

// binding keeps the goal's rows, the operators that help a kept row, and the
// rows that a kept operator harms. It renumbers the entries by those operators.
func binding(rows []row, operatorCount int) (kept []row, operators []int32) {
	harms, isKept := make([][]int, operatorCount), make([]bool, len(rows))
	for i, r := range rows {
		for _, e := range r.entries {
			if e.Value < 0 {
				harms[e.Column] = append(harms[e.Column], i)
			}
		}
		if r.isGoal {
			isKept[i], kept = true, append(kept, r)
		}
	}
	columnOf := slices.Repeat([]int32{-1}, operatorCount)
	for next := 0; next < len(kept); next++ {
		for _, entry := range kept[next].entries {
			if entry.Value < 0 || columnOf[entry.Column] >= 0 {
				continue
			}
			columnOf[entry.Column], operators = int32(len(operators)), append(operators, entry.Column)
			for _, i := range harms[entry.Column] {
				if !isKept[i] {
					isKept[i], kept = true, append(kept, rows[i])
				}
			}
		}
	}
	for i := range kept {
		var entries []entry
		for _, entry := range kept[i].entries {
			if entry.Column = columnOf[entry.Column]; entry.Column >= 0 {
				entries = append(entries, entry)
			}
		}
		kept[i].entries = entries
	}
	return kept, operators
}
