package ledger

import (
	"errors"
	"fmt"
	"math"
)

// Budget limits the calls of a run.
type Budget struct {
	// Calls has a limit for each level. A missing or negative entry is none.
	Calls []int64
	// Price is that of one call at each level, and MaxSpend limits their sum.
	Price    []float64
	MaxSpend *float64
}

// BudgetError reports that a level may not be asked again. The answers that
// the budget still covered are saved.
type BudgetError struct {
	Level int
	// Spend tells that money ran out, not calls.
	Spend bool
}

func (e *BudgetError) Error() string {
	if e.Spend {
		return fmt.Sprintf("the budget of Options.MaxSpend ran out at level %d", e.Level)
	}
	return fmt.Sprintf("the budget of calls at level %d ran out", e.Level)
}

// ErrHeldBack reports that the budget has only those calls left that HoldBack keeps.
var ErrHeldBack = errors.New("the rest of the budget is held back")

// HoldBack keeps so many calls of each level's budget from being made, and returns what was kept before.
func (l *Ledger) HoldBack(calls []int64) (before []int64) {
	before, l.held = l.held, calls
	return before
}

// Affords reports whether the budget covers so many more calls at every level.
func (l *Book) Affords(calls int64) bool {
	committed := 0.0
	for level := 1; level <= len(l.Calls); level++ {
		if min(l.leftByCount(level), l.leftByPrice(level, committed)) < calls {
			return false
		}
		if price := l.config.Budget.Price; level <= len(price) {
			committed += price[level-1] * float64(calls)
		}
	}
	return true
}

// Unlimited is the CallsLeft of a level without a budget.
const Unlimited = math.MaxInt64

// Worth is the price of so many calls at each level.
func (l *Book) Worth(calls []int64) (total float64) {
	for level, price := range l.config.Budget.Price {
		total += price * float64(calls[level])
	}
	return total
}

// CallsLeft is how many calls the budget allows if all go to one level.
func (l *Book) CallsLeft(level int) int64 {
	return min(l.leftByCount(level), l.leftByPrice(level, 0))
}

func (l *Book) leftByCount(level int) int64 {
	if limits := l.config.Budget.Calls; level <= len(limits) && limits[level-1] >= 0 {
		return limits[level-1] - l.Calls[level-1]
	}
	return Unlimited
}

func (l *Book) leftByPrice(level int, committed float64) int64 {
	// Three calls of 0.1 must fit into 0.3.
	const tolerance = 1 + 1e-12
	budget := l.config.Budget
	if budget.MaxSpend == nil || level > len(budget.Price) || budget.Price[level-1] == 0 {
		return Unlimited
	}
	return int64(min((*budget.MaxSpend*tolerance-l.Worth(l.Calls)-committed)/budget.Price[level-1], Unlimited/2))
}

// refusal is nil if the budget covers a call beside some that are about to be made.
func (l *Ledger) refusal(level int, planned []int64) error {
	switch {
	case l.leftByCount(level) <= planned[level-1]:
		return &BudgetError{Level: level}
	case l.leftByPrice(level, l.Worth(planned)) < 1:
		return &BudgetError{Level: level, Spend: true}
	case l.held != nil && l.CallsLeft(level)-planned[level-1] <= l.held[level-1]:
		return ErrHeldBack
	}
	return nil
}
