package model

import (
	"cmp"
	"context"
	"encoding/binary"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

// stepsPerLook is how many bindings are made between two looks at the context.
const stepsPerLook = 1 << 10

// builder instantiates formulas and effects under a binding.
type builder struct {
	*Model
	Changing
	ctx     context.Context //nolint:containedctx // it lasts for one call of Build
	err     error
	steps   int
	binding []int32
	key     []byte

	isWindowed, isTested []bool
	// isKept marks the functions that are in the state, and isInRules those and then the predicates that axioms read.
	isKept, isInRules []bool
	// places and fluents are by key. Initial has the values of functions, and 1 for each true atom.
	places, fluents map[string]int32
	initial         map[string]fixed.Rational
	isInitial       []bool
	// derived lists the derived atoms that still lack their rules.
	derived []derivedAtom
	// rulesFluent stands for all that derived atoms depend on.
	rulesFluent int32
	timedSets   map[int32][]timedSet
	windows     map[windowKey][]Window
	// action is the one in hand.
	action *Action
}

type derivedAtom struct {
	place int32
	Instance
}

// Changing marks the predicates whose atoms may differ between states.
type Changing []bool

// NewChanging finds them.
func NewChanging(task *ast.Task) Changing {
	changing := make(Changing, len(task.Predicates))
	for i, predicate := range task.Predicates {
		changing[i] = predicate.Derived
	}
	for snap := range task.Snaps() {
		for _, effect := range snap.Effects {
			for _, atom := range slices.Concat(effect.Add, effect.Drop) {
				changing[atom.Predicate] = true
			}
		}
	}
	return changing
}

// Build instantiates some actions of a task, which must include all that a plan
// can use. It leaves out those that the static facts rule out.
func Build(ctx context.Context, task *ast.Task, instances []Instance, epsilon *big.Rat) (*Model, error) {
	b := newBuilder(ctx, task, epsilon)
	for i := range task.Timed {
		b.addTimed(i)
	}
	b.Actions = make([]Action, 0, len(instances))
	for _, instance := range instances {
		if b.stopped() {
			return nil, b.err
		}
		b.addAction(instance)
	}
	b.Goal = b.conditionOf(b.formula(task.Goal, false))
	b.addObjective()
	b.addRules()
	b.finish()
	return b.Model, b.err
}

func newBuilder(ctx context.Context, task *ast.Task, epsilon *big.Rat) *builder {
	b := &builder{
		Model: &Model{Lifted: task, Clock: NewClock(task, epsilon)}, Changing: NewChanging(task), ctx: ctx, isWindowed: Windowed(task),
		places: map[string]int32{}, fluents: map[string]int32{}, initial: map[string]fixed.Rational{},
		timedSets: map[int32][]timedSet{}, windows: map[windowKey][]Window{},
	}
	slots := task.GoalSlots
	for snap := range task.Snaps() {
		slots = max(slots, snap.Slots)
	}
	for _, axiom := range task.Axioms {
		slots = max(slots, axiom.Slots)
	}
	b.binding = make([]int32, slots)
	for _, atom := range task.Init {
		b.initial[string(b.keyOf(atom.Predicate, atom.Args))] = fixed.Whole(1)
	}
	for f, function := range task.Functions {
		for _, entry := range function.Values {
			b.initial[string(appendKey(nil, ^f, entry.Args))] = fixed.Exactly(entry.Value)
		}
	}
	b.chooseFunctions()
	for i := range task.Actions {
		b.Stretches = append(b.Stretches, Stretches(task, &task.Actions[i], b.isTested))
	}
	if len(task.Axioms) > 0 {
		b.rulesFluent = b.newFluent(fixed.Rational{}, true)
		b.Doubt = "derived predicates are taken to interfere with all that they depend on"
	}
	return b
}

// chooseFunctions leaves out of the state the numbers that nothing tests, unless no costs stand for them in the metric.
func (b *builder) chooseFunctions() {
	task := b.Lifted
	b.isTested = Tested(task)
	b.isKept = slices.Clone(b.isTested)
	for snap := range task.Snaps() {
		for _, tally := range snap.Tallies {
			if task.Metric != nil && task.Metric.NoOptimum != "" {
				b.isKept[tally.Target.Function] = true
			}
		}
	}
	b.isInRules = make([]bool, len(task.Functions)+len(task.Predicates))
	for _, axiom := range task.Axioms {
		Walk(axiom.Body, func(c *ast.Condition) {
			switch c.Kind {
			case ast.Holds:
				b.isInRules[len(task.Functions)+c.Atom.Predicate] = true
			case ast.Compare:
				c.Left.Calls(func(call *ast.Expression) { b.isInRules[call.Function] = true })
				c.Right.Calls(func(call *ast.Expression) { b.isInRules[call.Function] = true })
			}
		})
	}
}

// Walk visits a condition, which may be nil, and all those inside it.
func Walk(c *ast.Condition, visit func(*ast.Condition)) {
	if c != nil {
		visit(c)
		for _, part := range c.Parts {
			Walk(part, visit)
		}
	}
}

func (b *builder) stopped() bool {
	b.steps++
	if b.err == nil && b.steps%stepsPerLook == 0 {
		b.err = b.ctx.Err()
	}
	return b.err != nil
}

func appendKey(key []byte, symbol int, args []int32) []byte {
	key = binary.AppendVarint(key, int64(symbol))
	for _, object := range args {
		key = binary.AppendUvarint(key, uint64(object))
	}
	return key
}

// Key tells instances apart.
func (i Instance) Key() string { return string(appendKey(nil, int(i.Schema), i.Args)) }

// keyOf takes a predicate or the complement of a function. The key is valid until the next call.
func (b *builder) keyOf(symbol int, args []ast.Term) []byte {
	b.key = appendKey(b.key[:0], symbol, nil)
	for _, term := range args {
		b.key = binary.AppendUvarint(b.key, uint64(b.object(term)))
	}
	return b.key
}

func (b *builder) object(term ast.Term) int32 {
	if term.IsVariable() {
		return b.binding[term.Slot()]
	}
	return int32(term)
}

func (b *builder) newPlace(predicate int, isInitial bool) int32 {
	b.Predicates = append(b.Predicates, int32(predicate))
	b.isInitial = append(b.isInitial, isInitial)
	b.keys = append(b.keys, "")
	return int32(len(b.Predicates) - 1)
}

func (b *builder) newFluent(value fixed.Rational, isDefined bool) int32 {
	b.FluentPlaces = append(b.FluentPlaces, b.newPlace(NoPredicate, isDefined))
	b.Init.Numbers = append(b.Init.Numbers, value)
	return int32(len(b.FluentPlaces) - 1)
}

func (b *builder) placeOf(atom *ast.Atom) int32 {
	key := b.keyOf(atom.Predicate, atom.Args)
	place, isKnown := b.places[string(key)]
	if isKnown {
		return place
	}
	_, isInitial := b.initial[string(key)]
	place = b.newPlace(atom.Predicate, isInitial)
	b.keys[place] = string(key)
	b.places[b.keys[place]] = place
	if b.Lifted.Predicates[atom.Predicate].Derived {
		head := derivedAtom{place, Instance{Schema: int32(atom.Predicate)}}
		for _, term := range atom.Args {
			head.Args = append(head.Args, b.object(term))
		}
		b.derived = append(b.derived, head)
	}
	return place
}

func (b *builder) fluentOf(call *ast.Expression) int32 {
	key := b.keyOf(^call.Function, call.Args)
	fluent, isKnown := b.fluents[string(key)]
	if !isKnown {
		value, isDefined := b.initial[string(key)]
		fluent = b.newFluent(value, isDefined)
		b.fluents[string(key)] = fluent
	}
	return fluent
}

// each binds some variables in every way, until visit returns false.
func (b *builder) each(variables []ast.Variable, visit func() bool) bool {
	if len(variables) == 0 {
		return visit()
	}
	for _, object := range b.Lifted.Types[variables[0].Type].Objects {
		b.binding[variables[0].Slot] = object
		if b.stopped() || !b.each(variables[1:], visit) {
			return false
		}
	}
	return true
}

func (b *builder) addRules() {
	for i := 0; i < len(b.derived) && !b.stopped(); i++ {
		head := b.derived[i]
		for _, axiom := range b.Lifted.Axioms {
			if axiom.Predicate != int(head.Schema) {
				continue
			}
			isMistyped := func(parameter ast.Variable) bool {
				return !b.Lifted.Types[parameter.Type].Has(ast.Term(head.Args[parameter.Slot]))
			}
			if !slices.ContainsFunc(axiom.Parameters, isMistyped) {
				copy(b.binding, head.Args)
				b.rules = append(b.rules, rule{head.place, b.Lifted.Predicates[axiom.Predicate].Stratum, b.formula(axiom.Body, false)})
			}
		}
	}
	slices.SortStableFunc(b.rules, func(x, y rule) int { return cmp.Compare(x.stratum, y.stratum) })
}

func (b *builder) finish() {
	b.IsWatched = make([]bool, b.Places())
	for i := range b.Actions {
		for _, test := range b.Actions[i].Invariant.Rest {
			for _, place := range test.Places {
				b.IsWatched[place] = true
			}
		}
	}
	b.Init.Atoms = make([]uint64, b.Places()/64+1)
	for place, isInitial := range b.isInitial {
		if isInitial {
			b.Init.flip(int32(place))
		}
	}
	machine := b.NewMachine()
	machine.derive()
	b.Init = machine.State
}
