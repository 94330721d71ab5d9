// Package reference gives the tests of the grounder's passes random tasks, and
// their states by brute force. It shares no code with the passes.
package reference

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/internal/testutil/oracle"
)

// State has a value for each atom and each fluent.
type State struct {
	Atoms   []bool
	Numbers []*big.Rat
}

// Space is every reachable state of a task whose fluents all start with a value.
type Space struct {
	States []State
	// Lines has each goal state, and each edge that is no loop, in order.
	Lines []string
}

// Explore takes a task with few states.
func Explore(task *propositional.Task) Space {
	var start State
	for _, atom := range task.Atoms {
		start.Atoms = append(start.Atoms, atom.Initial)
	}
	for _, fluent := range task.Fluents {
		start.Numbers = append(start.Numbers, fluent.Init)
	}
	space := Space{States: []State{start.derived(task)}}
	seen := map[string]bool{start.name(task): true}
	for i := 0; i < len(space.States); i++ {
		state := space.States[i]
		from := state.name(task)
		if state.satisfies(task.Goal) {
			space.Lines = append(space.Lines, "goal "+from)
		}
		for _, op := range task.Operators {
			if !state.satisfies(op.Pre) {
				continue
			}
			next := state.after(task, op)
			to := next.name(task)
			if to != from {
				space.Lines = append(space.Lines, fmt.Sprint(from, task.ActionName(op.Action), state.costOf(task, op.Action), to))
			}
			if !seen[to] {
				seen[to] = true
				space.States = append(space.States, next.derived(task))
			}
		}
	}
	slices.Sort(space.Lines)
	space.Lines = slices.Compact(space.Lines)
	return space
}

func (s State) name(task *propositional.Task) string {
	var holding []int
	for atom, holds := range s.Atoms {
		if holds && !task.Atoms[atom].Derived {
			holding = append(holding, atom)
		}
	}
	return fmt.Sprint(holding, s.Numbers)
}

func (s State) satisfies(condition []propositional.Literal) bool {
	return !slices.ContainsFunc(condition, func(l propositional.Literal) bool { return s.Atoms[l.Atom()] == l.Negated() })
}

func (s State) after(task *propositional.Task, op propositional.Operator) State {
	next := State{slices.Clone(s.Atoms), slices.Clone(s.Numbers)}
	for _, adds := range []bool{false, true} {
		for _, effect := range op.Effects {
			if effect.Set.Negated() != adds && s.satisfies(effect.When) {
				next.Atoms[effect.Set.Atom()] = adds
			}
		}
	}
	for _, update := range task.UpdatesOf(op.Action) {
		if s.satisfies(update.When) {
			value := new(big.Rat).Set(oracle.Value(update.Value, s.Numbers))
			if !update.Assigns {
				value.Add(value, next.Numbers[update.Fluent])
			}
			next.Numbers[update.Fluent] = value
		}
	}
	return next
}

func (s State) costOf(task *propositional.Task, action int32) *big.Rat {
	cost := new(big.Rat).Set(task.Amounts[task.Actions[action].Cost].Value)
	for _, surcharge := range task.Actions[action].Surcharges {
		if s.satisfies(surcharge.When) {
			cost.Add(cost, task.Amounts[surcharge.Amount].Value)
			if surcharge.Extra != nil {
				cost.Add(cost, oracle.Value(surcharge.Extra, s.Numbers))
			}
		}
	}
	return cost
}

// derived applies the rules again and again, each time judging denials by the last result.
func (s State) derived(task *propositional.Task) State {
	for atom, a := range task.Atoms {
		if c := task.ComparisonOf(int32(atom)); c != nil && !a.Constant {
			sign := oracle.Value(c.Value, s.Numbers).Sign()
			s.Atoms[atom] = sign > 0 || sign == 0 && !c.Strict
		} else if a.Derived {
			s.Atoms[atom] = a.Initial
		}
	}
	for last := s.Atoms; ; {
		next := slices.Clone(s.Atoms)
		fails := func(l propositional.Literal) bool {
			return l.Negated() && last[l.Atom()] || !l.Negated() && !next[l.Atom()]
		}
		for grown := true; grown; {
			grown = false
			for _, rule := range task.Rules {
				if !next[rule.Head] && !slices.ContainsFunc(rule.Body, fails) {
					next[rule.Head], grown = true, true
				}
			}
		}
		if slices.Equal(next, last) {
			return State{next, s.Numbers}
		}
		last = next
	}
}
