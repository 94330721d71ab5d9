package replay_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
)

// generator writes random PDDL. Type none has no objects.
type generator struct{ *rand.Rand }

func (g generator) pick(words ...string) string { return words[g.IntN(len(words))] }

func (g generator) atom(terms []string, predicates ...string) string {
	return fmt.Sprintf("(%s %s %s)", g.pick(predicates...), g.pick(terms...), g.pick(terms...))
}

func (g generator) variables(terms []string) (string, []string) {
	first, second := fmt.Sprint("?v", g.IntN(3)), fmt.Sprint("?w", g.IntN(3))
	return fmt.Sprintf("(%s - %s %s)", first, g.pick("object", "small", "small", "none"), second), append(slices.Clip(terms), first, second, first, second)
}

// formula negates only the predicates in free; those in monotone stay positive.
func (g generator) formula(depth int, terms, free, monotone []string) string {
	switch kind := g.IntN(8); {
	case depth == 0 || kind == 0:
		return g.atom(terms, slices.Concat(free, monotone, []string{"="})...)
	case kind == 1:
		return "(not " + g.formula(depth-1, terms, free, nil) + ")"
	case kind <= 3:
		list, inner := g.variables(terms)
		return fmt.Sprintf("(%s %s %s)", g.pick("exists", "forall"), list, g.formula(depth-1, inner, free, monotone))
	}
	return fmt.Sprintf("(%s %s %s)", g.pick("and", "or"), g.formula(depth-1, terms, free, monotone), g.formula(depth-1, terms, free, monotone))
}

func (g generator) task() (domain, problem string) {
	terms, objects := []string{"?x", "?y", "?x", "?y", "a"}, []string{"a", "b", "c"}
	basic, all := []string{"p", "q", "fixed"}, []string{"p", "q", "fixed", "low", "high"}
	list, inner := g.variables(terms)
	domain = fmt.Sprintf(`(define (domain d) (:types small none) (:constants a b - small c)
		(:predicates (p ?x ?y) (q ?x ?y) (fixed ?x ?y))
		(:derived (high ?x ?y) %s) (:derived (low ?x - small ?y) %s) (:derived (low ?x ?y) %s)
		(:action go :parameters (?x - small ?y) :precondition %s
		 :effect (and %s (not %s) (forall %s (when %s (and %s (not %s)))))))`,
		g.formula(3, terms, all[:4], all[4:]), g.formula(3, terms, basic, all[3:4]), g.formula(1, terms, basic, nil),
		g.formula(3, terms, all, nil), g.atom(terms, "p"), g.atom(terms, "q"),
		list, g.formula(2, inner, all, nil), g.atom(inner, "p", "q"), g.atom(inner, "p", "q"))
	var init strings.Builder
	for range 12 {
		init.WriteString(g.atom(objects, basic...))
	}
	return domain, fmt.Sprintf("(define (problem p) (:init %s) (:goal %s))", init.String(), g.formula(3, objects, all, nil))
}

// plain gives PDDL its textbook meaning, by trying every binding.
type plain struct {
	ast.Printer
	state map[string]bool
}

func (p plain) each(variables []ast.Variable, visit func()) {
	if len(variables) == 0 {
		visit()
		return
	}
	for _, object := range p.Task.Types[variables[0].Type].Objects {
		p.Binding[variables[0].Slot] = ast.Term(object)
		p.each(variables[1:], visit)
	}
}

func (p plain) holds(c *ast.Condition) bool {
	if c == nil {
		return true
	}
	outcomes := map[bool]bool{}
	for _, part := range c.Parts {
		p.each(c.Variables, func() { outcomes[p.holds(part)] = true })
	}
	switch c.Kind {
	case ast.Holds:
		return p.state[p.Atom(c.Atom)]
	case ast.Equal:
		return p.Apply("", c.Atom.Args[:1]) == p.Apply("", c.Atom.Args[1:])
	case ast.Not:
		return outcomes[false]
	case ast.Or, ast.Exists:
		return outcomes[true]
	default:
		return !outcomes[false]
	}
}

func (p plain) derive() {
	maps.DeleteFunc(p.state, func(atom string, _ bool) bool { return atom[1] == 'l' || atom[1] == 'h' })
	for _, layer := range [][]ast.Axiom{p.Task.Axioms[1:], p.Task.Axioms[:1]} {
		for size := -1; size != len(p.state); {
			size = len(p.state)
			for _, axiom := range layer {
				p.each(axiom.Parameters, func() {
					if p.holds(axiom.Body) {
						p.state[p.Apply(p.Task.Predicates[axiom.Predicate].Name, p.Binding[:2])] = true
					}
				})
			}
		}
	}
}

func (p plain) apply(action ast.Action, args []ast.Term) {
	copy(p.Binding, args)
	var added, dropped []string
	for _, effect := range action.Effects {
		p.each(effect.ForAll, func() {
			if p.holds(effect.When) {
				added, dropped = append(added, p.Atom(effect.Add[0])), append(dropped, p.Atom(effect.Drop[0]))
			}
		})
	}
	for _, atom := range dropped {
		delete(p.state, atom)
	}
	for _, atom := range added {
		p.state[atom] = true
	}
}

func TestMachineAgreesWithTheTextbook(t *testing.T) {
	applied := 0
	for seed := range uint64(500) {
		g := generator{rand.New(rand.NewPCG(seed, 0))}
		domain, problem := g.task()
		task := parse(t, domain, problem)
		want := plain{ast.Printer{Task: task, Binding: make([]ast.Term, 64)}, map[string]bool{}}
		for _, atom := range task.Init {
			want.state[want.Atom(atom)] = true
		}
		machine, action := replay.New(task), task.Actions[0]
		state, err := machine.Initial(t.Context())
		for range 4 {
			require.NoError(t, err)
			want.derive()
			atoms := slices.DeleteFunc(slices.Sorted(maps.Keys(want.state)), func(atom string) bool { return atom[1] == 'f' })
			require.Equal(t, strings.Join(atoms, ""), strings.Join(machine.Atoms(state), ""), domain+problem)
			require.Equal(t, want.holds(task.Goal), machine.CheckGoal(t.Context(), state) == nil, domain+problem)

			var steps []replay.Step
			want.each(action.Parameters, func() {
				step := replay.Step{Args: slices.Clone(want.Binding[:2])}
				_, _, err := machine.Apply(t.Context(), state, step)
				require.Equal(t, want.holds(action.Precondition), err == nil, domain+problem)
				if err == nil {
					steps = append(steps, step)
				}
			})
			candidates, candidatesErr := machine.Candidates(t.Context(), state)
			require.NoError(t, candidatesErr)
			require.Equal(t, steps, candidates, domain+problem)
			if len(steps) == 0 {
				break
			}
			step := steps[g.IntN(len(steps))]
			want.apply(action, step.Args)
			state, _, err = machine.Apply(t.Context(), state, step)
			applied++
		}
	}
	require.Greater(t, applied, 500)
}
