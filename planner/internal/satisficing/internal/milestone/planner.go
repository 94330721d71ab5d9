// Package milestone sees a plan as the order in which its goal variables change
// and its resources are refilled, and all other steps as ways to get from one
// such milestone to the next. It takes the milestones of a few goals out and puts
// them back where they cost least, which is large neighbourhood search, and it
// builds and repairs plans in the same way. docs/insertion.md describes it.
//
// The steps that it returns all apply, but they may leave goals unmet.
package milestone

import (
	"math"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

const anyPlace = math.MaxInt32

var (
	nowhere = fdr.Fact{Var: structure.None, Value: structure.None}
	// anything is a goal that always holds.
	anything = structure.Goal{Options: [][]fdr.Fact{nil}}
)

// Planner is one worker's memory for inserting goals.
type Planner struct {
	*meansends.Achiever
	// detailed makes milestones of all steps that do more than move a vehicle.
	detailed bool

	// hard are the goals that every plan needs, and closing those of them that have
	// no milestones. They and closingOrder, which has all goals, list the vehicles' last.
	hard, closing, closingOrder []int32
	settings                    []int32
	// tracked are the vehicles with appointments, and columns has their places by variable.
	tracked, columns []int32
	isHomeBound      []bool
	refillable       structure.Resources
	// variableBits masks the resources out of a vertex.
	variableBits []uint64
	ways         map[[2]int32][]structure.Way

	// plan is the one in hand. The changes of its step i start at firstChange[i].
	plan                      skeleton
	changes                   []fdr.Fact
	firstChange, changeCounts []int32

	insertion
	sharing
	// latestPlace is the last at which a goal may be advanced.
	latestPlace   int32
	maxBias       fixed.Cost
	salt          uint64
	path, scratch meansends.Path
}

// New returns a Planner. A detailed one keeps more of a plan than the changes of its goals.
func New(w *worker.Worker, index *structure.Index, detailed bool) *Planner {
	p := &Planner{
		Achiever: meansends.New(w, index), detailed: detailed, latestPlace: anyPlace,
		ways: map[[2]int32][]structure.Way{}, changeCounts: make([]int32, w.Layout.Basic),
		columns:      slices.Repeat([]int32{structure.None}, w.Layout.Basic),
		variableBits: slices.Repeat([]uint64{math.MaxUint64}, len(w.Start)),
	}
	w.Layout.CopyNumbers(p.variableBits, make([]uint64, len(w.Start)))
	for _, v := range p.Levels {
		field := w.Layout.Fields[v]
		p.variableBits[field.Word] &^= uint64(field.Mask) << field.Shift
	}
	p.tracked = p.Vehicles[:min(len(p.Vehicles), maxTracked)]
	for k, v := range p.tracked {
		p.columns[v] = int32(k)
		p.isHomeBound = append(p.isHomeBound, structure.ValueIn(w.Task.Goal, v) != structure.None)
	}
	for v, role := range p.Roles {
		if role == structure.Setting {
			p.settings = append(p.settings, int32(v))
		}
	}
	for _, way := range p.Refills {
		p.refillable |= way.Refills
	}
	p.sortGoals()
	return p
}

func (p *Planner) sortGoals() {
	isVehicle := func(fact fdr.Fact) bool { return p.Roles[fact.Var] == structure.Vehicle }
	for _, vehicles := range [...]bool{false, true} {
		for g, goal := range p.Goals {
			if slices.ContainsFunc(goal.Options[0], isVehicle) != vehicles {
				continue
			}
			p.closingOrder = append(p.closingOrder, int32(g))
			if !goal.IsOptional() {
				p.hard = append(p.hard, int32(g))
			}
			if !goal.IsOptional() && len(goal.Variables) == 0 {
				p.closing = append(p.closing, int32(g))
			}
		}
	}
}

// Agenda lists the goals that have milestones, by their index.
func (p *Planner) Agenda() []int32 {
	return slices.DeleteFunc(slices.Clone(p.closingOrder), func(g int32) bool { return len(p.Goals[g].Variables) == 0 })
}

// Build inserts goals into the empty plan in the agenda's order, and returns the hard goals that did not fit.
func (p *Planner) Build(agenda []int32, noisy bool) (steps, misfits []int32) {
	p.prepare(noisy)
	p.Restart(&p.path)
	return p.complete(agenda)
}

// Chain achieves the agenda's hard goals one after another, and then, for some
// rounds, those that are still unmet. It is much quicker than Build.
func (p *Planner) Chain(agenda []int32, noisy bool, rounds int) (steps, misfits []int32) {
	p.prepare(noisy)
	p.Restart(&p.path)
	p.pursue(slices.DeleteFunc(slices.Clone(agenda), func(g int32) bool { return p.Goals[g].IsOptional() }))
	for range rounds {
		if last := p.path.Last; p.pursue(p.hard) == 0 || p.path.Last == last {
			break
		}
	}
	p.read(p.Steps(&p.path))
	return p.withEpilogue(), p.unmet(p.hard, p.lastState())
}

// Repair follows the milestones of steps that need not apply, and inserts the hard goals that they miss.
func (p *Planner) Repair(steps []int32, noisy bool) (repaired, misfits []int32) {
	p.prepare(noisy)
	p.read(steps)
	var missed []int32
	for _, g := range p.unmet(p.hard, p.lastState()) {
		missed = append(missed, p.Goals[g].Variables...)
	}
	p.follow(p.without(slices.Clone(p.plan.milestones), missed), following{afresh: noisy, mayDisturb: true})
	return p.complete(p.hard)
}

// complete closes p.path, and inserts what it lacks of some goals.
func (p *Planner) complete(goals []int32) (steps, misfits []int32) {
	p.pursue(p.closing)
	p.read(p.Steps(&p.path))
	p.insertAll(slices.Concat(p.closing, goals), fixed.Infinite, math.MaxInt)
	return p.withEpilogue(), p.unmet(p.hard, p.lastState())
}

// Reinsert takes a few goals out of steps that all apply, and puts them back with
// some that were lacking. It returns nil if the result would cost more than the
// limit, or lack more hard goals than the steps do.
func (p *Planner) Reinsert(steps []int32, limit fixed.Cost) (changed, misfits []int32) {
	p.prepare(p.Random.IntN(noiseChance) == 0)
	p.read(steps)
	if p.Noise > 0 {
		p.maxBias = p.plan.length() / fixed.Cost(len(p.plan.ends)) * fixed.Cost(p.Noise) / 256
	}
	lacked := p.unmet(p.closingOrder, p.lastState())
	allowed := len(p.unmet(p.hard, p.lastState()))
	if !p.ruin() {
		return nil, nil
	}
	if p.Random.IntN(2) == 0 {
		p.tighten()
	}
	if len(p.settings) > 0 && p.Random.IntN(settingChance) == 0 {
		p.trySetting()
	}
	if !p.insertAll(p.pickPending(lacked), limit, allowed) {
		return nil, nil
	}
	p.tighten()
	if misfits = p.unmet(p.hard, p.lastState()); len(misfits) > allowed {
		return nil, nil
	}
	return p.withEpilogue(), misfits
}

// pickPending returns the goals that the ruin took out and a few of those that
// were lacking before. Those that close a plan come first, and the rest in random order.
func (p *Planner) pickPending(lacked []int32) []int32 {
	worker.Shuffle(p.Worker, lacked)
	ignored := lacked[min(len(lacked), 1+p.Random.IntN(maxAdded)):]
	pending := slices.DeleteFunc(p.unmet(p.closingOrder, p.lastState()), func(g int32) bool { return slices.Contains(ignored, g) })
	worker.Shuffle(p.Worker, pending)
	return append(p.unmet(p.closing, p.lastState()), pending...)
}

func (p *Planner) prepare(noisy bool) {
	p.Distances.Refresh()
	p.Noise, p.maxBias = 0, 0
	if noisy {
		p.Noise = p.Random.Uint64N(maxNoise)
	}
}

// insertAll inserts the goals that do not hold. Those that do not fit are tried
// again after the others, and in the end may disturb them. It gives up, and
// returns false, when the cost passes the limit or too many hard goals are left out.
func (p *Planner) insertAll(goals []int32, limit fixed.Cost, maxMisfits int) bool {
	worth := fixed.Cost(1)
	if limit < fixed.Infinite && p.Random.IntN(boldChance) == 0 {
		worth += fixed.Cost(p.Random.IntN(boldness))
	}
	// A goal that only resources were short for will not fit later either.
	var blocked []int32
	for before := len(goals) + 1; len(goals) < before; goals, blocked = blocked, nil {
		before = len(goals)
		for _, g := range goals {
			goal := &p.Goals[g]
			p.WasGuarded = false
			switch {
			case p.insertWithin(goal, limit, worth) || goal.IsOptional():
			case p.wasLimited:
				return false
			case p.WasGuarded || len(goal.Variables) == 0:
				blocked = append(blocked, g)
			case maxMisfits == 0:
				return false
			default:
				maxMisfits--
			}
		}
	}
	p.Unguarded = true
	for i := 0; i < len(goals) && maxMisfits >= 0; i++ {
		if !p.insertWithin(&p.Goals[goals[i]], limit, worth) {
			maxMisfits--
		}
	}
	p.Unguarded = false
	return maxMisfits >= 0
}

// insertWithin pays for an optional goal at most some times its penalty. A numeric goal may take several insertions.
func (p *Planner) insertWithin(goal *structure.Goal, limit, worth fixed.Cost) bool {
	if goal.IsOptional() {
		limit = min(limit, p.plan.cost+worth*goal.Penalty(p.Costs))
	}
	for parts := 0; !goal.Holds(p.Worker, p.lastState()); parts++ {
		longest := meansends.Far / 2
		if limit < fixed.Infinite {
			longest = p.plan.length() + meansends.Length(limit-p.plan.cost+1) + p.maxBias
		}
		p.salt = p.Random.Uint64()
		if parts == maxParts || !p.insert(goal, longest) {
			return false
		}
	}
	return true
}
