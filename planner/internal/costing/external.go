package costing

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/plandem-go/plandem/estimators"
	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/pddl"
)

// External is a user's estimator with its settings.
type External struct {
	Estimator estimators.Estimator
	Cache     estimators.Cache
	Budget    []int64
	Warn      func(pddl.Diagnostic)
	// NeedsUpper forbids skipping levels: a later one may leave out its upper bound.
	NeedsUpper bool
	// OnInfeasible, if set, hears of the actions that an answer removes.
	OnInfeasible func(label int32)
}

func (e External) warn(message string) {
	e.Warn(pddl.Diagnostic{Severity: pddl.Warning, Message: message})
}

// Failure marks an error as the estimator's or its cache's.
type Failure struct{ error }

func (f Failure) Unwrap() error { return f.error }

// tabular is an estimator that knows each action's ladder without being asked.
type tabular interface {
	Ladder(action string, args []string) (levels []int, nested bool)
	MatchAll(exists func(action string, args []string) bool)
	Unmatched() []pddl.Diagnostic
}

// answerScale is how many decimal places of an answer are kept.
const answerScale fixed.Scale = 6

// CheckDescription refuses a description that cannot be planned with.
func CheckDescription(description estimators.Description) error {
	if len(description.Levels) == 0 {
		return Failure{errors.New("the estimator describes no levels")}
	}
	for i, scope := range description.Levels {
		if scope != estimators.PerAction && scope != estimators.PerEdge {
			return Failure{fmt.Errorf("the estimator describes level %d as %q, which is neither \"action\" nor \"edge\"", i+1, scope)}
		}
	}
	return nil
}

// Ledger returns a ledger that asks the estimator, and the scale of its bounds.
func (e External) Ledger(actions Actions) (*ledger.Ledger, fixed.Scale) {
	a := &asker{External: e, actions: actions, description: e.Estimator.Describe(), scale: scaleOfAnswers(actions)}
	config := ledger.Config{Budget: e.Budget, Ask: a.ask, Variant: actions.variant, Name: actions.name, Scale: a.scale, Warn: e.warn}
	if e.Cache != nil {
		config.Recall = a.recall
	}
	for i, scope := range a.description.Levels {
		config.PerEdge, a.allLevels = append(config.PerEdge, scope == estimators.PerEdge), append(a.allLevels, i+1)
	}
	config.Ladders = make([]ledger.Ladder, len(actions.List))
	config.Base = func(from []uint64, label int32) ledger.Interval {
		cost := rescale(actions.cost(from, label), actions.Scale, a.scale)
		switch {
		case len(config.Ladders[label].Levels) == 0:
			return cost
		case a.description.Floor:
			return ledger.Interval{Lower: cost.Lower, Upper: fixed.Infinite}
		}
		return ledger.Unbounded
	}
	for label, action := range actions.List {
		ladder := &config.Ladders[label]
		ladder.Levels, ladder.Nested = a.ladder(action)
		ladder.Base, ladder.Varies = config.Base(nil, int32(label)), actions.varies(int32(label))
	}
	return ledger.New(config), a.scale
}

// scaleOfAnswers is as near answerScale as the PDDL's costs allow. Those that
// are printed floats give up their last digits, to leave room for large answers.
func scaleOfAnswers(actions Actions) fixed.Scale {
	const enoughDigits = 1e10
	scale, dearest := actions.Scale, actions.dearest()
	for ; scale < answerScale && dearest < fixed.MaxEdge/1000; scale++ {
		dearest *= 10
	}
	for ; scale > answerScale && dearest > enoughDigits; scale-- {
		dearest /= 10
	}
	return scale
}

func (a *asker) ladder(action fdr.Action) (levels []int, nested bool) {
	if table, ok := a.Estimator.(tabular); ok {
		return table.Ladder(action.Name, action.Args)
	}
	if names := a.description.Actions; len(names) > 0 && !containsFold(names, action.Name) {
		return nil, true
	}
	return a.allLevels, a.description.Nested && !a.NeedsUpper
}

func containsFold(names []string, name string) bool {
	return slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
}
