package instantiate

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/internal/join"
	"github.com/plandem-go/plandem/grounding/internal/propositional"
	"github.com/plandem-go/plandem/internal/text/spelling"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
)

// schema is a compiled lifted action.
type schema struct {
	scope
	source         *ast.Action
	subject        string
	parameters     []int
	precondition   *formula
	effects        []trigger
	updates, costs []change
	// candidates has the arguments that the joins found. Applicable has those
	// that were reached, if conditional effects join with them.
	candidates, applicable *join.Table
	// undefined counts the instances with a cost that has no value, and
	// firstUndefined describes one.
	undefined      int
	firstUndefined undefinedCost
	// undefinedUpdate is the warning for the first instance with an update that reads no value.
	undefinedUpdate *pddl.Diagnostic
}

// instance is a reachable action: a row of its schema's candidates.
type instance struct{ schema, row, cost int32 }

// trigger says for which bindings an effect or a cost applies.
type trigger struct {
	// forAll is nil without quantified variables, and when without any condition or those.
	forAll *domain
	when   *formula
}

func (s scope) newTrigger(forAll []ast.Variable, when *ast.Condition) trigger {
	if len(forAll) == 0 && when == nil {
		return trigger{}
	}
	slots := s.declare(forAll)
	t := trigger{when: s.compile(when, false)}
	if len(slots) > 0 {
		t.forAll = s.newDomain(slots, t.when, false)
	}
	return t
}

// eachFiring visits each binding under which the trigger can hold, once, with its condition.
func (g *grounder) eachFiring(t trigger, visit func(when []literal)) {
	if t.when == nil {
		visit(nil)
		return
	}
	fire := func() {
		if when, possible := g.condition(t.when); possible {
			visit(when)
		}
	}
	if t.forAll == nil {
		fire()
		return
	}
	seen := join.NewTable(len(t.forAll.slots), g.poll)
	t.forAll.each(g.binding, func() bool {
		seen.Insert(g.project(t.forAll.slots))
		return true
	})
	for row := range seen.Len() {
		for i, object := range seen.Row(row) {
			g.binding[t.forAll.slots[i]] = object
		}
		fire()
	}
}

func (g *grounder) addSchema(index int32) {
	source := &g.task.Actions[index]
	s := &schema{scope: g.newScope(source.Slots), source: source}
	s.subject = "the action " + source.Name + " (" + spelling.Count(len(source.Parameters), "parameter") + ")"
	g.poll.Subject = s.subject
	g.schemas = append(g.schemas, s)
	s.parameters = s.declare(source.Parameters)
	s.precondition = s.compile(source.Precondition, false)
	s.candidates = g.addRule(s.newDomain(s.parameters, s.precondition, false), s.precondition, func(row int32) { s.addInstance(index, row) })
	for i := range source.Effects {
		effect := &source.Effects[i]
		t := s.newTrigger(effect.ForAll, effect.When)
		s.effects = append(s.effects, t)
		if t.when != nil && len(effect.Add) > 0 {
			s.addEffectRule(effect, t.when)
		}
	}
	for _, cost := range source.Costs {
		c := change{trigger: s.newTrigger(cost.ForAll, cost.When), value: cost.Amount}
		if !s.isStatic(cost.Amount) {
			c.cache = s.newCache(variablesOf(cost.Amount))
		}
		s.costs = append(s.costs, c)
	}
	for i := range source.Updates {
		s.updates = append(s.updates, s.newUpdate(&source.Updates[i]))
	}
}

func (s *schema) addEffectRule(effect *ast.Effect, when *formula) {
	if s.applicable == nil {
		s.applicable = join.NewTable(len(s.parameters), s.poll)
	}
	applied := join.Pattern{Table: s.applicable}
	for _, slot := range s.parameters {
		applied.Args = append(applied.Args, ast.VariableTerm(slot))
	}
	slots := slices.Concat(s.parameters, s.declare(effect.ForAll))
	s.addRule(s.newDomain(slots, when, false, applied), when, func(int32) { s.addAtoms(effect.Add) })
}

func (s *schema) addInstance(index, row int32) {
	cost, defined := s.baseCost()
	if !defined {
		return
	}
	if len(s.instances) == cap(s.instances) {
		s.instances = slices.Grow(s.instances, len(s.instances)) // append alone grows a long list in small steps
	}
	s.instances = append(s.instances, instance{index, row, cost})
	if s.applicable != nil {
		s.insert(s.applicable, s.candidates.Row(row))
	}
	for i, t := range s.effects {
		if t.when == nil {
			s.addAtoms(s.source.Effects[i].Add)
		}
	}
}

func (g *grounder) writeActions() {
	g.out.Actions = make([]propositional.Action, len(g.instances))
	g.out.Operators = make([]propositional.Operator, 0, len(g.instances))
	if slices.ContainsFunc(g.schemas, func(s *schema) bool { return len(s.updates) > 0 }) {
		g.out.Updates = make([][]propositional.Update, len(g.instances))
	}
	for i, found := range g.instances {
		s, action := g.schemas[found.schema], &g.out.Actions[i]
		*action = propositional.Action{Schema: found.schema, Args: s.candidates.Row(found.row), Cost: found.cost}
		copy(g.binding, action.Args)
		g.poll.Subject = s.subject
		if g.conjoin(s.precondition) && s.addSurcharges(action) && (s.updates == nil || s.addUpdates(int32(i))) {
			pre := g.literals.Clone(g.stack)
			g.out.Operators = append(g.out.Operators, propositional.Operator{Action: int32(i), Pre: pre, Effects: s.groundEffects(int32(i))})
		}
		g.stack = g.stack[:0]
	}
}

func (s *schema) groundEffects(action int32) []propositional.Effect {
	s.effectBuffer = s.effectBuffer[:0]
	for i, t := range s.effects {
		if effect := &s.source.Effects[i]; t.when == nil {
			s.bufferEffect(effect, nil)
		} else {
			s.eachFiring(t, func(when []literal) { s.bufferEffect(effect, when) })
		}
	}
	s.bufferDefinitions(action)
	return s.grounder.effects.Clone(s.effectBuffer)
}

func (g *grounder) bufferEffect(effect *ast.Effect, when []literal) {
	g.poll.Step(len(effect.Add) + len(effect.Drop))
	for i := range effect.Add {
		if added := g.atomOf(&effect.Add[i]); added >= 0 {
			g.effectBuffer = append(g.effectBuffer, propositional.Effect{When: g.literals.Clone(when), Set: added})
		}
	}
	for i := range effect.Drop {
		if deleted := g.atomOf(&effect.Drop[i]); deleted >= 0 {
			g.effectBuffer = append(g.effectBuffer, propositional.Effect{When: g.literals.Clone(when), Set: deleted.Not()})
		}
	}
}
