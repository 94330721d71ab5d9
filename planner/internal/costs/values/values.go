// Package values keeps what is known of the values of estimated functions. Each is a label
// of the one ledger, so it is asked, cached, shared and counted as an action's cost is.
package values

import (
	"context"
	"math/big"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/ledger"
	"github.com/plandem-go/plandem/internal/memory/atomset"
	"github.com/plandem-go/plandem/pddl/ast"
	"github.com/plandem-go/plandem/planner/internal/check/replay"
	"github.com/plandem-go/plandem/planner/internal/costs/costing"
)

// statedScale is how many decimal places of the PDDL's numbers a request has.
const statedScale fixed.Scale = 6

// Subject is a value that some step may read.
type Subject struct {
	// Value has a function for its Predicate.
	Value ast.Atom
	// Name is that of the function or, for a cost, of the action.
	Name string
	// Stated is the PDDL's own number, or nil.
	Stated *big.Rat
	// IsNeeded tells that a reachable step cannot do without it.
	IsNeeded bool
}

// Book is what is known of the values. Call Release when done.
type Book struct {
	*costing.Costs
	// Subjects is by label.
	Subjects []Subject
	labels   atomset.Set
	states   *states
	// particular lists, by label, the states of which more is known than its rules say.
	particular  map[int32][]uint32
	particulars int64
}

// Open takes distinct subjects, and the task grounded with its whole state. It asks nothing.
func Open(ctx context.Context, external costing.External, subjects []Subject, grounded *fdr.Task) (_ *Book, err error) {
	b := &Book{Subjects: subjects, states: newStates(external.Task, grounded), particular: map[int32][]uint32{}}
	actions := costing.Actions{Scale: statedScale, States: b.states}
	for _, subject := range subjects {
		b.labels.Add(subject.Value)
		label := fdr.Action{Name: subject.Name, Args: make([]string, len(subject.Value.Args))}
		for i, object := range subject.Value.Args {
			label.Args[i] = external.Task.Objects[object]
		}
		if stated := subject.Stated; stated != nil && stated.Sign() > 0 {
			state(&label, stated)
		}
		actions.List = append(actions.List, label)
	}
	if b.Costs, err = external.Costs(ctx, actions); err != nil {
		return nil, err
	}
	return b, nil
}

// state leaves out a number that is too large, such as a stand-in for "no idea".
func state(label *fdr.Action, stated *big.Rat) {
	down, up, err := statedScale.FromRat(stated)
	if err != nil {
		return
	}
	label.Cost, label.Slack = down, up-down
	if up != down {
		label.Exact = stated
	}
}

// Release frees the ledger.
func (b *Book) Release() { b.Asker.Release() }

// Label is -1 for a value that is no Subject.
func (b *Book) Label(value ast.Atom) int32 { return int32(b.labels.Find(value)) }

// Version changes whenever more is known.
func (b *Book) Version() int64 {
	return b.Answered() + b.particulars + int64(b.Revision+b.Retractions)
}

// Known is what the answers say of a value in some states.
type Known struct {
	// Span has no Lower if the value is undefined.
	replay.Span
	// Level is the last that has answered, and Next the one to ask.
	Level, Next int32
	// IsChecked tells that the value has an upper bound or no level left. Otherwise it may yet prove undefined.
	IsChecked bool
	// IsUndecided tells that the last level could not say whether there is a value.
	IsUndecided bool
	// guess is the estimator's own, or 0.
	guess float64
}

// IsDefined is false once an estimator has ruled the value out.
func (k Known) IsDefined() bool { return k.Lower != nil }

// IsFinal reports whether no level is left to ask.
func (k Known) IsFinal() bool { return k.Next > ledger.AllLevels }

func (b *Book) known(progress ledger.Progress, lower, upper *big.Rat) Known {
	known := Known{
		Span: replay.Span{Lower: lower, Upper: upper}, Level: int32(progress.Level), Next: progress.Next,
		IsChecked: progress.IsChecked(), IsUndecided: progress.Undecided,
	}
	if progress.GuessLevel != 0 {
		known.guess = float64(progress.Guess) / float64(b.Scale.One())
	}
	return known
}

func (b *Book) at(edge ledger.Edge) Known {
	progress := *b.Known(edge)
	lower, upper := b.Exact(edge)
	return b.known(progress, lower, upper)
}

func (b *Book) under(label int32, rules []ledger.Rule) Known {
	lower, upper := b.ExactUnder(label, rules)
	return b.known(b.Under(label, rules), lower, upper)
}

// Needed lists the values of Shared that some step cannot do without.
func (b *Book) Needed(level int32) (edges []ledger.Edge) {
	for _, edge := range b.Shared(level) {
		if b.Subjects[edge.Label].IsNeeded {
			edges = append(edges, edge)
		}
	}
	return edges
}
