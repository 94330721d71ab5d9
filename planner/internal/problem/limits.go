package problem

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
)

// looseSteps is how many of the most harmful steps a limit must outlast to be
// called loose. A wrong guess costs only the search for one plan.
const looseSteps = 16

// WithoutLooseLimits returns the task less the fluents that only serve limits
// far from the start, or nil if it has none. Every plan of the task is, less
// the steps that change only those fluents, a plan of the result that costs no
// more. Actions keep their indices.
func WithoutLooseLimits(task *fdr.Task) *fdr.Task {
	if len(task.Fluents) == 0 {
		return nil
	}
	a := newLimitAnalysis(task)
	for a.keepWhatIsRead() {
	}
	if !slices.Contains(a.isKept, false) {
		return nil
	}
	relaxed := a.project()
	if widenRanges(relaxed) && divides(relaxed) {
		return nil
	}
	return relaxed
}

type limitAnalysis struct {
	task *fdr.Task
	// isKept is by fluent, and only grows.
	isKept []bool
	// motions has, by fluent, what one step can do to it.
	motions []motion
	// margins has, by fact of a comparison, whether it is loose.
	margins map[fdr.Fact]bool
}

// motion bounds what is added to a fluent in one step, and the values that it is ever set to.
type motion struct{ fall, rise, least, most float64 }

func newLimitAnalysis(task *fdr.Task) *limitAnalysis {
	a := &limitAnalysis{task: task, isKept: make([]bool, len(task.Fluents)), margins: map[fdr.Fact]bool{}}
	for _, fluent := range task.Fluents {
		a.motions = append(a.motions, motion{least: fixed.ToFloat(fluent.Init), most: fixed.ToFloat(fluent.Init)})
	}
	for _, operator := range task.Operators {
		for _, update := range operator.Updates {
			a.note(update)
		}
	}
	return a
}

func (a *limitAnalysis) note(update fdr.Update) {
	m := &a.motions[update.Fluent]
	value := fixed.ToFloat(update.Value.Constant)
	switch {
	case len(update.Value.Terms)+len(update.Value.Products) > 0:
		a.isKept[update.Fluent] = true
	case update.Assigns:
		m.least, m.most = min(m.least, value), max(m.most, value)
	default:
		m.fall, m.rise = min(m.fall, value), max(m.rise, value)
	}
}

// isLoose reports whether a fact about a comparison outlasts looseSteps.
func (a *limitAnalysis) isLoose(fact fdr.Fact) bool {
	if loose, known := a.margins[fact]; known {
		return loose
	}
	value := a.task.Variables[fact.Var].Comparison.Value
	sign := float64(2*fact.Value - 1)
	margin := sign * fixed.ToFloat(value.Constant)
	for _, term := range value.Terms {
		m, weight := a.motions[term.Fluent], sign*fixed.ToFloat(term.Coefficient)
		margin += min(weight*(m.least+looseSteps*m.fall), weight*(m.most+looseSteps*m.rise))
	}
	a.margins[fact] = margin > 0 && len(value.Products) == 0
	return a.margins[fact]
}

// keepWhatIsRead keeps the fluents that anything but a loose limit reads, and
// reports whether that added any.
func (a *limitAnalysis) keepWhatIsRead() bool {
	before := slices.Clone(a.isKept)
	a.keepUnlessLoose(a.task.Goal)
	for _, axiom := range a.task.Axioms {
		a.keepCompared(axiom.Body...)
	}
	for _, action := range a.task.Actions {
		for _, surcharge := range action.Surcharges {
			a.keepCompared(surcharge.When...)
			a.keep(surcharge.Extra)
		}
	}
	for i := range a.task.Operators {
		operator := &a.task.Operators[i]
		if a.doesAnything(operator) {
			a.keepUnlessLoose(operator.Pre)
		}
		for _, effect := range operator.Conditional {
			a.keepCompared(effect.When...)
		}
		for _, update := range operator.Updates {
			if a.isKept[update.Fluent] {
				a.keepCompared(update.When...)
				a.keep(update.Value)
			}
		}
	}
	return !slices.Equal(before, a.isKept)
}

func (a *limitAnalysis) doesAnything(operator *fdr.Operator) bool {
	return len(operator.Effects)+len(operator.Conditional) > 0 ||
		slices.ContainsFunc(operator.Updates, func(update fdr.Update) bool { return a.isKept[update.Fluent] })
}

func (a *limitAnalysis) keepUnlessLoose(facts []fdr.Fact) {
	for _, fact := range facts {
		if a.task.Variables[fact.Var].Comparison != nil && !a.isLoose(fact) {
			a.keepCompared(fact)
		}
	}
}

func (a *limitAnalysis) keepCompared(facts ...fdr.Fact) {
	for _, fact := range facts {
		if comparison := a.task.Variables[fact.Var].Comparison; comparison != nil {
			a.keep(comparison.Value)
		}
	}
}

func (a *limitAnalysis) keep(value *fdr.Expression) {
	if value == nil {
		return
	}
	for _, term := range value.Terms {
		a.isKept[term.Fluent] = true
	}
	for _, product := range value.Products {
		a.keep(product.Left)
		a.keep(product.Right)
	}
}
