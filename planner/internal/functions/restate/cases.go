package restate

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
)

// Table says what to take for the values. The regions of one value cover all states, and overlap only if the Model AllowsOverlap.
type Table struct {
	Entries []Entry
	// HasIntervals carries Small and Large through the task. Otherwise a value is its Small.
	HasIntervals bool
	// HasRewards tells that steps of the Model may cost less than 0.
	HasRewards bool
	// IsWary tells that Small and Large have changed places, so that a step applies only if it does at both.
	IsWary bool
}

// Entry is about one value in one region.
type Entry struct {
	Value ast.Atom
	values.Region
	// Small is taken where less is wanted, and is nil if the value is undefined.
	// Large is taken where more is, and is nil for no limit.
	Small, Large *big.Rat
	// Cost is taken in the place of both in the amount of a cost. Either all entries with a value have one, or none has.
	Cost *big.Rat
	// IsSure tells that the value will not prove undefined.
	IsSure bool
}

// Restated is an ordinary task. Its actions are the Model's, with more
// parameters at their end that choose a region for each value.
type Restated struct {
	*ast.Task
	// BoundsNothing tells that some costs may be negative and are only bounded, so that its own are no lower bounds.
	BoundsNothing bool
	model         *Model
	names         Names
	// actions finds one by its name.
	actions map[string]int
}

// Words is a ground action of a Restated, or the part of it that the Model has.
type Words struct {
	Name string
	Args []string
}

// Restate returns a *pddl.Error for a cost that intervals cannot stand for.
// The Goal has one part for each of the Model's, if that is an And.
func (m *Model) Restate(table Table) (*Restated, error) {
	c := newCaser(m, table)
	for i := range m.Actions {
		c.Actions[i] = c.action(m.Actions[i], m.reads[i])
	}
	for i, axiom := range m.Axioms {
		s := scope{caser: c, slots: &c.Axioms[i].Slots}
		c.Axioms[i].Body = s.condition(axiom.Body)
	}
	s := scope{caser: c, slots: &c.GoalSlots}
	c.Goal = s.condition(m.Goal)
	for i, preference := range m.Preferences {
		c.Preferences[i].Condition = s.condition(preference.Condition)
	}
	if table.HasIntervals {
		c.pinDurations()
	}
	c.keepDefined()
	if table.HasIntervals {
		if err := c.carryIntervals(); err != nil {
			return nil, err
		}
	}
	restated := &Restated{Task: c.Task, BoundsNothing: c.boundsNothing, model: m, names: m.Names(), actions: map[string]int{}}
	for i := range c.Actions {
		// Parameters were added, so those may no longer tell namesakes apart.
		for len(restated.names.actions[m.Actions[i].Name]) > 1 && restated.names.actions[c.Actions[i].Name] != nil {
			c.Actions[i].Name += fmt.Sprint("-variant-", i)
		}
		restated.actions[c.Actions[i].Name] = i
	}
	for _, variant := range c.variants {
		variant.Name = fmt.Sprint(c.Actions[variant.of].Name, Mark, len(c.Actions))
		restated.actions[variant.Name] = variant.of
		c.Actions = append(c.Actions, variant.Action)
	}
	return restated, nil
}

// Step returns the one that a ground action stands for.
func (r *Restated) Step(words Words) replay.Step {
	step := replay.Step{Action: r.actions[words.Name]}
	for _, arg := range words.Args[:len(r.model.Actions[step.Action].Parameters)] {
		step.Args = append(step.Args, r.names.objects[arg])
	}
	return step
}

// Words spells a step without the arguments that choose regions.
func (r *Restated) Words(step replay.Step) Words {
	words := Words{Name: r.Actions[step.Action].Name}
	for _, object := range step.Args {
		words.Args = append(words.Args, r.Objects[object])
	}
	return words
}

// RegionPrefix begins the name of an object that stands for a region. Unlike Mark, it can be read in a plan.
const RegionPrefix = "in-region-"

// caser gives each function whose values differ by region one more argument, an object for the region.
type caser struct {
	draft
	model *Model
	table Table
	// regions has a condition for each object of regionType, and objects finds one by its text.
	regions    map[ast.Term]*ast.Condition
	objects    map[string]ast.Term
	regionType int
	prefix     string
	// tables is by estimated function.
	tables map[int]*functionTable
	// defined has, by function, a predicate that holds where it has a value.
	defined map[int]int
	// variants follow the actions in the end.
	variants      []variant
	boundsNothing bool
}

type functionTable struct {
	entries []Entry
	// args has the arguments of each entry in the restated function.
	args [][]ast.Term
	// regions is empty unless the values differ by region. The predicate then lists the arguments.
	regions   []ast.Term
	predicate int
	// cost is the function that costs read.
	cost int
}

func newCaser(m *Model, table Table) *caser {
	c := &caser{
		draft: newDraft(m.Task), model: m, table: table, regionType: len(m.Types), prefix: RegionPrefix,
		regions: map[ast.Term]*ast.Condition{}, objects: map[string]ast.Term{}, tables: map[int]*functionTable{}, defined: map[int]int{},
	}
	c.Types = append(c.Types, ast.Type{Name: Mark + "region"})
	for slices.ContainsFunc(m.Objects, func(name string) bool { return strings.HasPrefix(name, c.prefix) }) {
		c.prefix += "x-"
	}
	for function, isEstimated := range m.IsEstimated {
		if isEstimated {
			c.tables[function] = &functionTable{cost: function}
		}
	}
	for _, entry := range table.Entries {
		own := c.tables[entry.Value.Predicate]
		own.entries = append(own.entries, entry)
	}
	for function := range m.Functions {
		if own := c.tables[function]; own != nil {
			c.fill(function, own)
		}
	}
	return c
}

func (c *caser) fill(function int, own *functionTable) {
	source := &c.Functions[function]
	differs := slices.ContainsFunc(own.entries, func(entry Entry) bool { return !entry.IsEverywhere() })
	if differs {
		source.Arity++
		own.predicate = c.addPredicate("regions-of-"+source.Name, source.Arity)
	}
	for _, entry := range own.entries {
		args := entry.Value.Args
		if differs {
			region := c.objectOf(entry.Region)
			own.regions = append(own.regions, region)
			args = append(slices.Clip(args), region)
			c.assert(own.predicate, args...)
		}
		own.args = append(own.args, args)
	}
	slices.Sort(own.regions)
	own.regions = slices.Compact(own.regions)
	source.Values = own.column(func(entry Entry) *big.Rat { return entry.Small })
	if costs := own.column(func(entry Entry) *big.Rat { return entry.Cost }); costs != nil {
		own.cost = c.addFunction(ast.Function{Name: source.Name + Mark + "cost", Arity: source.Arity, Values: costs})
	}
}

func (t *functionTable) column(pick func(Entry) *big.Rat) (column []ast.FunctionValue) {
	for i, entry := range t.entries {
		if value := pick(entry); value != nil {
			column = append(column, ast.FunctionValue{Args: objectsOf(t.args[i]), Value: value})
		}
	}
	return column
}

func (c *caser) objectOf(region values.Region) ast.Term {
	var text strings.Builder
	for _, literals := range append([][]values.Literal{region.When}, region.Unless...) {
		for _, l := range literals {
			fmt.Fprint(&text, *l.Atom, l.Test, l.Threshold, l.Negated)
		}
		text.WriteByte('|')
	}
	object, exists := c.objects[text.String()]
	if exists {
		return object
	}
	object = ast.Term(len(c.Objects))
	c.objects[text.String()] = object
	c.Objects = append(c.Objects, fmt.Sprint(c.prefix, len(c.regions)))
	c.Types[c.regionType].Objects = append(c.Types[c.regionType].Objects, int32(object))
	var parts []*ast.Condition
	for _, literal := range region.When {
		parts = append(parts, c.literal(literal))
	}
	for _, excluded := range region.Unless {
		var escapes []*ast.Condition
		for _, literal := range excluded {
			escapes = append(escapes, c.literal(literal.Not()))
		}
		parts = append(parts, anyOf(escapes...))
	}
	c.regions[object] = all(parts...)
	return object
}

func (c *caser) literal(l values.Literal) *ast.Condition {
	if l.Test == values.IsTrue {
		return negatedIf(l.Negated, holds(l.Atom.Predicate, l.Atom.Args...))
	}
	fluent := call(l.Atom.Predicate, l.Atom.Args...)
	if l.Test == values.HasValue {
		return negatedIf(l.Negated, c.hasValue(fluent))
	}
	test := compare(fluent, ast.AtLeast, number(l.Threshold))
	if l.Test == values.Above {
		test.Relation = ast.Greater
	}
	if !l.MayLackValue {
		return negatedIf(l.Negated, test)
	}
	if l.Negated {
		return anyOf(not(c.hasValue(fluent)), not(test))
	}
	return all(c.hasValue(fluent), test)
}

// hasValue is a condition on a call whose negation holds where it has none.
func (c *caser) hasValue(e *ast.Expression) *ast.Condition {
	predicate, exists := c.defined[e.Function]
	if !exists {
		function := c.Functions[e.Function]
		predicate = c.addPredicate("has-"+function.Name, function.Arity)
		c.defined[e.Function] = predicate
		for _, entry := range function.Values {
			c.assert(predicate, termsOfObjects(entry.Args)...)
		}
	}
	return holds(predicate, e.Args...)
}

// keepDefined lets assignments tell that their targets have a value.
func (c *caser) keepDefined() {
	for action := range c.Snaps() {
		for _, u := range action.Updates {
			if _, isTested := c.defined[u.Target.Function]; u.Operation == ast.Assign && (isTested || c.table.HasIntervals) {
				action.Effects = append(slices.Clip(action.Effects), ast.Effect{ForAll: u.ForAll, When: u.When, Add: []ast.Atom{c.hasValue(u.Target).Atom}})
			}
		}
	}
}

// inRegion holds where a variable is the region of a value.
func (c *caser) inRegion(value *ast.Expression, variable ast.Term) *ast.Condition {
	own := c.tables[value.Function]
	var options []*ast.Condition
	for _, region := range own.regions {
		isChosen := &ast.Condition{Kind: ast.Equal, Atom: ast.Atom{Args: []ast.Term{variable, region}}}
		options = append(options, all(isChosen, c.regions[region]))
	}
	return all(holds(own.predicate, append(slices.Clip(value.Args), variable)...), anyOf(options...))
}

func (c *caser) differsByRegion(e *ast.Expression) bool {
	return c.tables[e.Function] != nil && len(c.tables[e.Function].regions) > 0
}
