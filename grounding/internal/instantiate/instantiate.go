// Package instantiate turns a lifted task into a propositional one. It finds
// the atoms and actions that are reachable when deletes are ignored, by joins,
// and then writes out their conditions with the static facts compiled away.
package instantiate

import (
	"github.com/plandem-go/plandem/grounding/internal/algebra"
	"github.com/plandem-go/plandem/grounding/internal/interrupt"
	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/grounding/internal/lifted"
	"github.com/plandem-go/plandem/grounding/internal/lists"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// relation holds the reachable atoms of a predicate, the initial ones first.
type relation struct {
	*join.Table
	initial int32
	// permanent counts the leading rows that hold in every state.
	permanent      int32
	added, deleted bool
	// firstAtom is the index of row 0 among the atoms of the result.
	firstAtom int32
}

type grounder struct {
	task      *ast.Task
	poll      *interrupt.Poll
	db        *join.Database
	relations []relation
	schemas   []*schema
	axioms    []*axiom
	rules     []rule
	awake     []*rule
	sleepers  map[*join.Table]*sleepers
	// instances has the actions in the order they were reached.
	instances []instance
	functions []function
	prices    prices
	// binding has the object of each slot of the scope in use.
	binding []int32
	tuple   []int32

	out          *propositional.Task
	disjunctions map[string]int32
	comparisons  map[string]int32
	difference   algebra.Accumulator
	key          []byte
	stack        []literal
	effectBuffer []propositional.Effect
	formulas     lists.Pool[formula]
	literals     lists.Pool[literal]
	effects      lists.Pool[propositional.Effect]
}

// Task instantiates a task, and warns of actions whose cost has no value.
func Task(task *ast.Task, poll *interrupt.Poll) (*propositional.Task, []pddl.Diagnostic) {
	g := newGrounder(task, poll)
	g.reach()
	return g.write()
}

// Plan instantiates only the steps of a plan, for a task that the lifted search takes.
func Plan(task *ast.Task, plan []lifted.Step, poll *interrupt.Poll) (*propositional.Task, []pddl.Diagnostic) {
	g := newGrounder(task, poll)
	for _, step := range plan {
		s := g.schemas[step.Schema]
		if row, added := s.candidates.Insert(step.Args); added {
			copy(g.binding, step.Args)
			s.addInstance(step.Schema, row)
			for _, effect := range s.source.Effects {
				g.addAtoms(effect.Add)
			}
		}
	}
	// Those of the axioms come first.
	g.rules = g.rules[:len(g.axioms)]
	g.reach()
	return g.write()
}

func newGrounder(task *ast.Task, poll *interrupt.Poll) *grounder {
	g := &grounder{
		task: task, poll: poll, db: join.NewDatabase(task, poll),
		out: &propositional.Task{Lifted: task}, disjunctions: map[string]int32{}, comparisons: map[string]int32{},
		sleepers: map[*join.Table]*sleepers{},
	}
	g.loadRelations()
	g.loadFunctions()
	g.loadPrices()
	slots := task.GoalSlots
	for i := range task.Axioms {
		g.addAxiom(&task.Axioms[i])
		slots = max(slots, task.Axioms[i].Slots)
	}
	for i := range task.Actions {
		g.addSchema(int32(i))
		slots = max(slots, task.Actions[i].Slots)
	}
	g.binding = make([]int32, slots)
	return g
}

func (g *grounder) write() (*propositional.Task, []pddl.Diagnostic) {
	defer func() { g.poll.Subject = "" }()
	g.poll.Subject = ""
	g.writeAtoms()
	g.poll.Subject = "the goal"
	goal := g.newScope(g.task.GoalSlots).compile(g.task.Goal, false)
	var possible bool
	g.out.Goal, possible = g.condition(goal)
	if !possible {
		g.out.Unsolvable = g.explain(goal)
		return g.out, g.warnings()
	}
	g.writeRules()
	g.writeActions()
	return g.out, g.warnings()
}

func (g *grounder) loadRelations() {
	g.relations = make([]relation, len(g.task.Predicates))
	for i, predicate := range g.task.Predicates {
		g.relations[i] = relation{Table: join.NewTable(predicate.Arity, g.poll), added: predicate.Derived}
	}
	for _, action := range g.task.Actions {
		for _, effect := range action.Effects {
			for _, atom := range effect.Add {
				g.relations[atom.Predicate].added = true
			}
			for _, atom := range effect.Drop {
				g.relations[atom.Predicate].deleted = true
			}
		}
	}
	for i := range g.task.Init {
		g.poll.Step(1)
		g.addAtoms(g.task.Init[i : i+1])
	}
	for i := range g.relations {
		r := &g.relations[i]
		r.initial = r.Len()
		if !r.deleted {
			r.permanent = r.initial
		}
	}
}

func (r *relation) isStatic() bool { return !r.added && !r.deleted }

func (g *grounder) writeAtoms() {
	for predicate := range g.relations {
		r := &g.relations[predicate]
		if r.isStatic() {
			continue
		}
		r.firstAtom = int32(len(g.out.Atoms))
		for row := range r.Len() {
			g.poll.Step(1)
			g.out.Atoms = append(g.out.Atoms, propositional.Atom{
				Predicate: int32(predicate), Args: r.Row(row), Derived: g.task.Predicates[predicate].Derived,
				Initial: row < r.initial, Constant: row < r.permanent,
			})
		}
	}
}

// axiom is a compiled lifted axiom with its reachable instances.
type axiom struct {
	scope
	source  *ast.Axiom
	subject string
	body    *formula
	// rows are the reachable ones of candidates.
	candidates *join.Table
	rows       []int32
}

func (g *grounder) addAxiom(source *ast.Axiom) {
	a := &axiom{scope: g.newScope(source.Slots), source: source, subject: "the derived predicate " + g.task.Predicates[source.Predicate].Name}
	g.poll.Subject = a.subject
	parameters := a.declare(source.Parameters)
	a.body = a.compile(source.Body, false)
	g.axioms = append(g.axioms, a)
	a.candidates = g.addRule(a.newDomain(parameters, a.body, false), a.body, func(row int32) {
		g.insert(g.relations[source.Predicate].Table, a.candidates.Row(row))
		a.rows = append(a.rows, row)
	})
}

func (g *grounder) writeRules() {
	for _, a := range g.axioms {
		r := &g.relations[a.source.Predicate]
		g.poll.Subject = a.subject
		for _, row := range a.rows {
			args := a.candidates.Row(row)
			copy(g.binding, args)
			var bodies [][]literal
			if !g.disjoin(a.body, &bodies) {
				bodies = [][]literal{nil}
			}
			for _, body := range bodies {
				g.out.Rules = append(g.out.Rules, propositional.Rule{Head: r.firstAtom + r.Find(args), Body: body})
			}
		}
	}
}
