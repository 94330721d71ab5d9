package functions

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/costs/values"
	"github.com/plandem-go/plandem/planner/internal/functions/restate"
)

// stance is what a round takes the values to be. A proof goes through the first three in turn.
type stance int

const (
	// hopeful lets each value be any within its bounds. It loses no plan, so it proves the bound.
	hopeful stance = iota
	// atUpper puts the values that can be narrowed no more at their upper bounds. It loses no checked plan.
	atUpper
	// wary asks that a step apply at both ends of those values.
	wary
	// exhausted follows the last.
	exhausted
	// guessed takes each value at what it is likely to be.
	guessed
	// answered has only the values that are checked.
	answered
)

// view is the task of one round.
type view struct {
	restate.Table
	guesser *values.Guesser
	// differs tells that the stance has changed something of the hopeful one.
	differs bool
	// isRounded tells that some value is a little below its lower bound.
	isRounded bool
}

func (r *Run) viewOf(ctx context.Context, s stance) (v view, err error) {
	cases := r.takeStock().cases
	r.latest = r.NewGuesser(cases)
	if s == guessed || s == answered {
		v.guesser = r.latest
	}
	isOpen := false
	for label, all := range cases {
		for _, c := range all {
			entry := restate.Entry{Value: r.Subjects[label].Value, Region: c.Region, IsSure: c.IsFinal() && !c.IsUndecided}
			if c.IsDefined() {
				v.differs = v.differs || r.isClosed(c.Known) && (!c.IsPoint() || !c.IsChecked)
				r.fill(&entry, s, int32(label), c.Known, v.guesser)
				isOpen = isOpen || entry.Small != nil && (!entry.IsSure || entry.Large == nil || entry.Small.Cmp(entry.Large) != 0)
			}
			v.Entries = append(v.Entries, entry)
		}
		if s == wary {
			v.Entries = append(v.Entries, r.straddles(int32(label), all)...)
		}
	}
	r.work += workPerEntry * int64(len(v.Entries))
	v.HasRewards, v.IsWary = r.HasRewards, s == wary
	if isOpen && v.guesser == nil {
		isLessBetter, err := r.isLessBetter(ctx, cases)
		v.HasIntervals = s == wary || !isLessBetter
		if s == hopeful && isLessBetter && !r.proof.mustBeExact {
			v.roundDown()
		}
		return v, err
	}
	if s == guessed {
		v.roundDown()
	}
	return v, nil
}

// straddles lets a wary step apply where earlier values leave open which case of another it is in.
func (r *Run) straddles(label int32, cases []values.Case) (entries []restate.Entry) {
	value := r.Subjects[label].Value
	if !r.Model.AllowsOverlap(value.Predicate) {
		return nil
	}
	for _, straddle := range values.Straddles(cases) {
		entry := restate.Entry{Value: value, Region: straddle.Region}
		r.fill(&entry, wary, label, straddle.Known, nil)
		if !r.Best.WantsGuarantee() { // or a step that is in one case would be taken for cheaper than it is
			entry.Cost = straddle.GreatestLower
		}
		entries = append(entries, entry)
	}
	return entries
}

// roundDown spares the searches the long fractions of printed floats.
func (v *view) roundDown() {
	for i := range v.Entries {
		entry := &v.Entries[i]
		for _, value := range []**big.Rat{&entry.Small, &entry.Cost} {
			if *value == nil || (*value).IsInt() {
				continue
			}
			if down, up, err := roundedPlaces.FromRat(*value); err == nil && down != up {
				*value, v.isRounded = roundedPlaces.Rat(down), true
			}
		}
	}
}

func (r *Run) fill(entry *restate.Entry, s stance, label int32, known values.Known, guesser *values.Guesser) {
	entry.Small, entry.Large = known.Lower, known.Upper
	if s == hopeful {
		return
	}
	isClosed := r.isClosed(known)
	if !known.IsChecked && (isClosed || s == answered) {
		entry.Small, entry.Large = nil, nil
		return
	}
	worst := cmp.Or(known.Upper, sum(known.Lower, big.NewRat(farAbove, 1)))
	cost := known.Lower
	switch {
	case isClosed && s == wary:
		entry.Small, entry.Large, entry.IsSure = worst, known.Lower, true
	case isClosed || s == answered:
		entry.Small, entry.Large, entry.IsSure = worst, worst, true
	case s == guessed:
		entry.Small = guesser.Guess(label, known, r.guesses.caution)
		cost = guesser.Guess(label, known, r.cautionInCosts())
	}
	if r.Best.WantsGuarantee() && (isClosed || s == answered) {
		cost = worst
	}
	// A cost that falls as a value rises must read the same number as the rest, or a bound is lost.
	if s != atUpper || !r.Best.WantsGuarantee() {
		entry.Cost = cost
	}
}

// cautionInCosts is great where caution in conditions has left no plan, so that
// the search for a first one keeps to the values that are known as far as it can.
func (r *Run) cautionInCosts() float64 {
	if r.guesses.ceiling < mostCaution && !r.hasCheckedPlan() {
		return mostCaution
	}
	return min(r.guesses.caution, 0)
}

// isLessBetter analyzes the task again only if its regions have new tests.
func (r *Run) isLessBetter(ctx context.Context, cases [][]values.Case) (_ bool, err error) {
	if r.Model.HasTime() { // a step may have to last until another is over
		return false, nil
	}
	tests, count := make([][]values.Literal, len(cases)), 0
	for label, all := range cases {
		for _, c := range all {
			for _, literal := range slices.Concat(c.When, slices.Concat(c.Unless...)) {
				if literal.Threshold != nil || literal.Test == values.IsTrue && r.Model.Predicates[literal.Atom.Predicate].Derived {
					tests[label] = append(tests[label], literal)
					count++
				}
			}
		}
	}
	if r.needsIntervals || count+1 == r.analyzedTests {
		return !r.needsIntervals, nil
	}
	isLessBetter, err := r.outline.IsLessBetter(ctx, func(value ast.Atom) []values.Literal { return tests[r.Label(value)] })
	r.needsIntervals, r.analyzedTests = err == nil && !isLessBetter, count+1
	return isLessBetter, err
}
