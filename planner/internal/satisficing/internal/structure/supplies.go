package structure

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/memory/packed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// Resources is a set of fluents and levels. Beyond 64 they share bits, and the
// set then seems larger than it is.
type Resources uint64

func fluentBit(fluent int32) Resources { return 1 << (fluent % 64) }

// levelBit counts from the top, so that few levels and few fluents stay apart.
func levelBit(variable int32) Resources { return 1 << (63 - variable%64) }

// Supplies is what is known of the actions that are taken for the numbers' sake.
type Supplies struct {
	// HasResources reports whether there is any fluent or level.
	HasResources bool
	// Drift is by fluent: 1 if work mostly raises it, as a clock or a load, -1 if
	// work mostly lowers it, as a battery, and otherwise 0.
	Drift []int8
	// LevelDrift is the same by variable, in the order of a level's values.
	LevelDrift []int8
	Levels     []int32
	// Refills take a resource against its drift. RefillOf is by action: the index of its way, or None.
	Refills  []Way
	RefillOf []int32
	// Adjustments change resources with no vehicle moved and no goal touched: waits,
	// and most refills. They are listed by the site that they need, if any.
	Adjustments map[fdr.Fact][]Adjustment
}

// Adjustment is an action and the resources that it changes.
type Adjustment struct {
	Action  int32
	Changes Resources
}

// ResourcesOf returns those that a variable stands for or tests.
func (x *Index) ResourcesOf(variable int32) Resources {
	if comparison := x.task.Variables[variable].Comparison; comparison != nil {
		return fluentsOf(comparison.Value)
	}
	return levelBit(variable)
}

func fluentsOf(e *fdr.Expression) (set Resources) {
	for _, term := range e.Terms {
		set |= fluentBit(term.Fluent)
	}
	for _, product := range e.Products {
		set |= fluentsOf(product.Left) | fluentsOf(product.Right)
	}
	return set
}

func isConstant(e *fdr.Expression) bool { return len(e.Terms)+len(e.Products) == 0 }

func (x *Index) findSupplies(w *worker.Worker) {
	x.RefillOf = slices.Repeat([]int32{None}, len(x.task.Actions))
	x.HasResources = len(x.task.Fluents) > 0 || slices.Contains(x.Roles, Level)
	if !x.HasResources {
		return
	}
	targets := x.numericGoals(w)
	x.findDrift(w, targets)
	x.findLevelDrift(w)
	x.Adjustments = map[fdr.Fact][]Adjustment{}
	type kind struct {
		site       fdr.Fact
		refills    Resources
		approaches fdr.Fact
		name       string
		action     int32
	}
	ways := map[kind]int32{}
	var previous *fdr.Operator
	for i, operator := range x.operators(w) {
		if x.touchesGoal(operator) {
			continue
		}
		site, moves := x.SiteOf(operator)
		changes, refills := x.effectOnResources(operator, moves)
		if changes == 0 || previous != nil && x.differInResourcesOnly(previous, operator) {
			continue
		}
		if !moves {
			x.Adjustments[site] = append(x.Adjustments[site], Adjustment{operator.Action, changes})
			previous = operator
		}
		approaches := x.approachedBy(operator, targets)
		if approaches.Var != None {
			refills = 0
		} else if refills == 0 {
			continue
		}
		// Actions that differ in amounts are rivals. Those that differ in the values that they start from are not.
		key := kind{site, refills, approaches, x.task.Actions[operator.Action].Name, None}
		if len(operator.Effects) == 0 {
			key.action = operator.Action
		}
		if _, isKnown := ways[key]; !isKnown {
			ways[key] = int32(len(x.Refills))
			x.Refills = append(x.Refills, Way{Site: site, Moves: moves, Refills: refills, Approaches: approaches})
			x.addWayToGoal(approaches, ways[key])
		}
		x.RefillOf[operator.Action] = ways[key]
		x.addTo(&x.Refills[ways[key]], Transition{Action: operator.Action, Operator: i, Conditional: None})
		previous = operator
	}
	sortTransitions(x.Refills)
}

func (x *Index) touchesGoal(operator *fdr.Operator) bool {
	return slices.ContainsFunc(operator.Effects, func(effect fdr.Fact) bool { return x.Roles[effect.Var] == Guarded }) ||
		slices.ContainsFunc(operator.Conditional, func(effect fdr.ConditionalEffect) bool { return x.Roles[effect.Set.Var] == Guarded })
}

// findDrift lets the moves and the goals' actions vote.
func (x *Index) findDrift(w *worker.Worker, targets numericGoals) {
	const majority = 2
	rises, falls := make([]int, len(x.task.Fluents)), make([]int, len(x.task.Fluents))
	for _, operator := range x.operators(w) {
		if _, moves := x.SiteOf(operator); !moves && !x.touchesGoal(operator) && x.approachedBy(operator, targets).Var == None {
			continue
		}
		for _, update := range operator.Updates {
			switch sign := update.Value.Constant.Sign(); {
			case update.Assigns:
			case sign > 0:
				rises[update.Fluent]++
			case sign < 0:
				falls[update.Fluent]++
			}
		}
	}
	x.Drift = make([]int8, len(rises))
	for fluent := range x.Drift {
		if rises[fluent] > majority*falls[fluent] {
			x.Drift[fluent] = 1
		} else if falls[fluent] > majority*rises[fluent] {
			x.Drift[fluent] = -1
		}
	}
}

// findLevelDrift asks for a unanimous vote, since a level's values may be in any
// order. Moves to the initial value abstain, as they may be refills.
func (x *Index) findLevelDrift(w *worker.Worker) {
	rises, falls := make([]bool, w.Layout.Basic), make([]bool, w.Layout.Basic)
	for _, operator := range x.operators(w) {
		if _, moves := x.SiteOf(operator); !moves && !x.touchesGoal(operator) {
			continue
		}
		for _, effect := range operator.Effects {
			if from := ValueIn(operator.Pre, effect.Var); from != None && effect.Value != x.task.Init[effect.Var] {
				rises[effect.Var] = rises[effect.Var] || effect.Value > from
				falls[effect.Var] = falls[effect.Var] || effect.Value < from
			}
		}
	}
	x.LevelDrift = make([]int8, w.Layout.Basic)
	for v, role := range x.Roles {
		if role == Level {
			x.Levels = append(x.Levels, int32(v))
			x.LevelDrift[v] = int8(packed.Count(rises[v]) - packed.Count(falls[v]))
		}
	}
}

func (x *Index) effectOnResources(operator *fdr.Operator, moves bool) (changes, refills Resources) {
	for _, effect := range operator.Effects {
		if x.Roles[effect.Var] != Level {
			continue
		}
		changes |= levelBit(effect.Var)
		from, drift := ValueIn(operator.Pre, effect.Var), int(x.LevelDrift[effect.Var])
		isRefill := from == None || cmp.Compare(from, effect.Value) == drift
		if drift == 0 {
			// Where the values have no known order, the initial one is likely to be the best.
			isRefill = !moves || effect.Value == x.task.Init[effect.Var]
		}
		if isRefill {
			refills |= levelBit(effect.Var)
		}
	}
	for _, update := range operator.Updates {
		changes |= fluentBit(update.Fluent)
		if x.replenishes(operator, update, moves) {
			refills |= fluentBit(update.Fluent)
		}
	}
	return changes, refills
}

func (x *Index) replenishes(operator *fdr.Operator, update fdr.Update, moves bool) bool {
	drift := int(x.Drift[update.Fluent])
	switch {
	case !isConstant(update.Value) || drift == 0:
		return !moves
	case !update.Assigns:
		return update.Value.Constant.Sign() == -drift
	case moves:
		// A move that sets a clock to an opening time is no refill.
		return len(update.When) == 0 && update.Value.Constant.Cmp(x.task.Fluents[update.Fluent].Init) != drift
	}
	isForward := func(fact fdr.Fact) bool { return x.keepsBehind(fact, update) }
	return !slices.ContainsFunc(operator.Pre, isForward) && !slices.ContainsFunc(update.When, isForward)
}

// keepsBehind reports whether a condition holds only where an assignment goes with the drift, as a wait's does.
func (x *Index) keepsBehind(fact fdr.Fact, update fdr.Update) bool {
	term, sense := x.boundOf(fact)
	if sense == 0 || term.Fluent != update.Fluent {
		return false
	}
	after := new(big.Rat).Mul(term.Coefficient, update.Value.Constant)
	after.Add(after, x.task.Variables[fact.Var].Comparison.Value.Constant)
	return sense*term.Coefficient.Sign() == -int(x.Drift[update.Fluent]) && sense*after.Sign() <= 0
}

// DriftsTowards reports whether a fact is a bound that its fluent's drift will meet, as an opening time is.
func (x *Index) DriftsTowards(fact fdr.Fact) bool {
	term, sense := x.boundOf(fact)
	return sense != 0 && sense*term.Coefficient.Sign() == int(x.Drift[term.Fluent])
}

// boundOf returns the only term of a linear comparison, and 1 if the fact wants
// it large or -1 if small. For any other fact that is 0.
func (x *Index) boundOf(fact fdr.Fact) (term fdr.Term, sense int) {
	comparison := x.task.Variables[fact.Var].Comparison
	if comparison == nil || len(comparison.Value.Products) > 0 || len(comparison.Value.Terms) != 1 {
		return term, 0
	}
	return comparison.Value.Terms[0], 2*int(fact.Value) - 1
}
