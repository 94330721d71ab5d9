package milestone

import (
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/meansends"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/structure"
	"github.com/plandem-go/plandem/planner/internal/satisficing/internal/worker"
)

// extension is what may be done with a label. It is queued by an estimate, and
// tried only if nothing that seems cheaper leads to a plan first.
type extension struct {
	label int32
	kind  kind
	// waits has it wait for cheaper steps.
	waits bool
	// index is that of the advance or the refill.
	index int32
}

type kind uint8

const (
	// passNext goes past the next milestone, or closes the plan, and skipNext leaves that milestone out.
	passNext kind = iota
	skipNext
	advanceGoal
	addRefill
	// finished is a whole plan.
	finished
)

// advance is a way to bring the goal's variable nearer.
type advance struct {
	way *structure.Way
	// fact has no variable if the goal is numeric.
	fact fdr.Fact
	// length is the least of its own step.
	length fixed.Cost
}

// insertion is the state of one search for a place.
type insertion struct {
	target *structure.Goal
	// gap is how far the plan leaves a numeric target. One insertion need only narrow that.
	gap fixed.Cost
	// required are the goals that must hold in the end.
	required []int32
	// limit bounds the estimates, and wasLimited says that it has cut an extension off.
	limit      fixed.Cost
	wasLimited bool
	// isTightening lets any of the plan's refills be left out, and any leg be derived again.
	isTightening bool

	labels labels
	queue  heap.Heap[fixed.Cost, int32, extension]
	// advances[first:end] are those from the values that a progress stands for.
	advances []advance
	ranges   []advanceRange
	// sought are the facts whose ways are among the advances being listed.
	sought []fdr.Fact
}

type advanceRange struct {
	progress   uint64
	first, end int32
}

// insert replaces the plan in hand by the shortest that it finds within the limit
// which passes the same milestones in order, keeps the goals that it has, and reaches the target.
//
// It is best-first search over places and states. Each place starts from the
// state that the plan has there, and its detours are judged by a table of
// distances. So only the most promising are tried, each until it fails or falls
// behind another, and little more than the winner is followed to the end.
func (p *Planner) insert(target *structure.Goal, limit fixed.Cost) bool {
	if p.HasTime() {
		p.weighVehicles()
	}
	p.begin(target, limit)
	last := int32(len(p.plan.milestones))
	for place := range last + 1 {
		p.queueDepartures(place)
		if p.isTightening && place < last {
			p.queueShortcut(place)
		}
	}
	if p.labels.all[last].isDone && !p.isTightening {
		p.queueAt(p.plan.length(), extension{label: last, kind: passNext})
	}
	found, gaveUp := p.search(triesPerPlace * (int(last) + extraPlaces))
	if found || !gaveUp || p.labels.all[last].isDone {
		return found
	}
	// Too many places looked better than they were. At the end, nothing comes after to break.
	p.begin(target, limit)
	p.queueDepartures(last)
	found, _ = p.search(triesPerPlace * extraPlaces)
	return found
}

// begin makes label i the plan's own path to place i.
func (p *Planner) begin(target *structure.Goal, limit fixed.Cost) {
	p.target, p.limit, p.wasLimited = target, limit, false
	p.queue, p.advances, p.ranges = p.queue[:0], p.advances[:0], p.ranges[:0]
	if target.Ways != nil {
		p.gap = p.Gap(p.lastState(), target.Options[0][0])
	}
	p.required = p.required[:0]
	for _, g := range p.closingOrder {
		if goal := &p.Goals[g]; goal.Holds(p.Worker, p.lastState()) {
			p.required = append(p.required, g)
		}
	}
	p.Restart(&p.path)
	for i, action := range p.plan.steps {
		p.Trail = append(p.Trail, worker.Arrival{Parent: uint32(i), Action: action})
	}
	p.labels = labels{all: p.labels.all[:0], vertices: p.labels.vertices[:0], newest: p.labels.newest[:0]}
	for place, end := range p.plan.ends {
		l := label{place: int32(place), parent: int32(place) - 1, employed: structure.None}
		if place > 0 && p.plan.milestones[place-1].refill != nil {
			l.refilled = p.plan.milestones[place-1].refill.Refills
		}
		p.labels.newest = append(p.labels.newest, noLabel)
		p.store(l, &meansends.Path{Vertex: p.stateAfter(int(end)), Length: p.plan.lengths[end], Last: uint32(end)})
	}
	p.Charge(5*len(p.closingOrder) + 2*len(p.plan.steps))
}

func (p *Planner) search(tries int) (found, gaveUp bool) {
	for ; len(p.queue) > 0; tries-- {
		next := p.queue.Pop().Value
		if next.kind == finished {
			steps := worker.Trace(p.Trail, uint32(next.index))
			if !p.HasTime() {
				p.read(steps)
				return true, false
			}
			if p.compare(steps) {
				break
			}
			continue
		}
		// Once the tries are spent, only a plan that is found already counts.
		if tries > 0 {
			p.Waits = next.waits
			p.try(next)
			p.Waits = false
			p.Spend(workPerLeg)
		}
	}
	if p.chosen != nil {
		p.read(p.chosen)
		return true, false
	}
	return false, tries < 0
}

func (p *Planner) queueAt(estimate fixed.Cost, e extension) {
	if estimate > p.limit {
		p.wasLimited = p.wasLimited || estimate < meansends.Far/2
		return
	}
	// Among equals, a path under way goes on before another begins.
	tie := -1 - p.labels.all[e.label].place - int32(e.kind)
	if e.kind == advanceGoal || e.kind == addRefill {
		tie = p.Random.Int32()
	}
	p.queue.Push(heap.Entry[fixed.Cost, int32, extension]{Key: estimate, Tie: tie, Value: e})
	p.Charge(workPerEntry)
}

// try carries an extension out, and queues what may follow it.
func (p *Planner) try(e extension) {
	parent, from := p.labels.all[e.label], p.pathOf(e.label)
	child := label{parent: e.label, place: parent.place, bias: parent.bias, spare: parent.spare, employed: parent.employed}
	to, isTaken := &p.scratch, true
	to.CopyFrom(&from)
	p.Lacked, p.Savings = 0, 0
	switch {
	case e.kind == advanceGoal:
		a := p.advances[e.index]
		child.isInserted = true
		child.bias += p.biasOf(e) + p.burdenOf(&parent, a.way)
		child.employed = a.way.Site.Var
		isTaken = p.Take(to, a.way, a.fact.Var) && (a.fact == nowhere || p.Value(to.Vertex, a.fact.Var) == a.fact.Value)
	case e.kind == addRefill:
		child.isInserted, child.refilled = true, p.Refills[e.index].Refills
		child.spare++
		isTaken = p.Take(to, &p.Refills[e.index], structure.None)
	case e.kind == skipNext:
		child.place++
		child.spare = max(child.spare-1, 0)
	case int(parent.place) == len(p.plan.milestones):
		p.finish(e, to)
		return
	default:
		m := &p.plan.milestones[parent.place]
		child.place++
		isTaken = p.pass(&from, to, m, !e.waits)
		if m.refill != nil {
			child.refilled = m.refill.Refills
		}
		if !isTaken && (m.refill != nil || p.Roles[m.fact.Var] != structure.Guarded) {
			p.queueAt(parent.estimate, extension{label: e.label, kind: skipNext})
		}
	}
	if !isTaken {
		p.queueRefills(e.label)
		return
	}
	if id := p.store(child, to); id != noLabel {
		if l := &p.labels.all[id]; l.isDone || int(l.place) < len(p.plan.milestones) {
			p.queueAt(l.estimate, extension{label: id, kind: passNext})
		}
		p.queueDepartures(id)
		p.queueWaiting(p.labels.all[id].estimate, e)
	}
}

// queueWaiting queues an extension that was just tried again, if waiting would make it cheaper.
func (p *Planner) queueWaiting(estimate fixed.Cost, e extension) {
	if p.Savings > 0 && !e.waits {
		e.waits = true
		p.queueAt(estimate-p.Savings, e)
	}
}

// finish closes a path that has passed all milestones.
func (p *Planner) finish(e extension, path *meansends.Path) {
	isNumeric := p.target.Ways != nil
	isClosed := isNumeric || p.AchieveAny(path, p.target.Options)
	for _, g := range p.required {
		goal := &p.Goals[g]
		isClosed = isClosed && (goal.Holds(p.Worker, path.Vertex) || p.AchieveAny(path, goal.Options))
	}
	isClosed = isClosed && p.isReached(path.Vertex) && (isNumeric || p.target.Holds(p.Worker, path.Vertex))
	if !isClosed || len(p.unmet(p.required, path.Vertex)) > 0 {
		p.queueRefills(e.label)
		return
	}
	length := path.Length + p.labels.all[e.label].bias
	p.queueAt(length, extension{label: e.label, kind: finished, index: int32(path.Last)})
	p.queueWaiting(length, e)
}

// isReached reports that some option of the target lacks no fact of its Variables, or that a numeric target is nearer.
func (p *Planner) isReached(vertex []uint64) bool {
	if p.target.Ways != nil {
		return p.Gap(vertex, p.target.Options[0][0]) < p.gap
	}
	for _, option := range p.target.Options {
		if p.firstLacking(option, vertex) == nowhere {
			return true
		}
	}
	return false
}

func (p *Planner) firstLacking(option []fdr.Fact, vertex []uint64) fdr.Fact {
	p.Charge(3 * len(option))
	for _, fact := range option {
		if p.Value(vertex, fact.Var) != fact.Value && slices.Contains(p.target.Variables, fact.Var) {
			return fact
		}
	}
	return nowhere
}
