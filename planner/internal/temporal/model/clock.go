package model

import (
	"math/big"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/pddl/ast"
)

// Time counts ticks.
type Time = int64

const (
	// Never is later than any time. A few of them add up without overflow.
	Never Time = 1 << 60
	// Horizon bounds the times of a plan, so that a float64 holds them exactly.
	Horizon Time = 1 << 53
	// A tick has usualPlaces decimals, or up to mostPlaces if the task's own times have that many.
	usualPlaces, mostPlaces = 6, 9
)

// Clock says what a tick is.
type Clock struct {
	// PerUnit is the ticks in one unit of the task's time.
	PerUnit int64
	// Separation is the least time between two events that interfere.
	Separation Time
}

// NewClock has the decimals of a task's own times.
func NewClock(task *ast.Task, epsilon *big.Rat) Clock {
	places := usualPlaces
	note := func(x *big.Rat) {
		if needed, isExact := x.FloatPrec(); isExact && needed <= mostPlaces {
			places = max(places, needed)
		}
	}
	note(epsilon)
	for _, change := range task.Timed {
		note(change.Time)
	}
	var noteAll func(e *ast.Expression)
	noteAll = func(e *ast.Expression) {
		switch e.Kind {
		case ast.Number:
			note(e.Value)
		case ast.Call:
			for _, entry := range task.Functions[e.Function].Values {
				note(entry.Value)
			}
		}
		for _, part := range e.Parts {
			noteAll(part)
		}
	}
	for _, action := range task.Actions {
		if action.Durative != nil {
			for _, constraint := range action.Durative.Constraints {
				noteAll(constraint.Value)
			}
		}
	}
	clock := Clock{PerUnit: fixed.Scale(places).One()}
	clock.Separation = clock.ceiling(fixed.Exactly(epsilon))
	return clock
}

// Number is a time in the task's own unit.
func (c Clock) Number(time Time) fixed.Rational { return fixed.Whole(time).Quo(fixed.Whole(c.PerUnit)) }

// Ticks is a number in ticks, not rounded.
func (c Clock) Ticks(x fixed.Rational) fixed.Rational { return x.Mul(fixed.Whole(c.PerUnit)) }

// Floor rounds down, to no more than Never in size.
func Floor(x fixed.Rational) Time {
	whole, fits := x.Floor().Int64()
	if !fits {
		return Never * Time(x.Sign())
	}
	return min(max(whole, -Never), Never)
}

func (c Clock) floor(x fixed.Rational) Time   { return Floor(c.Ticks(x)) }
func (c Clock) ceiling(x fixed.Rational) Time { return -c.floor(x.Neg()) }

// Duration is how long a step may take.
type Duration struct {
	Least, Most Time
	// Exact is the number that an equation gives it, before rounding. It is 0 where there is none.
	Exact fixed.Rational
}

// IsFixed reports that there is no choice.
func (d Duration) IsFixed() bool { return d.Least == d.Most }

// restrict adds a constraint, and reports that some duration is left. It
// rounds down, so that no bound is raised by rounding.
func (c Clock) restrict(d *Duration, relation ast.Relation, value fixed.Rational) bool {
	rounded := c.floor(value)
	if rounded == 0 {
		rounded = Time(value.Sign()) // a step that takes no time is another thing altogether
	}
	switch relation {
	case ast.Less:
		d.Most = min(d.Most, c.ceiling(value)-1)
	case ast.Greater:
		d.Least = max(d.Least, c.floor(value)+1)
	case ast.AtMost:
		d.Most = min(d.Most, rounded)
	case ast.AtLeast:
		d.Least = max(d.Least, rounded)
	case ast.Exactly:
		d.Least = max(d.Least, rounded)
		d.Most = min(d.Most, rounded)
		d.Exact = value
	}
	return d.Least <= d.Most
}
