package costing

import (
	"context"
	"errors"
	"iter"
	"math/big"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/arena"
	"github.com/plandem-go/plandem/pddl"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/costs/given"
)

// Rules say how a ledger asks. Its Config explains them.
type Rules struct {
	Budget            ledger.Budget
	Concurrency       int
	Attempts          int
	TrustLater, Eager bool
}

// External is a user's estimator with its settings.
type External struct {
	Rules
	Task      *ast.Task
	Estimator estimators.Estimator
	Cache     estimators.Cache
	Warn      func(pddl.Diagnostic)
	// NeedsUpper forbids skipping levels: a later one may leave out its upper bound.
	NeedsUpper bool
}

func (e External) warn(message string) {
	e.Warn(pddl.Diagnostic{Severity: pddl.Warning, Message: message})
}

// Failure marks an error as the estimator's or its cache's.
type Failure struct{ error }

// Fail marks an error as a Failure.
func Fail(err error) error { return Failure{err} }

func (f Failure) Unwrap() error { return f.error }

// tabular is an estimator that knows each action's ladder without being asked.
type tabular interface {
	Ladder(action string, args []string) (levels []int, nested bool)
	Cover(actions iter.Seq2[string, []string]) ([]pddl.Diagnostic, error)
	HasNoRoute(action string, args []string) bool
	MatchAll(exists func(action string, args []string) bool)
	Unmatched() []pddl.Diagnostic
}

// IsInMemory reports whether an estimator's calls are mere look-ups.
func IsInMemory(estimator estimators.Estimator) bool {
	_, ok := estimator.(tabular)
	return ok
}

// answerScale is how many decimal places of an answer are kept.
const answerScale fixed.Scale = 6

// Costs returns a ledger that asks the estimator.
func (e External) Costs(ctx context.Context, actions Actions) (c *Costs, err error) {
	c = &Costs{actions: actions}
	a := &asker{External: e, Costs: c, description: actions.describe(e.Estimator)}
	a.schemas = given.ReadSchemas(e.Task, a.description.Functions)
	c.hasFloor = a.description.Floor
	if err := a.schemas.Ignore(a.description.Ignores, e.warn); err != nil {
		return nil, Failure{err}
	}
	if err := e.CheckCover(actions.List); err != nil {
		return nil, err
	}
	config := ledger.Config{
		Budget: e.Budget, Concurrency: e.Concurrency, Attempts: e.Attempts, TrustLater: e.TrustLater, Eager: e.Eager,
		MayVolunteer: !IsInMemory(e.Estimator),
		Ask:          a.ask, Read: actions.States.Read, Variant: actions.variant, Name: actions.name, Warn: e.warn,
	}
	if e.Cache != nil {
		config.Memory = memory{a}
	}
	for _, scope := range a.description.Levels {
		config.PerEdge = append(config.PerEdge, scope == estimators.PerEdge)
	}
	config.Ladders = a.ladders()
	isStated := func(label int32) bool { return a.description.Floor || len(config.Ladders[label].Levels) == 0 }
	c.Scale = scaleOfAnswers(actions.Scale, actions.costliest(isStated))
	c.Rounded, config.Scale = actions.anyRounded() || c.Scale < actions.Scale, c.Scale
	config.Base = func(from []uint64, label int32) ledger.Interval {
		if !isStated(label) {
			return ledger.Unbounded
		}
		cost := rescale(actions.cost(from, label), actions.Scale, c.Scale)
		if len(config.Ladders[label].Levels) > 0 {
			cost.Upper = fixed.Infinite
		}
		return cost
	}
	for label := range int32(len(actions.List)) {
		ladder := &config.Ladders[label]
		if ladder.Base = config.Base(nil, label); a.isListedInfeasible(ctx, label, ladder.Levels) {
			ladder.Base = ledger.Exactly(fixed.Infinite)
		}
	}
	c.open(ledger.New(config))
	c.exact = a.exactBounds
	return c, ctx.Err()
}

// scaleOfAnswers is as near answerScale as the PDDL's costs allow. Those that
// are printed floats give up their last digits, to leave room for large answers.
func scaleOfAnswers(scale fixed.Scale, costliest fixed.Cost) fixed.Scale {
	const enoughDigits = 1e10
	if costliest == 0 {
		return answerScale
	}
	for ; scale < answerScale && costliest < fixed.MaxEdge/1000; scale++ {
		costliest *= 10
	}
	for ; scale > answerScale && costliest > enoughDigits; scale-- {
		costliest /= 10
	}
	return scale
}

// ladders leaves each Base unset.
func (a *asker) ladders() []ledger.Ladder {
	var allLevels []int
	for level := range a.description.Levels {
		allLevels = append(allLevels, level+1)
	}
	ladders, classes := arena.Slice[ledger.Ladder](len(a.actions.List)), map[classKey]int32{}
	table, isTable := a.Estimator.(tabular)
	for label, action := range a.actions.List {
		ladder := &ladders[label]
		ladder.Varies = a.actions.varies(int32(label))
		if a.actions.isInternal(int32(label)) {
			continue
		}
		if isTable {
			ladder.Levels, ladder.Nested = table.Ladder(action.Name, action.Args)
		} else if Covers(a.description, action.Name) {
			ladder.Levels, ladder.Nested = allLevels, a.description.Nested && !a.NeedsUpper
			ladder.Class = a.classOf(action, classes)
		}
	}
	return ladders
}

// classOf numbers the actions whose requests differ only in what is ignored.
func (a *asker) classOf(action fdr.Action, classes map[classKey]int32) int32 {
	if len(a.description.Ignores) == 0 {
		return 0
	}
	schema := a.schemas.Of(action.Name, action.Args)
	if !schema.IgnoresAny() {
		return 0
	}
	key := classKey{name: action.Name, args: strings.Join(schema.Mask(action.Args), " "), cost: action.Cost, surcharged: len(action.Surcharges) > 0}
	if action.Exact != nil {
		key.exact = action.Exact.String()
	}
	if classes[key] == 0 {
		classes[key] = int32(len(classes) + 1)
	}
	return classes[key]
}

// classKey is equal for the actions that one answer serves.
type classKey struct {
	name, args, exact string
	cost              int64
	surcharged        bool
}

// isListedInfeasible reads ahead in a table, since what that says is known
// whether or not a search gets to the level.
func (a *asker) isListedInfeasible(ctx context.Context, label int32, levels []int) bool {
	table, isTable := a.Estimator.(tabular)
	if action := &a.actions.List[label]; !isTable || len(levels) < 2 {
		return isTable && !a.actions.isInternal(label) && table.HasNoRoute(action.Name, action.Args)
	}
	return slices.ContainsFunc(levels, func(level int) bool {
		query := ledger.Query{Label: label, Level: level}
		answers, err := a.Estimator.Estimate(ctx, []estimators.Request{a.request(query)})
		if err != nil || !answers[0].Infeasible { // a fault counts only if the level is asked
			return false
		}
		_, err = a.convert(query, answers[0])
		return err == nil
	})
}

// exactBounds intersects an edge's answers as they were stated.
func (a *asker) exactBounds(edge ledger.Edge) (lower, upper *big.Rat) {
	answers, baseHolds := a.Answers(edge)
	return a.intersect(edge, answers, baseHolds)
}

func (c *Costs) intersect(edge ledger.Edge, answers []ledger.Answer, baseHolds bool) (lower, upper *big.Rat) {
	if lower = new(big.Rat); !c.HasLevels(edge.Label) {
		lower = c.actions.exactCost(c.VertexOf(edge), edge.Label)
		return lower, lower
	} else if c.hasFloor && baseHolds {
		lower = c.actions.exactCost(c.VertexOf(edge), edge.Label)
	}
	for _, answer := range answers {
		if least := fixed.Decimal(answer.Stated.Lower); least.Cmp(lower) > 0 {
			lower = least
		}
		if answer.Upper < fixed.Infinite {
			if most := fixed.Decimal(answer.Stated.Upper); upper == nil || most.Cmp(upper) < 0 {
				upper = most
			}
		}
	}
	if upper != nil && upper.Cmp(lower) < 0 { // by noise
		upper = lower
	}
	return lower, upper
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}

// IsEstimatorFailure reports whether an error is the estimator's fault.
func IsEstimatorFailure(err error) bool {
	return errors.As(err, &Failure{}) || errors.As(err, new(*ledger.ContradictionError))
}
