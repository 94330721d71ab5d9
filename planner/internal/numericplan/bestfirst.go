package numericplan

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/plandem-go/plandem/grounding/fdr"
	"github.com/plandem-go/plandem/internal/fixed"
	"github.com/plandem-go/plandem/internal/heuristic"
	"github.com/plandem-go/plandem/internal/memory/heap"
	"github.com/plandem-go/plandem/internal/memory/registry"
)

const (
	// greedy is the weight of a search that heeds neither the cost so far nor any other.
	greedy = 0
	// firstPatience is the work after which a weighted search goes on to the next
	// weight with no plan. It grows each time.
	firstPatience = 20_000_000
	// boost is how many more turns the helpful queue gets after progress.
	boost = 200
	// putOff is the key of a state that another outdoes. It waits for all others.
	putOff = 1 << 62
	// maxBytes is where a search starts again with other tie-breaks.
	maxBytes = 1 << 29
)

// weights say how much more the estimate counts than the cost so far. They are tried in a cycle.
var weights = [...]float64{5, 2.5, 1.5, 1.2, 1}

// The queues, which take turns. Every open state is in the first.
const (
	everyState = iota
	afterHelpful
	afterNovel
	queueCount
)

type (
	queue = heap.Heap[int64, uint32, uint32]
	entry = heap.Entry[int64, uint32, uint32]
)

// bestFirst estimates a state only when it expands it, and queues the
// successors under that estimate. Once there is a cost to beat, it reopens
// states, so running out of them proves that it cannot be beaten.
type bestFirst struct {
	*evaluator
	weight   float64
	random   *rand.Rand
	restarts int
	// spent is the work since the last restart.
	spent, patience heuristic.Work

	// The registry's Ordinal is the action.
	states  *registry.Registry
	closed  []bool
	queues  [queueCount]queue
	turns   [queueCount]int
	pushed  uint32
	novelty novelty
	records records
	nearest int32

	// credit is the work that looking ahead may still take.
	credit heuristic.Work
	vertex []uint64
	goal   []int32
	err    error
}

func (w *world) newBestFirst(style style, weight float64) *bestFirst {
	return &bestFirst{evaluator: w.newEvaluator(style, weight != greedy), weight: weight, patience: firstPatience, random: rand.New(rand.NewPCG(1, uint64(style))), vertex: w.space.Start()}
}

func (b *bestFirst) release() {
	if b.states != nil {
		b.states.Release()
	}
	b.states, b.closed, b.queues, b.turns, b.pushed = nil, nil, [queueCount]queue{}, [queueCount]int{}, 0
}

func (b *bestFirst) advance() (plan []int32, more bool, err error) {
	if b.states == nil {
		b.begin()
	}
	if len(b.queues[everyState]) == 0 {
		return nil, false, b.err
	}
	before := *b.work
	if next := b.pop(); !b.closed[next.Value] && b.states.Cost(next.Value) < b.below {
		b.visit(next.Value, next.Key >= putOff)
	}
	b.spent += *b.work - before
	isImpatient := b.weight != greedy && b.spent > b.patience
	if isImpatient {
		b.patience += b.patience / 3
	}
	if plan, b.goal = b.goal, nil; plan != nil || isImpatient || b.states.Len()*(8*b.width+16)+16*int(b.pushed) > maxBytes {
		b.restart()
	}
	return plan, true, b.err
}

// begin opens the start and, every other time, the states on the best plan,
// whose end may be easier to better than the whole.
func (b *bestFirst) begin() {
	b.states, b.novelty, b.nearest = registry.New(b.width), newNovelty(), math.MaxInt32
	if b.weight == greedy {
		b.records = make(records, 1<<recordBits)
	}
	b.spend(heuristic.Work(len(b.novelty) + 2*len(b.records)))
	vertex := b.space.Start()
	id, isOpen := b.reach(vertex, 0, registry.Link{})
	for step := 0; isOpen; step++ {
		if b.push(everyState, id, -heuristic.MaxValue); b.restarts%2 == 0 || step == len(b.best) {
			return
		}
		paid := b.states.Cost(id) + b.step(vertex, b.best[step])
		id, isOpen = b.reach(vertex, paid, registry.Link{Parent: id, Ordinal: uint32(b.best[step])})
	}
}

func (b *bestFirst) restart() {
	b.release()
	if b.spent, b.restarts = 0, b.restarts+1; b.weight != greedy {
		b.weight = weights[b.restarts%len(weights)]
	}
}

func (b *bestFirst) pop() entry {
	next := everyState
	for q := range b.queues {
		if len(b.queues[q]) > 0 && b.turns[q] < b.turns[next] {
			next = q
		}
	}
	b.turns[next]++
	b.spend(200)
	return b.queues[next].Pop()
}

func (b *bestFirst) push(q int, id uint32, estimate int32) {
	key := int64(estimate)
	if b.weight != greedy {
		key = int64(float64(b.weight*float64(estimate)) + float64(b.scale*float64(b.states.Cost(id))))
	}
	b.pushed++
	b.queues[q].Push(entry{Key: key, Tie: b.pushed, Value: id})
	b.spend(20)
}

// reach records a path to a vertex, and reports whether that calls for expanding it.
func (b *bestFirst) reach(vertex []uint64, cost fixed.Cost, link registry.Link) (id uint32, isOpen bool) {
	if cost >= b.below || b.err != nil {
		return 0, false
	}
	b.spend(heuristic.Work(100 + 3*b.width))
	id, isNew, err := b.states.Intern(vertex)
	if b.err = err; err != nil || cost >= b.states.Cost(id) {
		return id, false
	}
	if b.states.SetPath(id, cost, link); isNew {
		b.closed = append(b.closed, false)
	} else if b.weight == greedy {
		return id, false
	}
	b.closed[id] = false
	return id, true
}

func (b *bestFirst) visit(id uint32, wasPutOff bool) {
	before := *b.work
	copy(b.vertex, b.states.Vertex(id))
	b.state.Read(b.vertex)
	if b.state.Derive(); fdr.Holds(b.Task.Goal, b.state.Values) {
		b.goal = b.trace(id)
		return
	}
	b.spend(heuristic.Work(5 * (len(b.state.Values) + len(b.state.Counts))))
	if b.weight == greedy && !wasPutOff && b.records.isOutdone(b.state, b.Task, b.stocks) {
		b.queues[everyState].Push(entry{Key: putOff, Tie: id, Value: id})
		return
	}
	b.closed[id] = true
	paid := b.states.Cost(id)
	estimate := b.estimate(paid)
	if estimate == heuristic.DeadEnd {
		return
	}
	isNovel, isProgress := b.novelty.see(b.state, estimate), estimate < b.nearest
	if isProgress {
		b.nearest, b.turns[afterHelpful] = estimate, min(b.turns[afterHelpful], b.turns[everyState]-boost)
	}
	b.expand(b.vertex)
	for i, first := 0, b.random.IntN(len(b.edges.Labels)+1); i < len(b.edges.Labels); i++ {
		edge := (first + i) % len(b.edges.Labels)
		action := b.edges.Labels[edge]
		if to, isOpen := b.reach(b.target(edge), paid+b.cost(b.vertex, action), registry.Link{Parent: id, Ordinal: uint32(action)}); isOpen {
			if b.push(everyState, to, estimate); b.due[action] > 0 {
				b.push(afterHelpful, to, estimate)
			}
			if isNovel {
				b.push(afterNovel, to, estimate)
			}
		}
	}
	if b.credit += *b.work - before; isProgress || b.credit > 0 {
		before = *b.work
		b.lookAhead(id, estimate)
		b.credit -= *b.work - before
	}
}

func (b *bestFirst) trace(id uint32) []int32 {
	plan := []int32{}
	for ; id != 0; id = b.states.Link(id).Parent {
		plan = append(plan, int32(b.states.Link(id).Ordinal))
	}
	slices.Reverse(plan)
	return plan
}
