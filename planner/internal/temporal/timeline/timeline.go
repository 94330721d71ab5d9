// Package timeline schedules a sequence of moves, each as early as the order of
// its causes and of the events that it interferes with allows. It runs them on
// the exact model, so a sequence that it accepts is valid wherever it came from.
//
// A move that misses its last window is not refused, but counted as late. That
// gives the finders a slope towards the plans that keep their deadlines.
package timeline

import (
	"slices"

	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/planner/internal/temporal/model"
)

// The work of some steps, as measured.
const workPerEvent, workPerSlot, workPerFormula = 60, 4, 12

const nobody = -1

// Timeline is a stack of moves. One goroutine may use it at a time.
type Timeline struct {
	*Tables
	machine *model.Machine
	entries []entry
	// slots has the model's, and then each lock's barrier.
	slots      []label
	raised     []raised
	bookings   [][]booking
	capacities []capacity
	totals
	// running lists the entries of the starts whose ends are still to come.
	running []int32

	// scratch is where Tightened works.
	scratch *Timeline

	first, second model.Access
	work          heuristic.Work
}

// label is the earliest time for the users of a slot, and the entry that it is owed to.
type label struct {
	time model.Time
	by   int32
}

type raised struct {
	slot   model.Slot
	before label
}

// totals describe all moves so far.
type totals struct {
	makespan, late model.Time
	cost           fixed.Rational
	// passed counts the timed events, and overruns the entries that overrun.
	passed, overruns int32
}

type entry struct {
	model.Move
	start, end model.Time
	duration   model.Duration
	blocker    int32
	// opened is an End's start.
	opened int32
	// notBefore is how far a later move has pushed a start back, and pushed the first entry that this move did that to.
	notBefore model.Time
	pushed    int32
	// wish is the notBefore that it was pushed with.
	wish model.Time

	// These restore what was before it.
	before                totals
	stateMark, raisedMark int
}

// New returns an empty timeline.
func (t *Tables) New() *Timeline {
	return &Timeline{
		Tables: t, machine: t.NewMachine(), bookings: make([][]booking, t.locks), capacities: make([]capacity, t.capacityCount),
		slots: slices.Repeat([]label{{by: nobody}}, t.Slots()+t.locks), work: heuristic.Work(4 * t.Slots()),
	}
}

// Push adds a move. If there is then no schedule, it changes nothing and returns false.
//
// An end that must wait pushes its start back, and all that depends on that, so
// the moves since are placed again. As in Bellman and Ford's algorithm, needing
// more rounds than there are starts to push shows a cycle.
func (t *Timeline) Push(move model.Move) bool { return t.push(move, 0) }

func (t *Timeline) push(move model.Move, notBefore model.Time) bool {
	length := len(t.entries)
	delays, fits := t.place(entry{Move: move, notBefore: notBefore, wish: notBefore, pushed: int32(length)})
	if !fits || len(delays) == 0 {
		return fits
	}
	wanted, original := slices.Clone(t.entries), slices.Clone(t.entries[:length])
	t.work += heuristic.Work(30 * length)
	var moved []int32
	for rounds := 1; fits && len(delays) > 0; rounds++ {
		from := int32(length)
		for _, d := range delays {
			wanted[d.entry].notBefore = max(wanted[d.entry].notBefore, d.until)
			from = min(from, d.entry)
			if !slices.Contains(moved, d.entry) {
				moved = append(moved, d.entry)
			}
		}
		wanted[length].pushed = min(wanted[length].pushed, from)
		if fits = rounds <= len(moved); fits {
			delays, fits = t.replace(int(from), wanted)
		}
	}
	if !fits {
		t.replace(int(wanted[length].pushed), original)
	}
	return fits
}

// delay says that a start must be later.
type delay struct {
	entry int32
	until model.Time
}

// replace places some entries again, from one on.
func (t *Timeline) replace(from int, entries []entry) (all []delay, fits bool) {
	t.undo(min(from, len(t.entries)))
	for _, e := range entries[len(t.entries):] {
		delays, fits := t.place(e)
		if !fits {
			return nil, false
		}
		all = append(all, delays...)
	}
	return all, true
}

// Truncate keeps only the first moves, and takes back the delays that the others caused.
func (t *Timeline) Truncate(length int) {
	from := length
	for i := len(t.entries) - 1; i >= from; i-- {
		from = min(from, int(t.entries[i].pushed))
	}
	again := slices.Clone(t.entries[from:length])
	t.undo(from)
	for _, e := range again {
		t.push(e.Move, e.wish) // it did fit, after the same moves
	}
}

func (t *Timeline) undo(length int) {
	if length == len(t.entries) {
		return
	}
	for i := len(t.entries) - 1; i >= length; i-- {
		switch e := &t.entries[i]; e.Part {
		case model.Whole:
			t.cancel(e, int32(i))
		case model.Start:
			t.running = t.running[:len(t.running)-1]
		case model.End:
			at, _ := slices.BinarySearch(t.running, e.opened)
			t.running = slices.Insert(t.running, at, e.opened)
		}
	}
	t.restore(&t.entries[length])
	t.entries = t.entries[:length]
}

func (t *Timeline) restore(e *entry) {
	for _, r := range slices.Backward(t.raised[e.raisedMark:]) {
		t.slots[r.slot] = r.before
	}
	t.work += heuristic.Work(20 + 2*(len(t.raised)-e.raisedMark))
	t.raised = t.raised[:e.raisedMark]
	t.machine.Undo(e.stateMark)
	t.totals = e.before
}

// Makespan is when the last move so far ends.
func (t *Timeline) Makespan() model.Time { return t.makespan }

// Late sums the times by which moves have missed their windows.
func (t *Timeline) Late() model.Time { return t.late }

// Paid is what the moves so far cost, without their time.
func (t *Timeline) Paid() fixed.Rational { return t.cost }

// Times places a move.
func (t *Timeline) Times(move int) (start, end model.Time) {
	e := &t.entries[move]
	if e.Part == model.End {
		return e.end, e.end
	}
	return e.start, e.end
}

// Blocker is the move that keeps one from being sooner, or -1.
func (t *Timeline) Blocker(move int) int { return int(t.entries[move].blocker) }

// Cost is that of the moves as a plan, by the metric itself where no costs stand
// for it. They are a plan but for being late, if it reports so.
func (t *Timeline) Cost() (cost fixed.Rational, isPlan bool) {
	if len(t.running) > 0 || int(t.passed) < len(t.Timed) || !t.machine.Holds(&t.Goal) {
		return cost, false
	}
	machine, paid := t.machine, t.cost
	if t.overruns > 0 {
		if machine, paid = t.recount(); machine == nil {
			return cost, false
		}
	}
	makespan := t.Number(t.makespan)
	machine.Lasting = makespan
	if metric, isDefined := machine.Value(t.Metric); isDefined {
		return metric, true
	}
	return paid.Add(t.TimeWeight.Mul(makespan)).Add(machine.Penalty()), true
}

// Steps lists the actions that have ended.
func (t *Timeline) Steps() []model.Step {
	steps := []model.Step{}
	for _, e := range t.entries {
		if e.Part == model.Whole || e.Part == model.End {
			steps = append(steps, model.Step{Action: e.Index, Start: e.start, End: e.end})
		}
	}
	return steps
}

// TakeWork returns the work since it was last called.
func (t *Timeline) TakeWork() heuristic.Work {
	work := t.work + workPerFormula*t.machine.Steps
	t.work, t.machine.Steps = 0, 0
	return work
}
