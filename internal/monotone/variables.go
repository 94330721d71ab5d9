package monotone

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
)

// MayBeNumber reports whether a variable may be one that grounding has made of a
// fluent with few values. Those have no atoms, and their values are in order.
func MayBeNumber(variable fdr.Variable) bool {
	const fewestValues = 3
	return len(variable.Atoms) >= fewestValues && !slices.ContainsFunc(variable.Atoms, func(atom string) bool { return atom != "" })
}

// OfVariables has, by variable, the direction in which its values get better. Only one
// that MayBeNumber has any, and waits count for nothing. The error is that of the context.
func OfVariables(ctx context.Context, task *fdr.Task) ([]Direction, error) {
	better := make([]Direction, len(task.Variables))
	for variable, operators := range usersOfNumbers(task) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		steps := stepsOn(variable, operators)
		for _, direction := range [...]Direction{Less, More} {
			if steps.improveToward(direction, int32(len(task.Variables[variable].Atoms))) {
				better[variable] = direction
			}
		}
	}
	return better, nil
}

// usersOfNumbers lists the operators that need a value of each variable that
// MayBeNumber, and that nothing but preconditions reads.
func usersOfNumbers(task *fdr.Task) map[int32][]*fdr.Operator {
	users := map[int32][]*fdr.Operator{}
	for v, variable := range task.Variables {
		if MayBeNumber(variable) {
			users[int32(v)] = nil
		}
	}
	giveUp := func(facts ...fdr.Fact) {
		for _, fact := range facts {
			delete(users, fact.Var)
		}
	}
	giveUp(task.Goal...)
	for _, axiom := range task.Axioms {
		giveUp(axiom.Body...)
	}
	for _, action := range task.Actions {
		for _, surcharge := range action.Surcharges {
			giveUp(surcharge.When...)
		}
	}
	for i := range task.Operators {
		op := &task.Operators[i]
		for _, effect := range op.Conditional {
			giveUp(effect.Set)
			giveUp(effect.When...)
		}
		for _, update := range op.Updates {
			giveUp(update.When...)
		}
		for _, fact := range op.Pre {
			if list, isNumber := users[fact.Var]; isNumber {
				users[fact.Var] = append(list, op)
			}
		}
	}
	return users
}

// step is an operator as one variable sees it: the value that it needs, and a name for all else about it.
type step struct {
	rest string
	from int32
}

type outcome struct {
	to int32
	// isAlone tells that nothing else changes.
	isAlone bool
}

type steps map[step]outcome

func stepsOn(variable int32, operators []*fdr.Operator) steps {
	all := steps{}
	var name []byte
	// appendOthers names the facts about other variables, and returns the value of this one or else the given one.
	appendOthers := func(facts []fdr.Fact, value int32) (_ int32, others int) {
		for _, fact := range facts {
			if fact.Var == variable {
				value = fact.Value
			} else {
				name = binary.AppendVarint(binary.AppendVarint(name, int64(fact.Var)), int64(fact.Value))
				others++
			}
		}
		name = binary.AppendVarint(name, -1)
		return value, others
	}
	for _, op := range operators {
		name = binary.AppendVarint(name[:0], int64(op.Action))
		from, _ := appendOthers(op.Pre, 0)
		to, others := appendOthers(op.Effects, from)
		if more := len(op.Conditional) + len(op.Updates); more > 0 {
			name = fmt.Append(name, op.Conditional, op.Updates) // expressions by their address
			others += more
		}
		all[step{string(name), from}] = outcome{to, others == 0}
	}
	return all
}

// improveToward reports whether each value can do what the one before it can, and end no worse.
func (all steps) improveToward(better Direction, values int32) bool {
	isNoWorse := func(a, b int32) bool { return (a-b)*int32(better) >= 0 }
	for own, result := range all {
		next := own.from + int32(better)
		if next < 0 || next == values || result.isAlone && isNoWorse(next, result.to) {
			continue
		}
		if other, exists := all[step{own.rest, next}]; !exists || !isNoWorse(other.to, result.to) {
			return false
		}
	}
	return true
}
