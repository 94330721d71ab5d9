package timeline

import (
	"cmp"
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// Amounts count whole grains, rounded to the safe side. Sums of many that are at most mostGrains do not overflow.
const grainsPerUnit, mostGrains = 1_000_000, 1 << 48

// A capacity is a number that whole actions borrow from, such as the racks of an
// oven. Like a lock it is booked in any order, but by as many at once as it can serve.
type capacity struct {
	// shares is sorted by start. None has been longer than longest.
	shares  []share
	longest model.Time
}

// share is a booking of a part of a capacity.
type share struct {
	booking
	// room is how much more could be out on loan at its start.
	amount, room int64
}

// loan is a model.Loan in grains.
type loan struct {
	capacity, fluent int32
	amount, needs    int64
	// perUnit has the loan's sign.
	perUnit fixed.Rational
}

func (t *Tables) findCapacities() {
	// All loans of a fluent must change it the same way, so the first one decides.
	firstOf := map[int32]loan{}
	for i := range t.Actions {
		for _, source := range t.Loans(&t.Actions[i]) {
			l := loan{capacity: int32(len(firstOf)), fluent: source.Fluent, perUnit: fixed.Whole(int64(source.Sign) * grainsPerUnit)}
			l.amount, l.needs = -model.Floor(inGrains(source.Amount).Neg()), -model.Floor(inGrains(source.Needs).Neg())
			if source.IsStrict {
				l.needs = model.Floor(inGrains(source.Needs)) + 1
			}
			first, isKnown := firstOf[l.fluent]
			if max(l.amount, l.needs, -l.needs) > mostGrains || isKnown && first.perUnit.Sign() != source.Sign {
				continue
			}
			if isKnown {
				l.capacity = first.capacity
			} else {
				firstOf[l.fluent] = l
			}
			t.loans[i] = append(t.loans[i], l)
			t.lend(i, t.FluentPlaces[l.fluent])
		}
	}
	t.capacityCount = len(firstOf)
}

func inGrains(x fixed.Rational) fixed.Rational { return x.Mul(fixed.Whole(grainsPerUnit)) }

// spare is how much may be out on loan when a loan starts. In the sequence, all others have been given back.
func (t *Timeline) spare(l *loan) int64 {
	return min(model.Floor(t.machine.Numbers[l.fluent].Mul(l.perUnit)), mostGrains) - l.needs
}

// from is the index of the first share that starts at a time or later.
func (c *capacity) from(time model.Time) int {
	at, _ := slices.BinarySearchFunc(c.shares, time, func(s share, time model.Time) int { return cmp.Compare(s.start, time) })
	return at
}

// loadAt sums the shares that are under way at a time, and returns the one that ends first.
func (c *capacity) loadAt(time model.Time) (load int64, first booking) {
	first.end = model.Never
	for _, s := range c.shares[c.from(time-c.longest):c.from(time)] {
		if s.end > time {
			load += s.amount
			if s.end < first.end {
				first = s.booking
			}
		}
	}
	return load, first
}

// avoid returns an entry's own times if a loan fits there, and otherwise later ones to try.
// A start reads the number, so it keeps its distance from all other starts and ends.
func (t *Timeline) avoid(e *entry, l *loan) (start, end model.Time) {
	c, gap := &t.capacities[l.capacity], t.Separation
	near := c.shares[c.from(e.start-c.longest-gap):c.from(e.end+gap)]
	t.work += heuristic.Work(workPerEvent + 2*workPerSlot*len(near))
	start, end = e.start, e.end
	putOff := func(time *model.Time, until model.Time, by int32) {
		if until > *time {
			*time, e.blocker = until, by
		}
	}
	if load, first := c.loadAt(e.start); load > max(t.spare(l), 0) {
		putOff(&start, first.end+gap, first.entry)
	}
	isNear := func(a, b model.Time) bool { return max(a-b, b-a) < gap }
	for _, s := range near {
		if isNear(s.end, e.start) {
			putOff(&start, s.end+gap, s.entry)
		}
		if isNear(s.start, e.start) || e.start < s.start && s.start < e.end && s.room < l.amount {
			putOff(&start, s.start+gap, s.entry)
		}
		if isNear(s.start, e.end) {
			putOff(&end, s.start+gap, s.entry)
		}
	}
	return start, end
}

func (t *Timeline) takeShare(l *loan, b booking) {
	c := &t.capacities[l.capacity]
	load, _ := c.loadAt(b.start)
	c.changeRoom(b, -l.amount)
	c.shares = slices.Insert(c.shares, c.from(b.start), share{b, l.amount, t.spare(l) - load})
	c.longest = max(c.longest, b.end-b.start)
	t.work += workPerEvent
}

func (c *capacity) returnShare(b booking) {
	at := c.from(b.start)
	amount := c.shares[at].amount
	c.shares = slices.Delete(c.shares, at, at+1)
	c.changeRoom(b, amount)
}

// changeRoom changes that of the shares which start during a booking.
func (c *capacity) changeRoom(b booking, change int64) {
	for i := c.from(b.start); i < len(c.shares) && c.shares[i].start < b.end; i++ {
		c.shares[i].room += change
	}
}
