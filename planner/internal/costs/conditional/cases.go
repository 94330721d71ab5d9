package conditional

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/ledger/cover"
)

// rangeShare is the part of all states that a comparison of a number is taken
// to hold in, and pointShare that for an equation.
const rangeShare, pointShare = 1.0 / 8, 1e-6

// Cases guesses which questions one answer will serve, from what the answers
// about the same action have depended on. No bound rests on it.
type Cases struct {
	task  *fdr.Task
	costs *ledger.Book
	// read counts the ledger's rules that were taken in.
	read       int
	hasRemoval bool
	footprints map[int32]*footprint
}

// Case is equal for the edges that one answer is expected to serve.
type Case struct {
	class  int32
	digest uint64
}

// footprint is what a label's answers have tested, at the highest level that has any.
type footprint struct {
	level     int32
	variables []int32
	grids     []grid
	// covered is the share of the label's states that need no further question.
	covered float64
}

// grid divides a number's values into steps as wide as the narrowest range that was given.
type grid struct {
	number       int32
	origin, step float64
}

// NewCases returns guesses that know no answer until Update.
func NewCases(task *fdr.Task, costs *ledger.Book) *Cases {
	return &Cases{task: task, costs: costs, footprints: map[int32]*footprint{}}
}

// Update takes in the new answers.
func (c *Cases) Update() {
	rules := c.costs.Rules()
	for _, rule := range rules[c.read:] {
		f := c.footprints[rule.Label]
		if f == nil {
			f = &footprint{}
			c.footprints[rule.Label] = f
		}
		f.add(rule)
		c.hasRemoval = c.hasRemoval || removes(rule)
		if removes(rule) || rule.Final || int(rule.Level()) == len(c.costs.Calls) {
			f.covered = min(f.covered+c.share(rule), 1)
		}
	}
	c.read = len(rules)
}

// HasRemovals reports whether some answer has ruled edges out.
func (c *Cases) HasRemovals() bool {
	return c.hasRemoval || c.costs.Trends[len(c.costs.Trends)-1].Removals > 0
}

func (f *footprint) add(rule ledger.Rule) {
	if rule.Level() < f.level {
		return
	}
	if rule.Level() > f.level {
		f.level, f.variables, f.grids = rule.Level(), nil, nil
	}
	for _, test := range rule.When.Tests {
		if at, found := slices.BinarySearch(f.variables, test.Var); !found {
			f.variables = slices.Insert(f.variables, at, test.Var)
		}
	}
	for _, r := range rule.When.Ranges {
		added := grid{r.Number, r.Least, r.Most - r.Least}
		if math.IsInf(r.Least, 0) {
			added.origin = math.Nextafter(r.Most, math.Inf(1))
		}
		if at := slices.IndexFunc(f.grids, func(g grid) bool { return g.number == r.Number }); at < 0 {
			f.grids = append(f.grids, added)
		} else if added.step < f.grids[at].step {
			f.grids[at] = added
		}
	}
}

// cell is equal for the values within one step. An endless step has two sides.
func (g grid) cell(x float64) float64 {
	switch {
	case g.step == 0:
		return x
	case math.IsInf(g.step, 1):
		return math.Copysign(1, x-g.origin)
	}
	return math.Floor((x - g.origin) / g.step)
}

// share guesses in what part of its action's states a rule holds.
func (c *Cases) share(rule ledger.Rule) float64 {
	var required []fdr.Fact
	if operators := OperatorsOf(c.task, rule.Label); len(operators) > 0 {
		required = operators[0].Pre
	}
	share := 1.0
	for _, test := range rule.When.Tests {
		if _, isFixed := slices.BinarySearchFunc(required, test.Var, byVariable); isFixed {
			continue
		}
		chance := 1 / float64(len(c.task.Variables[test.Var].Atoms))
		if test.Negated {
			chance = 1 - chance
		}
		share *= chance
	}
	for _, r := range rule.When.Ranges {
		if r.Least == r.Most && !r.Outside {
			share *= pointShare
		} else {
			share *= rangeShare
		}
	}
	return share
}

// Of returns an edge's case. It reads the state only if that matters.
func (c *Cases) Of(label int32, read func() *cover.State) Case {
	const multiplier = 0x9e3779b97f4a7c15 // odd, with well mixed bits
	found := Case{class: c.costs.Class(label)}
	f := c.footprints[label]
	if f == nil || len(f.variables)+len(f.grids) == 0 || !c.costs.IsPerEdge(int32(len(c.costs.Calls))) {
		return found
	}
	state := read()
	for _, variable := range f.variables {
		found.digest = (found.digest ^ found.digest>>32 + uint64(state.Values[variable]) + 1) * multiplier
	}
	for _, g := range f.grids {
		found.digest = (found.digest ^ found.digest>>32 + math.Float64bits(g.cell(state.Numbers[g.number])) + 1) * multiplier
	}
	return found
}

// Open guesses how many more calls of the last level would answer everything,
// if each covers as much as those so far.
func (c *Cases) Open() float64 {
	coveredByClass := make([]float64, c.costs.Labels())
	isLive := make([]bool, c.costs.Labels())
	for _, operator := range c.task.Operators {
		label, class := operator.Action, c.costs.Class(operator.Action)
		if isLive[class] || !c.costs.HasLevels(label) {
			continue
		}
		isLive[class] = true
		if known := c.costs.Everywhere(label); !known.Remain() {
			coveredByClass[class] = 1
		} else if f := c.footprints[label]; f != nil {
			coveredByClass[class] = f.covered
		}
	}
	var open, covered float64
	for class, share := range coveredByClass {
		if isLive[class] {
			open += 1 - share
			covered += share
		}
	}
	calls := float64(c.costs.Calls[len(c.costs.Calls)-1])
	if calls == 0 {
		return open
	}
	return open * calls / max(covered, pointShare)
}

// OperatorsOf returns those of an action.
func OperatorsOf(task *fdr.Task, action int32) []fdr.Operator {
	byAction := func(operator fdr.Operator, action int32) int { return int(operator.Action - action) }
	first, _ := slices.BinarySearchFunc(task.Operators, action, byAction)
	end, _ := slices.BinarySearchFunc(task.Operators, action+1, byAction)
	return task.Operators[first:end]
}
